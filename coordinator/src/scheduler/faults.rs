//! Workers that die, freeze, fail or lie, and the tasks that may be to blame.

use std::time::Duration;

use super::{Action, LeaseId, SILENCE, Scheduler, TaskId, WorkerId};

/// A job fails when this many workers have come to grief on one of its tasks. The last try has a
/// worker to itself, so that a task is never failed for what its neighbour did.
pub(super) const STRIKES: u32 = 3;

/// Why a worker is gone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Loss {
    /// It said goodbye, or the coordinator is stopping.
    Left,
    /// Its stream ended.
    Disconnected,
    /// Its heartbeats stopped.
    Silent,
    /// It returned a wrong outcome, or broke the protocol.
    Faulty(String),
}

impl Scheduler {
    /// Forgets a worker, and reissues its tasks.
    pub fn remove_worker(&mut self, now: Duration, id: WorkerId, loss: Loss) {
        let Some(worker) = self.workers.remove(now, id) else { return };
        let died = matches!(loss, Loss::Disconnected | Loss::Silent);
        self.totals.workers_lost += u64::from(loss != Loss::Left);
        self.actions.push(Action::Dismiss(id, loss));
        let leases: Vec<_> = worker.leases.iter().filter_map(|id| self.close(now, *id)).collect();
        let mut doomed = Vec::new();
        for lease in leases.into_iter().filter(|lease| !lease.revoked) {
            if died && let Some(job) = self.jobs.get_mut(&lease.task.job) {
                job.slots[lease.task.number].suspect = true;
            }
            if self.requeue(lease.task, died && lease.started.is_some()) {
                doomed.push(lease.task);
            }
        }
        for task in doomed {
            self.fail(now, task, "its worker died or froze, perhaps for lack of memory");
        }
        self.dispatch(now);
    }

    /// Takes the answer that a revoked lease's task was abandoned.
    pub fn on_dropped(&mut self, now: Duration, worker: WorkerId, lease: LeaseId) {
        if self.leases.get(&lease).is_some_and(|lease| !lease.revoked) {
            let fault = "it dropped a task that was still needed".to_owned();
            self.remove_worker(now, worker, Loss::Faulty(fault));
        } else if self.answer(now, worker, lease).is_some() {
            self.dispatch(now);
        }
    }

    /// Takes the answer that a task could not be run.
    pub fn on_failure(&mut self, now: Duration, worker: WorkerId, lease: LeaseId, cause: &str) {
        let Some(lease) = self.answer(now, worker, lease) else { return };
        if !lease.revoked && self.requeue(lease.task, true) {
            self.fail(now, lease.task, cause);
        }
        self.dispatch(now);
    }

    /// Drops the worker whose outcome failed [`Action::Verify`], and reissues the task.
    pub fn on_rejected(&mut self, now: Duration, worker: WorkerId, task: TaskId, cause: &str) {
        self.totals.wrong_outcomes += 1;
        self.remove_worker(now, worker, Loss::Faulty(cause.to_owned()));
        if self.requeue(task, true) {
            self.fail(now, task, cause);
        }
        self.dispatch(now);
    }

    pub(super) fn drop_silent_workers(&mut self, now: Duration) {
        // If the coordinator itself stood still, the heartbeats are waiting to be read.
        let stalled = now.saturating_sub(self.last_tick) > SILENCE / 3;
        self.last_tick = now;
        let limit = if stalled { Duration::ZERO } else { SILENCE };
        let silent: Vec<_> = (self.workers.iter())
            .filter(|(_, worker)| now.saturating_sub(worker.heard_at) > limit)
            .map(|(id, _)| id)
            .collect();
        for worker in silent {
            if stalled {
                self.workers.hear(worker, now);
            } else {
                self.remove_worker(now, worker, Loss::Silent);
            }
        }
    }

    /// Queues a task again, unless a copy is still out. Says whether that was its last strike.
    pub(super) fn requeue(&mut self, task: TaskId, strike: bool) -> bool {
        let Some(job) = self.jobs.get_mut(&task.job) else { return false };
        let slot = &mut job.slots[task.number];
        slot.strikes += u32::from(strike);
        if slot.leases.is_empty() {
            job.pending.insert(task.number);
            self.totals.reissued += 1;
        }
        strike && slot.alone
    }

    pub(super) fn fail(&mut self, now: Duration, task: TaskId, cause: &str) {
        let message = format!("a task failed {STRIKES} times; the last time, {cause}");
        self.actions.push(Action::Fail(task.job, message));
        self.remove_job(now, task.job);
    }
}
