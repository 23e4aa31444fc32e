//! Why a file could not be read.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A file that could not be read, and why.
#[derive(Debug, thiserror::Error)]
#[error("{}", plain(&format!("{}: {cause}", path.display())))]
pub struct Error {
    path: PathBuf,
    cause: Cause,
}

impl Error {
    pub(super) fn new(path: &Path, cause: Cause) -> Self {
        Self { path: path.to_owned(), cause }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What is wrong with it.
    pub fn reason(&self) -> &Cause {
        &self.cause
    }
}

/// What is wrong with a file. Lines count from 1; rows and columns from 0.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Cause {
    #[error("cannot read the file: {0}")]
    Io(#[from] io::Error),
    #[error("the {format} file is damaged or cut short: {detail}")]
    Damaged { format: &'static str, detail: String },
    /// The file is sound, but is not a grid of numbers in a form that can be read.
    #[error("{0}")]
    Unsupported(String),
    /// An option is needed, or asks for what the file lacks.
    #[error("{0}")]
    Choice(String),
    #[error("line {line}: {problem}")]
    Line { line: u64, problem: String },
    /// The values do not suit their use, or the domain that they go with.
    #[error("{0}")]
    Values(String),
    #[error("there is not enough memory for the {0} bytes that it calls for")]
    OutOfMemory(u64),
    #[error(transparent)]
    Grid(#[from] perix_core::Error),
}

pub(super) type Result<T> = std::result::Result<T, Cause>;

impl Cause {
    pub(super) fn unknown_format() -> Self {
        let known = "NetCDF, GeoTIFF, .npy, PNG or text";
        Self::Unsupported(format!("it is in no format that Perix reads; convert it to {known}"))
    }

    /// Says which of an input's several files is at fault.
    pub(super) fn within(self, part: &str) -> Self {
        match self {
            Self::OutOfMemory(_) => self,
            Self::Io(error) => Self::Io(io::Error::new(error.kind(), format!("{part}: {error}"))),
            Self::Choice(problem) => Self::Choice(format!("{part}: {problem}")),
            other => Self::Unsupported(format!("{part}: {other}")),
        }
    }

    pub(super) fn not_numbers(dtype: &str) -> Self {
        let dtype = quoted(dtype);
        Self::Unsupported(format!(
            "the array's type is {dtype}; save it as booleans, integers or floats"
        ))
    }

    pub(super) fn damaged(format: &'static str, detail: impl Display) -> Self {
        Self::Damaged { format, detail: shorten(&detail.to_string(), 300) }
    }
}

/// Escapes control characters, so that a name from a file cannot drive a terminal.
pub(super) fn plain(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || reorders(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// Text from a file, short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    format!("'{}'", shorten(text, 60))
}

/// Arrays to choose from, each with its shape.
pub(super) fn listed(arrays: Vec<(&str, Vec<u64>)>) -> String {
    const MOST: usize = 40;
    let describe = |(name, sizes): &(&str, Vec<u64>)| {
        let sizes: Vec<_> = sizes.iter().map(u64::to_string).collect();
        format!("{} ({})", quoted(name), sizes.join("x"))
    };
    let mut listed: Vec<_> = arrays.iter().take(MOST).map(describe).collect();
    if arrays.len() > MOST {
        listed.push(format!("and {} more", arrays.len() - MOST));
    }
    listed.join(", ")
}

fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
