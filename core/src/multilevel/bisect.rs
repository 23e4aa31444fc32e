//! Quick random layouts of a coarse graph, by recursive bisection.
//!
//! Each split orders the nodes a few ways, along an axis or by growing a region, and takes the
//! prefix that holds whole parts behind the shortest border. Growing finds bottlenecks.

use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::base::{Meter, Random};

const WORK_PER_NODE: u64 = 70;

/// A label for each node, with loads near `targets`.
pub(super) fn bisect(
    graph: &Graph,
    targets: &[f64],
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    let mut parts: Vec<u32> = (0..targets.len() as u32).collect();
    random.shuffle(&mut parts);
    let mut nodes: Vec<u32> = (0..graph.nodes() as u32).collect();
    let mut splitter = Splitter {
        graph,
        targets,
        labels: vec![parts[0]; graph.nodes()],
        ranks: vec![0; graph.nodes()],
        pulls: vec![0; graph.nodes()],
        random,
    };
    let mut pending = vec![(nodes.as_mut_slice(), parts.as_slice())];
    while let Some((nodes, parts)) = pending.pop() {
        if parts.len() > 1 && nodes.len() > 1 {
            meter.spend(
                WORK_PER_NODE * ((graph.block.dimensions() as usize + 1) * nodes.len()) as u64,
            )?;
            let (node_count, part_count) = splitter.split(nodes, parts);
            let (near, far) = nodes.split_at_mut(node_count);
            far.iter().for_each(|&node| splitter.labels[node as usize] = parts[part_count]);
            pending.extend([(near, &parts[..part_count]), (far, &parts[part_count..])]);
        }
    }
    Some(splitter.labels)
}

struct Splitter<'a> {
    graph: &'a Graph,
    targets: &'a [f64],
    /// The nodes of a region yet to be split all bear the label of its first part.
    labels: Vec<u32>,
    ranks: Vec<u32>,
    pulls: Vec<i32>,
    random: &'a mut Random,
}

impl Splitter<'_> {
    /// Reorders `nodes`, and returns how many of them, and of `parts`, lie on the near side.
    fn split(&mut self, nodes: &mut [u32], parts: &[u32]) -> (usize, usize) {
        let mut best = (f64::INFINITY, nodes.len() / 2, parts.len() / 2);
        let mut order = nodes.to_vec();
        let axes = self.graph.block.dimensions() as usize;
        let first_axis = self.random.below(axes);
        for attempt in 0..=axes {
            self.sort_along(&mut order, (first_axis + attempt) % axes);
            if attempt == axes || self.random.chance(0.3) {
                self.grow(&mut order, parts[0]);
            }
            let found = self.best_prefix(&order, parts);
            if found.0 < best.0 {
                best = found;
                nodes.copy_from_slice(&order);
            }
        }
        (best.1, best.2)
    }

    fn sort_along(&mut self, order: &mut [u32], axis: usize) {
        let flips = [(); 2].map(|()| if self.random.chance(0.5) { u32::MAX } else { 0 });
        order.sort_unstable_by_key(|&node| {
            let spot = self.graph.spots[node as usize];
            let [along, aside, last] =
                [[1, 2, 0], [2, 1, 0], [0, 1, 2]][axis].map(|axis| spot[axis]);
            (along ^ flips[0], aside ^ flips[1], last, node)
        });
    }

    /// Reorders the nodes as a region would take them, always adding the one that lengthens its
    /// border least. Where it runs out of neighbours, it goes on in the order given.
    fn grow(&mut self, order: &mut Vec<u32>, region: u32) {
        const TAKEN: i32 = i32::MIN;
        let inside =
            |node: usize| self.graph.edges(node).filter(|&(other, _)| self.labels[other] == region);
        for &node in order.iter() {
            self.pulls[node as usize] =
                -inside(node as usize).map(|(_, weight)| i32::from(weight)).sum::<i32>();
        }
        let seed = if self.random.chance(0.5) { 0 } else { self.random.below(order.len()) };
        let mut restarts = std::iter::once(order[seed]).chain(std::mem::take(order));
        let (mut queue, mut age) = (BinaryHeap::new(), u32::MAX);
        while let Some(node) = queue.pop().map(|(_, _, node)| node).or_else(|| restarts.next()) {
            if std::mem::replace(&mut self.pulls[node as usize], TAKEN) == TAKEN {
                continue;
            }
            order.push(node);
            for (other, weight) in inside(node as usize) {
                if self.pulls[other] != TAKEN {
                    self.pulls[other] += 2 * i32::from(weight);
                    age -= 1;
                    queue.push((self.pulls[other], age, other as u32));
                }
            }
        }
    }

    /// The (score, nodes, parts) of the best prefix that holds a whole number of parts.
    fn best_prefix(&mut self, order: &[u32], parts: &[u32]) -> (f64, usize, usize) {
        let mut load_left = 0;
        for (rank, &node) in order.iter().enumerate() {
            self.ranks[node as usize] = rank as u32;
            load_left += self.graph.loads[node as usize];
        }
        let scale =
            load_left as f64 / parts.iter().map(|&part| self.targets[part as usize]).sum::<f64>();
        let mut best = (f64::INFINITY, 1, 1);
        let (mut taken, mut load, mut cut, mut goal) = (0, 0.0, 0i64, 0.0);
        for count in 1..parts.len() {
            goal += scale * self.targets[parts[count - 1] as usize];
            while taken + 1 < order.len() {
                let node = order[taken] as usize;
                let weight = self.graph.loads[node] as f64;
                if taken > 0 && load + weight / 2.0 > goal {
                    break;
                }
                for (other, weight) in
                    self.graph.edges(node).filter(|&(other, _)| self.labels[other] == parts[0])
                {
                    cut += i64::from(if self.ranks[other] as usize > taken {
                        weight
                    } else {
                        -weight
                    });
                }
                (taken, load) = (taken + 1, load + weight);
            }
            // The border of a compact region grows with a power of its size.
            let smaller = count.min(parts.len() - count) as f64;
            let border = if self.graph.block.dimensions() == 2 {
                smaller.sqrt()
            } else {
                libm::cbrt(smaller * smaller)
            };
            let score = (cut + 1) as f64 / border * (1.0 + 0.3 * self.random.fraction());
            if score < best.0 {
                best = (score, taken, count);
            }
        }
        best
    }
}
