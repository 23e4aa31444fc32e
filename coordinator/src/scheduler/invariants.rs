//! What must be true of the scheduler between any two events.

use std::collections::BTreeSet;

use super::Scheduler;

impl Scheduler {
    pub(crate) fn check(&self) {
        let (mut leases, mut threads, mut free) = (0, 0, 0);
        for (id, worker) in self.workers.iter() {
            assert!(!worker.isolated || worker.leases.len() == 1);
            assert!(worker.leases.len() <= 10 * worker.threads);
            assert!(worker.problems.iter().all(|job| self.jobs.contains_key(job)));
            for (place, lease) in worker.leases.iter().enumerate() {
                let (prefetched, lease) = (self.prefetched.contains(lease), &self.leases[lease]);
                assert_eq!(lease.worker, id);
                assert_eq!(lease.started.is_some(), place < worker.threads);
                assert_eq!(prefetched, lease.started.is_none() && !lease.revoked);
            }
            leases += worker.leases.len();
            threads += worker.threads;
            free += worker.free_threads();
        }
        assert_eq!(leases, self.leases.len());
        assert_eq!((threads, free), (self.workers.threads, self.workers.free_threads));
        assert!(self.prefetched.iter().all(|lease| self.leases.contains_key(lease)));

        let mut needed = 0;
        for (&id, job) in &self.jobs {
            assert_eq!(job.held, self.leases.values().filter(|l| l.task.job == id).count());
            assert!(job.pending.iter().all(|&number| job.slots[number].leases.is_empty()));
            for (number, slot) in job.slots.iter().enumerate().filter(|s| !s.1.leases.is_empty()) {
                let leases = || slot.leases.iter().map(|lease| &self.leases[lease]);
                assert!(
                    leases().all(|l| !l.revoked && (l.task.job, l.task.number) == (id, number))
                );
                let holders: BTreeSet<_> = leases().map(|lease| lease.worker).collect();
                assert_eq!(holders.len(), slot.leases.len());
                needed += slot.leases.len();
            }
        }
        assert_eq!(needed, self.leases.values().filter(|lease| !lease.revoked).count());
    }

    /// Once the jobs have ended and the workers have answered, nothing may be left.
    pub(crate) fn is_empty(&self) -> bool {
        self.jobs.is_empty() && self.leases.is_empty()
    }
}
