//! What the scheduler knows about workers, jobs and leases.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use bytes::Bytes;

use super::shortage::Shortage;

/// A job's number in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct JobId(pub u64);

/// One session of a worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkerId(pub u64);

/// One task, lent to one worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LeaseId(pub u64);

/// A task of a job's current generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskId {
    /// The job.
    pub job: JobId,
    /// Its place in the generation.
    pub number: usize,
}

/// A task as a worker is sent it.
#[derive(Clone, Debug, Default)]
pub struct Payload {
    /// The encoded task.
    pub bytes: Bytes,
    /// Whether the worker must have the job's problem first.
    pub needs_problem: bool,
}

impl From<Bytes> for Payload {
    fn from(bytes: Bytes) -> Self {
        Self { bytes, needs_problem: true }
    }
}

/// What a worker is doing, and has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerLoad {
    /// The threads that have a task.
    pub running: usize,
    /// The outcomes that it was the first to return.
    pub tasks_done: u64,
    /// The time that its threads spent on leases.
    pub busy: Duration,
}

pub(super) struct Lease {
    pub worker: WorkerId,
    /// Stale once the lease is revoked, as the job may have moved on.
    pub task: TaskId,
    pub task_bytes: usize,
    /// When a thread came free for it.
    pub started: Option<Duration>,
    /// What the job was charged in advance.
    pub deposit: Duration,
    pub revoked: bool,
}

impl Lease {
    pub(crate) fn running_for(&self, now: Duration) -> Duration {
        self.started.map_or(Duration::ZERO, |started| now.saturating_sub(started))
    }
}

/// A task is pending, leased or answered; it is answered if it is neither of the others.
#[derive(Default)]
pub(super) struct Slot {
    pub payload: Payload,
    /// Those not revoked.
    pub leases: Vec<LeaseId>,
    pub lent_at: Duration,
    /// How many workers died, failed or lied while they ran it.
    pub strikes: u32,
    /// Whether a worker that held it died, perhaps before the news that it had started.
    pub suspect: bool,
    /// Whether its last lease had a worker to itself.
    pub alone: bool,
    pub was_interrupted: bool,
}

impl Slot {
    pub(crate) fn new(payload: impl Into<Payload>) -> Self {
        Self { payload: payload.into(), ..Self::default() }
    }
}

#[derive(Default)]
pub(super) struct Job {
    pub slots: Vec<Slot>,
    /// The tasks that no worker has. The lowest is the longest.
    pub pending: BTreeSet<usize>,
    /// Its leases, revoked or not.
    pub held: usize,
    /// The thread time that it has had.
    pub usage: Duration,
    /// A moving average over its tasks.
    pub task_time: Option<Duration>,
    /// When it last had an outcome, a new generation, or a thread freed for it.
    pub active_at: Duration,
    pub shortage: Shortage,
}

impl Job {
    pub(crate) fn note_outcome(&mut self, now: Duration, took: Duration) {
        self.task_time = Some(self.task_time.map_or(took, |mean| (mean * 7 + took) / 8));
        self.active_at = now;
    }
}

#[derive(Default)]
pub(super) struct Worker {
    pub threads: usize,
    /// In the order that they were sent, so the first `threads` are running.
    pub leases: Vec<LeaseId>,
    /// The jobs whose problems it has.
    pub problems: BTreeSet<JobId>,
    /// Whether it is kept for the one task that it has.
    pub isolated: bool,
    pub heard_at: Duration,
    pub tasks_done: u64,
    pub busy: Duration,
}

impl Worker {
    pub(crate) fn free_threads(&self) -> usize {
        if self.isolated { 0 } else { self.threads.saturating_sub(self.leases.len()) }
    }

    pub(crate) fn load(&self) -> WorkerLoad {
        let running = self.leases.len().min(self.threads);
        WorkerLoad { running, tasks_done: self.tasks_done, busy: self.busy }
    }

    /// Leases for each thread, in fixed point; `None` if it may take no more.
    fn rank(&self) -> Option<usize> {
        (!self.isolated).then(|| (self.leases.len() << 12) / self.threads)
    }
}

/// The workers, indexed so that no event needs a look at all of them.
#[derive(Default)]
pub(super) struct Roster {
    all: BTreeMap<WorkerId, Worker>,
    by_rank: BTreeSet<(usize, WorkerId)>,
    last_id: u64,
    pub threads: usize,
    pub free_threads: usize,
    staffed: Duration,
    staffed_since: Option<Duration>,
}

impl Roster {
    pub(crate) fn add(&mut self, now: Duration, threads: usize) -> WorkerId {
        self.last_id += 1;
        let id = WorkerId(self.last_id);
        self.all.insert(id, Worker { threads, heard_at: now, ..Worker::default() });
        self.by_rank.insert((0, id));
        self.threads += threads;
        self.free_threads += threads;
        self.staffed_since.get_or_insert(now);
        id
    }

    pub(crate) fn remove(&mut self, now: Duration, id: WorkerId) -> Option<Worker> {
        self.update(id, |worker| worker.isolated = true);
        let worker = self.all.remove(&id)?;
        self.threads -= worker.threads;
        if self.all.is_empty() {
            self.staffed = self.staffed_time(now);
            self.staffed_since = None;
        }
        Some(worker)
    }

    /// Changes a worker, and keeps the index true.
    pub(crate) fn update<T>(
        &mut self,
        id: WorkerId,
        change: impl FnOnce(&mut Worker) -> T,
    ) -> Option<T> {
        let worker = self.all.get_mut(&id)?;
        let (old_rank, old_free) = (worker.rank(), worker.free_threads());
        let output = change(worker);
        self.free_threads = self.free_threads + worker.free_threads() - old_free;
        if worker.rank() != old_rank {
            old_rank.map(|rank| self.by_rank.remove(&(rank, id)));
            self.by_rank.extend(worker.rank().map(|rank| (rank, id)));
        }
        Some(output)
    }

    pub(crate) fn hear(&mut self, id: WorkerId, now: Duration) {
        self.all.entry(id).and_modify(|worker| worker.heard_at = now);
    }

    /// The workers that had the job's problem.
    pub(crate) fn forget(&mut self, job: JobId) -> Vec<WorkerId> {
        let had =
            |(id, worker): (&WorkerId, &mut Worker)| worker.problems.remove(&job).then_some(*id);
        self.all.iter_mut().filter_map(had).collect()
    }

    pub(crate) fn get(&self, id: WorkerId) -> Option<&Worker> {
        self.all.get(&id)
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (WorkerId, &Worker)> {
        self.all.iter().map(|(id, worker)| (*id, worker))
    }

    /// Those that may take a task, least loaded first.
    pub(crate) fn available(&self) -> impl Iterator<Item = (WorkerId, &Worker)> {
        self.by_rank.iter().map(|(_, id)| (*id, &self.all[id]))
    }

    pub(crate) fn staffed_time(&self, now: Duration) -> Duration {
        self.staffed + self.staffed_since.map_or(Duration::ZERO, |since| now.saturating_sub(since))
    }
}
