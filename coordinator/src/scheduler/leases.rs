//! A lease's life: lent, perhaps revoked, and closed.

use std::collections::BTreeMap;
use std::time::Duration;

use super::faults::STRIKES;
use super::state::Lease;
use super::{Action, LeaseId, Loss, Scheduler, TaskId, WorkerId};

/// What a task is taken to cost until one of its job has been timed.
const FIRST_DEPOSIT: Duration = Duration::from_millis(100);

impl Scheduler {
    pub(super) fn lend(&mut self, now: Duration, task: TaskId, worker_id: WorkerId) {
        let Some(job) = self.jobs.get_mut(&task.job) else { return };
        self.last_lease += 1;
        let id = LeaseId(self.last_lease);
        let slot = &mut job.slots[task.number];
        slot.alone = slot.strikes + 1 >= STRIKES;
        let Some((starts, is_new)) = self.workers.update(worker_id, |worker| {
            worker.leases.push(id);
            worker.isolated = slot.alone;
            let is_new = slot.payload.needs_problem && worker.problems.insert(task.job);
            (worker.leases.len() <= worker.threads, is_new)
        }) else {
            return;
        };
        slot.leases.push(id);
        slot.lent_at = now;
        let deposit = job.task_time.unwrap_or(FIRST_DEPOSIT);
        job.pending.remove(&task.number);
        job.usage += deposit;
        job.held += 1;
        let (started, task_bytes) = (starts.then_some(now), slot.payload.bytes.len());
        let lease = Lease { worker: worker_id, task, task_bytes, started, deposit, revoked: false };
        self.leases.insert(id, lease);
        if !starts {
            self.prefetched.insert(id);
        }
        if is_new {
            self.actions.push(Action::Introduce(worker_id, task.job));
        }
        self.actions.push(Action::Lend(worker_id, id, task.job, slot.payload.bytes.clone()));
    }

    /// Each job's usage, less what it was charged for time yet to come. A job that was levelled
    /// with such charges would wait for the long tasks that they stand for.
    pub(super) fn usages_so_far(&self, now: Duration) -> impl Iterator<Item = Duration> + use<> {
        let mut usages: BTreeMap<_, _> =
            self.jobs.iter().map(|(id, job)| (*id, job.usage)).collect();
        for lease in self.leases.values() {
            let unspent = lease.deposit.saturating_sub(lease.running_for(now));
            usages.entry(lease.task.job).and_modify(|usage| *usage = usage.saturating_sub(unspent));
        }
        usages.into_values()
    }

    pub(super) fn revoke(&mut self, id: LeaseId) {
        let Some(lease) = self.leases.get_mut(&id) else { return };
        lease.revoked = true;
        if let Some(slot) =
            self.jobs.get_mut(&lease.task.job).and_then(|job| job.slots.get_mut(lease.task.number))
        {
            slot.leases.retain(|other| *other != id);
        }
        self.prefetched.remove(&id);
        self.actions.push(Action::Revoke(lease.worker, id));
    }

    /// Closes a lease that its worker has answered. One that is closed already is a harmless
    /// duplicate; one that the worker never had costs it its session.
    pub(super) fn answer(&mut self, now: Duration, worker: WorkerId, id: LeaseId) -> Option<Lease> {
        match self.leases.get(&id) {
            Some(lease) if lease.worker == worker => self.close(now, id),
            None if id.0 <= self.last_lease => None,
            _ => {
                let fault = "it answered a lease that it does not hold".to_owned();
                self.remove_worker(now, worker, Loss::Faulty(fault));
                None
            }
        }
    }

    /// Settles a lease with its job, and lets the worker's next one start.
    pub(super) fn close(&mut self, now: Duration, id: LeaseId) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        let took = lease.running_for(now);
        self.prefetched.remove(&id);
        self.totals.busy += took;
        if let Some(job) = self.jobs.get_mut(&lease.task.job) {
            job.held -= 1;
            job.usage = (job.usage + took).saturating_sub(lease.deposit);
            if !lease.revoked {
                job.slots[lease.task.number].leases.retain(|other| *other != id);
            }
        }
        let last_running = self.workers.update(lease.worker, |worker| {
            worker.leases.retain(|other| *other != id);
            worker.isolated = false;
            worker.busy += took;
            worker.leases.get(worker.threads - 1).copied()
        });
        if let Some(next) = last_running.flatten() {
            self.prefetched.remove(&next);
            self.leases.entry(next).and_modify(|next| next.started = next.started.or(Some(now)));
        }
        Some(lease)
    }
}
