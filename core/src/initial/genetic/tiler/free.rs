//! The maximal free rectangles. All reach the bottom of the grid, so each is known by its top
//! edge, and is widened to its full extent only when its turn comes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Free columns from row `top` down. Pockets above `top` may be free too.
#[derive(Clone, Debug)]
pub(super) struct Rectangle {
    pub top: usize,
    pub cols: Range<usize>,
}

pub(super) struct FreeRectangles {
    rows: usize,
    /// For each column, the row from which it is on offer.
    tops: Vec<u32>,
    /// (top, left, right) of the top edges, the highest and then the leftmost first. Columns that
    /// have moved on are dropped from an edge when it comes up.
    edges: BinaryHeap<Reverse<(u32, u32, u32)>>,
}

impl FreeRectangles {
    pub(crate) fn new(rows: usize, cols: usize) -> Self {
        Self { rows, tops: vec![0; cols], edges: [Reverse((0, 0, cols as u32))].into() }
    }

    /// The row and column of the highest, leftmost corner on offer.
    pub(crate) fn corner(&mut self) -> Option<(usize, usize)> {
        loop {
            let Reverse((top, left, right)) = self.edges.pop()?;
            if let Some(col) = (left..right).find(|&col| self.tops[col as usize] == top) {
                self.edges.push(Reverse((top, col, right)));
                return Some((top as usize, col as usize));
            }
        }
    }

    /// The widest rectangle round `col`, over columns that are `alike` and on offer above `row`.
    pub(crate) fn widen(&self, col: usize, row: usize, alike: impl Fn(usize) -> bool) -> Rectangle {
        let row = row.min(self.rows);
        let joins = |col: &usize| (self.tops[*col] as usize) < row && alike(*col);
        let left = col - (0..col).rev().take_while(joins).count();
        let right = col + 1 + (col + 1..self.tops.len()).take_while(joins).count();
        Rectangle { top: self.tops[col] as usize, cols: left..right }
    }

    /// Withdraws the rows of these columns above `floor`.
    pub(crate) fn withdraw(&mut self, cols: Range<usize>, floor: usize) {
        let floor = floor.min(self.rows);
        if floor < self.rows && !cols.is_empty() {
            self.edges.push(Reverse((floor as u32, cols.start as u32, cols.end as u32)));
        }
        for top in &mut self.tops[cols] {
            *top = (*top).max(floor as u32);
        }
    }
}
