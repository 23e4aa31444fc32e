//! A grid's size, and which of its edges are joined.

use serde::{Deserialize, Serialize};

use crate::base::{Error, MAX_CELLS, MAX_VOLUME_CELLS, spellings};

/// Which edges of the grid are joined. x runs along a row, and z through a volume's layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// The first layer touches the last.
    Z,
    /// The columns and the layers.
    Xz,
    /// The rows and the layers.
    Yz,
    /// All three.
    Xyz,
}
spellings!(
    Periodic,
    "periodic axis",
    "x, y, xy or none, and in a volume z, xz, yz or xyz",
    None = "none",
    X = "x",
    Y = "y",
    Xy = "xy",
    Z = "z",
    Xz = "xz",
    Yz = "yz",
    Xyz = "xyz"
);

impl Periodic {
    /// The value that wraps along the given axes.
    pub fn along(x: bool, y: bool) -> Self {
        Self::along_xyz(x, y, false)
    }

    /// The same for a volume.
    pub fn along_xyz(x: bool, y: bool, z: bool) -> Self {
        use Periodic::*;
        [None, X, Y, Xy, Z, Xz, Yz, Xyz][usize::from(x) + 2 * usize::from(y) + 4 * usize::from(z)]
    }

    /// Whether the first column touches the last.
    pub fn x(self) -> bool {
        self as u8 & 1 != 0
    }

    /// Whether the first row touches the last.
    pub fn y(self) -> bool {
        self as u8 & 2 != 0
    }

    /// Whether the first layer touches the last.
    pub fn z(self) -> bool {
        self as u8 & 4 != 0
    }
}

/// The seam of a tripolar grid. Beyond it lie the rows before it again, mirrored in x.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fold {
    /// There is none.
    #[default]
    None,
    /// Beyond the last row.
    Last,
    /// Before the first row, for files that start in the north.
    First,
}
spellings!(Fold, "fold", "last, first or none", None = "none", Last = "last", First = "first");

/// A volume is stored as one grid, with the rows of each layer after those of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub layers: usize,
    pub layer_rows: usize,
    pub cols: usize,
    /// Whether cells have six sides, even if there is one layer.
    pub is_volume: bool,
    pub periodic: Periodic,
    pub fold: Fold,
}

impl Shape {
    pub(crate) fn flat(rows: usize, cols: usize) -> Self {
        let (periodic, fold) = Default::default();
        Self { layers: 1, layer_rows: rows, cols, is_volume: false, periodic, fold }
    }

    pub(crate) fn rows(&self) -> usize {
        self.layers * self.layer_rows
    }

    /// The cells, active or not. Fails if there are none, or too many.
    pub(crate) fn checked_size(&self) -> Result<usize, Error> {
        let [layers, rows, cols] = self.sizes().map(|size| size as u64);
        if !self.is_volume && layers == 1 {
            return match rows.checked_mul(cols) {
                Some(0) => Err(Error::EmptyGrid { rows, cols }),
                Some(size) if size <= MAX_CELLS as u64 => Ok(size as usize),
                _ => Err(Error::TooLarge { rows, cols }),
            };
        }
        let lines = layers.saturating_mul(rows);
        let limit = if layers > 1 { MAX_VOLUME_CELLS } else { MAX_CELLS as u64 };
        let is_valid = lines.max(cols) <= MAX_CELLS as u64 && (1..=limit).contains(&(lines * cols));
        let size = is_valid.then(|| usize::try_from(lines * cols).ok()).flatten();
        size.ok_or(Error::BadVolume { layers, rows, cols })
    }

    /// Along z, y and x.
    pub(crate) fn sizes(&self) -> [usize; 3] {
        [self.layers, self.layer_rows, self.cols]
    }

    /// Along z, y and x.
    pub(crate) fn wraps(&self) -> [bool; 3] {
        [self.periodic.z(), self.periodic.y(), self.periodic.x()]
    }

    /// The axes along which parts can differ: a single layer is searched as a 2-D grid.
    pub(crate) fn dimensions(&self) -> u32 {
        if self.layers > 1 { 3 } else { 2 }
    }

    /// The sides of a cell.
    pub(crate) fn sides(&self) -> u64 {
        if self.is_volume { 6 } else { 4 }
    }

    /// The same grid with no edges joined.
    pub(crate) fn unjoined(self) -> Self {
        Self { periodic: Periodic::None, fold: Fold::None, ..self }
    }

    /// The layer, the row within it, and the column.
    #[inline]
    pub(crate) fn position(&self, row: u32, col: u32) -> [u32; 3] {
        let rows = self.layer_rows as u32;
        if self.layers == 1 { [0, row, col] } else { [row / rows, row % rows, col] }
    }

    /// The row of each layer that touches itself across the fold.
    pub(crate) fn folded_row(&self) -> Option<usize> {
        match self.fold {
            Fold::None => None,
            Fold::Last => Some(self.layer_rows - 1),
            Fold::First => Some(0),
        }
    }

    /// The row that lies so many layers and rows on, and whether a fold mirrors its columns.
    #[inline]
    pub(crate) fn step(&self, row: usize, [dz, dy]: [i64; 2]) -> Option<(usize, bool)> {
        let [z, y, _] = self.position(row as u32, 0).map(i64::from);
        let within = |at: i64, size: usize, wraps: bool| match (0..size as i64).contains(&at) {
            true => Some(at as usize),
            false => wraps.then(|| at.rem_euclid(size as i64) as usize),
        };
        let (y, rows) = (y + dy, self.layer_rows as i64);
        let (y, is_mirrored) = match self.fold {
            Fold::Last if y >= rows => (2 * rows - 1 - y, true),
            Fold::First if y < 0 => (-1 - y, true),
            _ => (y, false),
        };
        let z = within(z + dz, self.layers, self.periodic.z())?;
        Some((z * self.layer_rows + within(y, self.layer_rows, self.periodic.y())?, is_mirrored))
    }

    /// The steps to the rows that share sides with a row.
    pub(crate) fn side_steps(&self) -> &'static [[i64; 2]] {
        &[[0, -1], [0, 1], [-1, 0], [1, 0]][..if self.layers > 1 { 4 } else { 2 }]
    }
}

/// The cells along one side of a square, or on one face of a cube, of so many cells.
pub(crate) fn cross_section(cells: u64, dimensions: u32) -> u64 {
    if dimensions == 2 { cells.isqrt() } else { libm::cbrt(cells as f64 * cells as f64) as u64 }
}

/// About half the cut of so many cells in compact parts.
pub(crate) fn half_cut(cells: u64, parts: u64, dimensions: u32) -> u64 {
    if dimensions == 2 {
        (cells * parts).isqrt()
    } else {
        3 * parts * cross_section(cells / parts, 3) / 2
    }
}
