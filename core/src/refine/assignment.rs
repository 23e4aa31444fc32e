//! Labels on a graph, with the sums that every move needs kept up to date.

use super::graph::Graph;

/// Nodes are screened this many at a time.
pub(super) const LANES: usize = 16;

pub(super) struct Assignment<'a> {
    pub graph: &'a Graph,
    pub labels: Vec<u32>,
    pub loads: Vec<u64>,
    /// For each node, the weight of its edges within its part less that of the others: no move
    /// of the node raises the cut by less. Padded to whole lanes with a value that never moves.
    pub barriers: Vec<i16>,
    /// The weight of the cut edges.
    pub cut: i64,
}

impl<'a> Assignment<'a> {
    pub const WORK_PER_NODE: u64 = 8;

    pub fn new(graph: &'a Graph, labels: Vec<u32>, parts: usize) -> Self {
        let mut loads = vec![0; parts];
        let mut barriers = vec![i16::MAX; graph.nodes().next_multiple_of(LANES)];
        let mut twice_cut = 0;
        for (node, &label) in labels.iter().enumerate() {
            let (mut all, mut cut) = (0, 0);
            for (other, weight) in graph.edges(node) {
                all += weight;
                cut += weight * i16::from(labels[other] != label);
            }
            barriers[node] = all - 2 * cut;
            twice_cut += i64::from(cut);
            loads[label as usize] += graph.loads[node];
        }
        Self { graph, labels, loads, barriers, cut: twice_cut / 2 }
    }

    /// The weight of a node's edges into a part, or `None` if it has none, not even a bridge.
    #[inline]
    pub fn tie(&self, node: usize, part: u32) -> Option<i16> {
        let into_part = self.graph.edges(node).filter(|&(other, _)| self.labels[other] == part);
        into_part.map(|(_, weight)| weight).reduce(|a, b| a + b)
    }

    #[inline]
    pub fn relabel(&mut self, node: usize, to: u32) {
        let from = std::mem::replace(&mut self.labels[node], to);
        let mut gain = 0;
        for (other, weight) in self.graph.edges(node) {
            let label = self.labels[other];
            let change = weight * (i16::from(label == to) - i16::from(label == from));
            self.barriers[other] += 2 * change;
            gain += change;
        }
        self.barriers[node] += 2 * gain;
        self.cut -= i64::from(gain);
        let load = self.graph.loads[node];
        self.loads[from as usize] -= load;
        self.loads[to as usize] += load;
    }

    /// Whether a node's neighbours in its own part stay joined nearby without it.
    pub fn is_removable(&self, node: usize) -> bool {
        /// Enough to walk round a node, and round a small island beside it.
        const REACH: usize = 32;
        let part = self.labels[node];
        let kin = |of: usize| {
            let edges = self.graph.edges(of);
            edges
                .filter(move |&(other, weight)| {
                    weight > 0 && other != node && self.labels[other] == part
                })
                .map(|edge| edge.0)
        };
        let Some(start) = kin(node).next() else { return true };
        let (mut seen, mut count) = ([start; REACH], 1);
        for visited in 0..REACH {
            if kin(node).all(|other| seen[..count].contains(&other)) {
                return true;
            }
            if visited == count {
                break;
            }
            for other in kin(seen[visited]) {
                if count < REACH && !seen[..count].contains(&other) {
                    seen[count] = other;
                    count += 1;
                }
            }
        }
        false
    }
}
