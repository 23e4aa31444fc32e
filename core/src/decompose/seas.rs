//! Solves each separate piece of a domain by itself, where each can hold whole parts.

use std::collections::BinaryHeap;

use crate::base::{Meter, Random};
use crate::multilevel::{Refiner, Start};
use crate::partition::{Partition, Run};
use crate::problem::{Candidate, Problem, Subproblem};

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
    let (component_of, count) = whole.domain_components();
    if count == 1 || count > problem.parts() {
        return None;
    }
    let mut components = vec![Vec::new(); count];
    whole
        .runs()
        .iter()
        .zip(component_of)
        .for_each(|(&run, component)| components[component as usize].push(run));
    let loads: Vec<u64> =
        components.iter().map(|runs| runs.iter().map(|run| run.load(domain)).sum()).collect();

    let mut runs = Vec::new();
    for ((component, members), load) in
        components.into_iter().zip(allot(problem, &loads)?).zip(&loads)
    {
        if let [part] = members[..] {
            runs.extend(component.into_iter().map(|run| Run { part, ..run }));
            continue;
        }
        let outline = Partition::from_runs(domain, members.len(), component);
        let window = Subproblem::new(problem, &outline, &members)?;
        let share = (u128::from(work) * u128::from(*load) / u128::from(domain.total_load())) as u64;
        let found =
            Refiner::new(&window.problem, random, meter).anneal(Start::Afresh, share, None)?;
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
    let mut components: BinaryHeap<_> = loads
        .iter()
        .enumerate()
        .map(|(component, &load)| (urgency(load, load), component))
        .collect();
    for part in parts {
        let (((_, spare, uncovered), component), quota) = (components.pop()?, problem.quota(part));
        members[component].push(part as u32);
        components.push((
            urgency(uncovered.saturating_sub(quota.max), spare.checked_sub(quota.min)?),
            component,
        ));
    }
    (!components.peek()?.0.0 && members.iter().all(|parts| !parts.is_empty())).then_some(members)
}
