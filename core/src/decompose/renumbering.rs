//! Numbers the parts so that near numbers lie near each other, by recursive bisection of the graph
//! of parts. MPI puts consecutive ranks on one node, whatever its size.

use std::collections::HashMap;

use super::graph_bisection::Bisector;
use crate::base::Random;
use crate::partition::Partition;
use crate::presets::renumbering::{FEWEST_PARTS_BISECTED, MOST_TRIES};
use crate::problem::Problem;

/// Trying one bisection, for each part in it.
const WORK_PER_TRY: u64 = 150;

/// The first tries cut across a direction, in steps along a set's second longest and longest sides. The
/// others grow a side from one part, which finds the bottlenecks that no straight cut does.
const STARTS: [Option<[f32; 2]>; 6] =
    [Some(LONGER_SIDE), Some([1.0, 0.0]), None, Some([1.0, 1.0]), None, Some([1.0, -1.0])];
const LONGER_SIDE: [f32; 2] = [0.0, 1.0];

/// The same parts under other numbers, found in about `allowance` work. A part only takes the
/// number of one with the same share.
pub(crate) fn renumber(problem: &Problem, partition: &Partition, allowance: u64) -> Partition {
    let (rules, parts) = (problem.rules(), partition.parts());
    let per_node = problem.per_node().filter(|_| rules.has_nodes());
    let order = arrange(partition, per_node.unwrap_or(1), allowance);
    let numbered = |order: &[u32]| {
        let numbers = numbers(problem, order);
        partition.relabelled(parts, |part| numbers[part as usize])
    };
    let free = numbered(&order);
    let Some(per_node) = per_node else { return free };
    let kept = numbered(&by_node(problem, order, per_node));
    // With unequal shares, even moving whole nodes may mix them.
    let all = [kept, free, partition.clone()].into_iter();
    all.min_by_key(|it| problem.score(it).cost).unwrap_or_else(|| partition.clone())
}

/// Each part's new number: the parts of one share take that share's numbers in `order`.
fn numbers(problem: &Problem, order: &[u32]) -> Vec<u32> {
    let mut numbers = vec![0; order.len()];
    if problem.has_equal_shares() {
        order.iter().zip(0..).for_each(|(&part, number)| numbers[part as usize] = number);
        return numbers;
    }
    let mut unused: HashMap<u64, Vec<u32>> = HashMap::new();
    let share = |part: u32| problem.rules().size(part as usize);
    (0..order.len() as u32)
        .rev()
        .for_each(|part| unused.entry(share(part)).or_default().push(part));
    for &part in order {
        numbers[part as usize] = unused.get_mut(&share(part)).and_then(Vec::pop).unwrap_or(part);
    }
    numbers
}

/// The nearest order that keeps each node's parts together, and a node that is not full last.
fn by_node(problem: &Problem, mut order: Vec<u32>, per_node: usize) -> Vec<u32> {
    let node = |part: u32| problem.rules().node(part) as usize;
    let mut places = vec![0; order.len().div_ceil(per_node)];
    order.iter().zip(0u64..).for_each(|(&part, place)| places[node(part)] += place);
    let full_nodes = order.len() / per_node;
    order.sort_by_key(|&part| (node(part) == full_nodes, places[node(part)], node(part)));
    order
}

/// The parts in an order in which each half, quarter and so on is compact. Sets are halved at
/// multiples of `unit`.
fn arrange(partition: &Partition, unit: usize, allowance: u64) -> Vec<u32> {
    let parts = partition.parts();
    let levels = u64::from((parts / FEWEST_PARTS_BISECTED).max(1).ilog2() + 1);
    let tries = (allowance / (WORK_PER_TRY * levels * parts as u64)).min(MOST_TRIES);
    let mut arranger = Arranger {
        centres: partition.centres(),
        bisector: (tries > 0).then(|| Bisector::new(partition.adjacency(), parts)),
        tries: tries as usize,
        depth: (parts.ilog2() as usize + FEWEST_PARTS_BISECTED.ilog2() as usize).div_ceil(2),
        unit,
        random: Random::new(0),
    };
    let mut order: Vec<u32> = (0..parts as u32).collect();
    arranger.arrange(&mut order, [0.0; 3], None);
    order
}

struct Arranger {
    centres: Vec<[f32; 3]>,
    bisector: Option<Bisector>,
    /// The bisections tried on a set of 2^depth parts.
    tries: usize,
    depth: usize,
    unit: usize,
    random: Random,
}

impl Arranger {
    /// Orders `parts` to start near `entry` and end near `exit`, as a Hilbert curve would, so that
    /// nodes of any size are compact.
    fn arrange(&mut self, parts: &mut [u32], entry: [f32; 3], exit: Option<[f32; 3]>) {
        if parts.len() < 2 {
            return;
        }
        let unit = if parts.len() > self.unit { self.unit } else { 1 };
        let mut near = parts.len().div_ceil(unit) / 2 * unit;
        self.halve(parts, near);
        let [first, mut second] = [&parts[..near], &parts[near..]].map(|half| self.centre(half));
        let detour = |first, second| {
            distance(entry, first) + exit.map_or(0.0, |exit| distance(second, exit))
        };
        if parts.len().is_multiple_of(unit) && detour(second, first) < detour(first, second) {
            parts.rotate_left(near);
            (near, second) = (parts.len() - near, first);
        }
        let (before, after) = parts.split_at_mut(near);
        self.arrange(before, entry, Some(second));
        self.arrange(after, self.centres[before[near - 1] as usize], exit);
    }

    /// Puts first the `near` parts that have the shortest border with the rest.
    fn halve(&mut self, parts: &mut [u32], near: usize) {
        let [_, second, longest] = self.axes_by_extent(parts);
        let Self { centres, bisector, random, .. } = self;
        let sort = |parts: &mut [u32], [down, across]: [f32; 2]| {
            let key = |part: &u32| {
                let [row, col] = [second, longest].map(|axis| centres[*part as usize][axis]);
                [row * down + col * across, row * across - col * down]
            };
            parts.select_nth_unstable_by(near, |a, b| {
                let ([a_along, a_aside], [b_along, b_aside]) = (key(a), key(b));
                a_along.total_cmp(&b_along).then(a_aside.total_cmp(&b_aside)).then(a.cmp(b))
            });
        };
        let Some(bisector) = bisector.as_mut().filter(|_| parts.len() > FEWEST_PARTS_BISECTED)
        else {
            return sort(parts, LONGER_SIDE);
        };
        let (mut trial, mut shortest) = (parts.to_vec(), i64::MAX);
        // A large set has more ways to be cut, and its border is the one that large nodes have.
        let tries = (self.tries * parts.len().ilog2() as usize / self.depth).max(1);
        for attempt in 0..tries {
            let given = if let Some(&Some(direction)) = STARTS.get(attempt) {
                sort(&mut trial, direction);
                // The order that a selection leaves may change with the standard library.
                trial[..near].sort_unstable();
                trial[near..].sort_unstable();
                near
            } else {
                trial.sort_unstable();
                trial.swap(0, random.below(parts.len()));
                1
            };
            let cut = bisector.bisect(&mut trial, given, near);
            if cut < shortest {
                shortest = cut;
                parts.copy_from_slice(&trial);
            }
        }
    }

    /// The shortest first.
    fn axes_by_extent(&self, parts: &[u32]) -> [usize; 3] {
        let (mut least, mut most) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
        for centre in parts.iter().map(|&part| self.centres[part as usize]) {
            least = [0, 1, 2].map(|axis| least[axis].min(centre[axis]));
            most = [0, 1, 2].map(|axis| most[axis].max(centre[axis]));
        }
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| (most[a] - least[a]).total_cmp(&(most[b] - least[b])));
        axes
    }

    /// Sums in whole numbers, which do not depend on the order that a selection left the parts in.
    fn centre(&self, parts: &[u32]) -> [f32; 3] {
        [0, 1, 2].map(|axis| {
            let sixteenths = |&part: &u32| (16.0 * self.centres[part as usize][axis]) as i64;
            parts.iter().map(sixteenths).sum::<i64>() as f32 / (16 * parts.len()) as f32
        })
    }
}

fn distance(a: [f32; 3], b: [f32; 3]) -> f32 {
    (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f32>().sqrt()
}
