//! Why the store cannot be read or written.

use std::path::PathBuf;

use rusqlite::ErrorCode;

/// Why the store cannot be read or written. Whatever was stored before is left as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum StoreError {
    #[error("the store {0:?} is in use by another coordinator; stop that, or use another --state")]
    InUse(PathBuf),
    #[error(
        "the store {path:?} has format {found}, from a newer Perix than this one, which reads up to format {known}; upgrade Perix"
    )]
    Newer { path: PathBuf, found: i32, known: i32 },
    #[error("the store {path:?} is damaged: {cause}; restore a backup, or use another --state")]
    Damaged { path: PathBuf, cause: String },
    #[error("the store {0:?} is full, or its disk is; delete old jobs, or make room on the disk")]
    Full(PathBuf),
    #[error("cannot use the store {path:?}: {cause}; check its disk and its permissions")]
    Disk { path: PathBuf, cause: String },
    #[error(
        "job {job} in the store {path:?} has a setting from a newer Perix than this one; upgrade Perix"
    )]
    NewerJob { path: PathBuf, job: u64 },
    #[error(
        "the disk of the store {0:?} has no room to create or upgrade it; make room on the disk"
    )]
    NoRoomToStart(PathBuf),
}

/// A fault on its way to becoming a [`StoreError`], which names the file.
pub(super) enum Fault {
    Sqlite(rusqlite::Error),
    Damaged(String),
    Newer(i32),
    NewerJob(u64),
    NoRoomToStart,
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl Fault {
    pub(crate) fn is_full(&self) -> bool {
        matches!(self, Self::Sqlite(error) if error.sqlite_error_code() == Some(ErrorCode::DiskFull))
    }

    pub(crate) fn at(self, path: impl Into<PathBuf>) -> StoreError {
        let path = path.into();
        match self {
            Self::Damaged(cause) => StoreError::Damaged { path, cause },
            Self::Newer(found) => StoreError::Newer { path, found, known: super::open::FORMAT },
            Self::NewerJob(job) => StoreError::NewerJob { path, job },
            Self::NoRoomToStart => StoreError::NoRoomToStart(path),
            Self::Sqlite(error) => match error.sqlite_error_code() {
                Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
                    StoreError::InUse(path)
                }
                Some(ErrorCode::DiskFull) => StoreError::Full(path),
                // The last two are a missing table, and a value of the wrong type.
                Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown)
                | None => StoreError::Damaged { path, cause: error.to_string() },
                Some(_) => StoreError::Disk { path, cause: error.to_string() },
            },
        }
    }
}
