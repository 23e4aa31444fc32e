//! The halo of a star of width one, as the energy of a graph on any level.
//!
//! A node costs, for each other part that it touches, its widest edge to that part. On cells that
//! is the true count. It is halved, so that a straight border costs what it does for the cut.

use super::assignment::Assignment;

/// A barrier that lets every offer through, so that it is worked out again.
const UNKNOWN: i16 = i16::MIN;

impl Assignment<'_> {
    /// What moving a node to another part adds to the halo.
    #[inline]
    pub(crate) fn halo_rise(&self, node: usize, to: u32) -> i16 {
        let (graph, labels) = (self.graph, self.labels.as_slice());
        let from = labels[node];
        let (mut to_old, mut to_new, mut rise) = (0, 0, 0);
        for (other, weight) in graph.edges(node) {
            // The neighbour's widest edges to both parts, but for the one to this node.
            let (mut with_old, mut with_new) = (0, 0);
            for (next, weight) in graph.edges(other) {
                let label = labels[next];
                with_old = with_old.max(weight * i16::from((label == from) & (next != node)));
                with_new = with_new.max(weight * i16::from(label == to));
            }
            let label = labels[other];
            rise += (weight - with_new).max(0) * i16::from(label != to);
            rise -= (weight - with_old).max(0) * i16::from(label != from);
            to_old = to_old.max(weight * i16::from(label == from));
            to_new = to_new.max(weight * i16::from(label == to));
        }
        (rise + to_old - to_new) / 2
    }

    pub(crate) fn halo(&self) -> i64 {
        let cost = |node: usize| {
            let edges = self
                .graph
                .edges(node)
                .map(|(other, weight)| (self.labels[other], weight))
                .enumerate();
            let is_widest = |&(place, (part, weight)): &(usize, (u32, i16))| {
                let is_wider = |(at, edge): (usize, (u32, i16))| {
                    edge.0 == part && (edge.1, at) > (weight, place)
                };
                part != self.labels[node] && !edges.clone().any(is_wider)
            };
            edges.clone().filter(is_widest).map(|(_, (_, weight))| i64::from(weight)).sum::<i64>()
        };
        self.border().map(cost).sum::<i64>() / 2
    }

    /// A barrier for each node, from which annealing starts. It holds the least rise that the last
    /// offer found, since a cut edge says nothing about it.
    pub(crate) fn halo_barriers(&self) -> Vec<i16> {
        let mut barriers = vec![i16::MAX; self.barriers.len()];
        self.border().for_each(|node| barriers[node] = self.first_barrier(node));
        barriers
    }

    /// Forgets the barriers that a node's move has changed.
    #[inline]
    pub(crate) fn forget_around(&self, moved: usize, barriers: &mut [i16]) {
        for (other, _) in self.graph.edges(moved) {
            barriers[other] = self.first_barrier(other);
            self.graph.edges(other).for_each(|(next, _)| barriers[next] = self.first_barrier(next));
        }
    }

    #[inline]
    fn first_barrier(&self, node: usize) -> i16 {
        let can_move = self.is_cut_at(node) | (self.graph.degrees[node] == 0);
        if can_move & !self.graph.is_pinned(node) { UNKNOWN } else { i16::MAX }
    }
}
