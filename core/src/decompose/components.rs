//! The split that cuts nothing: by the components of the domain, where each can hold whole parts.

use std::collections::BinaryHeap;

use super::Split;
use crate::partition::{Partition, Run};
use crate::problem::Problem;

/// Small components share a group of up to `largest` parts. `None` if there is one component, or
/// if the loads seem to rule it out.
pub(super) fn split_by_components(problem: &Problem, largest: usize) -> Option<Split> {
    let whole = (!problem.domain().is_full()).then(|| Partition::whole(problem.domain()))?;
    let (component_of, count) = whole.domain_components();
    if count == 1 || count > problem.parts() {
        return None;
    }
    let runs = whole.runs().iter().zip(component_of).map(|(&run, part)| Run { part, ..run });
    let components = whole.with_runs(count, runs.collect());
    let (mut groups, mut group_of) = (Vec::<Vec<u32>>::new(), Vec::new());
    for members in allot(problem, &components.loads(problem.domain()))? {
        match groups.last_mut().filter(|group| group.len() + members.len() <= largest) {
            Some(group) => group.extend(members),
            None => groups.push(members),
        }
        group_of.push(groups.len() as u32 - 1);
    }
    // Parts in a row share a node, so a group of equal parts takes the next numbers.
    if problem.has_equal_shares() {
        groups.iter_mut().flatten().zip(0..).for_each(|(part, number)| *part = number);
    }
    groups.iter_mut().for_each(|group| group.sort_unstable());
    let partition = components.relabelled(groups.len(), |component| group_of[component as usize]);
    Some(Split::new(&groups, &partition))
}

/// The parts for each component, such that their quotas can take its load.
fn allot(problem: &Problem, loads: &[u64]) -> Option<Vec<Vec<u32>>> {
    let mut parts: Vec<usize> = (0..problem.parts()).collect();
    parts.sort_by_key(|&part| std::cmp::Reverse(problem.quota(part).max));
    let mut members = vec![Vec::new(); loads.len()];
    // Those that their parts cannot yet hold come first; then those with the most load to spare.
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
