//! Workers that have too little memory for a job's problem. Its tasks go to the others, and the
//! job fails if there are none.

use std::collections::BTreeSet;
use std::time::Duration;

use super::state::{Job, Worker};
use super::{Action, LeaseId, Scheduler, WorkerId};

/// Long enough for the larger workers to dial again after a restart.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(super) struct Shortage {
    workers: BTreeSet<WorkerId>,
    /// What the last of them said.
    cause: String,
    /// Since when they have been the only workers.
    since: Option<Duration>,
}

impl Job {
    pub(super) fn suits(&self, number: usize, worker: WorkerId) -> bool {
        !(self.slots[number].payload.needs_problem && self.shortage.workers.contains(&worker))
    }
}

impl Scheduler {
    /// Takes the answer that a task was not started for lack of memory. That is no fault of the task.
    pub fn on_lack_of_memory(
        &mut self,
        now: Duration,
        worker: WorkerId,
        id: LeaseId,
        cause: String,
    ) {
        let Some(lease) = self.answer(now, worker, id) else { return };
        if let Some(job) = self.jobs.get_mut(&lease.task.job).filter(|_| !lease.revoked) {
            job.shortage.workers.insert(worker);
            job.shortage.cause = cause.clone();
            // A worker that says so of any other task would get it back for ever.
            let is_failure = job.suits(lease.task.number, worker);
            if self.requeue(lease.task, is_failure) {
                self.fail(now, lease.task, &cause);
            }
        }
        self.dispatch(now);
    }

    /// The least loaded worker that can take a task.
    pub(super) fn worker_for(&self, job: &Job, number: usize) -> Option<(WorkerId, &Worker)> {
        self.workers.available().find(|(id, _)| job.suits(number, *id))
    }

    pub(super) fn fail_jobs_too_large_for_every_worker(&mut self, now: Duration) {
        let mut doomed = Vec::new();
        for (&id, job) in self.jobs.iter_mut().filter(|(_, job)| !job.shortage.workers.is_empty()) {
            let suits_none =
                |&number: &usize| self.workers.iter().all(|it| !job.suits(number, it.0));
            let is_stuck = self.workers.len() > 0 && job.pending.first().is_some_and(suits_none);
            job.shortage.since = is_stuck.then(|| job.shortage.since.unwrap_or(now));
            if job.shortage.since.is_some_and(|since| now.saturating_sub(since) > PATIENCE) {
                doomed.push((id, format!("no worker has enough memory: {}", job.shortage.cause)));
            }
        }
        for (id, message) in doomed {
            self.actions.push(Action::Fail(id, message));
            self.remove_job(now, id);
        }
    }
}
