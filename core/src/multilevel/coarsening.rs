//! Ever coarser graphs of a domain, each merging the connected nodes of 2×2 blocks.

use super::graph::{Graph, SIDE};
use crate::base::{DisjointSets, Meter, Random};
use crate::grid::Domain;

const WORK_PER_NODE: u64 = 30;

/// Keeps edge weights, which round up on every level past the eighth, within their type.
const HIGHEST_LEVEL: usize = 11;

pub(super) struct Hierarchy {
    /// The cells' own graph first.
    pub graphs: Vec<Graph>,
    /// For each graph but the last, the node of the next that each of its nodes joined.
    parents: Vec<Vec<u32>>,
}

impl Hierarchy {
    pub fn new(domain: &Domain, meter: &mut Meter) -> Option<Self> {
        Some(Self { graphs: vec![Graph::of_cells(domain, meter)?], parents: Vec::new() })
    }

    /// Forgets the coarse graphs, so that the next ones have other blocks.
    pub fn reset(&mut self) {
        self.graphs.truncate(1);
        self.parents.clear();
    }

    /// The first level with at most `nodes` nodes; or `highest`, or the coarsest that can be made.
    pub fn coarsen_to(
        &mut self,
        nodes: usize,
        highest: usize,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<usize> {
        for level in 0.. {
            let fine = &self.graphs[level];
            if fine.nodes() <= nodes || level == highest.min(HIGHEST_LEVEL) {
                return Some(level);
            }
            if level + 1 == self.graphs.len() {
                meter.spend(WORK_PER_NODE * fine.nodes() as u64)?;
                let (coarse, parents) =
                    coarsen(fine, [random.below(2) as u32, random.below(2) as u32]);
                // On a mask of specks little merges, and another level would only cost time.
                if coarse.nodes() * 10 > fine.nodes() * 9 {
                    return Some(level);
                }
                self.graphs.push(coarse);
                self.parents.push(parents);
            }
        }
        None
    }

    /// Labels for `level` from the cells' labels: each node takes its heaviest member's.
    pub fn lift(&self, mut labels: Vec<u32>, level: usize) -> Vec<u32> {
        for (below, parents) in self.parents[..level].iter().enumerate() {
            let mut heaviest = vec![(0, 0); self.graphs[below + 1].nodes()];
            for ((&parent, &load), &label) in
                parents.iter().zip(&self.graphs[below].loads).zip(&labels)
            {
                // Alternating the tie-break keeps borders from drifting one way.
                let held = &mut heaviest[parent as usize];
                if load + (below as u64 & 1) > held.0 || held.0 == 0 {
                    *held = (load, label);
                }
            }
            labels = heaviest.into_iter().map(|(_, label)| label).collect();
        }
        labels
    }

    /// For each node of `level`, the node of the next that it joined.
    pub fn parents(&self, level: usize) -> &[u32] {
        &self.parents[level]
    }

    /// The cells' labels, from those of `level`.
    pub fn cell_labels(&self, labels: &[u32], level: usize) -> Vec<u32> {
        let inherit = |labels: Vec<u32>, parents: &Vec<u32>| {
            parents.iter().map(|&parent| labels[parent as usize]).collect()
        };
        self.parents[..level].iter().rev().fold(labels.to_vec(), inherit)
    }
}

/// Whether an edge is far narrower than the nodes on both sides. Merging across it would hide the
/// best place to cut.
#[inline]
fn is_bottleneck(graph: &Graph, a: usize, b: usize, weight: i16) -> bool {
    if weight >= SIDE / 2 {
        return false;
    }
    let width = f32::from(weight) / f32::from(SIDE);
    let smaller = graph.fullness(a).min(graph.fullness(b));
    smaller > 0.25 && width * width < 0.1 * smaller
}

fn coarsen(fine: &Graph, offset: [u32; 2]) -> (Graph, Vec<u32>) {
    let block = |node: usize| [0, 1].map(|axis| (fine.spots[node][axis] + offset[axis]) / 2);
    let mut sets = DisjointSets::new(fine.nodes());
    for node in 0..fine.nodes() {
        let own = block(node);
        for (other, weight) in fine.edges(node) {
            if other < node && block(other) == own && !is_bottleneck(fine, node, other, weight) {
                sets.join(node, other);
            }
        }
    }
    let (parents, nodes) = sets.into_numbers();

    // Each coarse node's members, as a linked list.
    const END: u32 = u32::MAX;
    let (mut heads, mut next) = (vec![END; nodes], vec![END; fine.nodes()]);
    for (node, &parent) in parents.iter().enumerate().rev() {
        next[node] = std::mem::replace(&mut heads[parent as usize], node as u32);
    }

    let mut coarse = Graph::with_capacity(nodes, 4 * nodes + nodes / 4, fine.level + 1);
    let mut slots = vec![usize::MAX; nodes];
    for (parent, &head) in heads.iter().enumerate() {
        let (start, mut member, mut load) = (coarse.targets.len(), head, 0);
        let mut area = 0;
        while member != END {
            area += fine.area(member as usize);
            load += fine.loads[member as usize];
            for (other, weight) in fine.edges(member as usize) {
                let target = parents[other] as usize;
                if target == parent {
                    continue;
                }
                if (start..coarse.targets.len()).contains(&slots[target]) {
                    coarse.weights[slots[target]] += weight;
                } else {
                    slots[target] = coarse.targets.len();
                    coarse.push_edge(target as u32, weight);
                }
            }
            member = next[member as usize];
        }
        // Sides have doubled. Rounding up keeps a bottleneck from becoming a virtual edge.
        coarse.weights[start..].iter_mut().for_each(|weight| *weight = (*weight + 1) / 2);
        coarse.areas.push(area);
        coarse.end_node(load, block(head as usize));
    }
    (coarse, parents)
}
