//! Lays the values of a second file over a domain's cells.

use perix_core::Domain;

use super::error::{Cause, Result};
use super::sink::{Found, Shape, filled};
use crate::frame::{Frame, Transform, Values};

/// How a file's values are laid out, as far as its shape tells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Grid,
    /// A list with a value for every cell.
    EveryCell,
    /// A list with a value for each active cell, as METIS writes.
    ActiveCells,
}

pub(super) fn fit(rows: usize, cols: usize, domain: &Domain) -> Option<Fit> {
    let listed = (rows == 1 || cols == 1).then_some(rows * cols);
    if (rows, cols) == (domain.rows(), domain.cols()) {
        Some(Fit::Grid)
    } else if listed == Some(domain.rows() * domain.cols()) {
        Some(Fit::EveryCell)
    } else {
        (listed == Some(domain.cells())).then_some(Fit::ActiveCells)
    }
}

pub(super) fn expect_fit(Shape { rows, cols, .. }: Shape, domain: &Domain) -> Result<Fit> {
    fit(rows, cols, domain).ok_or_else(|| {
        let size = format!("{}x{}", domain.rows(), domain.cols());
        Cause::Values(if rows == 1 || cols == 1 {
            format!(
                "it lists {} values, but the {size} domain has {} active cells",
                rows * cols,
                domain.cells()
            )
        } else if (cols, rows) == (domain.rows(), domain.cols()) {
            format!("its grid is {rows}x{cols}, but the domain is {size}; transpose it")
        } else {
            format!("its grid is {rows}x{cols}, but the domain is {size}")
        })
    })
}

/// Puts `values` in the order of the domain's cells, and notes whatever that took.
pub(super) fn align<T: Copy + Default>(
    mut values: Vec<T>,
    shape: Shape,
    found: &mut Found,
    domain: &Domain,
    frame: &Frame,
) -> Result<Vec<T>> {
    match expect_fit(shape, domain)? {
        Fit::Grid => {
            orient(&mut values, shape, found, frame)?;
            Ok(values)
        }
        Fit::EveryCell => {
            found.notes.push("took the list as one value for each cell, row by row".into());
            Ok(values)
        }
        Fit::ActiveCells => {
            found.notes.push("took the list as one value for each active cell, row by row".into());
            let mut grid = filled(T::default(), domain.rows() * domain.cols())?;
            let cells = grid.iter_mut().enumerate().filter(|(cell, _)| domain.is_active(*cell));
            cells.zip(values).for_each(|((_, slot), value)| *slot = value);
            Ok(grid)
        }
    }
}

/// NetCDF files often start in the south, and rasters in the north.
fn orient<T>(values: &mut [T], shape: Shape, found: &mut Found, frame: &Frame) -> Result<()> {
    if let (Some([y, x]), Some([row, col])) = (&frame.dimensions, &found.frame.dimensions)
        && (y, x) == (col, row)
        && y != x
    {
        return Err(Cause::Values(format!(
            "its dimensions are ({row}, {col}), but the domain's are ({y}, {x}); transpose it"
        )));
    }
    let (Some(Transform(ours)), Some(Transform(mut theirs))) =
        (frame.transform, found.frame.transform)
    else {
        if rows_rise(frame).zip(rows_rise(&found.frame)).is_some_and(|(a, b)| a != b) {
            reverse_rows(values, shape, found);
        }
        return Ok(());
    };
    let (rows, cols) = (shape.rows as f64, shape.cols as f64);
    let tolerance = ours[1].hypot(ours[4]).min(ours[2].hypot(ours[5])) / 2.0;
    let coincides = |theirs: [f64; 6]| {
        let gap: [f64; 6] = std::array::from_fn(|term| theirs[term] - ours[term]);
        [(0.0, 0.0), (0.0, cols), (rows, 0.0)].iter().all(|(row, col)| {
            gap.chunks(3).all(|axis| (axis[0] + col * axis[1] + row * axis[2]).abs() <= tolerance)
        })
    };
    if coincides(theirs) {
        return Ok(());
    }
    for axis in theirs.chunks_mut(3) {
        axis[0] += rows * axis[2];
        axis[2] = -axis[2];
    }
    if coincides(theirs) {
        reverse_rows(values, shape, found);
    } else {
        found.notes.push("its coordinates are not the domain's; matched the cells by index".into());
    }
    Ok(())
}

/// Whether the coordinate of the rows rises, for grids that are not evenly spaced.
fn rows_rise(frame: &Frame) -> Option<bool> {
    let [rows, _] = frame.dimensions.as_ref()?;
    match &frame.variables.iter().find(|variable| variable.name == *rows)?.values {
        Values::F32(values) => Some(values.first() < values.last()),
        Values::F64(values) => Some(values.first() < values.last()),
        _ => None,
    }
}

fn reverse_rows<T>(values: &mut [T], shape: Shape, found: &mut Found) {
    values.reverse();
    values.chunks_mut(shape.cols).for_each(<[T]>::reverse);
    found.notes.push("reversed the rows, to match the domain's coordinates".into());
}
