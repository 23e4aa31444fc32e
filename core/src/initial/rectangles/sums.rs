//! What any rectangle holds, in constant time.

use std::ops::{Add, Sub};

use super::rect::{AXES, Rect, X, Y};
use crate::base::Meter;
use crate::grid::Domain;

/// Two-dimensional prefix sums.
#[derive(Clone, Debug)]
pub struct Table<T> {
    stride: usize,
    sums: Vec<T>,
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T>> Table<T> {
    /// Sums `value(row, col)` over a grid.
    pub fn new(rows: usize, cols: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let stride = cols + 1;
        let mut sums = vec![T::default(); (rows + 1) * stride];
        for row in 0..rows {
            let (above, here) = sums[row * stride..].split_at_mut(stride);
            let mut in_row = T::default();
            for col in 0..cols {
                in_row = in_row + value(row, col);
                here[col + 1] = above[col + 1] + in_row;
            }
        }
        Self { stride, sums }
    }

    /// The sum over a rectangle.
    #[inline]
    pub fn sum(&self, rect: &Rect) -> T {
        let at = |row: u32, col: u32| self.sums[row as usize * self.stride + col as usize];
        let band = |col: u32| at(rect.end[Y], col) - at(rect.start[Y], col);
        band(rect.end[X]) - band(rect.start[X])
    }
}

/// A domain's active cells, weights and edges.
pub(super) struct Sums {
    pub whole: Rect,
    pub periodic: [bool; AXES],
    pub active: Table<u32>,
    weights: Option<Table<u64>>,
    /// For each axis, whether a cell and the one before it are both active. The first cell's
    /// edge is the periodic one.
    edges: [Table<u32>; AXES],
}

impl Sums {
    pub fn new(domain: &Domain, meter: &mut Meter) -> Option<Self> {
        let (rows, cols) = (domain.rows(), domain.cols());
        let periodic = [domain.periodic().y(), domain.periodic().x()];
        let is_active = |row: usize, col: usize| domain.is_active(row * cols + col);
        let before = |at: usize, size: usize, axis: usize| {
            at.checked_sub(1).or(periodic[axis].then_some(size - 1))
        };
        let mut charge = || meter.spend(2 * (rows * cols) as u64);
        charge()?;
        let active = Table::new(rows, cols, |row, col| is_active(row, col).into());
        charge()?;
        let weights = domain.weights().map(|it| Table::new(rows, cols, |r, c| it[r * cols + c]));
        let along_y = Table::new(rows, cols, |row, col| {
            before(row, rows, Y).is_some_and(|it| is_active(it, col) & is_active(row, col)).into()
        });
        charge()?;
        let along_x = Table::new(rows, cols, |row, col| {
            before(col, cols, X).is_some_and(|it| is_active(row, it) & is_active(row, col)).into()
        });
        let whole = Rect::new(0..rows as u32, 0..cols as u32);
        Some(Self { whole, periodic, active, weights, edges: [along_y, along_x] })
    }

    #[inline]
    pub fn weight(&self, rect: &Rect) -> f64 {
        match &self.weights {
            Some(weights) => weights.sum(rect) as f64,
            None => self.active.sum(rect).into(),
        }
    }

    /// Whether the rectangle would hold the same anywhere else that is as plain.
    #[inline]
    pub fn is_plain(&self, rect: &Rect) -> bool {
        self.weights.is_none()
            && u64::from(self.active.sum(rect)) == rect.area()
            && !(0..AXES).any(|axis| self.wraps(rect, axis))
    }

    #[inline]
    fn wraps(&self, rect: &Rect, axis: usize) -> bool {
        self.periodic[axis] && rect.side(axis) == self.whole.side(axis)
    }

    /// The edges of `rect` between the cells at `at` and those before them.
    #[inline]
    pub fn edges_at(&self, rect: &Rect, axis: usize, at: u32) -> u32 {
        self.edges[axis].sum(&rect.with(axis, at..at + 1))
    }

    /// The periodic edges inside `rect`, which any cut along this axis also cuts.
    #[inline]
    pub fn seam(&self, rect: &Rect, axis: usize) -> u32 {
        if self.wraps(rect, axis) { self.edges_at(rect, axis, 0) } else { 0 }
    }

    /// The edges with both ends in `rect`.
    pub fn edges_within(&self, rect: &Rect) -> u64 {
        let along = |axis: usize| {
            let inner = rect.with(axis, rect.start[axis] + 1..rect.end[axis]);
            u64::from(self.edges[axis].sum(&inner) + self.seam(rect, axis))
        };
        (0..AXES).map(along).sum()
    }
}
