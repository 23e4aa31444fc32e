//! Chooses the next task, and the worker for it.
//!
//! The job that has had the least thread time goes first, to the least loaded worker. Short tasks
//! are sent ahead, to hide the network's delay. At a generation's end, idle threads take over the
//! tasks that wait elsewhere, and copy those that are overdue.

use std::time::Duration;

use super::faults::STRIKES;
use super::state::{Job, Worker};
use super::{JobId, Scheduler, TaskId, WorkerId};

/// About this much work waits at each thread.
const PREFETCH: Duration = Duration::from_millis(6);
const MAX_PREFETCH_DEPTH: usize = 8;

/// Tasks this quick are always sent ahead, and others only before a generation's last few.
const QUICK_TASK: Duration = Duration::from_millis(8);
const LAST_TASKS_PER_THREAD: usize = 4;

/// Beside tasks this long a round trip is nothing, and one sent ahead would hold other jobs up.
const LONG_TASK: Duration = Duration::from_millis(100);

/// The longest that a thread is kept free for a job that is between generations.
const MAX_HOLD: Duration = Duration::from_millis(500);

/// A task is overdue after this many times its job's usual task, and never before the minimum.
const OVERDUE_FACTOR: u32 = 3;
const MIN_OVERDUE: Duration = Duration::from_millis(100);
const FIRST_OVERDUE: Duration = Duration::from_secs(1);

impl Scheduler {
    pub(super) fn dispatch(&mut self, now: Duration) {
        while let Some((task, worker)) = self.next_pending(now).or_else(|| self.take_over()) {
            self.lend(now, task, worker);
        }
    }

    /// If the task that is next has to wait, so do all others, or they would starve it.
    fn next_pending(&self, now: Duration) -> Option<(TaskId, WorkerId)> {
        let waiting = self.jobs.iter().filter_map(|(&id, job)| {
            let number = *job.pending.first()?;
            Some((id, job, number, self.worker_for(job, number)?))
        });
        let (id, job, number, (worker_id, worker)) = waiting.min_by_key(|it| it.1.usage)?;
        let slot = &job.slots[number];
        let kept = self.threads_kept_from(job, now);
        let fits = if slot.strikes + 1 >= STRIKES {
            worker.leases.is_empty()
        } else if slot.suspect || kept > 0 {
            self.workers.free_threads > kept && has_room(worker, 0)
        } else {
            has_room(worker, if self.sends_ahead(job) { prefetch_depth(job) } else { 0 })
        };
        fits.then_some((TaskId { job: id, number }, worker_id))
    }

    /// A generation's longest tasks come first, so that its threads end together. Sending ahead
    /// spoils that order, which near the end costs more than the round trips that it saves.
    fn sends_ahead(&self, job: &Job) -> bool {
        let is_quick = job.task_time.is_some_and(|time| time < QUICK_TASK);
        let is_near_end = self.pending_tasks() <= LAST_TASKS_PER_THREAD * self.workers.threads;
        self.tasks_are_alike() && (is_quick || !is_near_end)
    }

    /// If not, none is sent ahead: a short task that waits behind a long one stalls its generation.
    fn tasks_are_alike(&self) -> bool {
        let times = || self.jobs.values().filter_map(|job| job.task_time);
        times().max() <= times().min().map(|shortest| (4 * shortest).max(QUICK_TASK))
    }

    /// A job of quick generations has nothing to offer between them. If a job of long tasks took
    /// its threads each time, it would get one generation for each long task, far below its share.
    fn threads_kept_from(&self, taker: &Job, now: Duration) -> usize {
        let Some(task_time) = taker.task_time.filter(|time| *time > PREFETCH) else { return 0 };
        let hold = (task_time / 2).min(MAX_HOLD);
        let share = self.workers.threads.div_ceil(self.jobs.len());
        (self.jobs.values())
            .filter(|job| job.usage < taker.usage && now.saturating_sub(job.active_at) < hold)
            .filter(|job| job.task_time.is_some_and(|time| time < hold))
            .map(|job| share.min(job.slots.len()).saturating_sub(job.held))
            .sum()
    }

    /// Takes a task that waits behind others, for a thread that has nothing.
    fn take_over(&mut self) -> Option<(TaskId, WorkerId)> {
        let (worker, _) = self.workers.available().next().filter(|(_, w)| w.free_threads() > 0)?;
        let (lease, task) = (self.prefetched.iter())
            .map(|lease| (*lease, self.leases[lease].task))
            .find(|(_, task)| {
                let job = &self.jobs[&task.job];
                let slot = &job.slots[task.number];
                slot.leases.len() == 1
                    && slot.strikes + 1 < STRIKES
                    && job.suits(task.number, worker)
            })?;
        self.revoke(lease);
        Some((task, worker))
    }

    pub(super) fn copy_overdue_tasks(&mut self, now: Duration) {
        let ending = self.jobs.iter().filter(|(_, job)| job.pending.is_empty());
        let overdue: Vec<_> = ending.flat_map(|(id, job)| overdue_tasks(*id, job, now)).collect();
        for task in overdue {
            let job = &self.jobs[&task.job];
            let holder = self.leases[&job.slots[task.number].leases[0]].worker;
            // Where other jobs keep every thread busy, the job that is owed the most may queue.
            let is_owed = self.pending_tasks() > 0
                && self.jobs.values().all(|other| other.usage >= job.usage);
            let depth = if is_owed { MAX_PREFETCH_DEPTH + 1 } else { 0 };
            let suits = |id| id != holder && job.suits(task.number, id);
            let other = self.workers.available().find(|(id, _)| suits(*id));
            if let Some((worker, _)) = other.filter(|(_, worker)| has_room(worker, depth)) {
                self.totals.copies += 1;
                self.lend(now, task, worker);
            }
        }
    }
}

fn overdue_tasks(id: JobId, job: &Job, now: Duration) -> impl Iterator<Item = TaskId> {
    let patience = job.task_time.map_or(FIRST_OVERDUE, |time| time * OVERDUE_FACTOR);
    let patience = patience.max(MIN_OVERDUE);
    (job.slots.iter().enumerate())
        .filter(|(_, slot)| slot.leases.len() == 1 && slot.strikes + 1 < STRIKES)
        .filter(move |(_, slot)| now.saturating_sub(slot.lent_at) > patience)
        .map(move |(number, _)| TaskId { job: id, number })
}

/// The tasks that may wait for each thread.
fn prefetch_depth(job: &Job) -> usize {
    job.task_time.filter(|time| *time < LONG_TASK).map_or(0, |time| {
        ((PREFETCH.as_nanos() / time.as_nanos().max(1)) as usize).clamp(1, MAX_PREFETCH_DEPTH)
    })
}

fn has_room(worker: &Worker, depth: usize) -> bool {
    worker.leases.len() < worker.threads * (1 + depth)
}
