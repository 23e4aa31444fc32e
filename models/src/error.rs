//! Why there is no layout.

use std::io;
use std::path::PathBuf;

use perix_formats::write;

use crate::Model;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a layout was not found, read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{0}")]
    BadInput(String),
    #[error("{}: line {line}: {cause}", path.display())]
    Malformed { path: PathBuf, line: usize, cause: String },
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("found no layout that {} accepts for {ranks} ranks{}", model.title(), hint(nearest))]
    NoLayout { model: Model, ranks: String, nearest: Vec<usize> },
    #[error("the search was cancelled")]
    Cancelled,
    #[error(transparent)]
    Write(#[from] write::Error),
    #[error(transparent)]
    Core(#[from] perix_core::Error),
}

impl Error {
    /// Whether the caller's input is at fault, rather than the search.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::NoLayout { .. } | Self::Cancelled)
    }
}

pub(crate) fn bad_input<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::BadInput(cause.into()))
}

fn hint(nearest: &[usize]) -> String {
    match nearest {
        [] => ", nor for any other count: the grid cannot hold its tiles".into(),
        [only] => format!("; the nearest count that has one is {only}"),
        [below, above, ..] => format!("; the nearest counts that have one are {below} and {above}"),
    }
}
