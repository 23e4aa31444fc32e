//! A partition, kept as runs along the rows so that its size follows the boundary, not the area.

mod adjacency;
mod components;
mod contacts;
mod fragments;
mod halo;
mod overlay;
mod packed;
mod rectangles;

use std::ops::Range;

pub(crate) use adjacency::{Adjacency, Borders};
pub(crate) use packed::{Outline, Packed};
pub use rectangles::Rectangle;
pub(crate) use rectangles::{Shapes, broken};

use crate::base::Error;
use crate::grid::{Domain, Fold, Periodic, Shape};

/// Consecutive cells of one row that belong to one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The row. In a volume, the rows of all layers are counted through.
    pub row: u32,
    /// The first column.
    pub start: u32,
    /// One past the last column.
    pub end: u32,
    /// The part.
    pub part: u32,
}

impl Run {
    pub(crate) fn new(row: usize, columns: Range<usize>, part: u32) -> Self {
        Self { row: row as u32, start: columns.start as u32, end: columns.end as u32, part }
    }

    pub(crate) fn width(&self) -> usize {
        (self.end - self.start) as usize
    }

    /// The run's cells in a grid of `cols` columns.
    pub(crate) fn cells(&self, cols: usize) -> Range<usize> {
        let base = self.row as usize * cols;
        base + self.start as usize..base + self.end as usize
    }

    pub(crate) fn load(&self, domain: &Domain) -> u64 {
        match domain.weights() {
            Some(weights) => weights[self.cells(domain.cols())].iter().sum(),
            None => self.width() as u64,
        }
    }
}

/// An assignment of each active cell of a domain to a part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    shape: Shape,
    parts: usize,
    runs: Vec<Run>,
    shapes: Shapes,
}

impl Partition {
    /// Takes row-major labels, from 0 to `parts - 1`. Labels in inactive cells are ignored.
    /// Fails if their number is not the grid's, or if one is out of range.
    pub fn from_labels(domain: &Domain, parts: usize, labels: &[i32]) -> Result<Self, Error> {
        domain.expect_length("label array", labels.len())?;
        Self::from_rows(domain, parts, |row, line| {
            line.copy_from_slice(&labels[row * line.len()..][..line.len()]);
            Ok(())
        })
    }

    /// The same, for labels too many to hold: `fill` writes those of each row in turn.
    pub fn from_rows<E: From<Error>>(
        domain: &Domain,
        parts: usize,
        mut fill: impl FnMut(usize, &mut [i32]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let last = parts.min(i32::MAX as usize).checked_sub(1).ok_or(Error::NoParts)?;
        let (mut line, mut runs) = (vec![0; domain.cols()], Vec::new());
        for row in 0..domain.rows() {
            fill(row, &mut line)?;
            for span in domain.spans(row) {
                let mut col = span.start;
                for stretch in line[span].chunk_by(|a, b| a == b) {
                    let label = stretch[0];
                    if label as u32 as usize > last {
                        return Err(Error::BadLabel { row, col, label, last: parts - 1 }.into());
                    }
                    runs.push(Run::new(row, col..col + stretch.len(), label as u32));
                    col += stretch.len();
                }
            }
        }
        Ok(Self::from_runs(domain, parts, runs))
    }

    /// Asks `part_of` about each active cell, once, in row-major order.
    pub(crate) fn from_fn(
        domain: &Domain,
        parts: usize,
        mut part_of: impl FnMut(usize) -> u32,
    ) -> Self {
        let mut runs = Vec::new();
        for row in 0..domain.rows() {
            let base = row * domain.cols();
            for span in domain.spans(row) {
                let (mut start, mut part) = (span.start, part_of(base + span.start));
                for col in span.start + 1..span.end {
                    let next = part_of(base + col);
                    if next != part {
                        runs.push(Run::new(row, start..col, part));
                        (start, part) = (col, next);
                    }
                }
                runs.push(Run::new(row, start..span.end, part));
            }
        }
        Self::from_runs(domain, parts, runs)
    }

    /// Takes runs that cover the active cells once, in row-major order.
    pub(crate) fn from_runs(domain: &Domain, parts: usize, runs: Vec<Run>) -> Self {
        let mut partition =
            Self { shape: *domain.shape(), parts, runs: Vec::new(), shapes: Shapes::Free };
        partition.set_runs(runs);
        partition
    }

    /// Other runs, in row-major order, on the same grid. They need not cover the domain.
    pub(crate) fn with_runs(&self, parts: usize, runs: Vec<Run>) -> Self {
        let mut partition = Self { parts, runs: Vec::new(), shapes: Shapes::Free, ..*self };
        partition.set_runs(runs);
        partition
    }

    /// The same cells, with each part's label replaced by one of `parts` others.
    pub(crate) fn relabelled(&self, parts: usize, label_of: impl Fn(u32) -> u32) -> Self {
        let runs = self.runs.iter().map(|&run| Run { part: label_of(run.part), ..run });
        self.with_runs(parts, runs.collect())
    }

    /// The domain as one part.
    pub(crate) fn whole(domain: &Domain) -> Self {
        let row_runs = |row| domain.spans(row).map(move |span| Run::new(row, span, 0));
        Self::from_runs(domain, 1, (0..domain.rows()).flat_map(row_runs).collect())
    }

    /// The runs of our cells, given a label for each in row-major order.
    pub(crate) fn runs_of_labels(&self, mut labels: &[u32]) -> Vec<Run> {
        let mut runs = Vec::with_capacity(self.runs.len());
        for run in &self.runs {
            let (here, mut start) =
                (labels.split_off(..run.width()).unwrap_or_default(), run.start);
            for stretch in here.chunk_by(|a, b| a == b) {
                let end = start + stretch.len() as u32;
                runs.push(Run { start, end, part: stretch[0], ..*run });
                start = end;
            }
        }
        runs
    }

    pub(crate) fn into_runs(self) -> Vec<Run> {
        self.runs
    }

    /// The number of cells in the runs.
    pub(crate) fn cells(&self) -> usize {
        self.runs.iter().map(Run::width).sum()
    }

    /// Whether the runs are in row-major order, apart, and within the grid.
    fn is_well_formed(&self) -> bool {
        let is_inside = |run: &Run| {
            (run.row as usize) < self.rows()
                && run.start < run.end
                && run.end as usize <= self.shape.cols
        };
        self.runs.iter().all(is_inside)
            && self.runs.is_sorted_by(|a, b| (a.row, a.end) <= (b.row, b.start))
    }

    fn set_runs(&mut self, mut runs: Vec<Run>) {
        runs.dedup_by(|next, kept| {
            let continues = (kept.row, kept.end, kept.part) == (next.row, next.start, next.part);
            if continues {
                kept.end = next.end;
            }
            continues
        });
        self.runs = runs;
        debug_assert!(self.is_well_formed());
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The rows of the grid; in a volume, of all layers together.
    pub fn rows(&self) -> usize {
        self.shape.rows()
    }

    /// The layers of the grid: 1 in 2-D.
    pub fn layers(&self) -> usize {
        self.shape.layers
    }

    /// The rows of one layer.
    pub fn layer_rows(&self) -> usize {
        self.shape.layer_rows
    }

    /// Whether the grid has a third axis.
    pub fn is_volume(&self) -> bool {
        self.shape.is_volume
    }

    /// Where the grid is folded.
    pub fn fold(&self) -> Fold {
        self.shape.fold
    }

    /// The columns of the grid.
    pub fn cols(&self) -> usize {
        self.shape.cols
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.parts
    }

    /// Which edges of the grid are joined.
    pub fn periodic(&self) -> Periodic {
        self.shape.periodic
    }

    /// The longest possible runs, in row-major order. Inactive cells are in none.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Each cell's part in row-major order, with -1 in inactive cells.
    pub fn labels(&self) -> Vec<i32> {
        let mut labels = vec![-1; self.rows() * self.shape.cols];
        for run in &self.runs {
            labels[run.cells(self.shape.cols)].fill(run.part as i32);
        }
        labels
    }

    /// The runs of one row.
    pub fn row_runs(&self, row: usize) -> &[Run] {
        let first = self.runs.partition_point(|run| (run.row as usize) < row);
        let count = self.runs[first..].iter().take_while(|run| run.row as usize == row).count();
        &self.runs[first..first + count]
    }

    /// Writes one row of [`labels`](Self::labels), so that a large grid can be streamed.
    ///
    /// # Panics
    /// If `line` is shorter than a row.
    pub fn fill_row(&self, row: usize, line: &mut [i32]) {
        line.fill(-1);
        for run in self.row_runs(row) {
            line[run.start as usize..run.end as usize].fill(run.part as i32);
        }
    }

    /// Each part's load, in the domain's scaled weights.
    pub(crate) fn loads(&self, domain: &Domain) -> Vec<u64> {
        let mut loads = vec![0; self.parts];
        for run in &self.runs {
            loads[run.part as usize] += run.load(domain);
        }
        loads
    }

    /// The scaled weight of each of our cells, in order, unless all weigh 1.
    pub(crate) fn weights(&self, domain: &Domain) -> Option<Vec<u64>> {
        let all = domain.weights()?;
        Some(self.runs.iter().flat_map(|run| &all[run.cells(self.shape.cols)]).copied().collect())
    }

    /// Whether the runs cover just the active cells of `domain`.
    pub(crate) fn fits(&self, domain: &Domain) -> bool {
        let is_active = |run: &Run| {
            let columns = run.start as usize..run.end as usize;
            domain.spans_within(run.row as usize, columns.clone()).next() == Some(columns)
        };
        self.shape == *domain.shape()
            && self.cells() == domain.cells()
            && self.runs.iter().all(is_active)
    }
}
