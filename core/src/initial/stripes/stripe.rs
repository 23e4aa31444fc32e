//! The geometry of one stripe: its two borders, and the cuts between its parts.

use std::ops::Range;

use super::grid::Grid;

/// The line between two stripes. It runs above `row`, but below it in the `taken` columns, which
/// lie at one end of the row.
#[derive(Clone, Debug)]
pub(super) struct Border {
    /// The parts above the line.
    pub parts: usize,
    pub row: usize,
    pub taken: Range<usize>,
}

impl Border {
    /// The first row below the line.
    #[inline]
    pub(crate) fn row_at(&self, col: usize) -> usize {
        self.row + usize::from(self.taken.contains(&col))
    }

    /// The column at which the line steps, or an end of the row.
    pub(crate) fn step(&self) -> usize {
        if self.taken.start == 0 { self.taken.end } else { self.taken.start }
    }

    /// The load above the line, in the columns before `col`.
    #[inline]
    pub(crate) fn load_before(&self, grid: &impl Grid, col: usize) -> u64 {
        let end = self.taken.end.min(col);
        if end <= self.taken.start {
            return grid.load(self.row, col);
        }
        let in_row = |col| grid.load(self.row + 1, col) - grid.load(self.row, col);
        grid.load(self.row, col) + in_row(end) - in_row(self.taken.start)
    }

    /// The edges that the line severs.
    pub(crate) fn cost(&self, grid: &impl Grid) -> u64 {
        let (row, cols, step) = (self.row, grid.shape().cols, self.step());
        let at_step =
            if (1..cols).contains(&step) { grid.edges_across(step - 1, row..row + 1) } else { 0 };
        grid.edges_up(row, 0..cols) - grid.edges_up(row, self.taken.clone())
            + grid.edges_up(row + 1, self.taken.clone())
            + at_step
    }
}

/// The first cell of a part, in its stripe's column-by-column order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub col: usize,
    pub row: usize,
}

/// The cells between two borders.
pub(super) struct Stripe<'a> {
    pub top: &'a Border,
    pub bottom: &'a Border,
}

impl Stripe<'_> {
    #[inline]
    pub(crate) fn rows_at(&self, col: usize) -> Range<usize> {
        self.top.row_at(col)..self.bottom.row_at(col)
    }

    /// Where each stretch of columns with the same rows ends.
    pub(crate) fn zone_ends(&self, cols: usize) -> [usize; 3] {
        let (a, b) = (self.top.step(), self.bottom.step());
        [a.min(b), a.max(b), cols]
    }

    /// The stripe's load that comes before each of its parts but the first.
    pub(crate) fn cut_loads<'b, G: Grid>(
        &self,
        grid: &G,
        before: &'b [u64],
    ) -> impl Iterator<Item = u64> + use<'b, G> {
        let above = self.top.load_before(grid, grid.shape().cols);
        before[self.top.parts + 1..self.bottom.parts]
            .iter()
            .map(move |load| load.saturating_sub(above))
    }

    /// The edges severed between the stripe's own parts.
    pub(crate) fn inner_cost(&self, grid: &impl Grid, before: &[u64]) -> u64 {
        let shape = grid.shape();
        let has_seam = shape.wraps && self.bottom.parts > self.top.parts + 1;
        let seam = if has_seam { grid.edges_across(shape.cols - 1, self.rows_at(0)) } else { 0 };
        seam + grid.cost_of_cuts(self, self.cut_loads(grid, before))
    }

    /// The edges from the cells before a cut to those after it.
    #[inline]
    pub(crate) fn cost_of(&self, grid: &impl Grid, Cut { col, row }: Cut) -> u64 {
        let rows = self.rows_at(col);
        let mut cost = 0;
        if col > 0 {
            let left = self.rows_at(col - 1);
            cost += grid.edges_across(col - 1, row.max(left.start)..rows.end.min(left.end));
        }
        if col + 1 < grid.shape().cols {
            let right = self.rows_at(col + 1);
            cost += grid.edges_across(col, rows.start.max(right.start)..row.min(right.end));
        }
        cost + grid.edges_up(row, col..col + 1) * u64::from(rows.start < row && row < rows.end)
    }

    /// Finds each cut by searching the prefix sums, starting from where even widths would put it.
    #[inline]
    pub(crate) fn search_cuts(
        &self,
        grid: &impl Grid,
        loads: impl Iterator<Item = u64>,
        mut visit: impl FnMut(Cut),
    ) {
        let load_before =
            |col| self.bottom.load_before(grid, col) - self.top.load_before(grid, col);
        let (mut previous, mut width) = (0, 1);
        for load in loads {
            let col = first_reaching(previous..grid.shape().cols - 1, previous + width, |col| {
                load_before(col + 1) >= load
            });
            let (rows, wanted) = (self.rows_at(col), load.saturating_sub(load_before(col)));
            let in_column = |row| grid.load(row, col + 1) - grid.load(row, col);
            let goal = in_column(rows.start) + wanted;
            let row = first_reaching(rows.clone(), rows.start + wanted as usize, |row| {
                in_column(row) >= goal
            });
            visit(Cut { col, row });
            (previous, width) = (col, col - previous);
        }
    }
}

/// The first number in `range` at which the rising condition holds, or else the range's end.
/// Gallops out from `guess`, so a good guess costs two probes.
#[inline]
pub(super) fn first_reaching(
    range: Range<usize>,
    guess: usize,
    reached: impl Fn(usize) -> bool,
) -> usize {
    let Range { start: mut low, end: mut high } = range;
    let (mut probe, mut stride) = (guess.min(high.saturating_sub(1)), 1);
    while low < high {
        if !(low..high).contains(&probe) {
            (probe, stride) = (low.midpoint(high), usize::MAX / 4);
        }
        if reached(probe) {
            high = probe;
            probe = probe.wrapping_sub(stride);
        } else {
            low = probe + 1;
            probe += stride;
        }
        stride *= 2;
    }
    low
}
