//! Holds a file's labels until it is known how they lie over the domain.

use super::align::expect_fit;
use super::error::{Cause, Result};
use super::sink::{Canvas, Purpose, Shape, Sink};

use perix_core::Domain;

/// Stand-ins for what an `i32` cannot hold. Like every negative label, they are refused.
pub(super) const MISSING: i32 = i32::MIN;
pub(super) const FRACTIONAL: i32 = i32::MIN + 1;

/// Cells in a row with one label.
#[derive(Clone, Copy, Debug)]
struct Run {
    first: usize,
    count: u32,
    label: i32,
}

/// A volume's labels are kept as runs, so that they take room by the boundary and not by the cell.
#[derive(Debug)]
pub(super) enum LabelStore {
    Cells(Vec<i32>),
    Runs(Runs),
}

/// In order, without the cells that hold -1 or nothing.
#[derive(Debug)]
pub(super) struct Runs(Vec<Run>);

impl LabelStore {
    /// Gives the label at a place in the file. It is fastest for places in rising order.
    pub(crate) fn reader(&self) -> impl FnMut(usize) -> i32 + '_ {
        let mut last = 0;
        move |cell| match self {
            Self::Cells(labels) => labels[cell],
            Self::Runs(Runs(runs)) => {
                let holds = |nth: &usize| {
                    runs.get(*nth)
                        .is_some_and(|run| cell.wrapping_sub(run.first) < run.count as usize)
                };
                let searched = || runs.partition_point(|run| run.first <= cell).checked_sub(1);
                let found = (last..last + 2).find(holds).or_else(|| searched().filter(holds));
                found.map_or(MISSING, |nth| {
                    last = nth;
                    runs[nth].label
                })
            }
        }
    }
}

pub(super) struct LabelSink<'a> {
    domain: &'a Domain,
    shape: Shape,
    /// Once the first values have shown that runs will not do.
    canvas: Option<Canvas<i32>>,
    runs: Vec<Run>,
    failure: Option<Cause>,
}

impl<'a> LabelSink<'a> {
    pub(crate) fn new(domain: &'a Domain) -> Self {
        Self { domain, shape: Shape::default(), canvas: None, runs: Vec::new(), failure: None }
    }

    pub(crate) fn finish(mut self) -> Result<(Shape, LabelStore)> {
        self.failure.map_or(Ok(()), Err)?;
        self.runs.sort_unstable_by_key(|run| run.first);
        let runs = LabelStore::Runs(Runs(self.runs));
        Ok((self.shape, self.canvas.map_or(runs, |canvas| LabelStore::Cells(canvas.into_cells()))))
    }

    fn take(&mut self, mut first: usize, stride: usize, values: &[f64]) -> Result<()> {
        if self.canvas.is_none() && (stride != 1 || !self.domain.is_volume()) {
            let mut canvas = Canvas::default();
            canvas.start(self.shape)?;
            self.canvas = Some(canvas);
        }
        if let Some(canvas) = &mut self.canvas {
            canvas.put(first, stride, values, |cell, value| *cell = label(value));
            return Ok(());
        }
        for stretch in values.chunk_by(|a, b| a.to_bits() == b.to_bits()) {
            let run = Run { first, count: stretch.len() as u32, label: label(stretch[0]) };
            if run.label != MISSING && run.label != -1 {
                let bytes = (size_of::<Run>() * 2 * self.runs.len()) as u64;
                self.runs.try_reserve(1).map_err(|_| Cause::OutOfMemory(bytes))?;
                self.runs.push(run);
            }
            first += stretch.len();
        }
        Ok(())
    }
}

fn label(value: f64) -> i32 {
    match value as i32 {
        _ if value.is_nan() => MISSING,
        _ if value.fract() != 0.0 => FRACTIONAL,
        label => label.max(FRACTIONAL + 1),
    }
}

impl Sink for LabelSink<'_> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        self.shape = shape;
        expect_fit(shape, self.domain, Purpose::Labels).map(drop)
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        if self.failure.is_none() {
            self.failure = self.take(first, stride, values).err();
        }
    }
}
