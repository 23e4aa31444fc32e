//! The thread of one running job. All that can take long on a large grid happens here, where it
//! holds up no heartbeat and no other job.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use bytes::Bytes;
use perix_core::Options;
use perix_proto::wire::{self, JobState};
use perix_proto::{encode_answer, panic_text};
use tokio::sync::watch;

use crate::StoreError;
use crate::clock::Clock;
use crate::history::History;
use crate::hub::{Hub, SharedProblem, View, unix_ms};
use crate::memory::needed_by_job;
use crate::run::{Checkpoint, Run};
use crate::scheduler::{JobId, TaskId, WorkerId};
use crate::store::{Record, Store, unless_damaged};
use crate::timing::Times;

/// How often the clock is looked at.
const POLL: Duration = Duration::from_millis(20);

/// The least time between checkpoints. It grows where they would take over a tenth of the time.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

/// How long to wait before trying a failed disk again.
const RETRY: Duration = Duration::from_millis(500);

pub(crate) enum Event {
    /// With the CPU time that the worker says that it took.
    Outcome(WorkerId, TaskId, Bytes, Duration),
    Cancel,
    Fail(String),
    /// The coordinator is stopping; the job goes on when it starts again.
    Suspend,
}

type Answer = (wire::Report, Vec<wire::Labels>);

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
    times: Times,
}

impl Runner {
    /// If `start` is an error, the job ends with that message, and is never loaded.
    pub(crate) fn spawn(
        hub: Arc<Hub>,
        id: JobId,
        view: watch::Sender<View>,
        events: Receiver<Event>,
        start: Result<(), String>,
    ) -> std::io::Result<()> {
        let times = Times::after(view.borrow().job.progress);
        let runner = Self { hub, id, view, events, times };
        let thread = std::thread::Builder::new().name(format!("job {}", id.0));
        thread.stack_size(8 << 20).spawn(move || runner.live(start)).map(drop)
    }

    fn live(mut self, start: Result<(), String>) {
        let _span = tracing::info_span!("job", job = self.id.0).entered();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            start.map_err(Halt::Failed).and_then(|()| self.work())
        }))
        .unwrap_or_else(|panic| Err(Halt::Failed(panic_text(panic))));
        let ended = match outcome {
            Err(Halt::Failed(message)) if self.hub.is_cancelling(self.id) => {
                self.end(JobState::Cancelled, Err(message))
            }
            Err(Halt::Failed(message)) => self.end(JobState::Failed, Err(message)),
            outcome => outcome,
        };
        self.hub.retire(self.id, ended.ok());
    }

    fn work(&mut self) -> Result<wire::Job, Halt> {
        let seconds = self.view.borrow().job.seconds;
        let mut clock = Clock::start(&self.hub, seconds);
        let mut run = self.step(Self::load)?;
        let state = self.search(&mut run, &mut clock)?;
        self.withdraw();
        let elapsed = clock.read(&self.hub);
        let answer = self.step(|runner| runner.answer(run, elapsed))?;
        self.end(state, Ok(answer))
    }

    /// Computes for the job, which is blamed if the coordinator dies meanwhile.
    fn step<T>(&mut self, compute: impl FnOnce(&mut Self) -> T) -> T {
        let hub = Arc::clone(&self.hub);
        let _step = hub.store.steps.begin(self.id);
        compute(self)
    }

    fn answer(&mut self, run: Run, elapsed: Duration) -> Result<Answer, Halt> {
        let solution = self.times.serially(|| run.search().solution(elapsed))?;
        let problem = Arc::clone(run.search().problem());
        drop(run);
        let mut report = wire::Report::try_from(&solution.report)?;
        (report.work_seconds, report.span_seconds) = self.times.seconds();
        Ok((report, encode_answer(&problem, &solution.partition)))
    }

    fn load(&mut self) -> Result<Run, Halt> {
        let job = self.view.borrow().job.clone();
        let pieces = self.insist(|store| store.problem(self.id))?;
        let (problem, options) = (job.decode_problem(&pieces)?, Options::try_from(job.options())?);
        // The job may be older than this build's estimates, or than any.
        self.hub.memory.check_job(needed_by_job(&problem, &options))?;
        let (header, settings) = (job.problem(), job.settings()?.to_bytes());
        self.hub.share_problem(self.id, SharedProblem { header, settings, pieces });
        let saved = self.insist(|store| store.checkpoint(self.id))?;
        let mut history = self.insist(|store| unless_damaged(store.history(self.id)))?;
        let run = self.times.serially(|| Run::start(Arc::new(problem), options, &saved))?;
        let progress = self.progress(&run);
        history.retain(|point| point.generation <= progress.generation);
        tracing::info!(name = job.name(), generation = progress.generation, "job started");
        self.view.send_modify(|view| {
            view.job.progress = Some(progress);
            view.history = History::restore(history);
        });
        Ok(run)
    }

    /// Runs generations until the job is done or cancelled.
    fn search(&mut self, run: &mut Run, clock: &mut Clock) -> Result<JobState, Halt> {
        let (mut checkpoint_due, mut unsaved) = (Instant::now() + CHECKPOINT_INTERVAL, false);
        self.step(|runner| runner.publish(run));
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
                    self.hub.clear_suspicion(self.id);
                    checkpoint_due = now + CHECKPOINT_INTERVAL.max(10 * now.elapsed());
                }
            }
            match self.events.recv_timeout(POLL) {
                Ok(Event::Outcome(worker, task, bytes, time)) => {
                    match self.step(|_| run.accept(task.number, &bytes)) {
                        Ok(()) => self.times.add_task(time),
                        Err(fault) => {
                            self.hub.schedule(|it, now| it.on_rejected(now, worker, task, &fault));
                        }
                    }
                    if run.is_complete() {
                        self.step(|runner| runner.advance(run))?;
                        unsaved = true;
                    }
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

    fn advance(&mut self, run: &mut Run) -> Result<(), Halt> {
        self.times.end_generation();
        self.times.serially(|| run.advance())?;
        self.publish(run);
        let progress = self.progress(run);
        self.view.send_modify(|view| {
            view.job.progress = Some(progress);
            view.history.push(progress);
        });
        Ok(())
    }

    fn progress(&self, run: &Run) -> wire::Progress {
        let (work_seconds, span_seconds) = self.times.seconds();
        wire::Progress { work_seconds, span_seconds, ..(&run.search().progress()).into() }
    }

    fn publish(&mut self, run: &Run) {
        let tasks = self.times.serially(|| run.tasks());
        self.hub.schedule(|scheduler, now| scheduler.publish(now, self.id, tasks));
    }

    fn withdraw(&self) {
        self.hub.schedule(|scheduler, now| scheduler.remove_job(now, self.id));
    }

    /// Says whether it was written. If not, the job goes on, and the last one still stands.
    fn checkpoint(&mut self, run: &Run) -> bool {
        let (job, history) = self.snapshot();
        let checkpoint = self.step(|_| run.checkpoint());
        let saved = self.hub.store.save(&Record::new(&job, history, &checkpoint)).inspect(|()| {
            let (generation, bytes) = (checkpoint.generation, checkpoint.search.len());
            tracing::debug!(generation, bytes, "wrote a checkpoint");
        });
        self.note_trouble(saved.as_ref().err());
        saved.is_ok()
    }

    /// Stores the job's end.
    fn end(&self, state: JobState, answer: Result<Answer, String>) -> Result<wire::Job, Halt> {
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
        // An answer is not announced until it is safe, unless the user has asked for an end now.
        let record = Record::new(&job, history.clone(), &last);
        let is_saved = self.insist(|store| match store.save(&record) {
            Err(error) if state != JobState::Done || self.hub.is_cancelling(self.id) => {
                tracing::error!(%error, "the job's end is kept in memory until it can be written");
                Ok(false)
            }
            saved => saved.map(|()| true),
        })?;
        if !is_saved {
            if state == JobState::Done {
                job.set_state(JobState::Cancelled);
            }
            self.hub.store.hold(Record::new(&job, history, &last));
        }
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

    fn snapshot(&self) -> (wire::Job, Vec<wire::Progress>) {
        let view = self.view.borrow();
        (wire::Job { message: String::new(), ..view.job.clone() }, view.history.after(0))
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
