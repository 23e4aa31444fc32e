//! The grid: its size, active cells, weights and wrap-around.

use std::ops::Range;

use super::prefix_sums::PrefixSums;
use super::weights::Weights;
use crate::base::{Error, MAX_CELLS, spellings};

/// Which edges of the grid are joined. x runs along a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Periodic {
    /// No edges are joined.
    #[default]
    None,
    /// The first column touches the last.
    X,
    /// The first row touches the last.
    Y,
    /// Both.
    Xy,
}
spellings!(
    Periodic,
    "periodic axis",
    "x, y, xy or none",
    None = "none",
    X = "x",
    Y = "y",
    Xy = "xy"
);

impl Periodic {
    /// The value that wraps along the given axes.
    pub fn along(x: bool, y: bool) -> Self {
        match (x, y) {
            (false, false) => Self::None,
            (true, false) => Self::X,
            (false, true) => Self::Y,
            (true, true) => Self::Xy,
        }
    }

    /// Whether the first column touches the last.
    pub fn x(self) -> bool {
        matches!(self, Self::X | Self::Xy)
    }

    /// Whether the first row touches the last.
    pub fn y(self) -> bool {
        matches!(self, Self::Y | Self::Xy)
    }
}

/// Rows × columns of cells, some perhaps inactive. Arrays over it are in row-major order.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    rows: usize,
    cols: usize,
    cells: usize,
    mask: Option<Vec<bool>>,
    weights: Option<Weights>,
    periodic: Periodic,
    sums: PrefixSums,
}

impl Domain {
    /// The number of cells in a grid of this size. Call it before allocating for a claimed size.
    pub fn check_size(rows: u64, cols: u64) -> Result<usize, Error> {
        match rows.checked_mul(cols) {
            Some(0) => Err(Error::EmptyGrid { rows, cols }),
            Some(size) if size <= MAX_CELLS as u64 => Ok(size as usize),
            _ => Err(Error::TooLarge { rows, cols }),
        }
    }

    /// A grid whose cells are all active.
    pub fn rectangle(rows: usize, cols: usize) -> Result<Self, Error> {
        let cells = Self::check_size(rows as u64, cols as u64)?;
        let (periodic, sums) = Default::default();
        Ok(Self { rows, cols, cells, mask: None, weights: None, periodic, sums })
    }

    /// A grid whose active cells are the `true` ones of `mask`.
    pub fn from_mask(rows: usize, cols: usize, mask: Vec<bool>) -> Result<Self, Error> {
        let full = Self::rectangle(rows, cols)?;
        full.expect_length("mask", mask.len())?;
        match mask.iter().filter(|&&active| active).count() {
            0 => Err(Error::EmptyMask),
            cells if cells == full.cells => Ok(full),
            cells => Ok(Self { cells, mask: Some(mask), ..full }),
        }
    }

    /// Sets the work in each cell. Values in inactive cells are ignored.
    ///
    /// Whole weights are used exactly. If any is fractional, all are rounded at the finest
    /// decimal place that keeps their sum below 2^53, about 15 digits of the sum.
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self, Error> {
        self.expect_length("weight array", weights.len())?;
        self.weights = Weights::from_values(&self, weights)?;
        Ok(Self { sums: PrefixSums::default(), ..self })
    }

    /// Sets the weights from what [`weights`](Self::weights) and
    /// [`weight_decimals`](Self::weight_decimals) gave, to rebuild a domain exactly.
    pub fn with_scaled_weights(mut self, weights: Vec<u64>, decimals: i32) -> Result<Self, Error> {
        self.expect_length("weight array", weights.len())?;
        self.weights = Weights::from_scaled(&self, weights, decimals)?;
        Ok(Self { sums: PrefixSums::default(), ..self })
    }

    /// Joins opposite edges of the grid.
    #[must_use]
    pub fn with_periodic(self, periodic: Periodic) -> Self {
        Self { periodic, ..self }
    }

    pub(crate) fn expect_length(&self, what: &'static str, found: usize) -> Result<(), Error> {
        let expected = self.rows * self.cols;
        if found == expected { Ok(()) } else { Err(Error::WrongLength { what, expected, found }) }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The number of active cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Which edges are joined.
    pub fn periodic(&self) -> Periodic {
        self.periodic
    }

    /// The active cells, or `None` if all are.
    pub fn mask(&self) -> Option<&[bool]> {
        self.mask.as_deref()
    }

    /// Whether the cell at `row * cols + col` is active.
    #[inline]
    pub fn is_active(&self, cell: usize) -> bool {
        self.mask.as_ref().is_none_or(|mask| mask[cell])
    }

    /// Each cell's weight times 10^[`weight_decimals`](Self::weight_decimals), with 0 in inactive
    /// cells; `None` if every active cell weighs 1.
    pub fn weights(&self) -> Option<&[u64]> {
        self.weights.as_ref().map(|weights| weights.scaled.as_slice())
    }

    /// The decimal places that [`weights`](Self::weights) keeps: 0 for whole weights.
    pub fn weight_decimals(&self) -> i32 {
        self.weights.as_ref().map_or(0, |weights| weights.decimals)
    }

    /// The scaled weight of a cell, 0 if it is inactive.
    #[inline]
    pub(crate) fn weight(&self, cell: usize) -> u64 {
        self.weights().map_or_else(|| u64::from(self.is_active(cell)), |weights| weights[cell])
    }

    /// For each corner of a cell, the load above and to the left of it.
    pub(crate) fn summed_loads(&self) -> &[u64] {
        self.sums.of(self)
    }

    /// Whether this is a full rectangle of unit weights.
    pub(crate) fn is_plain(&self) -> bool {
        self.mask.is_none() && self.weights.is_none()
    }

    pub(crate) fn total_load(&self) -> u64 {
        self.weights.as_ref().map_or(self.cells as u64, |weights| weights.total)
    }

    pub(crate) fn heaviest(&self) -> u64 {
        self.weights.as_ref().map_or(1, |weights| weights.heaviest)
    }

    /// The cells whose weight is above zero.
    pub(crate) fn working_cells(&self) -> usize {
        self.weights.as_ref().map_or(self.cells, |weights| weights.working_cells)
    }

    /// The columns of each unbroken stretch of active cells in a row, left to right.
    pub(crate) fn spans(&self, row: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let cols = self.cols;
        let line = self.mask().map(|mask| &mask[row * cols..][..cols]);
        let mut at = 0;
        std::iter::from_fn(move || {
            let find = |from: usize, wanted: bool| match line {
                Some(line) => {
                    let rest = bytemuck::cast_slice(&line[from..]);
                    memchr::memchr(wanted.into(), rest).map_or(cols, |n| from + n)
                }
                None if wanted => from,
                None => cols,
            };
            let start = find(at, true);
            at = find(start, false);
            (start < cols).then_some(start..at)
        })
    }

    /// The other active cells that share a side with a cell. Across a seam one may come twice.
    pub(crate) fn neighbours(&self, row: usize, col: usize) -> impl Iterator<Item = usize> + '_ {
        let beside = |at: usize, size: usize, wraps: bool| {
            let ends = [(at > 0, at + size - 1), (at + 1 < size, at + 1)].into_iter();
            ends.filter(move |&(inside, _)| inside || (wraps && size > 1)).map(move |it| it.1 % size)
        };
        let above_and_below = beside(row, self.rows, self.periodic.y()).map(move |row| (row, col));
        let left_and_right = beside(col, self.cols, self.periodic.x()).map(move |col| (row, col));
        let cells = above_and_below.chain(left_and_right).map(|(row, col)| row * self.cols + col);
        cells.filter(|&cell| self.is_active(cell))
    }

    /// The cell sides that face no active cell.
    pub(crate) fn own_perimeter(&self) -> u64 {
        let (rows, cols) = (self.rows, self.cols);
        let (wraps_x, wraps_y) = (self.periodic.x(), self.periodic.y());
        let Some(mask) = self.mask() else {
            return 2 * (if wraps_x { 0 } else { rows } + if wraps_y { 0 } else { cols }) as u64;
        };
        let pairs = |a: &[bool], b: &[bool]| a.iter().zip(b).filter(|(a, b)| **a & **b).count();
        let mut edges = pairs(mask, &mask[cols..]);
        if wraps_y {
            edges += pairs(mask, &mask[(rows - 1) * cols..]);
        }
        for line in mask.chunks(cols) {
            edges += pairs(line, &line[1..]) + usize::from(wraps_x && line[0] && line[cols - 1]);
        }
        4 * self.cells as u64 - 2 * edges as u64
    }
}
