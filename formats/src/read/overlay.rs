//! Reads a file that goes with a domain: weights, or labels.

use std::path::Path;

use perix_core::Domain;

use super::active::number;
use super::align::{align, expect_fit};
use super::census::is_marker;
use super::domain::count_wet_levels;
use super::error::{Cause, Error, Result};
use super::sink::{Canvas, Found, Purpose, Request, Shape, Sink};
use super::{Options, format};
use crate::frame::Frame;

/// A domain with the weights from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weighted {
    /// The domain.
    pub domain: Domain,
    /// What the reader chose or skipped, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Somebody's partition of a domain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labels {
    /// Each cell's part in row-major order, with -1 in inactive cells.
    pub values: Vec<i32>,
    /// The P of a file named `NAME.part.P`; otherwise one more than the greatest label.
    pub parts: usize,
    /// What the reader chose or skipped, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Gives `domain`, which lies in `frame`, the weights in a file.
///
/// The file holds a grid of the same size, or a list with a value for each active cell.
pub fn weights(
    path: impl AsRef<Path>,
    options: &Options,
    domain: Domain,
    frame: &Frame,
) -> std::result::Result<Weighted, Error> {
    let path = path.as_ref();
    read_weights(path, options, domain, frame).map_err(|cause| Error::new(path, cause))
}

/// Reads the labels of `domain`, which lies in `frame`.
///
/// The file holds a grid of the same size, or a list with a label for each active cell, as a
/// METIS `.part.P` file does. Labels in inactive cells are ignored.
pub fn labels(
    path: impl AsRef<Path>,
    options: &Options,
    domain: &Domain,
    frame: &Frame,
) -> std::result::Result<Labels, Error> {
    let path = path.as_ref();
    read_labels(path, options, domain, frame).map_err(|cause| Error::new(path, cause))
}

fn read_weights(path: &Path, options: &Options, domain: Domain, frame: &Frame) -> Result<Weighted> {
    let request = Request { options, purpose: Purpose::Weights, domain: Some(&domain) };
    let (shape, values, mut found) = if options.wet_levels {
        count_wet_levels(path, request)?
    } else {
        gather(path, request, |value| value)?
    };
    let values = align(values, shape, &mut found, &domain, frame, request)?;
    let lacks_weight = |&cell: &usize| values[cell].is_nan() && domain.is_active(cell);
    if let Some(cell) = (0..values.len()).find(lacks_weight) {
        let place = place(cell, &domain);
        return Err(Cause::Values(format!("the weight of {place} is NaN or nodata; give it one")));
    }
    let is_doubtful =
        |&cell: &usize| values[cell] > 1e9 && is_marker(values[cell]) && domain.is_active(cell);
    if let Some(cell) = (0..values.len()).find(is_doubtful) {
        let (place, weight) = (place(cell, &domain), number(values[cell]));
        found
            .notes
            .push(format!("the weight of {place} is {weight}; does that mark a missing value?"));
    }
    Ok(Weighted { domain: domain.with_weights(&values)?, notes: found.notes })
}

/// Stand-ins for what an `i32` cannot hold. Like every negative label, they are refused.
const MISSING: i32 = i32::MIN;
const FRACTIONAL: i32 = i32::MIN + 1;

fn read_labels(path: &Path, options: &Options, domain: &Domain, frame: &Frame) -> Result<Labels> {
    let options = &options.clone().with_wet_levels(false);
    let request = Request { options, purpose: Purpose::Labels, domain: Some(domain) };
    let to_label = |value: f64| match value as i32 {
        _ if value.is_nan() => MISSING,
        _ if value.fract() != 0.0 => FRACTIONAL,
        label => label.max(FRACTIONAL + 1),
    };
    let (shape, values, mut found) = gather(path, request, to_label)?;
    let mut values = align(values, shape, &mut found, domain, frame, request)?;

    let named_parts = parts_in_name(path).filter(|parts| (1..=domain.cells()).contains(parts));
    let limit = named_parts.unwrap_or(domain.cells());
    let (mut least, mut most) = (i32::MAX, 0);
    for (cell, label) in values.iter_mut().enumerate() {
        if !domain.is_active(cell) {
            *label = -1;
        } else if usize::try_from(*label).is_ok_and(|label| label < limit) {
            (least, most) = (least.min(*label), most.max(*label));
        } else {
            let problem = match *label {
                MISSING => "has no label; is it the same mask?".into(),
                FRACTIONAL => "has a label that is not a whole number".into(),
                _ if *label < 0 => {
                    format!("has label {label}, but parts count from 0; is it the same mask?")
                }
                _ if named_parts.is_some() => {
                    format!("has label {label}, but the file's name says parts 0 to {}", limit - 1)
                }
                _ => format!(
                    "has label {}, but {limit} cells make at most parts 0 to {}",
                    number((*label).into()),
                    limit - 1
                ),
            };
            return Err(Cause::Values(format!("{} {problem}", place(cell, domain))));
        }
    }
    if least == 1 {
        found
            .notes
            .push("parts count from 0, and no cell has label 0; do yours count from 1?".into());
    }
    Ok(Labels { values, parts: named_parts.unwrap_or(most as usize + 1), notes: found.notes })
}

fn parts_in_name(path: &Path) -> Option<usize> {
    path.file_name()?.to_str()?.rsplit_once(".part.")?.1.trim_end_matches(".gz").parse().ok()
}

fn place(cell: usize, domain: &Domain) -> String {
    format!("the active cell at row {}, column {}", cell / domain.cols(), cell % domain.cols())
}

pub(super) fn gather<T: Clone + Default>(
    path: &Path,
    request: Request,
    convert: impl Fn(f64) -> T,
) -> Result<(Shape, Vec<T>, Found)> {
    let mut sink = Gather { canvas: Canvas::default(), request, convert };
    let found = format::read(path, request, &mut sink)?;
    Ok((sink.canvas.shape, sink.canvas.into_cells(), found))
}

struct Gather<'a, T, F> {
    canvas: Canvas<T>,
    request: Request<'a>,
    convert: F,
}

impl<T: Clone + Default, F: Fn(f64) -> T> Sink for Gather<'_, T, F> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        if let Some(domain) = self.request.domain {
            expect_fit(shape, domain, self.request.purpose)?;
        }
        self.canvas.start(shape)
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        self.canvas.put(first, stride, values, |cell, value| *cell = (self.convert)(value));
    }
}
