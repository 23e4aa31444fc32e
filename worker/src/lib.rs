//! The worker daemon of a Perix cluster: it dials the coordinator, runs its tasks, and dials again
//! whenever the connection breaks.
//!
//! ```no_run
//! use perix_core::Cancel;
//! use perix_worker::Worker;
//!
//! Worker::new("127.0.0.1:7374").threads(4).run(&Cancel::new())?;
//! # Ok::<(), perix_worker::Error>(())
//! ```

mod budget;
mod inbox;
mod pool;
mod session;
#[cfg(test)]
mod tests;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use perix_core::{Cancel, ENGINE_VERSION};
use perix_proto::{DialError, Key, MAX_THREADS, Role, Target, VERSION, backoff, wire};

use budget::Budget;
use inbox::Engine;
use session::Session;

/// How often the stop flag and the idle clock are looked at.
const POLL: Duration = Duration::from_millis(200);

/// Why a worker gave up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error(transparent)]
    Dial(#[from] DialError),
    #[error("the coordinator refused this worker: {0}")]
    Refused(String),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] std::io::Error),
}

impl Error {
    /// Whether the address or the key file is at fault, rather than the cluster or the machine.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Dial(DialError::BadAddress(_) | DialError::Key(_)))
    }
}

/// A worker's settings.
#[derive(Clone, Debug)]
#[must_use]
pub struct Worker {
    coordinator: String,
    key: Option<PathBuf>,
    name: Option<String>,
    threads: Option<NonZero<usize>>,
    idle_timeout: Option<Duration>,
    engine: Engine,
}

impl Worker {
    /// A worker for the coordinator at `HOST:PORT`.
    pub fn new(coordinator: impl Into<String>) -> Self {
        let (coordinator, engine) = (coordinator.into(), inbox::run_task);
        Self { coordinator, key: None, name: None, threads: None, idle_timeout: None, engine }
    }

    /// Uses mutual TLS, with a `worker.pem`.
    pub fn key(self, key: Option<PathBuf>) -> Self {
        Self { key, ..self }
    }

    /// Goes by this name, in place of the machine's.
    pub fn name(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    /// Runs this many tasks at once; 0 means as many as the cgroup and the CPU affinity allow.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZero::new(threads), ..self }
    }

    /// Stops after this long without a task, whether it is connected or not.
    pub fn idle_timeout(self, idle_timeout: Option<Duration>) -> Self {
        Self { idle_timeout, ..self }
    }

    /// Works until `stop` is raised, the idle time-out passes, or the coordinator refuses it.
    pub fn run(self, stop: &Cancel) -> Result<(), Error> {
        let key = self.key.map(|path| Key::read(&path)?.expect(Role::Worker)).transpose();
        let target = Target::new(&self.coordinator, key.map_err(DialError::Key)?.as_ref())?;
        let threads = self.threads.or(std::thread::available_parallelism().ok());
        let hello = wire::Hello {
            engine_version: ENGINE_VERSION,
            version: VERSION.to_owned(),
            name: perix_proto::plain_text(&self.name.unwrap_or_else(host_name), 200),
            threads: threads.map_or(1, NonZero::get).min(MAX_THREADS) as u32,
        };
        let shift = Shift { stop, idle_timeout: self.idle_timeout, busy_at: Instant::now() };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let outcome = runtime.block_on(work(&target, &hello, self.engine, shift));
        // A name lookup that hangs must not delay the exit.
        runtime.shutdown_background();
        outcome
    }
}

async fn work(
    target: &Target,
    hello: &wire::Hello,
    engine: Engine,
    mut shift: Shift<'_>,
) -> Result<(), Error> {
    let (mut failures, budget) = (0, Arc::new(Budget::for_threads(hello.threads as usize)));
    loop {
        let opened = tokio::select! {
            opened = Session::open(target, hello) => opened,
            () = shift.end() => break,
        };
        let error = match opened {
            Ok(session) => {
                failures = 0;
                let Err(error) = session.serve(engine, &budget, &mut shift).await else { break };
                error
            }
            Err(error) => error,
        };
        if !matches!(error, Error::Dial(DialError::Unreachable { .. })) {
            return Err(error);
        }
        if failures % 100 == 0 {
            tracing::warn!(%error, "not connected; trying again");
        }
        tokio::select! {
            () = tokio::time::sleep(backoff(failures)) => failures += 1,
            () = shift.end() => break,
        }
    }
    tracing::info!(idle = !shift.stop.is_cancelled(), "worker stopped");
    Ok(())
}

/// Knows when the worker should go home.
struct Shift<'a> {
    stop: &'a Cancel,
    idle_timeout: Option<Duration>,
    busy_at: Instant,
}

impl Shift<'_> {
    fn note_work(&mut self) {
        self.busy_at = Instant::now();
    }

    fn is_over(&self) -> bool {
        self.stop.is_cancelled() || self.idle_timeout.is_some_and(|t| self.busy_at.elapsed() > t)
    }

    async fn end(&self) {
        loop {
            tokio::time::sleep(POLL).await;
            if self.is_over() {
                return;
            }
        }
    }
}

fn host_name() -> String {
    let from_kernel = std::fs::read_to_string("/proc/sys/kernel/hostname").ok();
    let from_shell = || ["HOSTNAME", "COMPUTERNAME"].iter().find_map(|v| std::env::var(v).ok());
    from_kernel.or_else(from_shell).map_or("worker".to_owned(), |name| name.trim().to_owned())
}
