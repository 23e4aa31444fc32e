//! Lays the values of a second file over a domain's cells.

use perix_core::Domain;

use super::error::{Cause, Result};
use super::matching::{Matching, matching};
use super::sink::{Found, Purpose, Request, Shape, filled, reserve};
use crate::frame::Frame;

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

pub(super) fn expect_fit(
    Shape { rows, cols, .. }: Shape,
    domain: &Domain,
    purpose: Purpose,
) -> Result<Fit> {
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
        } else if rows * cols == domain.rows() * domain.cols() {
            let flag = purpose.flag("size");
            format!("its grid is {rows}x{cols}, but the domain is {size}; if it is text whose rows are wrapped, add {flag} {size}")
        } else {
            format!("its grid is {rows}x{cols}, but the domain is {size}")
        })
    })
}

/// Puts `values` in the order of the domain's cells, and notes whatever that took.
pub(super) fn align<T: Copy + Default>(
    values: Vec<T>,
    shape: Shape,
    found: &mut Found,
    domain: &Domain,
    frame: &Frame,
    request: Request,
) -> Result<Vec<T>> {
    match expect_fit(shape, domain, request.purpose)? {
        Fit::Grid if request.options.by_index => Ok(values),
        Fit::Grid => {
            let mut matching = matching(frame, &found.frame, shape.rows, shape.cols)?;
            found.notes.append(&mut matching.notes);
            reorder(values, shape, &matching)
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

fn reorder<T: Copy>(values: Vec<T>, shape: Shape, matching: &Matching) -> Result<Vec<T>> {
    if matching.rows.is_none() && matching.cols.is_none() {
        return Ok(values);
    }
    let source =
        |order: &Option<Vec<usize>>, at: usize| order.as_ref().map_or(at, |order| order[at]);
    let mut reordered = reserve(values.len())?;
    for row in 0..shape.rows {
        let row = &values[source(&matching.rows, row) * shape.cols..][..shape.cols];
        reordered.extend((0..shape.cols).map(|col| row[source(&matching.cols, col)]));
    }
    Ok(reordered)
}
