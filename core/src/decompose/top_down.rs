//! Splits a problem among groups of its parts, and those among smaller groups.
//!
//! The levels are the components of the domain, the nodes, and groups of a size that suits a task.
//! A group is posed as one part of a smaller problem, so every approach serves on every level.

use super::Split;
use super::approach::{Recipe, solve};
use super::components::split_by_components;
use crate::base::{Meter, Random};
use crate::presets::planning::NODE_LEVEL_PERCENT;
use crate::problem::Problem;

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
