//! Labels on a graph, with the sums that every move needs kept up to date.

use super::graph::Graph;
use crate::base::Meter;
use crate::problem::Objective;

const WORK_PER_NODE: u64 = 8;
const WORK_PER_PROJECTION: u64 = 3;
/// In 2-D and 3-D, for the cut and the halo.
const WORK_PER_OFFER: [[u64; 2]; 2] = [[34, 85], [50, 170]];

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
    /// What moves are priced by.
    pub objective: Objective,
}

impl<'a> Assignment<'a> {
    /// `outside` has each part's load beyond the graph, or is empty.
    pub(crate) fn new(
        graph: &'a Graph,
        labels: Vec<u32>,
        parts: usize,
        outside: &[u64],
        meter: &mut Meter,
    ) -> Option<Self> {
        meter.spend(WORK_PER_NODE * labels.len() as u64)?;
        let mut loads = outside.to_vec();
        loads.resize(parts, 0);
        labels.iter().zip(&graph.loads).for_each(|(&label, load)| loads[label as usize] += load);
        Some(Self::with_border(graph, labels, loads, 0..graph.nodes()))
    }

    /// The same parts on the next finer graph, whose nodes joined these `parents`.
    pub(crate) fn project<'f>(
        &self,
        fine: &'f Graph,
        parents: &[u32],
        meter: &mut Meter,
    ) -> Option<Assignment<'f>> {
        meter.spend(WORK_PER_PROJECTION * parents.len() as u64)?;
        let labels = parents.iter().map(|&parent| self.labels[parent as usize]).collect();
        let near_border = (0..fine.nodes()).filter(|&node| self.is_cut_at(parents[node] as usize));
        Some(Assignment::with_border(fine, labels, self.loads.clone(), near_border))
    }

    /// `border` holds at least every node that has a cut edge.
    fn with_border(
        graph: &'a Graph,
        labels: Vec<u32>,
        loads: Vec<u64>,
        border: impl Iterator<Item = usize>,
    ) -> Self {
        let mut barriers = Vec::with_capacity(graph.nodes() + LANES);
        barriers.extend(&graph.degrees);
        barriers.resize(graph.nodes().next_multiple_of(LANES), i16::MAX);
        let mut twice_cut = 0;
        for node in border {
            let cut: i16 = graph
                .edges(node)
                .map(|(other, weight)| weight * i16::from(labels[other] != labels[node]))
                .sum();
            barriers[node] -= 2 * cut;
            twice_cut += i64::from(cut);
        }
        Self { graph, labels, loads, barriers, cut: twice_cut / 2, objective: Objective::Cut }
    }

    /// Whether the sums that moves keep up to date equal a recount.
    pub(crate) fn is_consistent(&self) -> bool {
        let Self { graph, labels, .. } = self;
        let fresh = Self::with_border(graph, labels.clone(), Vec::new(), 0..graph.nodes());
        (fresh.cut, &fresh.barriers) == (self.cut, &self.barriers)
    }

    #[inline]
    pub(crate) fn is_cut_at(&self, node: usize) -> bool {
        self.barriers[node] != self.graph.degrees[node]
    }

    /// The nodes that may touch another part, if only over a virtual edge.
    pub(crate) fn border(&self) -> impl Iterator<Item = usize> + '_ {
        let pairs = self.barriers.iter().zip(&self.graph.degrees).enumerate();
        let cut = pairs.filter(|(_, (barrier, degree))| barrier != degree).map(|(node, _)| node);
        cut.chain(
            self.graph
                .virtual_ends
                .iter()
                .map(|&node| node as usize)
                .filter(|&node| !self.is_cut_at(node)),
        )
    }

    /// The weight of a node's edges into a part, or `None` if it has none, not even a virtual one.
    #[inline]
    pub(crate) fn tie(&self, node: usize, part: u32) -> Option<i16> {
        let into_part = self.graph.edges(node).filter(|&(other, _)| self.labels[other] == part);
        into_part.map(|(_, weight)| weight).reduce(|a, b| a + b)
    }

    /// What moving a node to another part adds to the objective.
    #[inline]
    pub(crate) fn rise(&self, node: usize, to: u32) -> i16 {
        match self.objective {
            Objective::Cut => {
                self.tie(node, self.labels[node]).unwrap_or(0) - self.tie(node, to).unwrap_or(0)
            }
            Objective::Halo => self.halo_rise(node, to),
        }
    }

    /// The objective, in the level's edge weights.
    pub(crate) fn energy(&self) -> i64 {
        if self.objective == Objective::Halo { self.halo() } else { self.cut }
    }

    /// The work of pricing a move, and perhaps making it.
    pub(crate) fn work_per_offer(&self) -> u64 {
        WORK_PER_OFFER[self.graph.block.dimensions() as usize - 2][self.objective as usize]
    }

    #[inline(always)]
    pub(crate) fn relabel(&mut self, node: usize, to: u32) {
        let from = std::mem::replace(&mut self.labels[node], to);
        let (mut gain, labels) = (0, self.labels.as_slice());
        let barriers = &mut self.barriers[..labels.len()];
        for (other, weight) in self.graph.edges(node) {
            let label = labels[other];
            let change = weight * (i16::from(label == to) - i16::from(label == from));
            barriers[other] += 2 * change;
            gain += change;
        }
        self.barriers[node] += 2 * gain;
        self.cut -= i64::from(gain);
        let load = self.graph.loads[node];
        self.loads[from as usize] -= load;
        self.loads[to as usize] += load;
    }

    /// Whether a node's neighbours in its own part stay joined nearby without it.
    pub(crate) fn is_removable(&self, node: usize) -> bool {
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
