//! Follows a job to its end, through any number of broken connections.

use std::pin::pin;
use std::time::{Duration, Instant};

use perix_core::{Cancel, Progress};
use perix_proto::{backoff, plain_text, wire};
use tokio::time::{sleep, timeout};
use tonic::Status;

use crate::{Client, Error, Job};

/// How often the poll hook runs, and the cancel flag is looked at.
const POLL: Duration = Duration::from_millis(50);

type Hook<'a, T> = Option<Box<dyn FnMut(&T) + 'a>>;

/// Waits for a job, with progress reports and a way to stop it.
/// The callbacks run on the thread that calls [`wait`](Self::wait).
#[derive(Default)]
#[must_use]
pub struct Waiter<'a> {
    cancel: Cancel,
    leave: Cancel,
    on_progress: Hook<'a, Progress>,
    on_update: Hook<'a, Job>,
    on_notice: Hook<'a, str>,
    on_wait: Option<Box<dyn FnMut() + 'a>>,
    generation: u64,
    submitted: Option<u64>,
    notice: String,
    failures: u32,
    polled: Option<Instant>,
}

impl<'a> Waiter<'a> {
    /// A silent waiter.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels the job when `cancel` is raised. The wait goes on until its best answer is stored.
    pub fn cancel_on(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Gives up with [`Error::Interrupted`] when `leave` is raised, and lets the job go on.
    pub fn leave_on(self, leave: Cancel) -> Self {
        Self { leave, ..self }
    }

    /// Calls `report` for each generation, in order. Those long past come as a sample.
    pub fn on_progress(self, report: impl FnMut(&Progress) + 'a) -> Self {
        Self { on_progress: Some(Box::new(report)), ..self }
    }

    /// Calls `report` with the job's latest state, before the generations that led to it.
    pub fn on_update(self, report: impl FnMut(&Job) + 'a) -> Self {
        Self { on_update: Some(Box::new(report)), ..self }
    }

    /// Calls `report` with a line for the user when the job is held up: no worker is connected,
    /// say, or the coordinator is away. The line is empty when the job goes on again.
    pub fn on_notice(self, report: impl FnMut(&str) + 'a) -> Self {
        Self { on_notice: Some(Box::new(report)), ..self }
    }

    /// Calls `poll` many times a second, for a host that must check for signals.
    pub fn on_wait(self, poll: impl FnMut() + 'a) -> Self {
        Self { on_wait: Some(Box::new(poll)), ..self }
    }

    /// Returns the job once it is done, cancelled or failed. It redials for as long as it takes.
    pub fn wait(self, client: &Client, id: u64) -> Result<Job, Error> {
        Ok(self.wait_whole(client, id)?.released())
    }

    /// The same, but the job has its settings and the later figures.
    #[doc(hidden)]
    pub fn wait_whole(mut self, client: &Client, id: u64) -> Result<wire::Job, Error> {
        client.runtime.block_on(async {
            loop {
                let error = match self.follow(client, id).await {
                    Ok(job) => return Ok(job),
                    Err(status) => Error::from_status(&client.target, &status),
                };
                if !error.is_unreachable() {
                    return Err(error);
                }
                if self.leave.is_cancelled() || (self.cancel.is_cancelled() && self.failures > 0) {
                    return Err(Error::Interrupted(id));
                }
                let address = client.target.address();
                self.notify(&format!("lost the coordinator at {address}; trying again"));
                self.polling(sleep(backoff(self.failures))).await;
                self.failures += 1;
            }
        })
    }

    async fn follow(&mut self, client: &Client, id: u64) -> Result<wire::Job, Status> {
        let mut jobs = client.stub();
        let request = wire::WatchRequest { id, after_generation: self.generation };
        let mut updates = self.polling(jobs.watch(request)).await?.into_inner();
        let mut cancelled = false;
        while let Some(update) = self.polling(updates.message()).await? {
            self.failures = 0;
            let job = update.job.unwrap_or_default();
            if *self.submitted.get_or_insert(job.submitted_unix_ms) != job.submitted_unix_ms {
                return Err(Status::not_found(format!(
                    "job {id} is now another job: the coordinator was started with another --state"
                )));
            }
            self.report(&job.released(), &update.history);
            if job.has_ended() {
                return Ok(job);
            }
            if self.leave.is_cancelled() {
                break;
            }
            if self.cancel.is_cancelled() && !cancelled {
                self.polling(jobs.cancel(wire::JobRequest { id })).await?;
                cancelled = true;
            }
        }
        Err(Status::unavailable("it closed the connection"))
    }

    fn report(&mut self, job: &Job, history: &[wire::Progress]) {
        if let Some(report) = &mut self.on_update {
            report(job);
        }
        self.notify(if job.has_ended() { "" } else { &job.message });
        for point in history {
            self.generation = point.generation;
            if let Some(report) = &mut self.on_progress {
                report(&point.into());
            }
        }
    }

    fn notify(&mut self, notice: &str) {
        let notice = plain_text(notice, 2000);
        if notice != self.notice {
            if let Some(report) = &mut self.on_notice {
                report(&notice);
            }
            self.notice = notice;
        }
    }

    /// Awaits `future`, and runs the poll hook meanwhile.
    async fn polling<T>(&mut self, future: impl Future<Output = T>) -> T {
        let mut future = pin!(future);
        loop {
            if let Some(poll) = &mut self.on_wait
                && self.polled.is_none_or(|polled| polled.elapsed() >= POLL)
            {
                self.polled = Some(Instant::now());
                poll();
            }
            if let Ok(output) = timeout(POLL, &mut future).await {
                return output;
            }
        }
    }
}
