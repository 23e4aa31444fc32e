//! What a patch task tries, and how its work is shared among its attempts.

use serde::{Deserialize, Serialize};

use crate::problem::Score;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Approach {
    /// Lay new stripes, and polish the best.
    Restripe,
    /// Lay new stripes, and anneal from coarse to fine.
    AnnealStripes,
    /// Anneal random layouts from coarse to fine.
    Afresh,
    /// Anneal the present borders from a coarse level.
    VCycle,
    /// Anneal the present borders from a fine level.
    Polish,
    /// Solve patches of a few parts within it, in every way, round after round.
    Subdivide,
    /// Likewise with larger patches, which are mostly polished.
    TouchUp,
    /// One long stir. If that is given up early, the rest of the work goes to touching up.
    Overhaul,
    /// Clear crumbs away, even if the cut rises.
    Sweep,
}

impl Approach {
    /// Whether a layout of score `new` may replace one of `old`. Tasks and their check share this.
    pub fn accepts(self, old: Score, new: Score) -> bool {
        new <= old || self == Self::Sweep
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub approach: Approach,
    pub work: u64,
    /// How many attempts the work is meant to pay for.
    pub attempts: u64,
}

impl Recipe {
    /// The approach and the work of the next attempt, after `made` of them took `spent`. `setup` is
    /// the work of the shortest descent.
    pub(super) fn next_attempt(self, made: u64, spent: u64, setup: u64) -> Option<(Approach, u64)> {
        let Self { approach, work, attempts } = self;
        let each = (work / attempts.max(1)).saturating_sub(setup).max(setup / 2);
        let left = work.saturating_sub(spent);
        match approach {
            Approach::Sweep => (made == 0).then_some((approach, work)),
            Approach::Overhaul if made == 0 => Some((approach, each)),
            // Short rounds end on time, so that the task takes as long as was planned.
            Approach::Overhaul | Approach::TouchUp => {
                (made == 0 || left > setup).then_some((Approach::TouchUp, left.min(8 * setup)))
            }
            // Stopping half an attempt early keeps tasks even in length.
            _ if made > 0 && spent * (2 * made + 1) / (2 * made) >= work => None,
            Approach::Subdivide => {
                Some((approach, each.min(setup * if attempts > 1 { 6 } else { 24 })))
            }
            _ => Some((approach, each)),
        }
    }
}
