//! Clears extra pieces from a partition of any size, with the help of the parts near each.

use super::{Patch, merge};
use crate::base::{DisjointSets, Meter, Random};
use crate::multilevel::Refiner;
use crate::presets::memory::most_parts_in_a_task;
use crate::problem::{Candidate, Problem, Subproblem};

/// Removes fragments, or every extra piece if parts must be connected, as far as it can. `None` if
/// cancelled.
pub(crate) fn repair(
    problem: &Problem,
    mut best: Candidate,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    /// A piece whose neighbours were taken waits for the next round.
    const ROUNDS: usize = 3;
    for _ in 0..ROUNDS {
        meter.spend_on_runs(best.partition.runs().len())?;
        let groups = joined(problem, best.partition.parts_around_extras(problem.connected()));
        let mut layouts = Vec::new();
        for patch in Patch::of_groups(&best.partition, groups) {
            let Some(inner) = Subproblem::of(problem, patch.outline(), &patch.members) else {
                continue;
            };
            let settled =
                Refiner::new(&inner.problem, random, meter).settle(inner.import(patch.outline()));
            let layout = settled.map(|settled| inner.export(&settled.partition).pack());
            layouts.extend(layout.map(|layout| (patch.members, layout)));
        }
        if layouts.is_empty() {
            break;
        }
        let layouts = layouts.iter().map(|(members, layout)| (&members[..], layout));
        best = Candidate::new(problem, merge(&best.partition, layouts))?;
    }
    meter.spend(0).map(|()| best)
}

/// Joins the groups that overlap, and leaves out those that would make a patch too large.
fn joined(problem: &Problem, groups: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    let largest =
        most_parts_in_a_task(problem.domain().cells(), problem.parts(), problem.dimensions());
    let (mut sets, mut sizes) = (DisjointSets::new(problem.parts()), vec![1; problem.parts()]);
    for group in groups {
        let mut roots: Vec<usize> = group.iter().map(|&part| sets.root(part as usize)).collect();
        roots.sort_unstable();
        roots.dedup();
        let size = roots.iter().map(|&root| sizes[root]).sum();
        if size <= largest {
            roots.iter().for_each(|&root| sets.join(roots[0], root));
            sizes[roots[0]] = size;
        }
    }
    let mut members: Vec<_> = (0..problem.parts())
        .map(|part| (sets.root(part), part as u32))
        .filter(|&(root, _)| sizes[root] > 1)
        .collect();
    members.sort_unstable();
    let groups = members.chunk_by(|a, b| a.0 == b.0);
    groups.map(|group| group.iter().map(|&(_, part)| part).collect()).collect()
}
