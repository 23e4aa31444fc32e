//! A domain as the stripes see it: turned or mirrored, with sums over rectangles in constant time.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::stripe::{Cut, Stripe};
use crate::base::Meter;
use crate::grid::Domain;

/// How the stripes' rows and columns lie on the domain's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Orientation {
    pub transposed: bool,
    /// Whether the stripes' columns count backwards.
    pub mirrored: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub rows: usize,
    pub cols: usize,
    /// Whether the first column touches the last.
    pub wraps: bool,
}

impl Shape {
    fn new(domain: &Domain, orientation: Orientation) -> Self {
        let (rows, cols, periodic) = (domain.rows(), domain.cols(), domain.periodic());
        if orientation.transposed {
            Self { rows: cols, cols: rows, wraps: periodic.y() }
        } else {
            Self { rows, cols, wraps: periodic.x() }
        }
    }
}

pub(super) trait Grid: Sized {
    /// The work of placing and costing one cut.
    const WORK_PER_CUT: u64;

    fn shape(&self) -> Shape;

    /// The load in the rows before `row` and the columns before `col`.
    fn load(&self, row: usize, col: usize) -> u64;

    /// The active cells in the rows before `row`.
    fn cells_before(&self, row: usize) -> u64;

    /// The edges, within `rows`, from column `col` to the next, which after the last is the first.
    fn edges_across(&self, col: usize, rows: Range<usize>) -> u64;

    /// The edges, within `cols`, from row `row` to the one above.
    fn edges_up(&self, row: usize, cols: Range<usize>) -> u64;

    /// Visits the place, in column-by-column order, where each of the rising `loads` is reached.
    #[inline]
    fn for_each_cut(
        &self,
        stripe: &Stripe,
        loads: impl Iterator<Item = u64>,
        visit: impl FnMut(Cut),
    ) {
        stripe.search_cuts(self, loads, visit);
    }

    /// The edges that those cuts sever.
    fn cost_of_cuts(&self, stripe: &Stripe, loads: impl Iterator<Item = u64>) -> u64 {
        let mut cost = 0;
        self.for_each_cut(stripe, loads, |cut| cost += stripe.cost_of(self, cut));
        cost
    }
}

/// A full rectangle of unit weights, where every sum has a closed form.
pub(super) struct Plain(Shape);

impl Plain {
    pub(crate) fn new(domain: &Domain, orientation: Orientation) -> Self {
        Self(Shape::new(domain, orientation))
    }
}

impl Grid for Plain {
    const WORK_PER_CUT: u64 = 7;

    fn shape(&self) -> Shape {
        self.0
    }

    fn load(&self, row: usize, col: usize) -> u64 {
        (row * col) as u64
    }

    fn cells_before(&self, row: usize) -> u64 {
        self.load(row, self.0.cols)
    }

    fn edges_across(&self, _: usize, rows: Range<usize>) -> u64 {
        rows.len() as u64
    }

    fn edges_up(&self, row: usize, cols: Range<usize>) -> u64 {
        if row == 0 || row >= self.0.rows { 0 } else { cols.len() as u64 }
    }

    /// A stripe has at most three zones of even height, and within one a cut is a division.
    #[inline]
    fn for_each_cut(
        &self,
        stripe: &Stripe,
        loads: impl Iterator<Item = u64>,
        mut visit: impl FnMut(Cut),
    ) {
        let mut loads = loads.peekable();
        let (mut start, mut before) = (0, 0);
        for end in stripe.zone_ends(self.0.cols) {
            let rows = stripe.rows_at(start);
            let (height, after) = (rows.len() as u32, before + (rows.len() * (end - start)) as u64);
            while let Some(load) = loads.next_if(|&load| load < after) {
                let within = (load - before) as u32;
                visit(Cut {
                    col: start + (within / height) as usize,
                    row: rows.start + (within % height) as usize,
                });
            }
            (start, before) = (end, after);
        }
    }
}

/// Any other domain, through tables of prefix sums.
pub(super) struct Tabled {
    shape: Shape,
    /// All three have a row more than the grid, and a column more.
    loads: Vec<u64>,
    across: Vec<u32>,
    up: Vec<u32>,
    cells_before: Vec<u64>,
}

impl Tabled {
    pub(crate) const WORK_PER_CELL: u64 = 9;

    pub(crate) fn new(
        domain: &Domain,
        orientation: Orientation,
        meter: &mut Meter,
    ) -> Option<Self> {
        let shape @ Shape { rows, cols, .. } = Shape::new(domain, orientation);
        let (row_step, col_step) = if orientation.transposed { (1, rows) } else { (cols, 1) };
        let (width, size) = (cols + 1, (rows + 1) * (cols + 1));
        let (mut loads, mut across, mut up) = (vec![0; size], vec![0; size], vec![0; size]);
        let mut cells_before = vec![0; rows + 1];
        let (mut above, mut line) = (vec![false; width], vec![false; width]);
        for row in 0..rows {
            let (here, below) = (row * width, (row + 1) * width);
            let (mut load, mut edges) = (0, 0);
            for col in 0..cols {
                let cell = row * row_step
                    + if orientation.mirrored { cols - 1 - col } else { col } * col_step;
                line[col] = domain.is_active(cell);
                load += domain.weight(cell);
                edges += u32::from(line[col] & above[col]);
                loads[below + col + 1] = loads[here + col + 1] + load;
                up[here + col + 1] = edges;
            }
            line[cols] = line[0];
            for col in 0..cols {
                across[below + col] = across[here + col] + u32::from(line[col] & line[col + 1]);
            }
            cells_before[row + 1] =
                cells_before[row] + line[..cols].iter().filter(|&&active| active).count() as u64;
            std::mem::swap(&mut above, &mut line);
            meter.spend(Self::WORK_PER_CELL * width as u64)?;
        }
        Some(Self { shape, loads, across, up, cells_before })
    }

    #[inline]
    fn at(&self, row: usize, col: usize) -> usize {
        row * (self.shape.cols + 1) + col
    }
}

impl Grid for Tabled {
    const WORK_PER_CUT: u64 = 80;

    fn shape(&self) -> Shape {
        self.shape
    }

    #[inline]
    fn load(&self, row: usize, col: usize) -> u64 {
        self.loads[self.at(row, col)]
    }

    fn cells_before(&self, row: usize) -> u64 {
        self.cells_before[row]
    }

    #[inline]
    fn edges_across(&self, col: usize, rows: Range<usize>) -> u64 {
        if rows.is_empty() {
            return 0;
        }
        u64::from(self.across[self.at(rows.end, col)] - self.across[self.at(rows.start, col)])
    }

    #[inline]
    fn edges_up(&self, row: usize, cols: Range<usize>) -> u64 {
        if row > self.shape.rows {
            return 0;
        }
        u64::from(self.up[self.at(row, cols.end)] - self.up[self.at(row, cols.start)])
    }
}
