//! Everything that can go wrong between a client and its coordinator.

use perix_proto::{DialError, Invalid, Target, is_transient, plain_text};
use tonic::{Code, Status};

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no connection.
    #[error(transparent)]
    Dial(#[from] DialError),
    /// The coordinator found the request at fault, or knows no such job.
    #[error("{0}")]
    BadRequest(String),
    /// The coordinator would not, or could not: a limit, a missing key, a job with no answer.
    #[error("{0}")]
    Refused(String),
    /// The coordinator's answer makes no sense.
    #[error("the coordinator sent a bad answer: {0}")]
    BadAnswer(#[from] Invalid),
    /// The waiter left, or could not reach the coordinator to cancel the job.
    #[error(
        "stopped waiting for job {0}, which was not cancelled; if its coordinator is running, `perix cancel {0}` stops it"
    )]
    Interrupted(u64),
    /// The client's threads did not start.
    #[error("cannot start the threads: {0}")]
    Threads(std::io::Error),
}

impl Error {
    /// Whether the caller's input is at fault, rather than the cluster or the machine.
    pub fn is_bad_input(&self) -> bool {
        use DialError::{BadAddress, Key};
        matches!(self, Self::BadRequest(_) | Self::Dial(BadAddress(_) | Key(_)))
    }

    pub(crate) fn is_unreachable(&self) -> bool {
        matches!(self, Self::Dial(DialError::Unreachable { .. }))
    }

    pub(crate) fn from_status(target: &Target, status: &Status) -> Self {
        let message = plain_text(status.message(), 2000);
        match status.code() {
            _ if is_transient(status) => target.explain(status).into(),
            Code::InvalidArgument | Code::NotFound => Self::BadRequest(message),
            Code::Unimplemented => Self::Refused(format!(
                "the server at {} is not a Perix coordinator, or is too old for this call",
                target.address()
            )),
            _ => Self::Refused(message),
        }
    }
}
