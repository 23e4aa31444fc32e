//! The ways to cut a box of parts in two.

use std::ops::Range;

use super::chain::last_where;
use super::instance::Instance;
use crate::grid::{Rect, X, Y, Z};
use crate::presets::planning::NODE_HALO_COST;
use crate::presets::rectangles::boxes::MOST_UNEVEN;

/// A box, for the parts from `first` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub rect: Rect,
    pub first: u32,
    pub parts: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Split {
    axis: usize,
    /// From the box's start.
    offset: u32,
    /// The parts before the cut.
    parts: u32,
}

impl Instance<'_> {
    /// A single part is left as it is until the end, unless its inactive cells count.
    #[inline]
    pub(super) fn node(&self, room: Rect, first: u32, parts: u32) -> Node {
        let waits = parts == 1 && self.inactive_cost == 0.0;
        Node { rect: if waits { room } else { self.shrunk(room, parts) }, first, parts }
    }

    /// Shrinks a box to its active cells, but leaves room for rectangles of the least size.
    #[inline]
    pub(super) fn shrunk(&self, room: Rect, parts: u32) -> Rect {
        let (sums, min) = (&self.sums, self.min_size);
        let mut rect = room;
        let all = sums.active(&room);
        if u64::from(all) == room.area() {
            return rect;
        }
        for axis in 0..self.sums.axes {
            let Range { start, end } = room.span(axis);
            let before = sums.active_along(&room, axis);
            let low = last_where(start, end - 1, start, |it| before(it) == 0);
            let high = end - last_where(0, end - low - 1, 0, |it| before(end - it) == all);
            let span = if parts == 1 {
                let low = low.min(end - min);
                low..high.max(low + min)
            } else {
                low.saturating_sub(min - 1).max(start)..end.min(high + min - 1)
            };
            rect = rect.with(axis, span);
        }
        rect
    }

    #[inline]
    pub(super) fn children(&self, node: &Node, split: Split) -> [Node; 2] {
        let [low, high] = node.rect.split(split.axis, node.rect.start[split.axis] + split.offset);
        [
            self.node(low, node.first, split.parts),
            self.node(high, node.first + split.parts, node.parts - split.parts),
        ]
    }

    #[inline]
    pub(super) fn cut(&self, node: &Node, Split { axis, offset, .. }: Split) -> f64 {
        let (sums, rect) = (&self.sums, &node.rect);
        let edges = sums.edges_at(rect, axis, rect.start[axis] + offset) + sums.seam(rect, axis);
        // An edge between nodes sends a cell each way.
        f64::from(edges) * if self.unit(node) > 1 { (1 + 2 * NODE_HALO_COST.0) as f64 } else { 1.0 }
    }

    /// The parts that stay together when this box is cut: those of a node, while it has several.
    #[inline]
    fn unit(&self, node: &Node) -> u32 {
        if node.parts as usize > self.request.per_node { self.request.per_node as u32 } else { 1 }
    }

    /// The most rectangles that could fit in a box.
    #[inline]
    fn room(&self, rect: &Rect) -> u32 {
        let (active, min) = (self.sums.active(rect), self.min_size);
        if min == 1 {
            active
        } else {
            active.min((0..self.sums.axes).map(|it| rect.side(it) / min).product())
        }
    }

    /// Where a cut may be along an axis.
    #[inline]
    fn places(&self, rect: &Rect, axis: usize) -> Option<(u32, u32)> {
        let min = self.min_size;
        (rect.side(axis) >= 2 * min).then(|| (rect.start[axis] + min, rect.end[axis] - min))
    }

    /// The place at which the load before the cut is nearest to `fraction` of the box's.
    #[inline]
    fn fair_place(&self, rect: &Rect, axis: usize, (low, high): (u32, u32), fraction: f64) -> u32 {
        let weight = self.sums.weight_along(rect, axis);
        let before = |at: u32| match self.inactive_cost {
            0.0 => weight(at),
            _ => self.load(&rect.with(axis, rect.start[axis]..at)),
        };
        let fair = before(rect.end[axis]) * fraction;
        let guess = rect.start[axis] + (f64::from(rect.side(axis)) * fraction) as u32;
        if fair == 0.0 {
            return guess.clamp(low, high);
        }
        let at = last_where(low, high, guess, |at| before(at) <= fair);
        at + u32::from(at < high && before(at + 1) - fair < fair - before(at))
    }

    #[inline]
    fn fraction(&self, node: &Node, parts: u32) -> f64 {
        self.shares(node.first, parts) / self.shares(node.first, node.parts)
    }

    /// A cut at `at`, with as nearly `parts` before it as both sides have room for.
    #[inline]
    fn fit(&self, node: &Node, axis: usize, at: u32, parts: u32) -> Option<Split> {
        let [low, high] = node.rect.split(axis, at).map(|it| self.room(&it).min(node.parts - 1));
        let (least, offset) = (node.parts - high, at - node.rect.start[axis]);
        (least <= low).then(|| Split { axis, offset, parts: parts.clamp(least, low) })
    }

    /// Halves the parts across the longer side, or as nearly as there is room to.
    #[inline]
    pub(super) fn bisect(&self, node: &Node) -> Option<Split> {
        let (rect, unit) = (&node.rect, self.unit(node));
        let parts = node.parts.div_ceil(unit) / 2 * unit;
        let mut axes = [Y, X, Z];
        let length = |axis: usize| rect.side(axis) * self.request.block[axis];
        // Three swaps, as this is too hot for a call to sort.
        for at in [0, 1, 0] {
            if length(axes[at]) < length(axes[at + 1]) {
                axes.swap(at, at + 1);
            }
        }
        axes.into_iter().find_map(|axis| {
            let (low, high) = self.places(rect, axis)?;
            let fair = self.fair_place(rect, axis, (low, high), self.fraction(node, parts));
            let sides = |step: u32| [fair.saturating_sub(step).max(low), high.min(fair + step)];
            let mut outwards = (1..=high - low).flat_map(sides);
            let fit = |at: u32| self.fit(node, axis, at, parts);
            fit(fair).or_else(|| outwards.find_map(fit))
        })
    }

    /// The splits worth trying, for about so many `divisions` of the parts. Each comes with the
    /// share of the box's slack that it uses up.
    pub(super) fn splits(&self, node: &Node, limit: f64, divisions: u32) -> Vec<(f64, Split)> {
        let (rect, unit) = (&node.rect, self.unit(node));
        let units = node.parts.div_ceil(unit);
        let least = units.div_ceil(MOST_UNEVEN);
        let step = (units + 1 - 2 * least).div_ceil(divisions) as usize;
        let (half, total) = (units / 2, self.sums.weight(rect));
        let fewer = (least..=half).rev().step_by(step);
        let more = (half..=units - least).step_by(step).skip(1);
        let mut splits = Vec::new();
        for parts in fewer.chain(more).map(|units| units * unit) {
            let most = limit * self.shares(node.first, parts);
            let most_after = limit * self.shares(node.first + parts, node.parts - parts);
            let fraction = self.fraction(node, parts);
            for axis in 0..self.sums.axes {
                let Some((low, high)) = self.places(rect, axis) else { continue };
                let before = self.sums.weight_along(rect, axis);
                let fair = self.fair_place(rect, axis, (low, high), fraction);
                // The places at which neither side is too heavy for its parts.
                let last = last_where(low - 1, high, fair, |at| before(at) <= most);
                let first =
                    1 + last_where(low - 1, high, fair, |at| total - before(at) > most_after);
                let narrowest = (first..=last)
                    .min_by_key(|&at| (self.sums.edges_at(rect, axis, at), at.abs_diff(fair)));
                let near = (fair - 1..=fair + 1).filter(|at| (first..=last).contains(at));
                for at in near.chain(narrowest.filter(|at| at.abs_diff(fair) > 1)) {
                    let above = before(at) - total * fraction;
                    let slack = if above > 0.0 {
                        most - total * fraction
                    } else {
                        most_after - total * (1.0 - fraction)
                    };
                    let split = self.fit(node, axis, at, parts).filter(|it| it.parts == parts);
                    splits.extend(split.map(|split| (above.abs() / slack.max(1e-9), split)));
                }
            }
        }
        if splits.is_empty() {
            splits.extend(self.bisect(node).map(|split| (0.0, split)));
        }
        splits
    }
}
