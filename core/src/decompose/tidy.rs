//! Clears a few strays from a large partition, without a graph of the whole domain.

use super::window::Window;
use super::{Grouper, merge};
use crate::base::{Meter, Random};
use crate::multilevel::Refiner;
use crate::problem::{Candidate, Problem};

/// Tidies each part that has a stray, together with its neighbours.
pub(crate) fn tidy_locally(
    problem: &Problem,
    mut best: Candidate,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    /// A part whose neighbours were taken waits for the next round.
    const ROUNDS: usize = 3;
    for _ in 0..ROUNDS {
        meter.spend_on_runs(best.partition.runs().len())?;
        let has_stray = best.partition.parts_with_strays(problem.connected());
        if !has_stray.contains(&true) {
            break;
        }
        let mut grouper = Grouper::new(problem, &best);
        (0..problem.parts())
            .filter(|&part| has_stray[part])
            .for_each(|part| grouper.add_around(part));
        let patches = grouper.into_patches();
        let mut layouts = Vec::new();
        for patch in &patches {
            let outline = patch.outline(problem)?;
            let window = Window::new(problem, &outline, &patch.members)?;
            if let Some(tidied) =
                Refiner::new(&window.problem, random, meter).tidy(window.present())
            {
                layouts.push((patch, window.export(&tidied.partition).pack()));
            }
        }
        best = Candidate::new(
            problem,
            merge(problem, &best.partition, layouts.iter().map(|(patch, layout)| (*patch, layout))),
        )?;
    }
    Some(best)
}
