//! Lays the values of a second file over a domain's cells.

use perix_core::Domain;

use super::error::{Cause, Result};
use super::matching::{Matching, matching_volumes};
use super::sink::{Found, Purpose, Request, Shape, filled};
use crate::frame::Frame;

/// How a file's values are laid out, as far as its shape tells.
#[derive(Clone, Copy, Debug, PartialEq)]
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
        // Text has a volume's layers one below another.
        Some(if domain.layers() > 1 { Fit::EveryCell } else { Fit::Grid })
    } else if listed == Some(domain.rows() * domain.cols()) {
        Some(Fit::EveryCell)
    } else {
        (listed == Some(domain.cells())).then_some(Fit::ActiveCells)
    }
}

pub(super) fn expect_fit(shape: Shape, domain: &Domain, purpose: Purpose) -> Result<Fit> {
    let (Shape { layers, rows, cols, .. }, size) = (shape, Shape::of(domain));
    if layers > 1 {
        let cure = match (size.layers, size.rows, size.cols) {
            ours if ours == (layers, rows, cols) => return Ok(Fit::Grid),
            ours if ours == (cols, rows, layers) => "; transpose it".into(),
            ours if ours == (1, rows, cols) => {
                format!("; pick a level with {}", purpose.flag("level"))
            }
            _ => String::new(),
        };
        return Err(Cause::Values(format!("its grid is {shape}, but the domain is {size}{cure}")));
    }
    fit(rows, cols, domain).ok_or_else(|| {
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

/// Where in a file each of a domain's cells is.
#[derive(Debug)]
pub(super) struct Alignment {
    fit: Fit,
    matching: Matching,
    /// The domain's shape, and its active cells.
    shape: Shape,
    cells: usize,
}

impl Alignment {
    /// Notes whatever the matching took.
    pub(crate) fn new(
        shape: Shape,
        found: &mut Found,
        domain: &Domain,
        frame: &Frame,
        request: Request,
    ) -> Result<Self> {
        let (fit, mut matching) =
            (expect_fit(shape, domain, request.purpose)?, Matching::default());
        match fit {
            Fit::Grid if request.options.by_index => {}
            Fit::Grid => {
                matching =
                    matching_volumes(frame, &found.frame, shape.layers, shape.rows, shape.cols)?;
                found.notes.append(&mut matching.notes);
            }
            Fit::EveryCell => {
                found.notes.push("took the list as one value for each cell, row by row".into())
            }
            Fit::ActiveCells => found
                .notes
                .push("took the list as one value for each active cell, row by row".into()),
        }
        Ok(Self { fit, matching, shape: Shape::of(domain), cells: domain.cells() })
    }

    pub(crate) fn is_for(&self, domain: &Domain) -> bool {
        (self.shape, self.cells) == (Shape::of(domain), domain.cells())
    }

    fn is_in_order(&self) -> bool {
        self.fit != Fit::ActiveCells && self.matching == Matching::default()
    }

    /// Gives the place of a cell. It must be asked about each active cell, in order.
    pub(crate) fn places(&self) -> impl FnMut(usize) -> usize + '_ {
        let (Shape { rows, cols, .. }, Matching { layers, .. }) = (self.shape, &self.matching);
        let source = |order: &Option<Vec<usize>>, at: usize| order.as_ref().map_or(at, |it| it[at]);
        let (is_in_order, mut asked) = (self.is_in_order(), 0);
        move |cell| {
            asked += 1;
            if is_in_order {
                return cell;
            } else if self.fit == Fit::ActiveCells {
                return asked - 1;
            }
            let row = source(&self.matching.rows, cell / cols % rows);
            (source(layers, cell / cols / rows) * rows + row) * cols
                + source(&self.matching.cols, cell % cols)
        }
    }

    /// Puts `values` in the order of the domain's cells.
    pub(crate) fn spread(&self, values: Vec<f64>, domain: &Domain) -> Result<Vec<f64>> {
        if self.is_in_order() {
            return Ok(values);
        }
        let (mut grid, mut place) = (filled(0.0, self.shape.all_cells())?, self.places());
        active_cells(domain).for_each(|cell| grid[cell] = values[place(cell)]);
        Ok(grid)
    }
}

/// In row-major order.
pub(super) fn active_cells(domain: &Domain) -> impl Iterator<Item = usize> {
    let of_row = move |row| domain.spans(row).flatten().map(move |col| row * domain.cols() + col);
    (0..domain.rows()).flat_map(of_row)
}

/// A cell, for a message.
pub(super) fn place(cell: usize, domain: &Domain) -> String {
    let (row, col, rows) = (cell / domain.cols(), cell % domain.cols(), domain.layer_rows());
    let layer = if domain.is_volume() { format!("layer {}, ", row / rows) } else { String::new() };
    format!("the active cell at {layer}row {}, column {col}", row % rows)
}
