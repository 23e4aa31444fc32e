//! The jobs that have not ended: the queue, and the threads of those that run.

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use bytes::Bytes;
use perix_proto::v1;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::{Hub, State};
use crate::StoreError;
use crate::history::History;
use crate::runner::{Event, Runner};
use crate::scheduler::JobId;

/// A problem as workers are sent it.
pub(crate) struct SharedProblem {
    pub header: v1::Problem,
    /// Encoded `ProblemData` messages.
    pub pieces: Vec<Bytes>,
}

/// What watchers see of a job.
pub(crate) struct View {
    pub job: v1::Job,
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
    cancelling: bool,
}

impl Hub {
    /// Queues a stored job, and starts it if there is room.
    pub fn admit(self: &Arc<Self>, mut job: v1::Job, cancelling: bool) {
        let (id, problem) = (JobId(job.id), job.problem());
        let cells = problem.rows.saturating_mul(problem.cols) as usize;
        job.set_state(v1::JobState::Queued);
        job.message.clear();
        let (history, retired) = Default::default();
        let view = watch::Sender::new(View { job, history, retired });
        let job = LiveJob { view, cells, problem: None, runner: None, cancelling };
        self.change(|state, _| {
            state.jobs.insert(id, job);
            self.start_queued(state);
        });
    }

    /// Frees the job's workers at once. Its thread then stores the best answer so far.
    pub fn cancel(self: &Arc<Self>, id: JobId) {
        self.change(|state, now| {
            let Some(job) = state.jobs.get_mut(&id).filter(|job| !job.cancelling) else { return };
            job.cancelling = true;
            state.scheduler.remove_job(now, id);
            state.tell(id, Event::Cancel);
            self.start_queued(state);
        });
    }

    /// Removes a job that has ended. This blocks.
    pub fn delete(&self, id: JobId) -> Result<(), StoreError> {
        self.store.delete(id)?;
        tracing::info!(job = id.0, "job deleted");
        Ok(())
    }

    /// Must come before the job's first tasks.
    pub fn share_problem(&self, id: JobId, problem: SharedProblem) {
        self.lock().jobs.entry(id).and_modify(|job| job.problem = Some(Arc::new(problem)));
    }

    /// Forgets a job whose thread is ending, and starts the next. If the job has ended, its
    /// watchers are told in the same step, so that what they then ask comes from the store.
    pub fn retire(self: &Arc<Self>, id: JobId, ended: Option<v1::Job>) {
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
    pub fn begin_to_stop(&self) {
        self.stopping.cancel();
        let state = self.lock();
        state.jobs.keys().for_each(|id| state.tell(*id, Event::Suspend));
    }

    pub fn has_running_jobs(&self) -> bool {
        self.lock().jobs.values().any(|job| job.runner.is_some())
    }

    /// Jobs start in order, but a grid that must wait for memory lets smaller ones pass. One that
    /// is being cancelled needs no workers, so it does not wait its turn.
    fn start_queued(self: &Arc<Self>, state: &mut State) {
        let running = state.jobs.values().filter(|job| job.runner.is_some());
        let (mut count, mut cells) = running.fold((0, 0), |(n, sum), job| (n + 1, sum + job.cells));
        for (&id, job) in state.jobs.iter_mut().filter(|(_, job)| job.runner.is_none()) {
            let budget = self.limits.cells.saturating_mul(if job.cancelling { 3 } else { 2 });
            let has_turn = count < self.limits.running_jobs || job.cancelling;
            let fits = count == 0 || (has_turn && cells + job.cells <= budget);
            if !fits || self.stopping.is_cancelled() {
                continue;
            }
            let (sender, events) = channel();
            if let Err(error) = Runner::spawn(Arc::clone(self), id, job.view.clone(), events) {
                tracing::error!(job = id.0, %error, "cannot start a thread; the job stays queued");
                continue;
            }
            if job.cancelling {
                let _ = sender.send(Event::Cancel);
            } else {
                state.scheduler.add_job(id);
            }
            job.view.send_modify(|view| view.job.set_state(v1::JobState::Running));
            job.runner = Some(sender);
            (count, cells) = (count + 1, cells + job.cells);
        }
    }
}

impl State {
    pub(super) fn tell(&self, job: JobId, event: Event) {
        if let Some(runner) = self.jobs.get(&job).and_then(|job| job.runner.as_ref()) {
            let _ = runner.send(event);
        }
    }
}
