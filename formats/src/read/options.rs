//! Which part of a file to read, and how.

use std::fmt;
use std::str::FromStr;

use super::{Dtype, Rule};
use crate::Progress;

/// Choices for one file. A choice that its format has no use for is refused, not ignored.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) variable: Option<String>,
    pub(super) level: Option<usize>,
    pub(super) wet_levels: bool,
    pub(super) band: Option<usize>,
    pub(super) active: Option<Rule>,
    pub(super) skip_lines: Option<u64>,
    pub(super) skip_columns: Option<usize>,
    pub(super) decimal: Option<Decimal>,
    pub(super) size: Option<Size>,
    pub(super) dtype: Option<Dtype>,
    pub(super) by_index: bool,
    pub(super) volume: bool,
    pub(super) progress: Progress,
}

impl Options {
    /// Picks a NetCDF or Zarr variable, as `name` or `group/name`, or an array of an `.npz`.
    pub fn with_variable(self, variable: Option<&str>) -> Self {
        Self { variable: variable.map(str::to_owned), ..self }
    }

    /// Picks a level of a 3-D array, counting from 0.
    pub fn with_level(self, level: Option<usize>) -> Self {
        Self { level, ..self }
    }

    /// Reads every level, and weighs each cell by the number in which it is active.
    pub fn with_wet_levels(self, wet_levels: bool) -> Self {
        Self { wet_levels, ..self }
    }

    /// Picks a band of a TIFF or a channel of a PNG, counting from 1 as GDAL does.
    pub fn with_band(self, band: Option<usize>) -> Self {
        Self { band, ..self }
    }

    /// Says which values are active. Nodata and NaN never are.
    pub fn with_active(self, active: Option<Rule>) -> Self {
        Self { active, ..self }
    }

    /// Says how many lines of a text matrix come before its first row.
    pub fn with_skip_lines(self, skip_lines: Option<u64>) -> Self {
        Self { skip_lines, ..self }
    }

    /// Says how many columns of a text matrix come before its values.
    pub fn with_skip_columns(self, skip_columns: Option<usize>) -> Self {
        Self { skip_columns, ..self }
    }

    /// Says which decimal mark a text matrix uses.
    pub fn with_decimal(self, decimal: Option<Decimal>) -> Self {
        Self { decimal, ..self }
    }

    /// Gives the size of a file that does not hold it: raw binary, or text whose rows are wrapped.
    pub fn with_size(self, size: Option<Size>) -> Self {
        Self { size, ..self }
    }

    /// Says that the file is raw binary, with values of this type.
    pub fn with_dtype(self, dtype: Option<Dtype>) -> Self {
        Self { dtype, ..self }
    }

    /// Lays weights or labels over the domain as they are stored, whatever their coordinates say.
    pub fn with_by_index(self, by_index: bool) -> Self {
        Self { by_index, ..self }
    }

    /// Keeps a file's levels, pages or bands as the layers of a volume. A file that can only be a
    /// volume, and one that goes with a volume, need not be told.
    pub fn with_volume(self, volume: bool) -> Self {
        Self { volume, ..self }
    }

    /// Reports how far the reading has come.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Whether the levels are to make one plane.
    pub(super) fn picks_plane(&self) -> bool {
        self.level.is_some() || self.wet_levels
    }

    /// The choices for one slice of a stack.
    pub(super) fn of_one_plane(&self) -> Self {
        let progress = Progress::default();
        Self { level: None, wet_levels: false, volume: false, progress, ..self.clone() }
    }
}

/// The size of an array in a file, written `ROWSxCOLS` or `LEVELSxROWSxCOLS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub(super) levels: Option<u64>,
    pub(super) rows: u64,
    pub(super) cols: u64,
}

impl Size {
    /// A grid of one level.
    pub fn new(rows: u64, cols: u64) -> Self {
        Self { levels: None, rows, cols }
    }

    /// The values in all the levels.
    pub(super) fn cells(self) -> u128 {
        (u128::from(self.rows) * u128::from(self.cols))
            .saturating_mul(self.levels.unwrap_or(1).into())
    }
}

impl FromStr for Size {
    type Err = perix_core::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let side = |side: &str| side.trim().parse().ok().filter(|&side: &u64| side > 0);
        match text.split(['x', 'X', '×']).map(side).collect::<Vec<_>>()[..] {
            [Some(rows), Some(cols)] => Ok(Self::new(rows, cols)),
            [levels @ Some(_), Some(rows), Some(cols)] => Ok(Self { levels, rows, cols }),
            _ => Err(perix_core::Error::UnknownChoice {
                what: "size",
                found: text.to_owned(),
                choices: "ROWSxCOLS or LEVELSxROWSxCOLS, such as 40x90",
            }),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(levels) = self.levels {
            write!(out, "{levels}x")?;
        }
        write!(out, "{}x{}", self.rows, self.cols)
    }
}

/// The decimal mark of a text file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = perix_core::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(perix_core::Error::UnknownChoice {
                what: "decimal mark",
                found: text.to_owned(),
                choices: "point or comma",
            }),
        }
    }
}
