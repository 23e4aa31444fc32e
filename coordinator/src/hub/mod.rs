//! What the services, the routes and the jobs' threads share.
//!
//! One lock guards the scheduler, the workers' links and the jobs that have not ended. Nothing
//! slow happens under it: searches run on their jobs' threads, and the store has its own.

mod jobs;
mod queue;
mod snapshots;
mod unended;
mod workers;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

pub(crate) use jobs::{SharedProblem, View};
pub(crate) use snapshots::Census;
pub(crate) use workers::{Outgoing, Session};

use crate::Limits;
use crate::memory::Ledger;
use crate::runner::Event;
use crate::scheduler::{Action, JobId, Scheduler, WorkerId};
use crate::store::Store;

pub(crate) struct Hub {
    pub store: Store,
    pub limits: Limits,
    pub memory: Ledger,
    /// Raised when the coordinator begins to stop.
    pub stopping: CancellationToken,
    /// A permit for each stream that follows a job.
    pub watchers: Arc<Semaphore>,
    state: Mutex<State>,
    started: Instant,
}

#[derive(Default)]
struct State {
    scheduler: Scheduler,
    links: BTreeMap<WorkerId, workers::Link>,
    jobs: BTreeMap<JobId, jobs::LiveJob>,
    /// The jobs that ended since the start, by the name of their state.
    ended: BTreeMap<String, u64>,
}

impl Hub {
    pub(crate) fn new(store: Store, limits: Limits) -> Self {
        Self {
            store,
            limits,
            memory: Ledger::new(limits.memory_bytes),
            stopping: CancellationToken::new(),
            watchers: Arc::new(Semaphore::new(limits.watchers.min(Semaphore::MAX_PERMITS))),
            state: Mutex::default(),
            started: Instant::now(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells the scheduler of an event at the present time, and does what it asks.
    pub(crate) fn schedule<T>(&self, event: impl FnOnce(&mut Scheduler, Duration) -> T) -> T {
        self.change(|state, now| event(&mut state.scheduler, now))
    }

    fn change<T>(&self, change: impl FnOnce(&mut State, Duration) -> T) -> T {
        let mut state = self.lock();
        let output = change(&mut state, self.started.elapsed());
        for action in state.scheduler.take_actions() {
            state.perform(action);
        }
        output
    }

    /// Runs `work`, which may use the store or take long, off the asynchronous threads. It runs to
    /// its end even if the caller goes away.
    pub(crate) async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Arc<Self>) -> T + Send + 'static,
    ) -> T {
        let hub = Arc::clone(self);
        match tokio::task::spawn_blocking(move || work(&hub)).await {
            Ok(output) => output,
            Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
            // The runtime is shutting down, and is about to drop the caller too.
            Err(_) => std::future::pending().await,
        }
    }
}

impl State {
    fn perform(&mut self, action: Action) {
        match action {
            Action::Introduce(worker, job) => {
                if let Some(problem) = self.jobs.get(&job).and_then(|job| job.problem.clone()) {
                    self.send(worker, Outgoing::Problem(job, problem));
                }
            }
            Action::Lend(worker, lease, job, task) => {
                self.send(worker, Outgoing::Task(lease, job, task));
            }
            Action::Revoke(worker, lease) => self.send(worker, Outgoing::Revoke(lease)),
            Action::Forget(worker, job) => self.send(worker, Outgoing::Forget(job)),
            Action::Dismiss(worker, loss) => self.dismiss(worker, loss),
            Action::Verify(worker, task, bytes) => {
                let time = self.links.get(&worker).map(|link| link.last_cpu_time);
                self.tell(task.job, Event::Outcome(worker, task, bytes, time.unwrap_or_default()));
            }
            Action::Fail(job, message) => self.tell(job, Event::Fail(message)),
        }
    }
}

pub(crate) fn unix_ms() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64)
}
