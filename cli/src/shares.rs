//! The values of `--shares`: lists of numbers, or files that hold them.

use std::path::{Path, PathBuf};

use perix_formats::read::{self, Decimal};

use crate::failure::{Failure, Result};
use crate::input::tell;

/// The numbers, if `given` is a list and not a file's name.
pub(crate) fn listed(given: &Path) -> Option<Vec<f64>> {
    given.to_str()?.split(',').map(|share| share.trim().parse().ok()).collect()
}

/// The shares of every use of the flag, in order.
pub(crate) fn read(given: &[PathBuf], decimal: Option<Decimal>) -> Result<Vec<f64>> {
    let read = |given: &PathBuf| listed(given).map_or_else(|| in_file(given, decimal), Ok);
    Ok(given.iter().map(read).collect::<Result<Vec<_>>>()?.concat())
}

fn in_file(path: &Path, decimal: Option<Decimal>) -> Result<Vec<f64>> {
    if !path.exists() {
        return Err(Failure::BadInput(format!(
            "--shares {:?} is neither a list of numbers, such as 1,2,2, nor a file",
            path.to_string_lossy()
        )));
    }
    let options = read::Options::default().with_decimal(decimal);
    let shares = read::shares(path, &options).map_err(Failure::bad_input)?;
    tell(path, &shares.notes);
    Ok(shares.values)
}
