//! Decides which worker runs which task. It has no I/O, clock or threads: each event is a call
//! that is told the time, and what must happen next comes out as [`Action`]s.
//!
//! A *lease* lends one task to one worker. A worker starts its leases in order, as many at once
//! as it has threads, and answers each one once; so the scheduler knows what runs where without
//! being told. A lease that is no longer needed is *revoked*, but holds its place until it is
//! answered, which keeps work from piling up for a worker that has frozen.
//!
//! It is public for benchmarks only, and may change in any release.

mod dispatch;
mod faults;
mod interrupt;
#[cfg(test)]
mod invariants;
mod leases;
mod shortage;
mod state;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use bytes::Bytes;

pub use faults::Loss;
use state::{Job, Lease, Roster, Slot};
pub use state::{JobId, LeaseId, Payload, TaskId, WorkerId, WorkerLoad};

/// How often [`Scheduler::tick`] should be called.
pub const TICK: Duration = Duration::from_millis(25);

/// A worker that says nothing for this long is lost.
pub const SILENCE: Duration = Duration::from_secs(6);

/// How far a job's use of the threads may fall behind another's, and still be made up.
const MAX_CREDIT: Duration = Duration::from_secs(60);

/// What the scheduler wants done. A worker must get its messages in order.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Send the worker a job's problem.
    Introduce(WorkerId, JobId),
    /// Send the worker a task.
    Lend(WorkerId, LeaseId, JobId, Bytes),
    /// Tell the worker that a lease is not needed.
    Revoke(WorkerId, LeaseId),
    /// Tell the worker that a job has ended.
    Forget(WorkerId, JobId),
    /// End the session of a worker, which the scheduler has already forgotten.
    Dismiss(WorkerId, Loss),
    /// Check the worker's outcome, and call [`Scheduler::on_rejected`] if it is wrong.
    Verify(WorkerId, TaskId, Bytes),
    /// End a job, which the scheduler has already forgotten, with this message.
    Fail(JobId, String),
}

/// Counts since the start.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// The outcomes that were the first for their task.
    pub tasks: u64,
    /// The tasks that went back in the queue after a fault.
    pub reissued: u64,
    /// The second copies of overdue tasks.
    pub copies: u64,
    /// The running tasks that gave way to another job.
    pub interrupted: u64,
    /// The workers that died, fell silent or were dropped.
    pub workers_lost: u64,
    /// The outcomes that failed their check.
    pub wrong_outcomes: u64,
    /// The time that threads spent on leases.
    pub busy: Duration,
}

/// The workers, the running jobs' current tasks, and the leases between them.
#[derive(Default)]
pub struct Scheduler {
    workers: Roster,
    jobs: BTreeMap<JobId, Job>,
    leases: BTreeMap<LeaseId, Lease>,
    /// The leases that are needed, and queued at their workers behind others.
    prefetched: BTreeSet<LeaseId>,
    last_lease: u64,
    last_tick: Duration,
    actions: Vec<Action>,
    totals: Totals,
}

impl Scheduler {
    /// What must be done for the events so far.
    pub fn take_actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.actions)
    }

    /// Starts a job, level with the one that has had the least.
    pub fn add_job(&mut self, id: JobId) {
        let usage = self.usages_so_far(self.last_tick).min().unwrap_or_default();
        self.jobs.insert(id, Job { usage, ..Job::default() });
    }

    /// Gives a job its next generation, once every outcome of the last has been verified.
    pub fn publish(&mut self, now: Duration, id: JobId, tasks: Vec<impl Into<Payload>>) {
        let most = self.usages_so_far(now).max().unwrap_or_default();
        let Some(job) = self.jobs.get_mut(&id) else { return };
        job.usage = job.usage.max(most.saturating_sub(MAX_CREDIT));
        job.active_at = now;
        job.pending = (0..tasks.len()).collect();
        job.slots = tasks.into_iter().map(Slot::new).collect();
        self.dispatch(now);
    }

    /// Ends a job, and frees its workers.
    pub fn remove_job(&mut self, now: Duration, id: JobId) {
        let Some(job) = self.jobs.remove(&id) else { return };
        // Last first, so that no worker starts a queued task in the place of a revoked one.
        let leases: BTreeSet<_> = job.slots.into_iter().flat_map(|slot| slot.leases).collect();
        leases.into_iter().rev().for_each(|lease| self.revoke(lease));
        let holders = self.workers.forget(id);
        self.actions.extend(holders.into_iter().map(|worker| Action::Forget(worker, id)));
        self.dispatch(now);
    }

    /// Takes on a worker with at least one thread.
    pub fn add_worker(&mut self, now: Duration, threads: usize) -> WorkerId {
        let id = self.workers.add(now, threads.max(1));
        self.dispatch(now);
        id
    }

    /// Notes a sign of life.
    pub fn on_heard(&mut self, now: Duration, worker: WorkerId) {
        self.workers.hear(worker, now);
    }

    /// Takes a lease's outcome. The first for a task goes to be verified; any other is dropped.
    pub fn on_outcome(&mut self, now: Duration, worker: WorkerId, lease: LeaseId, bytes: Bytes) {
        let Some(lease) = self.answer(now, worker, lease) else { return };
        if let Some(job) = self.jobs.get_mut(&lease.task.job).filter(|_| !lease.revoked) {
            job.note_outcome(now, lease.running_for(now));
            let copies = std::mem::take(&mut job.slots[lease.task.number].leases);
            copies.into_iter().for_each(|copy| self.revoke(copy));
            self.workers.update(worker, |worker| worker.tasks_done += 1);
            self.totals.tasks += 1;
            self.actions.push(Action::Verify(worker, lease.task, bytes));
        }
        self.dispatch(now);
    }

    /// Lets time pass: drops silent workers, frees a thread for a starved job, and copies overdue tasks.
    pub fn tick(&mut self, now: Duration) {
        self.drop_silent_workers(now);
        self.fail_jobs_too_large_for_every_worker(now);
        self.interrupt_for_starved_job(now);
        self.dispatch(now);
        self.copy_overdue_tasks(now);
    }

    /// The job and the size of the task that `worker` holds this lease on.
    pub fn lease(&self, worker: WorkerId, lease: LeaseId) -> Option<(JobId, usize)> {
        let lease = self.leases.get(&lease).filter(|lease| lease.worker == worker)?;
        Some((lease.task.job, lease.task_bytes))
    }

    /// The number of workers.
    pub fn worker_count(&self) -> usize {
        self.workers.len()
    }

    /// What a worker is doing.
    pub fn worker_load(&self, worker: WorkerId) -> Option<WorkerLoad> {
        self.workers.get(worker).map(|worker| worker.load())
    }

    /// The tasks that wait for a worker.
    pub fn pending_tasks(&self) -> usize {
        self.jobs.values().map(|job| job.pending.len()).sum()
    }

    /// A clock that runs only while there is a worker.
    pub fn staffed_time(&self, now: Duration) -> Duration {
        self.workers.staffed_time(now)
    }

    /// Counts since the start.
    pub fn totals(&self) -> Totals {
        self.totals
    }
}
