//! The domain as the tiler sees it: turned so that tiling starts at the top left, with the load
//! of any rectangle in constant time.

use std::ops::Range;

use crate::grid::Domain;
use crate::problem::Problem;

/// A longer side is never the one that the skyline spans, which keeps the skyline small.
pub(crate) const WIDEST_SKYLINE: usize = 1 << 16;

/// One of the eight symmetries of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    transposed: bool,
    flips_rows: bool,
    flips_cols: bool,
}

impl Turn {
    /// The turns that make a difference to this domain; at least one.
    pub(crate) fn all(domain: &Domain) -> Vec<Self> {
        let plain = domain.is_plain();
        let periodic = domain.periodic();
        let symmetric = plain && domain.rows() == domain.cols() && periodic.x() == periodic.y();
        (0..if plain { 2 - u8::from(symmetric) } else { 8 })
            .map(|bits| Self {
                transposed: bits & 1 != 0,
                flips_rows: bits & 2 != 0,
                flips_cols: bits & 4 != 0,
            })
            .filter(|turn| turn.size(domain).1 <= WIDEST_SKYLINE)
            .collect()
    }

    /// The rows and columns of the turned domain.
    pub(crate) fn size(self, domain: &Domain) -> (usize, usize) {
        self.order(domain.rows(), domain.cols())
    }

    fn order<T>(self, of_rows: T, of_cols: T) -> (T, T) {
        if self.transposed { (of_cols, of_rows) } else { (of_rows, of_cols) }
    }

    /// The rows and columns of the domain that a turned rectangle covers.
    pub(crate) fn undo(
        self,
        domain: &Domain,
        rows: Range<usize>,
        cols: Range<usize>,
    ) -> [Range<usize>; 2] {
        let flip = |range: Range<usize>, flips: bool, size: usize| {
            if flips { size - range.end..size - range.start } else { range }
        };
        let (rows, cols) = self.order(rows, cols);
        [flip(rows, self.flips_rows, domain.rows()), flip(cols, self.flips_cols, domain.cols())]
    }

    fn strides(self, rows: usize, cols: usize) -> Strides {
        let (last_row, last_col) = (((rows - 1) * cols) as isize, cols as isize - 1);
        let (top, down) = if self.flips_rows { (last_row, -1) } else { (0, 1) };
        let (left, across) = if self.flips_cols { (last_col, -1) } else { (0, 1) };
        let (row, col) = self.order(down * cols as isize, across);
        Strides { origin: top + left, row, col }
    }
}

/// Finds turned positions in a row-major array.
#[derive(Clone, Copy)]
struct Strides {
    origin: isize,
    row: isize,
    col: isize,
}

impl Strides {
    #[inline]
    fn at(self, row: usize, col: usize) -> usize {
        (self.origin + self.row * row as isize + self.col * col as isize) as usize
    }
}

pub(super) struct View<'a> {
    pub rows: usize,
    pub cols: usize,
    pub wraps_down: bool,
    pub wraps_across: bool,
    mask: Option<&'a [bool]>,
    /// `None` where every cell weighs 1.
    sums: Option<&'a [u64]>,
    cells: Strides,
    corners: Strides,
}

impl<'a> View<'a> {
    pub(crate) fn new(problem: &'a Problem, turn: Turn) -> Self {
        let domain = problem.domain();
        let (rows, cols) = turn.size(domain);
        let (wraps_down, wraps_across) = turn.order(domain.periodic().y(), domain.periodic().x());
        let uneven = !domain.is_plain();
        Self {
            rows,
            cols,
            wraps_down,
            wraps_across,
            mask: domain.mask(),
            sums: uneven.then(|| domain.summed_loads()),
            cells: turn.strides(domain.rows(), domain.cols()),
            corners: turn.strides(domain.rows() + 1, domain.cols() + 1),
        }
    }

    #[inline]
    pub(crate) fn load(&self, rows: Range<usize>, cols: Range<usize>) -> u64 {
        let Some(sums) = self.sums else {
            return ((rows.end - rows.start) * (cols.end - cols.start)) as u64;
        };
        let sum = |row, col| sums[self.corners.at(row, col)];
        // A flip changes only the sign.
        (sum(rows.end, cols.end) + sum(rows.start, cols.start))
            .abs_diff(sum(rows.start, cols.end) + sum(rows.end, cols.start))
    }

    #[inline]
    pub(crate) fn column_load(&self, rows: Range<usize>, col: usize) -> u64 {
        self.load(rows, col..col + 1)
    }

    #[inline]
    pub(crate) fn is_active(&self, row: usize, col: usize) -> bool {
        self.mask.is_none_or(|mask| mask[self.cells.at(row, col)])
    }

    /// How many of these rows are active in both columns.
    #[inline]
    pub(crate) fn edges_between(&self, rows: Range<usize>, col: usize, other: usize) -> u64 {
        if self.mask.is_none() {
            return rows.len() as u64;
        }
        rows.filter(|&row| self.is_active(row, col) && self.is_active(row, other)).count() as u64
    }
}
