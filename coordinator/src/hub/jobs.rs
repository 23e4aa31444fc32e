//! The jobs that have not ended, and the threads of those that run.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use bytes::Bytes;
use perix_proto::wire;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::{Hub, State};
use crate::StoreError;
use crate::history::History;
use crate::memory::Claim;
use crate::runner::Event;
use crate::scheduler::JobId;
use crate::store::Unended;

/// A problem as workers are sent it.
pub(crate) struct SharedProblem {
    pub header: wire::Problem,
    /// Encoded `Settings`.
    pub settings: Bytes,
    /// Encoded `ProblemData` messages.
    pub pieces: Vec<Bytes>,
}

/// What watchers see of a job.
pub(crate) struct View {
    pub job: wire::Job,
    pub history: History,
    /// Raised once the job has ended, for those who would not wake at every generation.
    pub retired: CancellationToken,
}

pub(super) struct LiveJob {
    pub view: watch::Sender<View>,
    pub cells: usize,
    pub problem: Option<Arc<SharedProblem>>,
    /// `None` while it is queued.
    pub runner: Option<Sender<Event>>,
    pub cancelling: bool,
    /// As in [`Unended`].
    pub deaths: u32,
    pub memory: u64,
    /// Its memory, while it runs.
    pub claim: Option<Claim>,
}

impl LiveJob {
    fn queued(Unended { mut job, cancelling, deaths, memory }: Unended) -> Self {
        let cells = job.size() as usize;
        job.set_state(wire::JobState::Queued);
        job.message.clear();
        let (history, retired) = Default::default();
        let view = watch::Sender::new(View { job, history, retired });
        Self { view, cells, problem: None, runner: None, cancelling, deaths, memory, claim: None }
    }
}

impl Hub {
    /// Queues stored jobs, and starts those that there is room for.
    pub(crate) fn admit(self: &Arc<Self>, jobs: impl IntoIterator<Item = Unended>) {
        self.change(|state, _| {
            state.jobs.extend(jobs.into_iter().map(|it| (JobId(it.job.id), LiveJob::queued(it))));
            self.start_queued(state);
        });
    }

    pub(crate) fn is_cancelling(&self, id: JobId) -> bool {
        self.lock().jobs.get(&id).is_some_and(|job| job.cancelling)
    }

    /// Frees the job's workers at once. Its thread then stores the best answer so far.
    pub(crate) fn cancel(self: &Arc<Self>, id: JobId) {
        self.change(|state, now| {
            let Some(job) = state.jobs.get_mut(&id).filter(|job| !job.cancelling) else { return };
            job.cancelling = true;
            state.scheduler.remove_job(now, id);
            state.tell(id, Event::Cancel);
            self.start_queued(state);
        });
    }

    /// Removes a job that has ended. This blocks.
    pub(crate) fn delete(&self, id: JobId) -> Result<(), StoreError> {
        self.store.delete(id)?;
        tracing::info!(job = id.0, "job deleted");
        Ok(())
    }

    /// Must come before the job's first tasks.
    pub(crate) fn share_problem(&self, id: JobId, problem: SharedProblem) {
        self.lock().jobs.entry(id).and_modify(|job| job.problem = Some(Arc::new(problem)));
    }

    /// Forgets a job whose thread is ending, and starts the next. If the job has ended, its
    /// watchers are told in the same step, so that what they then ask comes from the store.
    pub(crate) fn retire(self: &Arc<Self>, id: JobId, ended: Option<wire::Job>) {
        self.change(|state, _| {
            if let Some((live, job)) = state.jobs.remove(&id).zip(ended) {
                *state.ended.entry(job.state_name()).or_default() += 1;
                live.view.send_modify(|view| view.job = job);
                live.view.borrow().retired.cancel();
            }
            self.start_queued(state);
        });
    }

    /// Ends the streams, and has each running job write a checkpoint.
    pub(crate) fn begin_to_stop(&self) {
        self.stopping.cancel();
        let state = self.lock();
        state.jobs.keys().for_each(|id| state.tell(*id, Event::Suspend));
    }

    pub(crate) fn has_running_jobs(&self) -> bool {
        self.lock().jobs.values().any(|job| job.runner.is_some())
    }
}

impl State {
    pub(super) fn tell(&self, job: JobId, event: Event) {
        if let Some(runner) = self.jobs.get(&job).and_then(|job| job.runner.as_ref()) {
            let _ = runner.send(event);
        }
    }
}
