//! The cheapest single-node moves between each part and its neighbours, remembered until a move
//! nearby changes them.

use super::assignment::Assignment;
use super::graph::SIDE;
use crate::base::{Meter, Random};
use crate::presets::balancing::LEVEL_HOP;
use crate::problem::Objective;

const WORK_PER_NODE: u64 = 3;
const WORK_PER_LOOK: u64 = 4;

/// Crossing a virtual edge starts a new piece, which is a last resort.
const VIRTUAL_EDGE: u32 = 4 * SIDE as u32;

/// Whether a part gives a node to the next in its chain, or gets one from it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Shed,
    Gain,
}

#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub next: u32,
    pub node: u32,
    pub cost: u32,
}

#[derive(Clone, Default)]
struct Frontier {
    /// The nodes that the part could shed or gain, and some that it no longer can.
    nodes: Vec<u32>,
    hops: Vec<Hop>,
    is_current: bool,
}

pub(super) struct Hops {
    flow: Flow,
    keep_pieces: bool,
    heaviest: u64,
    /// Nodes with a higher barrier are passed over: corners and steps nearly always suffice.
    steepest: i16,
    gentle: i16,
    frontiers: Vec<Frontier>,
}

impl Hops {
    pub(crate) fn new(
        state: &Assignment,
        flow: Flow,
        keep_pieces: bool,
        heaviest: u64,
        meter: &mut Meter,
    ) -> Option<Self> {
        let frontiers = vec![Frontier::default(); state.loads.len()];
        // A node's cut edges say nothing of what its move adds to the halo.
        let gentle = if state.objective == Objective::Cut { SIDE } else { 4 * SIDE };
        let mut hops = Self { flow, keep_pieces, heaviest, steepest: gentle, gentle, frontiers };
        state.border().for_each(|node| hops.enlist(state, node));
        meter.spend(WORK_PER_NODE * state.labels.len() as u64)?;
        Some(hops)
    }

    /// Considers every node from now on. Returns whether that is a change.
    pub(crate) fn widen(&mut self) -> bool {
        self.frontiers.iter_mut().for_each(|frontier| frontier.is_current = false);
        std::mem::replace(&mut self.steepest, i16::MAX) != i16::MAX
    }

    /// Goes back to corners and steps, for the hops that are chosen from now on.
    pub(crate) fn narrow(&mut self) {
        self.steepest = self.gentle;
    }

    #[inline]
    fn enlist(&mut self, state: &Assignment, node: usize) {
        let own = state.labels[node];
        for (other, _) in state.graph.edges(node).filter(|&(other, _)| state.labels[other] != own) {
            let part = if self.flow == Flow::Shed { own } else { state.labels[other] };
            let frontier = &mut self.frontiers[part as usize];
            frontier.is_current = false;
            if frontier.nodes.last() != Some(&(node as u32)) {
                frontier.nodes.push(node as u32);
            }
        }
    }

    /// The parts that a node moves from and to, between `part` and the `next` in its chain.
    fn ends(&self, part: u32, next: u32) -> (u32, u32) {
        if self.flow == Flow::Shed { (part, next) } else { (next, part) }
    }

    /// Moves `node` between `part` and `next`, unless moves since it was chosen forbid that.
    pub(crate) fn take(
        &mut self,
        state: &mut Assignment,
        part: u32,
        next: u32,
        node: usize,
    ) -> bool {
        let (from, to) = self.ends(part, next);
        for changed in [from, to] {
            self.frontiers[changed as usize].is_current = false;
        }
        let can_leave =
            state.labels[node] == from && state.graph.loads[node] < state.loads[from as usize];
        if !can_leave
            || state.tie(node, to).is_none()
            || (self.keep_pieces && !state.is_removable(node))
        {
            return false;
        }
        state.relabel(node, to);
        self.enlist(state, node);
        for (other, _) in state.graph.edges(node) {
            self.enlist(state, other);
        }
        true
    }

    /// A neighbour of a node that has just moved, which can follow it without raising the objective.
    pub(crate) fn follower(
        &self,
        state: &Assignment,
        part: u32,
        next: u32,
        moved: usize,
    ) -> Option<usize> {
        let (from, to) = self.ends(part, next);
        let mut beside = state.graph.edges(moved).map(|(node, _)| node);
        beside.find(|&node| state.labels[node] == from && state.rise(node, to) <= 0)
    }

    /// The cheapest hop from a part to each neighbour.
    pub(crate) fn out_of(
        &mut self,
        state: &Assignment,
        part: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<&[Hop]> {
        let Frontier { nodes, hops, is_current } = &mut self.frontiers[part as usize];
        if std::mem::replace(is_current, true) {
            return Some(hops);
        }
        hops.clear();
        let (sheds, mut costed) = (self.flow == Flow::Shed, 0);
        nodes.retain(|&node| (state.labels[node as usize] == part) == sheds);
        for node in nodes
            .iter()
            .map(|&node| node as usize)
            .filter(|&node| state.barriers[node] <= self.steepest)
        {
            costed += 1;
            let owner = state.labels[node];
            let own_tie = state.tie(node, owner).unwrap_or(0);
            // It takes many light nodes to pass on what one heavy node brings.
            let lightness =
                (self.heaviest.checked_div(state.graph.loads[node]).unwrap_or(64).min(64) as u32)
                    .isqrt();
            let beside = state.graph.edges(node).map(|(other, _)| state.labels[other]);
            for to in beside.filter(|&to| to != owner && (sheds || to == part)) {
                let tie = state.tie(node, to).unwrap_or(0);
                let rise = if state.objective == Objective::Cut {
                    own_tie - tie
                } else {
                    state.halo_rise(node, to)
                };
                let rise = u32::try_from(rise).map_or(1, |rise| LEVEL_HOP * lightness + rise);
                let cost = rise
                    + if tie == 0 && own_tie > 0 { VIRTUAL_EDGE } else { 0 }
                    + random.below(8) as u32;
                let hop = Hop { next: if sheds { to } else { owner }, node: node as u32, cost };
                let known = hops.iter().rposition(|known| known.next == hop.next);
                if known.is_some_and(|known| hops[known].cost <= cost)
                    || (self.keep_pieces && !state.is_removable(node))
                {
                    continue;
                }
                match known {
                    Some(known) => hops[known] = hop,
                    None => hops.push(hop),
                }
            }
        }
        meter
            .spend(WORK_PER_LOOK * nodes.len() as u64 + 3 * state.work_per_offer() / 2 * costed)?;
        Some(hops)
    }
}
