//! Frees a thread for a job of short tasks that waits while long ones hold them all.
//!
//! An interrupted task starts again from nothing, so each gives way once at most.

use std::time::Duration;

use super::state::{Job, Lease};
use super::{LeaseId, Scheduler};

/// How long a job waits for a thread before it takes one. A job whose own tasks are longer waits on.
const PATIENCE: Duration = Duration::from_millis(500);

impl Scheduler {
    pub(super) fn interrupt_for_starved_job(&mut self, now: Duration) {
        if self.workers.free_threads > 0 {
            return;
        }
        let starved = self.jobs.iter().filter(|(_, job)| self.is_starved(job, now));
        let Some((&starved, job)) = starved.min_by_key(|(_, job)| job.usage) else { return };
        let yielding = self.leases.iter().filter(|(_, lease)| self.can_yield(lease, job, now));
        let Some((&id, lease)) = yielding.min_by_key(|(_, lease)| lease.running_for(now)) else {
            return;
        };
        let (task, ran) = (lease.task, lease.running_for(now));

        // A task that was sent ahead would take the thread, or may be the starved job's own.
        self.prefetched.clone().into_iter().rev().for_each(|waiting| self.recall(waiting));
        self.recall(id);
        self.totals.interrupted += 1;
        self.jobs.entry(starved).and_modify(|job| job.active_at = now);
        self.jobs.entry(task.job).and_modify(|job| {
            job.slots[task.number].was_interrupted = true;
            // Known to be long, its tasks leave the thread alone between the other's generations.
            job.task_time = job.task_time.max(Some(ran));
        });
    }

    fn is_starved(&self, job: &Job, now: Duration) -> bool {
        let leases = || job.slots.iter().flat_map(|slot| &slot.leases);
        now.saturating_sub(job.active_at) > PATIENCE
            && job.task_time.is_none_or(|time| time < PATIENCE)
            && (!job.pending.is_empty() || leases().next().is_some())
            && leases().all(|lease| self.prefetched.contains(lease))
    }

    fn can_yield(&self, lease: &Lease, starved: &Job, now: Duration) -> bool {
        let ran = lease.running_for(now);
        self.jobs.get(&lease.task.job).is_some_and(|job| {
            let slot = || &job.slots[lease.task.number];
            !lease.revoked
                && ran > PATIENCE
                && (job.usage + ran).saturating_sub(lease.deposit) > starved.usage
                && !(slot().was_interrupted || slot().alone)
        })
    }

    /// Revokes a lease whose task is still needed.
    fn recall(&mut self, id: LeaseId) {
        let task = self.leases[&id].task;
        self.revoke(id);
        if let Some(job) = self.jobs.get_mut(&task.job)
            && job.slots[task.number].leases.is_empty()
        {
            job.pending.insert(task.number);
        }
    }
}
