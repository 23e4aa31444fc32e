//! The cheapest single-cell moves between each part and its neighbours, remembered until a move
//! nearby changes them.

use std::ops::RangeInclusive;

use super::assignment::Assignment;
use super::graph::SIDE;
use crate::random::Random;
use crate::work::Meter;

const WORK_PER_NODE: u64 = 3;
const WORK_PER_LOOK: u64 = 4;
const WORK_PER_MOVE_COSTED: u64 = 50;

/// The cost of a hop that leaves the cut alone; one that lowers it costs less, but not nothing.
const LEVEL_HOP: u32 = 40;
/// Crossing a bridge starts a new piece, which is a last resort.
const BRIDGE: u32 = 4 * SIDE as u32;

/// Whether a part gives a cell to the next in its chain, or gets one from it.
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
    /// The loads that `hops` were chosen among, while they are up to date.
    chosen_among: Option<RangeInclusive<u64>>,
}

pub(super) struct Hops {
    flow: Flow,
    keep_pieces: bool,
    /// Nodes with a higher barrier are passed over: corners and steps nearly always suffice.
    steepest: i16,
    frontiers: Vec<Frontier>,
}

impl Hops {
    pub fn new(
        state: &Assignment,
        flow: Flow,
        keep_pieces: bool,
        meter: &mut Meter,
    ) -> Option<Self> {
        let mut hops = Self {
            flow,
            keep_pieces,
            steepest: SIDE,
            frontiers: vec![Frontier::default(); state.loads.len()],
        };
        state.border().for_each(|node| hops.enlist(state, node));
        meter.spend(WORK_PER_NODE * state.labels.len() as u64)?;
        Some(hops)
    }

    /// Considers every node from now on. Returns whether that is a change.
    pub fn widen(&mut self) -> bool {
        self.frontiers.iter_mut().for_each(|frontier| frontier.chosen_among = None);
        std::mem::replace(&mut self.steepest, i16::MAX) != i16::MAX
    }

    #[inline]
    fn enlist(&mut self, state: &Assignment, node: usize) {
        let own = state.labels[node];
        for (other, _) in state.graph.edges(node).filter(|&(other, _)| state.labels[other] != own) {
            let part = if self.flow == Flow::Shed { own } else { state.labels[other] };
            let frontier = &mut self.frontiers[part as usize];
            frontier.chosen_among = None;
            if frontier.nodes.last() != Some(&(node as u32)) {
                frontier.nodes.push(node as u32);
            }
        }
    }

    /// Moves `node` between `part` and the `next` in its chain, unless moves since the hop was
    /// chosen forbid it.
    pub fn take(&mut self, state: &mut Assignment, part: u32, Hop { next, node, .. }: Hop) -> bool {
        let (node, (from, to)) =
            (node as usize, if self.flow == Flow::Shed { (part, next) } else { (next, part) });
        for changed in [from, to] {
            self.frontiers[changed as usize].chosen_among = None;
        }
        if state.labels[node] != from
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

    /// The cheapest hop from a part to each neighbour, among nodes whose load is in `loads`.
    pub fn out_of(
        &mut self,
        state: &Assignment,
        part: u32,
        loads: RangeInclusive<u64>,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<&[Hop]> {
        let Frontier { nodes, hops, chosen_among } = &mut self.frontiers[part as usize];
        if chosen_among.as_ref() == Some(&loads) {
            return Some(hops);
        }
        hops.clear();
        let (sheds, mut costed) = (self.flow == Flow::Shed, 0);
        nodes.retain(|&node| (state.labels[node as usize] == part) == sheds);
        for node in nodes.iter().map(|&node| node as usize) {
            if state.barriers[node] > self.steepest || !loads.contains(&state.graph.loads[node]) {
                continue;
            }
            costed += 1;
            let owner = state.labels[node];
            let own_tie = state.tie(node, owner).unwrap_or(0);
            let beside = state.graph.edges(node).map(|(other, _)| state.labels[other]);
            for to in beside.filter(|&to| to != owner && (sheds || to == part)) {
                let tie = state.tie(node, to).unwrap_or(0);
                let rise = u32::try_from(own_tie - tie).map_or(1, |rise| LEVEL_HOP + rise);
                let cost = rise
                    + if tie == 0 && own_tie > 0 { BRIDGE } else { 0 }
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
        *chosen_among = Some(loads);
        meter.spend(WORK_PER_LOOK * nodes.len() as u64 + WORK_PER_MOVE_COSTED * costed)?;
        Some(hops)
    }
}
