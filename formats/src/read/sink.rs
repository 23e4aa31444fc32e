//! The meeting point of formats and uses. A format streams its values in small blocks, and each
//! use keeps only what it needs of them: two bits a cell for a mask.

use std::fmt;
use std::ops::Range;

use perix_core::{Domain, Memory};

use super::error::{Cause, Result};
use super::{Options, Size};
use crate::frame::Frame;

/// About how many values a format decodes at a time.
pub(super) const BLOCK: usize = 1 << 16;

/// More bytes than this are worth asking the system whether it has them.
const LARGE: u64 = 1 << 26;

/// The size of the grid in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Shape {
    /// 1, unless the file's levels are kept as a volume.
    pub layers: usize,
    /// In each layer.
    pub rows: usize,
    pub cols: usize,
    /// Whether the values are stored as `f32`.
    pub is_f32: bool,
}

impl Shape {
    /// Refuses an empty or absurd size.
    pub(crate) fn new(rows: u64, cols: u64) -> Result<Self> {
        Domain::check_size(rows, cols)?;
        Ok(Self { layers: 1, rows: rows as usize, cols: cols as usize, is_f32: false })
    }

    pub(crate) fn of_f32(self, is_f32: bool) -> Self {
        Self { is_f32, ..self }
    }

    pub(crate) fn of(domain: &Domain) -> Self {
        let (layers, rows, cols) = (domain.layers(), domain.layer_rows(), domain.cols());
        Self { layers, rows, cols, is_f32: false }
    }

    /// The cells of one level.
    pub(crate) fn cells(&self) -> usize {
        self.rows * self.cols
    }

    pub(crate) fn all_cells(&self) -> usize {
        self.layers * self.cells()
    }

    /// The cell at which a level's values go. Outside a volume, all levels lie over each other.
    pub(crate) fn start_of(&self, level: u64) -> usize {
        if self.layers > 1 { level as usize * self.cells() } else { 0 }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let levels = (self.layers > 1).then_some(self.layers as u64);
        Size { levels, rows: self.rows as u64, cols: self.cols as u64 }.fmt(out)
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
    pub(crate) fn flag(self, name: &str) -> String {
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
    pub(crate) fn size(&self) -> Option<Size> {
        self.options.size.or(self.domain.map(|domain| Size {
            levels: domain.is_volume().then_some(domain.layers() as u64),
            ..Size::new(domain.layer_rows() as u64, domain.cols() as u64)
        }))
    }

    /// Whether every level is wanted, as a layer.
    pub(crate) fn is_volume(&self) -> bool {
        let is_meant = self.options.volume || self.domain.is_some_and(Domain::is_volume);
        is_meant && !self.options.picks_plane()
    }

    /// Whether a file's first level is read for want of any choice.
    pub(crate) fn takes_first(&self) -> bool {
        !self.is_volume() && !self.options.picks_plane()
    }

    /// The shape that the `wanted` levels of this one make.
    pub(crate) fn stacked(&self, plane: Shape, wanted: &Range<u64>) -> Result<Shape> {
        let layers = if self.options.wet_levels { 1 } else { wanted.end - wanted.start };
        if layers != 1 {
            Domain::volume(layers.try_into().unwrap_or(usize::MAX), plane.rows, plane.cols)?;
        }
        Ok(Shape { layers: layers as usize, ..plane })
    }

    /// The levels to read, of `count`.
    pub(crate) fn levels(&self, count: u64) -> Result<Range<u64>> {
        let flag = self.purpose.flag("level");
        match (self.options.level.map(|level| level as u64), self.options.wet_levels) {
            (Some(_), true) => Err(Cause::Choice(format!("use {flag} or --wet-levels, not both"))),
            (None, true) if count > u16::MAX.into() => {
                Err(Cause::Choice(format!("{count} levels are too many to count")))
            }
            (None, true) => Ok(0..count),
            (None, false) => Ok(0..if self.is_volume() { count } else { 1 }),
            (Some(level), false) if level < count => Ok(level..level + 1),
            (Some(level), false) => Err(Cause::Choice(format!(
                "there is no level {level}; {flag} takes 0 to {}",
                count.saturating_sub(1)
            ))),
        }
    }

    /// As [`levels`](Self::levels), with a note if the first of several `what` is taken unasked.
    pub(crate) fn levels_or_first(
        &self,
        count: u64,
        what: &str,
        notes: &mut Vec<String>,
    ) -> Result<Range<u64>> {
        if count > 1 && self.takes_first() {
            notes.push(format!("took the first of {count} {what}; {}", self.other_levels("level")));
        }
        self.levels(count)
    }

    /// How to get more than the first level, which the flag of this name picks.
    pub(crate) fn other_levels(&self, name: &str) -> String {
        let all = if self.purpose == Purpose::Domain { ", and --3d keeps them all" } else { "" };
        format!("{} picks another{all}", self.purpose.flag(name))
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
    pub(crate) fn start(&mut self, shape: Shape) -> Result<()> {
        *self = Self { shape, cells: reserve(shape.all_cells())? };
        Ok(())
    }

    #[inline]
    pub(crate) fn put(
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

    pub(crate) fn into_cells(mut self) -> Vec<T> {
        self.cells.resize(self.shape.all_cells(), T::default());
        self.cells
    }
}

/// An empty vector with room for `count` values, or an error where allocation would abort.
pub(super) fn reserve<T>(count: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    // A cgroup grants any reservation, and kills the process once it is used.
    if bytes > LARGE && Memory::available().is_some_and(|available| bytes > available) {
        return Err(Cause::OutOfMemory(bytes));
    }
    values.try_reserve_exact(count).map_err(|_| Cause::OutOfMemory(bytes))?;
    Ok(values)
}

/// Like `vec![value; count]`, but with an error where that would abort.
pub(super) fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>> {
    let mut values = reserve(count)?;
    values.resize(count, value);
    Ok(values)
}
