//! The ESRI ASCII grid.

use std::io::{self, Write};

use super::labels::{INACTIVE, Labels};
use crate::frame::{Frame, Transform};

/// Cell sides that differ by less than this share are equal, but for rounding.
const SQUARE: f64 = 1e-9;

/// A grid's position in the terms of this format, whose first line is always the northern one.
pub(super) struct Placement {
    west: f64,
    south: f64,
    dx: f64,
    dy: f64,
    south_first: bool,
}

impl Placement {
    pub(crate) fn of(rows: usize, cols: usize, frame: &Frame) -> io::Result<Self> {
        let south_first = frame.starts_in_the_south(rows, cols) == Some(true);
        let numbered = if south_first { Transform::by_row_number } else { Transform::unplaced };
        let Transform([west, dx, x_by_row, y, y_by_col, dy]) =
            frame.transform.unwrap_or(numbered(rows));
        if x_by_row != 0.0 || y_by_col != 0.0 || dx <= 0.0 {
            return Err(io::Error::other(
                "an ESRI ASCII grid's rows must run from west to east, and this grid's do not; \
                 use .tif or .nc",
            ));
        }
        let south = y.min(y + dy * rows as f64);
        Ok(Self { west, south, dx, dy: dy.abs(), south_first })
    }
}

pub(super) fn write(labels: Labels, frame: &Frame, out: &mut impl Write) -> io::Result<()> {
    let Labels { rows, cols, .. } = labels;
    let Placement { west, south, dx, dy, south_first } = Placement::of(rows, cols, frame)?;
    writeln!(out, "ncols {cols}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}")?;
    if (dx - dy).abs() <= SQUARE * dx {
        writeln!(out, "cellsize {dx}")?;
    } else {
        writeln!(out, "dx {dx}\ndy {dy}")?;
    }
    writeln!(out, "NODATA_value {INACTIVE}")?;
    labels.write_text(
        (0..rows).map(|row| if south_first { rows - 1 - row } else { row }),
        b' ',
        out,
    )
}
