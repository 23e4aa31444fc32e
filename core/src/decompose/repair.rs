//! Clears a few strays from a large partition, without a graph of the whole domain.

use super::{Grouper, merge};
use crate::base::{Meter, Random};
use crate::multilevel::Refiner;
use crate::problem::{Candidate, Problem, Subproblem};

/// Tidies each part that has a stray, together with its neighbours.
pub(crate) fn repair_locally(
    problem: &Problem,
    mut best: Candidate,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    /// A part whose neighbours were taken waits for the next round.
    const ROUNDS: usize = 3;
    for _ in 0..ROUNDS {
        meter.spend_on_runs(best.partition.runs().len())?;
        let has_extra = best.partition.parts_with_extras(problem.connected());
        if !has_extra.contains(&true) {
            break;
        }
        let mut grouper = Grouper::new(problem, &best);
        (0..problem.parts())
            .filter(|&part| has_extra[part])
            .for_each(|part| grouper.add_around(part));
        let patches = grouper.into_patches();
        let mut layouts = Vec::new();
        for patch in &patches {
            let outline = patch.outline(problem)?;
            let window = Subproblem::new(problem, &outline, &patch.members)?;
            if let Some(repaired) =
                Refiner::new(&window.problem, random, meter).repair(window.present())
            {
                layouts.push((patch, window.export(&repaired.partition).pack()));
            }
        }
        best = Candidate::new(
            problem,
            merge(problem, &best.partition, layouts.iter().map(|(patch, layout)| (*patch, layout))),
        )?;
    }
    Some(best)
}
