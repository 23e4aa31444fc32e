//! A coordinator's settings.

use std::path::PathBuf;

/// How a coordinator runs. Start from [`Config::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The directory of the store. It is made if it is missing.
    pub state: PathBuf,
    /// The `HOST:PORT` for workers and clients. Port 0 takes any free one.
    pub listen: String,
    /// The `HOST:PORT` for the status page and metrics, if any.
    pub http: Option<String>,
    /// A `coordinator.pem`, which turns on mutual TLS.
    pub key: Option<PathBuf>,
    /// Whether to listen beyond loopback with no key.
    pub insecure: bool,
    /// What it refuses.
    pub limits: Limits,
}

impl Config {
    /// Listens on the default loopback address.
    pub fn new(state: impl Into<PathBuf>) -> Self {
        Self {
            state: state.into(),
            listen: perix_proto::DEFAULT_ADDRESS.to_owned(),
            http: None,
            key: None,
            insecure: false,
            limits: Limits::default(),
        }
    }
}

/// Bounds on what clients and workers can ask of a coordinator.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The cells of one grid, active or not. The running jobs may have twice as many in all.
    pub cells: usize,
    /// The jobs that have not ended.
    pub jobs: usize,
    /// The jobs that run at once; the others are queued.
    pub running_jobs: usize,
    /// The streams that follow jobs.
    pub watchers: usize,
    /// The connected workers.
    pub workers: usize,
    /// The size of the store and its journal, if they are to stop short of a full disk.
    pub store_bytes: Option<u64>,
    /// The memory for jobs, uploads and pictures, if it is to be less than the process may have.
    pub memory_bytes: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            cells: perix_core::MAX_VOLUME_CELLS.try_into().unwrap_or(usize::MAX),
            jobs: 1000,
            running_jobs: 32,
            watchers: 1000,
            workers: 4096,
            store_bytes: None,
            memory_bytes: None,
        }
    }
}
