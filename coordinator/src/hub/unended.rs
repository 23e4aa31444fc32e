//! The front of the queue, for the status page.

use perix_proto::wire;

use super::Hub;

impl Hub {
    /// Up to `count` of the jobs that run, or else of those that are queued, oldest first.
    pub(crate) fn unended_jobs(&self, running: bool, count: usize) -> Vec<wire::Job> {
        let state = self.lock();
        let chosen = state.jobs.iter().filter(|(_, job)| job.runner.is_some() == running);
        chosen.take(count).filter_map(|(id, _)| state.describe(*id)).collect()
    }
}
