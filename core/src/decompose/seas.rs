//! Solves each separate piece of a domain by itself, where each can hold whole parts.

use std::collections::BinaryHeap;

use super::window::Window;
use crate::base::{Meter, Random};
use crate::multilevel::{Refiner, Start};
use crate::partition::{Partition, Run};
use crate::problem::{Candidate, Problem};

/// A partition in which no part spans two seas. `None` if there is one sea, or if the loads seem
/// to rule it out.
pub(crate) fn solve_sea_by_sea(
    problem: &Problem,
    work: u64,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    let domain = problem.domain();
    let whole = Partition::whole(domain);
    let (sea_of, count) = whole.seas();
    if count == 1 || count > problem.parts() {
        return None;
    }
    let mut seas = vec![Vec::new(); count];
    whole.runs().iter().zip(sea_of).for_each(|(&run, sea)| seas[sea as usize].push(run));
    let loads: Vec<u64> =
        seas.iter().map(|runs| runs.iter().map(|run| run.load(domain)).sum()).collect();

    let mut runs = Vec::new();
    for ((sea, members), load) in seas.into_iter().zip(allot(problem, &loads)?).zip(&loads) {
        if let [part] = members[..] {
            runs.extend(sea.into_iter().map(|run| Run { part, ..run }));
            continue;
        }
        let outline = Partition::from_runs(domain, members.len(), sea);
        let window = Window::new(problem, &outline, &members)?;
        let share = (u128::from(work) * u128::from(*load) / u128::from(domain.total_load())) as u64;
        let found =
            Refiner::new(&window.problem, random, meter).descend(Start::Afresh, share, None)?;
        runs.extend(window.export_as(&found.partition, &members));
    }
    runs.sort_by_key(|run| (run.row, run.start));
    Candidate::new(problem, Partition::from_runs(domain, problem.parts(), runs))
}

/// The parts for each sea, such that their quotas can take its load.
fn allot(problem: &Problem, loads: &[u64]) -> Option<Vec<Vec<u32>>> {
    let mut parts: Vec<usize> = (0..problem.parts()).collect();
    parts.sort_by_key(|&part| std::cmp::Reverse(problem.quota(part).max));
    let mut members = vec![Vec::new(); loads.len()];
    // Seas that their parts cannot yet hold come first; then those with the most load to spare.
    let urgency = |uncovered: u64, spare: u64| (uncovered > 0, spare, uncovered);
    let mut seas: BinaryHeap<_> =
        loads.iter().enumerate().map(|(sea, &load)| (urgency(load, load), sea)).collect();
    for part in parts {
        let (((_, spare, uncovered), sea), quota) = (seas.pop()?, problem.quota(part));
        members[sea].push(part as u32);
        seas.push((
            urgency(uncovered.saturating_sub(quota.max), spare.checked_sub(quota.min)?),
            sea,
        ));
    }
    (!seas.peek()?.0.0 && members.iter().all(|parts| !parts.is_empty())).then_some(members)
}
