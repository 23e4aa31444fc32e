//! The next coarser graph, which merges the connected nodes of blocks twice as wide.

use super::graph::{Graph, SIDE};
use crate::base::DisjointSets;

/// Whether an edge is far narrower than the nodes on both sides. Merging across it would hide the
/// best place to cut.
#[inline]
fn is_bottleneck(graph: &Graph, a: usize, b: usize, weight: i16) -> bool {
    if weight >= SIDE / 2 {
        return false;
    }
    let width = f32::from(weight) / f32::from(SIDE);
    let smaller = graph.fullness(a).min(graph.fullness(b));
    smaller > 0.25 && graph.narrowness(width, smaller) < 0.1
}

/// Also returns, for each fine node, the coarse one that it joined.
pub(super) fn coarsen(fine: &Graph, offset: [u32; 3]) -> (Graph, Vec<u32>) {
    let block = |node: usize| [0, 1, 2].map(|axis| (fine.spots[node][axis] + offset[axis]) / 2);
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

    let mut coarse = Graph::with_capacity(
        nodes,
        (8 * fine.block.dimensions() as usize + 1) * nodes / 4,
        fine.block.doubled(),
    );
    let growth = (16 * coarse.block.face() / fine.block.face()) as i32;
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
        // Sides have grown. Rounding up keeps a bottleneck from becoming a virtual edge.
        coarse.weights[start..]
            .iter_mut()
            .for_each(|weight| *weight = ((16 * i32::from(*weight) + growth - 1) / growth) as i16);
        coarse.areas.push(area);
        coarse.end_node(load, block(head as usize));
    }
    fine.pinned.iter().for_each(|&node| coarse.pin(parents[node as usize] as usize));
    (coarse, parents)
}
