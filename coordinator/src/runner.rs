//! The thread of one running job. All that can take long on a large grid happens here, where it
//! holds up no heartbeat and no other job.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use bytes::Bytes;
use perix_core::Options;
use perix_proto::v1::{self, JobState};
use perix_proto::{decode_problem, encode_labels, panic_text};
use tokio::sync::watch;

use crate::StoreError;
use crate::clock::Clock;
use crate::history::History;
use crate::hub::{Hub, SharedProblem, View, unix_ms};
use crate::run::{Checkpoint, Run};
use crate::scheduler::{JobId, TaskId, WorkerId};
use crate::store::{Store, unless_damaged};

/// How often the clock is looked at.
const POLL: Duration = Duration::from_millis(20);

/// The least time between checkpoints. It grows where they would take over a tenth of the time.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

/// How long to wait before trying a failed disk again.
const RETRY: Duration = Duration::from_millis(500);

pub(crate) enum Event {
    Outcome(WorkerId, TaskId, Bytes),
    Cancel,
    Fail(String),
    /// The coordinator is stopping; the job goes on when it starts again.
    Suspend,
}

/// Why a job stops with no answer.
enum Halt {
    Suspended,
    Failed(String),
}

impl<E: std::error::Error> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

pub(crate) struct Runner {
    hub: Arc<Hub>,
    id: JobId,
    view: watch::Sender<View>,
    events: Receiver<Event>,
}

impl Runner {
    pub fn spawn(
        hub: Arc<Hub>,
        id: JobId,
        view: watch::Sender<View>,
        events: Receiver<Event>,
    ) -> std::io::Result<()> {
        let runner = Self { hub, id, view, events };
        let thread = std::thread::Builder::new().name(format!("job {}", id.0));
        thread.stack_size(8 << 20).spawn(move || runner.live()).map(drop)
    }

    fn live(self) {
        let _span = tracing::info_span!("job", job = self.id.0).entered();
        let outcome = catch_unwind(AssertUnwindSafe(|| self.work()))
            .unwrap_or_else(|panic| Err(Halt::Failed(panic_text(panic))));
        let ended = match outcome {
            Err(Halt::Failed(message)) => self.end(JobState::Failed, Err(message)),
            outcome => outcome,
        };
        self.hub.retire(self.id, ended.ok());
    }

    fn work(&self) -> Result<v1::Job, Halt> {
        let seconds = self.view.borrow().job.seconds;
        let mut clock = Clock::start(&self.hub, seconds);
        let mut run = self.load()?;
        let state = self.search(&mut run, &mut clock)?;
        self.withdraw();
        let solution = run.search().solution(clock.read(&self.hub));
        drop(run);
        match solution {
            Ok(solution) => {
                let report = v1::Report::try_from(&solution.report)?;
                self.end(state, Ok((report, encode_labels(&solution.partition))))
            }
            Err(error) if state == JobState::Cancelled => self.end(state, Err(error.to_string())),
            Err(error) => Err(error.into()),
        }
    }

    fn load(&self) -> Result<Run, Halt> {
        let job = self.view.borrow().job.clone();
        let pieces = self.insist(|store| store.problem(self.id))?;
        let problem = Arc::new(decode_problem(job.problem(), &pieces)?);
        self.hub.share_problem(self.id, SharedProblem { header: job.problem(), pieces });
        let saved = self.insist(|store| store.checkpoint(self.id))?;
        let mut history = self.insist(|store| unless_damaged(store.history(self.id)))?;
        let run = Run::start(problem, Options::try_from(job.options())?, &saved)?;
        let progress = v1::Progress::from(&run.search().progress());
        history.retain(|point| point.generation <= progress.generation);
        tracing::info!(name = job.name(), generation = progress.generation, "job started");
        self.view.send_modify(|view| {
            view.job.progress = Some(progress);
            view.history = History::restore(history);
        });
        Ok(run)
    }

    /// Runs generations until the job is done or cancelled.
    fn search(&self, run: &mut Run, clock: &mut Clock) -> Result<JobState, Halt> {
        let (mut checkpoint_due, mut unsaved) = (Instant::now() + CHECKPOINT_INTERVAL, false);
        self.publish(run);
        while !run.search().is_finished() {
            if clock.unread_for() >= POLL {
                let elapsed = clock.read(&self.hub);
                if run.search().options().time_limit.is_some_and(|limit| elapsed >= limit) {
                    break;
                }
                self.view.send_if_modified(|view| {
                    view.job.seconds = elapsed.as_secs_f64();
                    false
                });
                // The workers have their tasks, and go on meanwhile.
                let now = Instant::now();
                if unsaved && now >= checkpoint_due && !self.hub.store.is_busy() {
                    unsaved = !self.checkpoint(run);
                    checkpoint_due = now + CHECKPOINT_INTERVAL.max(10 * now.elapsed());
                }
            }
            match self.events.recv_timeout(POLL) {
                Ok(Event::Outcome(worker, task, bytes)) => {
                    unsaved |= self.take_outcome(run, worker, task, &bytes);
                }
                Ok(Event::Cancel) => return Ok(JobState::Cancelled),
                Ok(Event::Fail(message)) => return Err(Halt::Failed(message)),
                Ok(Event::Suspend) => {
                    self.checkpoint(run);
                    return Err(Halt::Suspended);
                }
                Err(_) => {}
            }
        }
        Ok(JobState::Done)
    }

    /// Says whether that ended a generation.
    fn take_outcome(&self, run: &mut Run, worker: WorkerId, task: TaskId, bytes: &[u8]) -> bool {
        if let Err(fault) = run.accept(task.number, bytes) {
            self.hub.schedule(|scheduler, now| scheduler.on_rejected(now, worker, task, &fault));
        }
        if !run.advance() {
            return false;
        }
        self.publish(run);
        let progress = v1::Progress::from(&run.search().progress());
        self.view.send_modify(|view| {
            view.job.progress = Some(progress);
            view.history.push(progress);
        });
        true
    }

    fn publish(&self, run: &Run) {
        let tasks = run.tasks();
        self.hub.schedule(|scheduler, now| scheduler.publish(now, self.id, tasks));
    }

    fn withdraw(&self) {
        self.hub.schedule(|scheduler, now| scheduler.remove_job(now, self.id));
    }

    /// Says whether it was written. If not, the job goes on, and the last one still stands.
    fn checkpoint(&self, run: &Run) -> bool {
        let (job, history) = self.snapshot();
        let checkpoint = run.checkpoint();
        let saved = self.hub.store.save(&job, history, &checkpoint).inspect(|()| {
            let (generation, bytes) = (checkpoint.generation, checkpoint.search.len());
            tracing::debug!(generation, bytes, "wrote a checkpoint");
        });
        self.note_trouble(saved.as_ref().err());
        saved.is_ok()
    }

    /// Stores the job's end.
    fn end(
        &self,
        state: JobState,
        answer: Result<(v1::Report, Vec<v1::Labels>), String>,
    ) -> Result<v1::Job, Halt> {
        self.withdraw();
        let (mut job, history) = self.snapshot();
        let mut last = Checkpoint::default();
        job.set_state(state);
        job.ended_unix_ms = unix_ms();
        job.workers = self.hub.schedule(|scheduler, _| scheduler.worker_count()) as u32;
        match answer {
            Ok((report, labels)) => {
                (job.seconds, job.report, last.labels) = (report.seconds, Some(report), labels);
            }
            Err(message) => job.message = message,
        }
        self.insist(|store| store.save(&job, history.clone(), &last))?;
        let (cause, edge_cut) = (&job.message, job.report.map(|report| report.edge_cut));
        let cause = Some(cause).filter(|cause| !cause.is_empty());
        tracing::info!(
            state = job.state_name(),
            edge_cut,
            cause,
            seconds = job.seconds,
            "job ended"
        );
        Ok(job)
    }

    fn snapshot(&self) -> (v1::Job, Vec<v1::Progress>) {
        let view = self.view.borrow();
        (v1::Job { message: String::new(), ..view.job.clone() }, view.history.after(0))
    }

    /// Waits out a full or failing disk, rather than lose the job or its answer.
    fn insist<T>(&self, access: impl Fn(&Store) -> Result<T, StoreError>) -> Result<T, Halt> {
        loop {
            let outcome = access(&self.hub.store);
            self.note_trouble(outcome.as_ref().err());
            match outcome {
                Ok(output) => return Ok(output),
                Err(error @ StoreError::Damaged { .. }) => return Err(error.into()),
                Err(_) if self.hub.stopping.is_cancelled() => return Err(Halt::Suspended),
                Err(_) => std::thread::sleep(RETRY),
            }
        }
    }

    /// Tells the log and the job's watchers, once, of a fault in the store and of its end.
    fn note_trouble(&self, error: Option<&StoreError>) {
        let message = error.map(StoreError::to_string).unwrap_or_default();
        if self.view.borrow().job.message != message {
            error.inspect(|error| tracing::error!(%error, "the store failed"));
            self.view.send_modify(|view| view.job.message = message);
        }
    }
}
