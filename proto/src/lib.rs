//! The gRPC protocol of a Perix cluster: the generated code, checked conversions to and from the
//! types of `perix-core`, and what every side needs to make a connection.

mod convert;
mod dial;
mod job;
mod key;
mod labels;
mod mask_runs;
mod pieces;
mod problem;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use dial::{DEFAULT_ADDRESS, DialError, Target, backoff, is_transient};
pub use key::{Key, KeyError, Role};
#[doc(hidden)]
pub use labels::{decode_answer, encode_answer};
pub use labels::{decode_labels, encode_labels};
pub use pieces::{PIECE_BYTES, pieces, slices};
#[doc(hidden)]
pub use problem::encode_whole_problem;
pub use problem::{ProblemReader, decode_problem, encode_problem};
pub use text::{panic_text, plain_text};

/// The messages and services of `perix.proto` and `worker.proto`, as release 0.1.0 had them. They
/// never change, and every later coordinator serves them. For later settings and figures, use
/// `perix-client`.
#[allow(missing_docs, clippy::large_enum_variant, reason = "generated")]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/v1/perix.v1.rs"));
}

/// The whole protocol, for Perix's own crates. It may change in any release.
#[doc(hidden)]
#[allow(missing_docs, clippy::large_enum_variant, reason = "generated")]
pub mod wire {
    pub use crate::v1::*;
    include!(concat!(env!("OUT_DIR"), "/wire/perix.v1.rs"));
}

/// The encoded descriptors of both files, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// This release of Perix.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The most threads that one worker may have.
pub const MAX_THREADS: usize = 1024;

/// The most bytes that a client may keep with a job.
pub const MAX_ATTACHMENT_BYTES: usize = 64 << 20;

/// Why a message was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// It describes a problem or options that are not valid.
    #[error(transparent)]
    Problem(#[from] perix_core::Error),
    /// It breaks the protocol.
    #[error("{0}")]
    Message(String),
    /// It has a setting that a later release added.
    #[error("the job has a setting that Perix {VERSION} does not know")]
    UnknownSetting,
}

impl Invalid {
    pub(crate) fn message(text: impl Into<String>) -> Self {
        Self::Message(text.into())
    }
}

impl From<Invalid> for tonic::Status {
    fn from(error: Invalid) -> Self {
        match error {
            Invalid::UnknownSetting => {
                Self::unimplemented(format!("{error}; upgrade the coordinator"))
            }
            _ => Self::invalid_argument(error.to_string()),
        }
    }
}
