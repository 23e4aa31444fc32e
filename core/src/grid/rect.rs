//! A box of cells.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Shape;

pub(crate) const AXES: usize = 3;
/// The axis that rows are counted along.
pub const Y: usize = 0;
/// The axis that columns are counted along.
pub const X: usize = 1;
/// The axis that layers are counted along. It comes last, so that a plane has just the first two.
pub(crate) const Z: usize = 2;

/// The cells from `start` up to, but without, `end`, along each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Rect {
    /// The first row, column and layer.
    pub start: [u32; AXES],
    /// One past the last of each.
    pub end: [u32; AXES],
}

impl Rect {
    /// The cells in these rows and columns of the first layer.
    pub fn new(rows: Range<u32>, cols: Range<u32>) -> Self {
        Self { start: [rows.start, cols.start, 0], end: [rows.end, cols.end, 1] }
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

    /// The same, with so many more rows and columns at the far end.
    #[inline]
    #[must_use]
    pub fn padded(self, more: u32) -> Self {
        Self { end: [self.end[Y] + more, self.end[X] + more, self.end[Z]], ..self }
    }

    #[inline]
    pub(crate) fn split(&self, axis: usize, at: u32) -> [Self; 2] {
        [self.with(axis, self.start[axis]..at), self.with(axis, at..self.end[axis])]
    }

    /// The least box that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            start: std::array::from_fn(|axis| self.start[axis].min(other.start[axis])),
            end: std::array::from_fn(|axis| self.end[axis].max(other.end[axis])),
        }
    }

    /// The number of cells in both.
    pub(crate) fn overlap(&self, other: &Self) -> u64 {
        let along = |axis: usize| {
            let start = self.start[axis].max(other.start[axis]);
            u64::from(self.end[axis].min(other.end[axis]).saturating_sub(start))
        };
        (0..AXES).map(along).product()
    }

    /// Its rows as they are stored, in a grid with so many rows in a layer.
    pub(crate) fn stored_rows(self, layer_rows: u32) -> impl Iterator<Item = u32> {
        self.span(Z).flat_map(move |layer| self.span(Y).map(move |row| layer * layer_rows + row))
    }
}

impl Shape {
    /// All the cells.
    pub(crate) fn whole(&self) -> Rect {
        let end = [self.layer_rows, self.cols, self.layers].map(|side| side as u32);
        Rect { start: [0; AXES], end }
    }

    /// How many of the axes parts can differ along.
    pub(crate) fn axes(&self) -> usize {
        self.dimensions() as usize
    }
}
