//! A box of cells.

use std::ops::Range;

pub(super) const AXES: usize = 2;
/// The axis that rows are counted along.
pub const Y: usize = 0;
/// The axis that columns are counted along.
pub const X: usize = 1;

/// The cells from `start` up to, but without, `end`, along each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rect {
    /// The first row and column.
    pub start: [u32; AXES],
    /// One past the last row and column.
    pub end: [u32; AXES],
}

impl Rect {
    /// The cells in these rows and columns.
    pub fn new(rows: Range<u32>, cols: Range<u32>) -> Self {
        Self { start: [rows.start, cols.start], end: [rows.end, cols.end] }
    }

    /// The cells along an axis.
    #[inline]
    pub fn side(&self, axis: usize) -> u32 {
        self.end[axis] - self.start[axis]
    }

    /// The positions along an axis.
    #[inline]
    pub fn span(&self, axis: usize) -> Range<u32> {
        self.start[axis]..self.end[axis]
    }

    /// The cells, active or not.
    #[inline]
    pub fn area(&self) -> u64 {
        (0..AXES).map(|axis| u64::from(self.side(axis))).product()
    }

    /// The same, with other positions along one axis.
    #[inline]
    #[must_use]
    pub fn with(mut self, axis: usize, span: Range<u32>) -> Self {
        (self.start[axis], self.end[axis]) = (span.start, span.end);
        self
    }

    #[inline]
    pub(super) fn split(&self, axis: usize, at: u32) -> [Self; 2] {
        [self.with(axis, self.start[axis]..at), self.with(axis, at..self.end[axis])]
    }
}
