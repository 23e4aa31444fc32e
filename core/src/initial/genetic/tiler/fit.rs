//! Fits a shape to a free rectangle with as little change as will let a whole number of parts
//! fill the rectangle's width.

use std::ops::Range;

use super::ledger::{Ledger, Milestone};
use super::view::View;

/// How far down the next parts reach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    floor: usize,
    /// From this column on, the floor is one row lower.
    step: usize,
    /// Where tiling stands once the rectangle's width is filled.
    pub end: Milestone,
}

impl Fit {
    pub(crate) fn flat(floor: usize, end: Milestone) -> Self {
        Self { floor, step: usize::MAX, end }
    }

    #[inline]
    pub(crate) fn floor_at(&self, col: usize) -> usize {
        self.floor + usize::from(col >= self.step)
    }

    /// These columns, in two stretches that each have one floor.
    pub(crate) fn stretches(&self, cols: Range<usize>) -> [(Range<usize>, usize); 2] {
        let step = self.step.clamp(cols.start, cols.end);
        [(cols.start..step, self.floor), (step..cols.end, self.floor + 1)]
    }
}

/// What is left of a free rectangle.
pub(super) struct Room<'a> {
    pub view: &'a View<'a>,
    pub ledger: &'a Ledger,
    pub top: usize,
    pub cols: Range<usize>,
    /// The load already placed in other columns.
    pub placed_elsewhere: u64,
    /// The last complete part.
    pub done: Milestone,
}

impl Room<'_> {
    /// `None` if the room is too small for even one part of about this height.
    pub(crate) fn fit(&self, height: usize) -> Option<Fit> {
        let (floor, deepest) = (self.top + height, self.top + height + height / 2);
        let end = self.ledger.end();
        if deepest >= self.view.rows {
            // Anything left beneath would be a sliver.
            return Some(Fit::flat(self.view.rows, end));
        }
        let expected = |parts: usize| self.ledger.expected(self.done, parts);
        let (held, first) = (self.placed_at(floor), self.done.parts + 1);
        let mut parts = first_where(first..end.parts, |parts| expected(parts) >= held);
        let too_deep = expected(parts) > self.placed_at(deepest);
        if parts == first && too_deep {
            return None;
        }
        if parts > first
            && (too_deep || held - expected(parts - 1) < expected(parts).saturating_sub(held))
        {
            parts -= 1;
        }
        Some(if parts == end.parts {
            Fit::flat(self.view.rows, end)
        } else {
            self.level(parts, floor)
        })
    }

    /// The placed load if the room were filled down to `floor`.
    fn placed_at(&self, floor: usize) -> u64 {
        self.placed_elsewhere + self.view.load(0..floor, self.cols.clone())
    }

    /// The floor that completes `parts` parts: `preferred`, another flat one, or one with a step.
    fn level(&self, parts: usize, preferred: usize) -> Fit {
        let (least, most) = self.ledger.window(self.done, parts, self.ledger.end());
        let flat = |floor: usize| {
            let load = self.placed_at(floor);
            (least..=most).contains(&load).then(|| Fit::flat(floor, Milestone { parts, load }))
        };
        flat(preferred).unwrap_or_else(|| {
            let load = self.ledger.expected(self.done, parts);
            let floor = first_where(1..self.view.rows, |row| self.placed_at(row) >= load) - 1;
            flat(floor + 1).or_else(|| flat(floor)).unwrap_or_else(|| {
                let (lacking, right) = (load.saturating_sub(self.placed_at(floor)), self.cols.end);
                let width = first_where(0..self.cols.len(), |width| {
                    self.view.load(floor..floor + 1, right - width..right) >= lacking
                });
                Fit { floor, step: right - width, end: Milestone { parts, load } }
            })
        })
    }
}

/// The first value from which `holds` is true, or the end of the range.
#[inline]
pub(super) fn first_where(mut range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if holds(middle) {
            range.end = middle;
        } else {
            range.start = middle + 1;
        }
    }
    range.end
}
