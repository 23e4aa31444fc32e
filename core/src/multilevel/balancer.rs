//! Exact balance: load is passed along the cheapest chain of neighbouring parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::assignment::Assignment;
use super::hops::{Flow, Hops};
use crate::base::{Meter, Random};
use crate::presets::balancing::{COARSE_SLACK, MOST_MOVES, NARROWINGS, PATIENCE};
use crate::problem::Problem;

const WORK_PER_VISIT: u64 = 120;
const WORK_PER_MOVE: u64 = 400;

/// Loads so far out that they take more than this would give a poor partition anyway.
const MOST_WORK_PER_NODE: u64 = 200;
const MOST_WORK_PER_PART: u64 = 100_000;

/// How the search reached a part.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that wrote this; entries from earlier ones are stale.
    search: u32,
    cost: u64,
    previous: u32,
    /// The first node to move between this part and the previous one.
    node: u32,
}

/// Brings every load within its quota, or on a coarse level within a few nodes of it, and says
/// whether all are balanced. With `keep_pieces`, no move splits a piece. `None` if cancelled.
pub(super) fn rebalance(
    state: &mut Assignment,
    problem: &Problem,
    keep_pieces: bool,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<bool> {
    let (domain, parts) = (problem.domain(), problem.parts() as u32);
    let give_up_at = meter.spent()
        + MOST_WORK_PER_NODE * state.labels.len() as u64
        + MOST_WORK_PER_PART * u64::from(parts);
    let heaviest =
        domain.heaviest().saturating_mul(state.graph.block.cells()).min(domain.total_load());
    let mut chains = Chains {
        problem,
        heaviest: heaviest as i64,
        slack: if state.graph.level() > 0 { COARSE_SLACK * heaviest } else { 0 },
        flow: Flow::Shed,
        visits: vec![Visit::default(); parts as usize],
        search: 0,
        queue: BinaryHeap::new(),
        random,
        meter,
    };
    // A broken chain can leave a part behind it out of balance, so more rounds may be needed.
    for flow in [Flow::Shed, Flow::Gain].repeat(3) {
        chains.flow = flow;
        if (0..parts).all(|part| chains.need(state, part) <= 0) {
            continue;
        }
        let (mut hops, mut widenings) =
            (Hops::new(state, flow, keep_pieces, heaviest, chains.meter)?, 0);
        for part in 0..parts {
            let mut patience = PATIENCE + chains.need(state, part) / chains.heaviest;
            while let need @ 1.. = chains.need(state, part) {
                match chains.find(state, &mut hops, part)? {
                    Some(end) => {
                        chains.follow(state, &mut hops, part, end)?;
                        if widenings < NARROWINGS {
                            hops.narrow();
                        }
                    }
                    None if hops.widen() => widenings += 1,
                    None => return Some(false),
                }
                patience -= i64::from(chains.need(state, part) >= need);
                if patience < 0 || chains.meter.spent() > give_up_at {
                    return Some(false);
                }
            }
        }
    }
    Some(problem.is_balanced(&state.loads))
}

struct Chains<'a> {
    problem: &'a Problem,
    heaviest: i64,
    slack: u64,
    flow: Flow,
    visits: Vec<Visit>,
    search: u32,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    random: &'a mut Random,
    meter: &'a mut Meter,
}

impl Chains<'_> {
    /// How much load a part must shed or gain. If negative, how much it could take the other way.
    fn need(&self, state: &Assignment, part: u32) -> i64 {
        let (quota, load) = (self.problem.quota(part as usize), state.loads[part as usize] as i64);
        match self.flow {
            Flow::Shed => load - (quota.max + self.slack) as i64,
            Flow::Gain => quota.min.saturating_sub(self.slack).max(1) as i64 - load,
        }
    }

    /// Dijkstra's search over parts, from `start` to one that has room for any node.
    fn find(&mut self, state: &Assignment, hops: &mut Hops, start: u32) -> Option<Option<u32>> {
        // A quota is a little under two nodes wide, so half of it may be just short of one.
        let enough = self.heaviest - self.heaviest / 8;
        self.search += 1;
        self.visits[start as usize] = Visit { search: self.search, ..Visit::default() };
        self.queue.clear();
        self.queue.push(Reverse((0, start)));
        while let Some(Reverse((cost, part))) = self.queue.pop() {
            let here = self.visits[part as usize];
            if cost > here.cost {
                continue;
            }
            if part != start
                && -self.need(state, part)
                    >= enough.max(state.graph.loads[here.node as usize] as i64)
            {
                return Some(Some(part));
            }
            self.meter.spend(WORK_PER_VISIT)?;
            for hop in hops.out_of(state, part, self.random, self.meter)? {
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

    /// Makes the moves of a chain from its far end, so that each part makes room before it is
    /// given more, and stopping early does no harm.
    fn follow(
        &mut self,
        state: &mut Assignment,
        hops: &mut Hops,
        start: u32,
        mut part: u32,
    ) -> Option<()> {
        let (wanted, mut room) = (self.need(state, start), -self.need(state, part));
        while part != start {
            let Visit { previous, node, .. } = self.visits[part as usize];
            let spare = (-self.need(state, previous)).max(0);
            // Light nodes go on until the part behind has room for whatever it will be handed.
            let required =
                if previous == start { wanted.min(self.heaviest) } else { self.heaviest - spare };
            let (mut next, mut passed) = (Some(node as usize), 0);
            for _ in 0..MOST_MOVES {
                let fits = |node: &usize| passed + state.graph.loads[*node] as i64 <= room;
                let Some(node) =
                    next.filter(fits).filter(|&node| hops.take(state, previous, part, node))
                else {
                    break;
                };
                self.meter.spend(WORK_PER_MOVE)?;
                passed += state.graph.loads[node] as i64;
                next = hops
                    .follower(state, previous, part, node)
                    .filter(|_| passed < wanted.max(required));
                if next.is_none() && passed < required {
                    let onward = hops.out_of(state, previous, self.random, self.meter)?;
                    next = onward.iter().find(|hop| hop.next == part).map(|hop| hop.node as usize);
                }
            }
            (part, room) = (previous, spare + passed);
        }
        Some(())
    }
}
