//! Why a command ended early, and the exit code that says so.

use std::fmt::Display;

use crate::terminal;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The flags or the files are at fault. Exit code 2.
    BadInput(String),
    /// The request was sound, but could not be met. Exit code 1.
    Failed(String),
    /// Whoever reads standard output has seen enough, as `head` does. Silent, with exit code 0.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn bad_input(cause: impl Display) -> Self {
        Self::BadInput(cause.to_string())
    }

    pub(crate) fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }

    /// Tells the user, and gives the exit code.
    pub(crate) fn report(self) -> u8 {
        let (message, code) = match self {
            Self::BadInput(message) => (message, 2),
            Self::Failed(message) => (message, 1),
            Self::ClosedPipe => return 0,
        };
        terminal::note(format_args!("error: {message}"));
        code
    }
}

impl From<perix_core::Error> for Failure {
    fn from(error: perix_core::Error) -> Self {
        if error.is_bad_input() { Self::bad_input(error) } else { Self::failed(error) }
    }
}
