//! Why a coordinator does not start.

use std::io;
use std::path::PathBuf;

use perix_proto::KeyError;

use crate::StoreError;

/// Why a coordinator did not start, or its keys were not made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{address:?} is not an address to listen on ({cause}); give HOST:PORT")]
    BadAddress { address: String, cause: io::Error },
    #[error(
        "other machines can reach {0}, so it needs --key (`perix keys DIR` makes one), or --insecure to let anyone in"
    )]
    Exposed(String),
    #[error("cannot listen on {address}: {cause}; choose another address or port")]
    Listen { address: String, cause: io::Error },
    #[error(transparent)]
    Key(#[from] KeyError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{0:?} exists, and new keys would lock its cluster out; choose another directory")]
    KeysExist(PathBuf),
    #[error("cannot write {path:?}: {cause}")]
    KeysUnwritable { path: PathBuf, cause: io::Error },
    #[error("cannot {what}: {cause}")]
    System { what: &'static str, cause: String },
}

impl Error {
    /// Whether the settings are at fault, rather than the store or the machine.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Listen { .. } | Self::Store(_) | Self::System { .. })
    }

    pub(crate) fn system<E: ToString>(what: &'static str) -> impl Fn(E) -> Self {
        move |cause| Self::System { what, cause: cause.to_string() }
    }
}
