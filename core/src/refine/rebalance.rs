//! Exact balance: single cells are passed along the cheapest chain of neighbouring parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::assignment::Assignment;
use super::hops::{Flow, Hop, Hops};
use crate::Problem;
use crate::problem::Quota;
use crate::random::Random;
use crate::work::Meter;

const WORK_PER_VISIT: u64 = 120;

/// Loads so far out that they take more than this would give a poor partition anyway.
const MOST_WORK_PER_NODE: u64 = 200;
const MOST_WORK_PER_PART: u64 = 100_000;

/// In nodes. The springs see to less than this.
const COARSE_SLACK: u64 = 3;

/// Chains that break half way, before a part is given up on.
const PATIENCE: i64 = 12;

/// How the search reached a part.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that wrote this; entries from earlier ones are stale.
    search: u32,
    cost: u64,
    previous: u32,
    /// The node that moves between this part and the previous one.
    node: u32,
}

/// Brings every load within its quota, or on a coarse level within a few nodes of it, and says whether that worked. With `keep_pieces`, no move
/// splits a piece. `None` if cancelled.
pub(super) fn rebalance(
    state: &mut Assignment,
    problem: &Problem,
    keep_pieces: bool,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<bool> {
    let parts = problem.parts() as u32;
    let give_up_at = meter.spent()
        + MOST_WORK_PER_NODE * state.labels.len() as u64
        + MOST_WORK_PER_PART * u64::from(parts);
    let heaviest = problem
        .domain()
        .heaviest()
        .saturating_mul(1 << (2 * state.graph.level))
        .min(problem.domain().total_load());
    let mut chains = Chains {
        problem,
        heaviest,
        slack: if state.graph.level > 0 { COARSE_SLACK * heaviest } else { 0 },
        flow: Flow::Shed,
        visits: vec![Visit::default(); parts as usize],
        search: 0,
        queue: BinaryHeap::new(),
    };
    // A broken chain can leave a part behind it out of balance, so more rounds may be needed.
    for flow in [Flow::Shed, Flow::Gain].repeat(3) {
        chains.flow = flow;
        if (0..parts).all(|part| chains.need(state, part) <= 0) {
            continue;
        }
        let mut hops = Hops::new(state, flow, keep_pieces, meter)?;
        for part in 0..parts {
            let mut patience = PATIENCE + chains.need(state, part) / heaviest as i64;
            while let need @ 1.. = chains.need(state, part) {
                match chains.find(state, &mut hops, part, random, meter)? {
                    Some(end) => chains.follow(state, &mut hops, part, end),
                    None if hops.widen() => {}
                    None => return Some(false),
                }
                patience -= i64::from(chains.need(state, part) >= need);
                if patience < 0 || meter.spent() > give_up_at {
                    return Some(false);
                }
            }
        }
    }
    Some(problem.is_balanced(&state.loads))
}

struct Chains<'a> {
    problem: &'a Problem,
    heaviest: u64,
    slack: u64,
    flow: Flow,
    visits: Vec<Visit>,
    search: u32,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Chains<'_> {
    fn quota(&self, part: u32) -> Quota {
        let Quota { min, max } = self.problem.quota(part as usize);
        Quota { min: min.saturating_sub(self.slack).max(1), max: max + self.slack }
    }

    /// How much load a part must shed or gain. If negative, how much it could take the other way.
    fn need(&self, state: &Assignment, part: u32) -> i64 {
        let (quota, load) = (self.quota(part), state.loads[part as usize] as i64);
        if self.flow == Flow::Shed { load - quota.max as i64 } else { quota.min as i64 - load }
    }

    /// Dijkstra's search over parts, from `start` to one that has room.
    fn find(
        &mut self,
        state: &Assignment,
        hops: &mut Hops,
        start: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Option<u32>> {
        self.search += 1;
        self.visits[start as usize] = Visit { search: self.search, ..Visit::default() };
        self.queue.clear();
        self.queue.push(Reverse((0, start)));
        while let Some(Reverse((cost, part))) = self.queue.pop() {
            let here = self.visits[part as usize];
            if cost > here.cost {
                continue;
            }
            let carried =
                if part == start { 0 } else { state.graph.loads[here.node as usize] as i64 };
            let (need, quota) = (self.need(state, part), self.quota(part));
            if part != start && need + carried <= 0 {
                return Some(Some(part));
            }
            // What is passed on must leave this part no further from its quota, on either side.
            let least = (carried + need.min(0)).max(1) as u64;
            let most = (carried + need + (quota.max - quota.min) as i64).max(carried) as u64;
            let passable = least..=most.min(self.heaviest);
            meter.spend(WORK_PER_VISIT)?;
            for hop in hops.out_of(state, part, passable, random, meter)? {
                let (visit, cost) =
                    (&mut self.visits[hop.next as usize], cost + u64::from(hop.cost));
                if (visit.search != self.search || cost < visit.cost)
                    && (part == start || hop.node != here.node)
                {
                    *visit = Visit { search: self.search, cost, previous: part, node: hop.node };
                    self.queue.push(Reverse((cost, hop.next)));
                }
            }
        }
        Some(None)
    }

    /// Makes the moves of a chain from its far end, so that stopping early does no harm.
    fn follow(&self, state: &mut Assignment, hops: &mut Hops, start: u32, mut part: u32) {
        while part != start {
            let Visit { previous, node, .. } = self.visits[part as usize];
            if !hops.take(state, previous, Hop { next: part, node, cost: 0 }) {
                return;
            }
            part = previous;
        }
    }
}
