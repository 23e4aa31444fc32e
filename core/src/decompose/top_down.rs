//! Splits a problem among groups of its parts, and those among smaller groups.
//!
//! The levels are the components of the domain, the nodes, and groups of a size that suits a task.
//! A group is posed as one part of a smaller problem, so every approach serves on every level.

use super::Split;
use super::approach::{Recipe, solve};
use super::components::split_by_components;
use crate::base::{Meter, Random};
use crate::initial::stripes;
use crate::presets::memory::MOST_RUNS;
use crate::presets::planning::NODE_LEVEL_PERCENT;
use crate::problem::Problem;

/// The fewest tasks that can hold the domain between them.
pub(crate) fn tasks_to_hold(problem: &Problem) -> usize {
    let domain = problem.domain();
    if domain.is_volume() && !domain.is_full() {
        domain.span_count().div_ceil(MOST_RUNS)
    } else {
        1
    }
}

/// Where an individual starts: one group, or else about `count` between planes.
pub(crate) fn first_split(problem: &Problem, count: usize) -> Split {
    if count < 2 {
        return Split::root(problem);
    }
    let groups = groups(problem, problem.parts().div_ceil(count));
    Split::new(&groups, &stripes::quick(&problem.grouped(&groups)))
}

/// A split into groups of at most `largest` parts. `None` if cancelled, or if none was found.
pub(crate) fn divide(
    problem: &Problem,
    largest: usize,
    recipe: Recipe,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Split> {
    if problem.parts() <= largest {
        return Some(Split::root(problem));
    }
    let started = meter.spent();
    // Keeping nodes together comes before this, unless it keeps parts in one piece.
    let by_components = problem.connected() || !problem.rules().has_nodes();
    let split = match by_components.then(|| split_by_components(problem, largest)).flatten() {
        Some(split) => split,
        None if largest == 1 && !problem.rules().has_nodes() => {
            return Some(Split::finished(solve(problem, recipe, random, meter)?.partition));
        }
        None => {
            let groups = groups(problem, largest);
            let is_last = groups.iter().all(|group| group.len() <= largest);
            let work = recipe.work / 100 * if is_last { 100 } else { NODE_LEVEL_PERCENT };
            let found = solve(&problem.grouped(&groups), Recipe { work, ..recipe }, random, meter)?;
            Split::new(&groups, &found.partition)
        }
    };
    let left = recipe.work.saturating_sub(meter.spent() - started).max(recipe.work / 4);
    split.divide_each(problem, largest, |group| {
        let work = left / problem.parts() as u64 * group.parts() as u64;
        divide(group, largest, Recipe { work, ..recipe }, random, meter)
    })
}

/// Groups of parts in a row, as even as can be. They hold whole nodes, even if one is too large.
fn groups(problem: &Problem, largest: usize) -> Vec<Vec<u32>> {
    let (rules, parts): (_, Vec<u32>) = (problem.rules(), (0..problem.parts() as u32).collect());
    let units: Vec<&[u32]> =
        parts.chunk_by(|&a, &b| rules.has_nodes() && rules.node(a) == rules.node(b)).collect();
    let widest = units.iter().map(|unit| unit.len()).max().unwrap_or(1);
    let count = units.len().div_ceil((largest / widest).max(1));
    let start = |group: usize| group * units.len() / count;
    (0..count).map(|group| units[start(group)..start(group + 1)].concat()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Domain;
    use crate::partition::Partition;

    #[test]
    fn planes_give_groups_that_hold_their_loads_and_whole_nodes() {
        let mask = (0..20 * 20 * 20).map(|cell| cell % 7 != 0).collect();
        let domain = Domain::volume(20, 20, 20).unwrap().with_mask(mask).unwrap();
        let problem = Problem::new(domain, 30).unwrap().with_per_node(4).unwrap();
        let split = first_split(&problem, 4);
        let sizes: Vec<_> = split.groups_above(0).iter().map(|it| it.members.len()).collect();
        assert_eq!(sizes, [8, 8, 8, 6]);
        let whole = (&Partition::whole(problem.domain()), problem.rules());
        assert!(split.pack().unpack(&problem, whole, 8).is_some());
    }
}
