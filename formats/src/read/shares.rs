//! Reads each part's share of the load from a file.

use std::path::Path;

use super::Options;
use super::error::{Cause, Error};
use super::sink::{Purpose, Request};
use super::weights::gather;

/// The shares in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shares {
    /// One for each part.
    pub values: Vec<f64>,
    /// What the reader chose or skipped, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Reads a list of shares: text with one line or one column of numbers, or a `.npy`.
///
/// It fails if the file cannot be read, or holds anything else.
pub fn shares(path: impl AsRef<Path>, options: &Options) -> Result<Shares, Error> {
    let (path, request) =
        (path.as_ref(), Request { options, purpose: Purpose::Shares, domain: None });
    let read = gather(path, request).and_then(|(shape, values, found)| {
        let (rows, cols) = (shape.layers * shape.rows, shape.cols);
        if rows > 1 && cols > 1 {
            let comma = if cols == 2 { ", and if commas are decimal, add --decimal comma" } else { "" };
            return Err(Cause::Values(format!(
                "it has {rows} rows of {cols} values; put the shares in one row or one column{comma}"
            )));
        }
        Ok(Shares { values, notes: found.notes })
    });
    read.map_err(|cause| Error::new(path, cause))
}
