//! The crates' errors as Python's ordinary exceptions.

use std::io;

use perix_formats::{read, write};
use pyo3::exceptions::{PyConnectionError, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// An error that Python has an exception for.
pub(crate) trait Raise {
    fn raise(self) -> PyErr;
}

/// `?` for the errors of other crates.
pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Raise> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(Raise::raise)
    }
}

fn by_blame(is_bad_input: bool, message: String) -> PyErr {
    if is_bad_input { PyValueError::new_err(message) } else { PyRuntimeError::new_err(message) }
}

impl Raise for perix_core::Error {
    fn raise(self) -> PyErr {
        match self {
            Self::OutOfMemory { .. } => PyMemoryError::new_err(self.to_string()),
            _ => by_blame(self.is_bad_input(), self.to_string()),
        }
    }
}

impl Raise for perix_client::Error {
    fn raise(self) -> PyErr {
        let message = with_keywords(&self.to_string());
        match self {
            Self::Dial(_) if !self.is_bad_input() => PyConnectionError::new_err(message),
            _ => by_blame(self.is_bad_input(), message),
        }
    }
}

impl Raise for read::Error {
    fn raise(self) -> PyErr {
        let message = with_keywords(&self.to_string());
        match self.reason() {
            read::Cause::Io(cause) => io::Error::new(cause.kind(), message).into(),
            read::Cause::OutOfMemory(_) => PyMemoryError::new_err(message),
            _ => PyValueError::new_err(message),
        }
    }
}

impl Raise for write::Error {
    fn raise(self) -> PyErr {
        match &self {
            Self::Unwritable { cause, .. } => io::Error::new(cause.kind(), self.to_string()).into(),
            _ => PyValueError::new_err(self.to_string()),
        }
    }
}

impl Raise for read::BadRule {
    fn raise(self) -> PyErr {
        PyValueError::new_err(self.to_string())
    }
}

impl Raise for serde_json::Error {
    fn raise(self) -> PyErr {
        PyRuntimeError::new_err(self.to_string())
    }
}

/// Respells the flags in a message as keywords: `--weights-level 2` as `weights_level=2`.
pub(crate) fn with_keywords(advice: &str) -> String {
    let advice = advice.replace("--3d", "volume=True");
    let mut pieces = advice.split(" --");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(piece.len());
        let (flag, rest) = piece.split_at(end);
        let next = rest.strip_prefix(' ').unwrap_or_default();
        let (word, after) = next.split_at(next.find([' ', ',', ';']).unwrap_or(next.len()));
        let starts = |test: fn(char) -> bool| word.starts_with(test);
        let keyword = flag.replace('-', "_");
        text += &match flag {
            "" => format!(" --{piece}"),
            "by-index" | "wet-levels" | "fill-inactive" => format!(" {keyword}=True{rest}"),
            _ if ["x", "y", "point", "comma"].contains(&word)
                || (word.contains('x') && starts(|c| c.is_ascii_digit())) =>
            {
                format!(" {keyword}='{word}'{after}")
            }
            _ if starts(|c| c == '\'' || c.is_ascii_uppercase() || c.is_ascii_digit()) => {
                format!(" {keyword}={next}")
            }
            _ => format!(" {keyword}={rest}"),
        };
    }
    text
}
