//! How balanced partitions are ranked.

use serde::{Deserialize, Serialize};

use crate::partition::{Packed, Partition};
use crate::problem::Problem;

/// Lower is better, field by field. Only the cut counts unless parts must be connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Score {
    /// The pieces beyond one for each part in each component of the domain. An answer needs none.
    pub extras: u64,
    /// Whether some part is in several pieces, as separate components may force.
    pub split: bool,
    pub cut: u64,
}

impl Score {
    pub fn of(problem: &Problem, partition: &Partition) -> Self {
        let (pieces, extras) =
            if problem.connected() { partition.count_extras(true) } else { (0, 0) };
        Self { extras: extras as u64, split: pieces > partition.parts(), cut: partition.edge_cut() }
    }
}

/// A balanced partition and its score.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub partition: Partition,
    pub score: Score,
}

impl Candidate {
    /// `None` unless the partition is balanced.
    pub fn new(problem: &Problem, partition: Partition) -> Option<Self> {
        let is_balanced = problem.is_balanced(&partition.loads(problem.domain()));
        is_balanced.then(|| Self { score: Score::of(problem, &partition), partition })
    }

    /// `None` unless the layout fits the domain and is balanced.
    pub fn unpack(problem: &Problem, layout: &Packed) -> Option<Self> {
        Self::new(problem, layout.unpack(problem.domain(), problem.parts())?)
    }

    /// Takes the place of `best` unless it is worse. Accepting ties keeps a search moving.
    pub fn challenge(self, best: &mut Option<Self>) {
        if best.as_ref().is_none_or(|best| self.score <= best.score) {
            *best = Some(self);
        }
    }
}
