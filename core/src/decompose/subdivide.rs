//! A round of small patches within a larger one, which needs no word with the coordinator.

use std::ops::Range;

use super::Approach::{self, Afresh, AnnealStripes, Polish, Restripe, VCycle};
use super::{Grouper, Recipe, improve, merge};
use crate::multilevel::Refiner;
use crate::problem::{Candidate, Problem};

/// The patches of a round, which cover over half of the parts.
pub(super) struct Round {
    sizes: Range<usize>,
    parts_per_patch: usize,
    approaches: &'static [Approach],
    attempts: u64,
}

pub(super) const SUBDIVIDE: Round = Round {
    sizes: 2..7,
    parts_per_patch: 8,
    approaches: &[Restripe, AnnealStripes, Afresh, VCycle, Polish, Polish],
    attempts: 2,
};

pub(super) const TOUCH_UP: Round = Round {
    sizes: 5..15,
    parts_per_patch: 14,
    approaches: &[Restripe, VCycle, Polish, Polish],
    attempts: 1,
};

impl Round {
    /// Each patch has its share of `work`.
    pub fn run(
        &self,
        problem: &Problem,
        best: &Candidate,
        work: u64,
        Refiner { random, meter, .. }: &mut Refiner,
    ) -> Option<Candidate> {
        let mut grouper = Grouper::new(problem, best);
        for _ in 0..problem.parts().div_ceil(self.parts_per_patch) {
            grouper.add(self.sizes.start + random.below(self.sizes.len()), random);
        }
        let mut layouts = Vec::new();
        for patch in grouper.into_patches() {
            let recipe = Recipe {
                approach: self.approaches[random.below(self.approaches.len())],
                work: work * patch.members.len() as u64 / problem.parts() as u64,
                attempts: self.attempts,
            };
            if let Some((Some(found), _)) = improve(problem, &patch, recipe, random, meter) {
                layouts.push((patch, found.pack()));
            }
        }
        meter.spend_on_runs(best.partition.runs().len())?;
        let layouts = layouts.iter().map(|(patch, layout)| (patch, layout));
        Candidate::new(problem, merge(problem, &best.partition, layouts))
    }
}
