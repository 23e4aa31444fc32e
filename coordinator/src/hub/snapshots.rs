//! Read-only views of the cluster, for clients and for the HTTP routes. Those that can fail read
//! the store, so call them through [`Hub::blocking`].

use std::collections::BTreeMap;

use perix_proto::wire;
use tokio::sync::watch;

use super::{Hub, State, View};
use crate::StoreError;
use crate::scheduler::{JobId, Totals};

/// The cluster in numbers.
pub(crate) struct Census {
    pub queued_jobs: usize,
    pub running_jobs: usize,
    /// Since the start, by the name of their state.
    pub ended_jobs: BTreeMap<String, u64>,
    pub pending_tasks: usize,
    pub watchers: usize,
    pub totals: Totals,
}

impl Hub {
    /// Follows a job; `None` if it has ended, or never was.
    pub(crate) fn subscribe(&self, id: JobId) -> Option<watch::Receiver<View>> {
        self.lock().jobs.get(&id).map(|job| job.view.subscribe())
    }

    /// A job that has not ended, and its generations after `generation`. This never blocks.
    pub(crate) fn live_update(&self, id: JobId, generation: u64) -> Option<wire::WatchResponse> {
        let (job, view) = {
            let state = self.lock();
            (state.describe(id)?, state.jobs.get(&id)?.view.subscribe())
        };
        let history = view.borrow().history.after(generation);
        Some(wire::WatchResponse { job: Some(job), history })
    }

    /// Any job, and its generations after `generation`.
    pub(crate) fn update(
        &self,
        id: JobId,
        generation: u64,
    ) -> Result<Option<wire::WatchResponse>, StoreError> {
        if let Some(update) = self.live_update(id, generation) {
            return Ok(Some(update));
        }
        let Some(job) = self.store.job(id)? else { return Ok(None) };
        let mut history = crate::store::unless_damaged(self.store.history(id))?;
        history.retain(|point| point.generation > generation);
        Ok(Some(wire::WatchResponse { job: Some(job), history }))
    }

    pub(crate) fn job(&self, id: JobId) -> Result<Option<wire::Job>, StoreError> {
        let live = self.lock().describe(id);
        live.map_or_else(|| self.store.job(id), |job| Ok(Some(job)))
    }

    /// Up to `count` jobs with numbers below `before`, newest first.
    pub(crate) fn jobs(&self, before: u64, count: u32) -> Result<Vec<wire::Job>, StoreError> {
        let stored = self.store.page(before, count)?;
        let state = self.lock();
        Ok(stored.into_iter().map(|job| state.describe(JobId(job.id)).unwrap_or(job)).collect())
    }

    pub(crate) fn workers(&self) -> Vec<wire::Worker> {
        let (state, now) = (self.lock(), self.started.elapsed());
        let described = state.links.iter().filter_map(|(id, link)| {
            let load = state.scheduler.worker_load(*id)?;
            Some(wire::Worker {
                running: load.running as u32,
                tasks_done: load.tasks_done,
                busy_seconds: load.busy.as_secs_f64(),
                connected_seconds: now.saturating_sub(link.joined).as_secs_f64(),
                ..link.worker.clone()
            })
        });
        described.collect()
    }

    pub(crate) fn census(&self) -> Census {
        let state = self.lock();
        let running_jobs = state.jobs.values().filter(|job| job.runner.is_some()).count();
        Census {
            queued_jobs: state.jobs.len() - running_jobs,
            running_jobs,
            ended_jobs: state.ended.clone(),
            pending_tasks: state.scheduler.pending_tasks(),
            watchers: self.limits.watchers.saturating_sub(self.watchers.available_permits()),
            totals: state.scheduler.totals(),
        }
    }
}

impl State {
    /// The job, with the reason why it waits.
    pub(super) fn describe(&self, id: JobId) -> Option<wire::Job> {
        let live = self.jobs.get(&id)?;
        let mut job = live.view.borrow().job.clone();
        job.workers = self.links.len() as u32;
        if job.message.is_empty() && job.workers == 0 {
            job.message = "waiting: no worker is connected; start one with `perix worker`".into();
        } else if live.runner.is_none() {
            job.message = self.hold_up(id);
        }
        Some(job)
    }
}
