//! Decides when a queued job starts: by the limits, by memory, and by whether it may be what
//! killed the coordinator.

use std::sync::Arc;
use std::sync::mpsc::channel;

use perix_proto::wire::JobState;

use super::jobs::LiveJob;
use super::{Hub, State};
use crate::runner::{Event, Runner};
use crate::scheduler::JobId;

/// A job fails when the coordinator has died in its steps this often, with no checkpoint between.
/// Before the last time, no other job starts until it writes a checkpoint, so that it is not
/// blamed for a neighbour.
const MAX_DEATHS: u32 = 3;

/// What the running jobs take.
#[derive(Default)]
struct Load {
    jobs: usize,
    cells: usize,
    memory: u64,
}

impl Load {
    fn with(&self, job: &LiveJob) -> Self {
        let (cells, memory) = (self.cells + job.cells, self.memory.saturating_add(job.memory));
        Self { jobs: self.jobs + 1, cells, memory }
    }
}

impl Hub {
    /// Lets the other jobs start, once this one has got further than it did before.
    pub(crate) fn clear_suspicion(self: &Arc<Self>, id: JobId) {
        self.change(|state, _| {
            if state.jobs.get_mut(&id).is_some_and(|job| std::mem::take(&mut job.deaths) > 0) {
                self.start_queued(state);
            }
        });
    }

    /// Jobs start in order, but a grid that must wait for memory lets smaller ones pass.
    pub(super) fn start_queued(self: &Arc<Self>, state: &mut State) {
        let suspect = state.suspect();
        let running = state.jobs.values().filter(|job| job.claim.is_some());
        let mut load = running.fold(Load::default(), |load, job| load.with(job));
        for (&id, job) in state.jobs.iter_mut().filter(|(_, job)| job.runner.is_none()) {
            let start = self.may_start(&load, job);
            let has_turn = job.cancelling || suspect.is_none_or(|suspect| suspect == id);
            let waits = start.is_ok() && !(has_turn && self.has_room(&load, job));
            if waits || self.stopping.is_cancelled() {
                continue;
            }
            let ((sender, events), runs) = (channel(), start.is_ok());
            if let Err(error) = Runner::spawn(Arc::clone(self), id, job.view.clone(), events, start)
            {
                tracing::error!(job = id.0, %error, "cannot start a thread; the job stays queued");
                continue;
            }
            if job.cancelling {
                let _ = sender.send(Event::Cancel);
            } else if runs {
                state.scheduler.add_job(id);
            }
            if runs {
                (load, job.claim) = (load.with(job), Some(self.memory.claim_for_job(job.memory)));
            }
            job.view.send_modify(|view| view.job.set_state(JobState::Running));
            job.runner = Some(sender);
        }
    }

    /// An error ends the job without loading it.
    fn may_start(&self, load: &Load, job: &LiveJob) -> Result<(), String> {
        // A cancelled job starts beside the others, so it gets no last try.
        if job.deaths + u32::from(job.cancelling) >= MAX_DEATHS {
            return Err(format!(
                "the coordinator died {} times in a row while it computed for this job, perhaps for lack of memory",
                job.deaths
            ));
        }
        // It has nothing to keep, and the memory for a first answer may not come free for hours.
        let is_new = || job.view.borrow().job.progress.is_none();
        if job.cancelling && !self.has_room(load, job) && is_new() {
            return Err("it had not started, and there was no room to make it an answer".to_owned());
        }
        self.memory.check_job(job.memory).map_err(|shortage| shortage.to_string())
    }

    /// A job that is being cancelled needs no workers, so it does not wait for its turn.
    fn has_room(&self, load: &Load, job: &LiveJob) -> bool {
        let then = load.with(job);
        let cells = self.limits.cells.saturating_mul(if job.cancelling { 3 } else { 2 });
        let has_turn = then.jobs <= self.limits.running_jobs || job.cancelling;
        load.jobs == 0 || (has_turn && then.cells <= cells && then.memory <= self.memory.for_jobs())
    }
}

impl State {
    /// The job that is on its last try.
    fn suspect(&self) -> Option<JobId> {
        let is_suspect = |job: &LiveJob| job.deaths + 1 == MAX_DEATHS && !job.cancelling;
        self.jobs.iter().find(|(_, job)| is_suspect(job)).map(|(id, _)| *id)
    }

    /// Why a queued job waits.
    pub(super) fn hold_up(&self, id: JobId) -> String {
        match self.suspect().filter(|suspect| *suspect != id) {
            Some(JobId(suspect)) => format!(
                "waiting: the coordinator died twice while job {suspect} ran, which is tried again first"
            ),
            None => "waiting: as many jobs are running as the coordinator allows".into(),
        }
    }
}
