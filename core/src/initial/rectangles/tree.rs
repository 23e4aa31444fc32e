//! Trees of straight cuts, with the least cut under a limit on the load.
//!
//! The ways to split a box are ranked by what plain bisection would give below them, and the best
//! few are followed. Each pass follows more of them, and starts from what the last one found.

use std::hash::BuildHasher;

use rustc_hash::FxHashMap;

use super::Tiling;
use super::instance::Instance;
use super::split::{Node, Split};
use crate::base::{Meter, Random};
use crate::grid::{AXES, Rect};
use crate::presets::rectangles::boxes::{
    BEST_GAIN, ESTIMATES, MENDED_OVERLOAD, MENDING, MOST_DIVISIONS, MOST_PASSES, NARROWING,
    SLACK_PRICE, SLACK_PRICES, WIDENING,
};

/// The cost of each cell above the limit, which outweighs any cut.
const OVERLOAD: f64 = 1e9;
/// The estimate of a box with no room for its parts.
const NO_ROOM: f64 = 1e15;
const PER_BOX: u64 = 300;

#[derive(Clone, Copy)]
struct Choice {
    split: Split,
    rank: f32,
    /// The estimate of the far side.
    later: f32,
}

struct Solved {
    /// The most promising first.
    choices: Vec<Choice>,
    best: Option<Split>,
    cost: f64,
    pass: u32,
}

/// Recursive bisection across the longer side.
pub(super) fn bisection(instance: &Instance, meter: &mut Meter) -> Option<Tiling> {
    unfold(instance, meter, |_| None)
}

/// The best tree found with about this much work. If it misses the limit, it gives up early.
pub(super) fn search(
    instance: &Instance,
    limit: f64,
    work: u64,
    meter: &mut Meter,
) -> Option<Tiling> {
    let (start, parts) = (meter.spent(), instance.parts);
    // Each level of the first pass bisects every part, a few times for each division.
    let per_division = 4 * PER_BOX * u64::from(parts) * u64::from(parts.ilog2() + 1);
    let mut search = Search {
        instance,
        meter,
        limit,
        slack_price: match instance.request.seed {
            0 => SLACK_PRICE,
            seed => Random::new(seed).within(SLACK_PRICES),
        },
        cells_per_load: instance.request.domain.cells() as f64
            / instance.load(&instance.sums.whole),
        divisions: (work / per_division).clamp(1, MOST_DIVISIONS.into()) as u32,
        deadline: start.saturating_add(work),
        is_mending: false,
        pass: 0,
        more: 0.0,
        solved: FxHashMap::default(),
        estimates: vec![(None, 0.0); ESTIMATES],
    };
    if search.pass(0)? || search.mend(work / MENDING)? {
        for breadth in 1..MOST_PASSES {
            if search.is_late() {
                break;
            }
            search.pass(breadth)?;
        }
    }
    let Search { solved, .. } = search;
    unfold(instance, meter, |node| solved.get(&key(instance, node))?.best)
}

fn root(instance: &Instance) -> Node {
    instance.node(instance.sums.whole, 0, instance.parts)
}

/// The leaves, where boxes with no `known` split are bisected.
fn unfold(
    instance: &Instance,
    meter: &mut Meter,
    known: impl Fn(Node) -> Option<Split>,
) -> Option<Tiling> {
    let (mut rects, mut open) = (Vec::new(), vec![root(instance)]);
    while let Some(node) = open.pop() {
        meter.spend(PER_BOX)?;
        if node.parts == 1 {
            rects.push(instance.shrunk(node.rect, 1));
        } else {
            let split = known(node).or_else(|| instance.bisect(&node))?;
            open.extend(instance.children(&node, split).into_iter().rev());
        }
    }
    Some(instance.tiling(rects))
}

/// Boxes with the same key have the same answers.
#[inline]
fn key(instance: &Instance, Node { mut rect, first, parts }: Node) -> Node {
    if instance.sums.is_plain(&rect) {
        // Only the size matters. No real box starts out there.
        rect = Rect { start: [u32::MAX; AXES], end: std::array::from_fn(|it| rect.side(it)) };
    }
    Node { rect, first: if instance.has_equal_shares() { 0 } else { first }, parts }
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    meter: &'a mut Meter,
    limit: f64,
    slack_price: f64,
    cells_per_load: f64,
    divisions: u32,
    /// Past this much work, only what is needed for an answer is done.
    deadline: u64,
    /// Whether any answer within the limit will do.
    is_mending: bool,
    pass: u32,
    /// How many more splits than one this pass follows, near the leaves.
    more: f64,
    solved: FxHashMap<Node, Solved>,
    estimates: Vec<(Option<Node>, f64)>,
}

impl Search<'_> {
    fn is_late(&self) -> bool {
        self.meter.spent() > self.deadline
    }

    /// Whether every part is within the limit after one more pass.
    fn pass(&mut self, breadth: u32) -> Option<bool> {
        self.pass += 1;
        self.more = 4.0 * (libm::pow(WIDENING, breadth.into()) - 1.0);
        Some(self.solve(root(self.instance))? < OVERLOAD)
    }

    /// The same after ever broader passes over the boxes that hold an overloaded part.
    fn mend(&mut self, work: u64) -> Option<bool> {
        let (deadline, mut is_met) = (self.deadline, false);
        (self.is_mending, self.deadline) = (true, self.meter.spent().saturating_add(work));
        for breadth in 1..MOST_PASSES {
            is_met = self.pass(breadth)?;
            if is_met || self.is_late() {
                break;
            }
        }
        (self.is_mending, self.deadline) = (false, deadline);
        Some(is_met)
    }

    /// The cells by which a part is above the limit. One with no load counts as a cell above.
    #[inline]
    fn overload(&self, leaf: &Node) -> f64 {
        match self.instance.peak(leaf.first, &leaf.rect) {
            0.0 => 1.0,
            peak if peak > self.limit => ((peak - self.limit) * self.cells_per_load).max(1.0),
            _ => 0.0,
        }
    }

    fn estimate(&mut self, node: Node) -> Option<f64> {
        if node.parts == 1 {
            return Some(MENDED_OVERLOAD * self.overload(&node));
        }
        let key = (node.parts > 3).then(|| key(self.instance, node));
        let slot = key.map(|key| self.solved.hasher().hash_one(key) as usize % ESTIMATES);
        if let Some((_, known)) = slot.map(|it| self.estimates[it]).filter(|it| it.0 == key) {
            return Some(known);
        }
        self.meter.spend(PER_BOX)?;
        let Some(split) = self.instance.bisect(&node) else { return Some(NO_ROOM) };
        let [near, far] = self.instance.children(&node, split);
        let cost = self.instance.cut(&node, split) + self.estimate(near)? + self.estimate(far)?;
        if let Some(slot) = slot {
            self.estimates[slot] = (key, cost);
        }
        Some(cost)
    }

    fn choices(&mut self, node: &Node) -> Option<Vec<Choice>> {
        let (instance, mut choices) = (self.instance, Vec::new());
        self.meter.spend(PER_BOX * u64::from(node.parts.min(self.divisions)))?;
        for (slack_used, split) in instance.splits(node, self.limit, self.divisions) {
            self.meter.spend(PER_BOX)?;
            let [near, far] = instance.children(node, split).map(|side| match side.parts {
                1 => Some(OVERLOAD * self.overload(&side)),
                _ => self.estimate(side),
            });
            let (cost, later) = (instance.cut(node, split) + near? + far?, far? as f32);
            let rank = (cost * (1.0 + self.slack_price * slack_used)) as f32;
            choices.push(Choice { split, rank, later });
        }
        choices.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        // The ranks of two parts are exact.
        choices.truncate(if node.parts == 2 { 1 } else { 2 * node.parts as usize });
        choices.shrink_to_fit();
        Some(choices)
    }

    /// The least cost found.
    fn solve(&mut self, node: Node) -> Option<f64> {
        if node.parts == 1 {
            return Some(OVERLOAD * self.overload(&node));
        }
        let (instance, key, pass) = (self.instance, key(self.instance, node), self.pass);
        let is_final = node.parts == 2 || self.is_late();
        let (choices, mut best) = match self.solved.get_mut(&key) {
            Some(known) if known.pass == pass || is_final => return Some(known.cost),
            Some(known) if self.is_mending && known.cost < OVERLOAD => return Some(known.cost),
            Some(known) => (std::mem::take(&mut known.choices), known.best),
            None => (self.choices(&node)?, None),
        };
        let width = 1 + (self.more * libm::pow(node.parts.into(), NARROWING)) as usize;
        let known = best.map(|split| Choice { split, rank: 0.0, later: 0.0 });
        let mut cost = f64::INFINITY;
        for Choice { split, later, .. } in known.iter().chain(choices.iter().take(width)) {
            self.meter.spend(PER_BOX)?;
            let [near, far] = instance.children(&node, *split);
            let so_far = instance.cut(&node, *split) + self.solve(near)?;
            if so_far + BEST_GAIN * f64::from(*later) < cost {
                let total = so_far + self.solve(far)?;
                if total < cost {
                    (cost, best) = (total, Some(*split));
                }
            }
            if self.is_late() || self.is_mending && cost < OVERLOAD {
                break;
            }
        }
        self.solved.insert(key, Solved { choices, best, cost, pass });
        Some(cost)
    }
}
