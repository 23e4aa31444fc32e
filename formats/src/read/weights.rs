//! Reads the work in each cell of a domain.

use std::path::Path;

use perix_core::Domain;

use super::active::number;
use super::align::{Alignment, expect_fit, place};
use super::census::is_marker;
use super::domain::count_wet_levels;
use super::error::{Cause, Error, Result};
use super::sink::{Canvas, Found, Purpose, Request, Shape, Sink, reserve};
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

/// Gives `domain`, which lies in `frame`, the weights in a file.
///
/// The file holds a grid of the same size, or a list with a value for each active cell.
///
/// It fails where [`domain`](super::domain) could not read the file, if its cells are not those of
/// `domain`, or if an active cell has no finite weight of 0 or more.
pub fn weights(
    path: impl AsRef<Path>,
    options: &Options,
    domain: Domain,
    frame: &Frame,
) -> std::result::Result<Weighted, Error> {
    let path = path.as_ref();
    read_weights(path, options, domain, frame).map_err(|cause| Error::new(path, cause))
}

fn read_weights(path: &Path, options: &Options, domain: Domain, frame: &Frame) -> Result<Weighted> {
    let request = Request { options, purpose: Purpose::Weights, domain: Some(&domain) };
    let (shape, values, mut found) =
        if options.wet_levels { count_wet_levels(path, request)? } else { gather(path, request)? };
    let values =
        Alignment::new(shape, &mut found, &domain, frame, request)?.spread(values, &domain)?;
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
    // The domain makes a copy, and would abort if it could not.
    reserve::<u64>(values.len())?;
    Ok(Weighted { domain: domain.with_weights(&values)?, notes: found.notes })
}

/// Every value in a file.
pub(super) fn gather(path: &Path, request: Request) -> Result<(Shape, Vec<f64>, Found)> {
    let mut sink = Gather { canvas: Canvas::default(), request };
    let found = format::read(path, request, &mut sink)?;
    Ok((sink.canvas.shape, sink.canvas.into_cells(), found))
}

struct Gather<'a> {
    canvas: Canvas<f64>,
    request: Request<'a>,
}

impl Sink for Gather<'_> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        if let Some(domain) = self.request.domain {
            expect_fit(shape, domain, self.request.purpose)?;
        }
        self.canvas.start(shape)
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        self.canvas.put(first, stride, values, |cell, value| *cell = value);
    }
}
