//! The other files that an input is read from, which no output may replace.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::{metaimage, nrrd, slices};
use crate::read::error::Result;
use crate::read::source::Source;

/// The slices in a folder, or the data files that a header names.
pub(crate) fn companions(path: &Path) -> Vec<PathBuf> {
    let of_header = || -> Result<Vec<PathBuf>> {
        let mut source = Source::open(path)?;
        Ok(match source.fill_buf()? {
            start if start.starts_with(nrrd::SIGNATURE) => nrrd::header(&mut source)?.1,
            start if metaimage::is_metaimage(start) => metaimage::header(&mut source)?.1,
            _ => Vec::new(),
        })
    };
    // A pipe can be read only once.
    let listed = if path.is_file() { of_header() } else { slices::list(path, &mut Vec::new()) };
    listed.unwrap_or_default()
}
