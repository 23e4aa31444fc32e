//! The meeting point of formats and uses. A format streams its values in small blocks, and each
//! use keeps only what it needs of them: one byte a cell for a mask.

use perix_core::Domain;

use super::error::{Cause, Result};
use super::{Options, Size};
use crate::frame::Frame;

/// About how many values a format decodes at a time.
pub(super) const BLOCK: usize = 1 << 16;

/// The size of the grid in a file.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub rows: usize,
    pub cols: usize,
    /// Whether the values are stored as `f32`.
    pub is_f32: bool,
}

impl Shape {
    /// Refuses an empty or absurd size.
    pub fn new(rows: u64, cols: u64) -> Result<Self> {
        Domain::check_size(rows, cols)?;
        Ok(Self { rows: rows as usize, cols: cols as usize, is_f32: false })
    }

    pub fn of_f32(self, is_f32: bool) -> Self {
        Self { is_f32, ..self }
    }

    pub fn cells(&self) -> usize {
        self.rows * self.cols
    }
}

/// Takes a file's values. Nodata arrives as NaN.
pub(super) trait Sink {
    /// Called once, before any values.
    fn start(&mut self, shape: Shape) -> Result<()>;

    /// Takes the values of the row-major cells `first`, `first + stride` and so on. When wet
    /// levels are counted, a cell gets a value from each level.
    fn put(&mut self, first: usize, stride: usize, values: &[f64]);
}

/// What a format is asked for.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub options: &'a Options,
    pub purpose: Purpose,
    /// The domain that weights or labels go with. Its size settles some ambiguities.
    pub domain: Option<&'a Domain>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Domain,
    Weights,
    Labels,
    Shares,
}

impl Purpose {
    /// The command line's flag that sets this file's `var`, `level`, `size` and so on.
    pub fn flag(self, name: &str) -> String {
        match self {
            Self::Domain => format!("--{name}"),
            Self::Weights => format!("--weights-{name}"),
            Self::Labels => format!("--labels-{name}"),
            Self::Shares => format!("a list in place of its {name}"),
        }
    }
}

impl Request<'_> {
    /// The size that was given, or else that of the domain that the file goes with.
    pub fn size(&self) -> Option<Size> {
        self.options.size.or(self.domain.map(|it| Size::new(it.rows() as u64, it.cols() as u64)))
    }

    /// The levels to read, of `count`.
    pub fn levels(&self, count: u64) -> Result<std::ops::Range<u64>> {
        let flag = self.purpose.flag("level");
        match (self.options.level.map(|level| level as u64), self.options.wet_levels) {
            (Some(_), true) => Err(Cause::Choice(format!("use {flag} or --wet-levels, not both"))),
            (None, true) if count > u16::MAX.into() => {
                Err(Cause::Choice(format!("{count} levels are too many to count")))
            }
            (None, true) => Ok(0..count),
            (None, false) => Ok(0..1),
            (Some(level), false) if level < count => Ok(level..level + 1),
            (Some(level), false) => Err(Cause::Choice(format!(
                "there is no level {level}; {flag} takes 0 to {}",
                count.saturating_sub(1)
            ))),
        }
    }

    /// As [`levels`](Self::levels), with a note if the first of several `what` is taken unasked.
    pub fn levels_or_first(
        &self,
        count: u64,
        what: &str,
        notes: &mut Vec<String>,
    ) -> Result<std::ops::Range<u64>> {
        if count > 1 && self.options.level.is_none() && !self.options.wet_levels {
            let flag = self.purpose.flag("level");
            notes.push(format!("took the first of {count} {what}; {flag} picks another"));
        }
        self.levels(count)
    }
}

/// What a format found besides the values.
#[derive(Default)]
pub(super) struct Found {
    pub declares_nodata: bool,
    /// Whether the format says what a negative value means, as MODFLOW's packages do.
    pub defines_negatives: bool,
    pub frame: Frame,
    pub notes: Vec<String>,
}

/// One `T` for each cell of a file.
#[derive(Default)]
pub(super) struct Canvas<T> {
    pub shape: Shape,
    cells: Vec<T>,
}

impl<T: Clone + Default> Canvas<T> {
    /// Memory is reserved here but touched only as values come, so a false size costs little.
    pub fn start(&mut self, shape: Shape) -> Result<()> {
        *self = Self { shape, cells: reserve(shape.cells())? };
        Ok(())
    }

    #[inline]
    pub fn put(
        &mut self,
        first: usize,
        stride: usize,
        values: &[f64],
        mut update: impl FnMut(&mut T, f64),
    ) {
        let Some(steps) = values.len().checked_sub(1) else { return };
        let end = first + steps * stride + 1;
        if self.cells.len() < end {
            self.cells.resize(end, T::default());
        }
        let cells = self.cells[first..end].iter_mut().step_by(stride);
        cells.zip(values).for_each(|(cell, &value)| update(cell, value));
    }

    pub fn into_cells(mut self) -> Vec<T> {
        self.cells.resize(self.shape.cells(), T::default());
        self.cells
    }
}

/// An empty vector with room for `count` values, or an error where allocation would abort.
pub(super) fn reserve<T>(count: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    values.try_reserve_exact(count).map_err(|_| Cause::OutOfMemory(bytes))?;
    Ok(values)
}

/// Like `vec![value; count]`, but with an error where that would abort.
pub(super) fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>> {
    let mut values = reserve(count)?;
    values.resize(count, value);
    Ok(values)
}

/// Hands values to a sink one at a time, in row-major order and level after level. Those of other
/// levels, or beyond the last, are only counted.
pub(super) struct Feed<'a> {
    sink: &'a mut dyn Sink,
    cells: usize,
    levels: std::ops::Range<u64>,
    sent: usize,
    block: Vec<f64>,
}

impl<'a> Feed<'a> {
    pub fn new(sink: &'a mut dyn Sink, shape: Shape) -> Self {
        Self::of_levels(sink, shape, 0..1)
    }

    pub fn of_levels(sink: &'a mut dyn Sink, shape: Shape, levels: std::ops::Range<u64>) -> Self {
        Self { sink, cells: shape.cells(), levels, sent: 0, block: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, value: f64) {
        self.block.push(value);
        if self.block.len() == BLOCK {
            self.flush();
        }
    }

    /// Pushes a value `count` times, in a time that depends only on how many of them are wanted.
    #[inline]
    pub fn repeat(&mut self, value: f64, count: usize) {
        if count < BLOCK {
            return (0..count).for_each(|_| self.push(value));
        }
        self.flush();
        let end = self.sent.saturating_add(count);
        let [from, to] = [self.levels.start, self.levels.end]
            .map(|level| (level as usize).saturating_mul(self.cells).clamp(self.sent, end));
        self.sent = from;
        (from..to).for_each(|_| self.push(value));
        self.flush();
        self.sent = end;
    }

    fn flush(&mut self) {
        let mut rest = &self.block[..];
        while !rest.is_empty() {
            let (level, first) = (self.sent / self.cells, self.sent % self.cells);
            let values;
            (values, rest) = rest.split_at(rest.len().min(self.cells - first));
            if self.levels.contains(&(level as u64)) {
                self.sink.put(first, 1, values);
            }
            self.sent = self.sent.saturating_add(values.len());
        }
        self.block.clear();
    }

    /// The number of values pushed.
    pub fn finish(mut self) -> usize {
        self.flush();
        self.sent
    }
}
