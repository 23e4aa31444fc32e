//! The links to the connected workers.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use perix_proto::wire;
use tokio::sync::mpsc::{self, error::TrySendError};
use tokio_util::sync::{CancellationToken, DropGuard};

use super::{Hub, SharedProblem, State};
use crate::scheduler::{JobId, LeaseId, Loss, WorkerId};

/// A message for a worker. Large ones share their bytes, and are cut up as they are sent.
pub(crate) enum Outgoing {
    Welcome(WorkerId),
    Problem(JobId, Arc<SharedProblem>),
    Task(LeaseId, JobId, Bytes),
    Revoke(LeaseId),
    Forget(JobId),
    Dismiss(Loss),
}

pub(super) struct Link {
    pub worker: wire::Worker,
    pub joined: Duration,
    /// What its latest outcome took.
    pub last_cpu_time: Duration,
    outbox: mpsc::Sender<Outgoing>,
    close: DropGuard,
}

/// The service's end of a link.
pub(crate) struct Session {
    pub id: WorkerId,
    pub outbox: mpsc::Receiver<Outgoing>,
    /// Raised when the worker is to be heard no more.
    pub closed: CancellationToken,
}

impl Hub {
    /// `None` if there are too many workers.
    pub(crate) fn join(&self, mut worker: wire::Worker) -> Option<Session> {
        self.change(|state, now| {
            if state.links.len() >= self.limits.workers {
                return None;
            }
            let threads = worker.threads as usize;
            let id = state.scheduler.add_worker(now, threads);
            worker.id = id.0;
            let wire::Worker { name, address, .. } = &worker;
            tracing::info!(worker = id.0, name, address, threads, "worker joined");
            // Leases bound what an honest worker has yet to read, at far less than this.
            let (sender, outbox) = mpsc::channel(1024 + 64 * threads);
            let closed = self.stopping.child_token();
            let close = closed.clone().drop_guard();
            let last_cpu_time = Duration::ZERO;
            state
                .links
                .insert(id, Link { worker, joined: now, last_cpu_time, outbox: sender, close });
            state.send(id, Outgoing::Welcome(id));
            Some(Session { id, outbox, closed })
        })
    }

    /// Takes a whole outcome.
    pub(crate) fn take_outcome(&self, worker: WorkerId, outcome: wire::Piece) {
        self.change(|state, now| {
            let time = Duration::from_nanos(outcome.cpu_nanoseconds);
            state.links.entry(worker).and_modify(|link| link.last_cpu_time = time);
            state.scheduler.on_heard(now, worker);
            state.scheduler.on_outcome(now, worker, LeaseId(outcome.lease), outcome.data);
        });
    }

    /// The size past which this lease's outcome is certainly wrong.
    pub(crate) fn outcome_limit(&self, worker: WorkerId, lease: LeaseId) -> usize {
        let state = self.lock();
        state.scheduler.lease(worker, lease).map_or(0, |(job, task_bytes)| {
            let cells = state.jobs.get(&job).map_or(self.limits.cells, |job| job.cells);
            (64usize << 20).saturating_add(cells.saturating_mul(32)).saturating_add(4 * task_bytes)
        })
    }
}

impl State {
    pub(super) fn send(&self, worker: WorkerId, message: Outgoing) {
        if let Some(link) = self.links.get(&worker)
            && let Err(TrySendError::Full(_)) = link.outbox.try_send(message)
        {
            link.close.token().cancel();
        }
    }

    pub(super) fn dismiss(&mut self, id: WorkerId, loss: Loss) {
        let Some(link) = self.links.remove(&id) else { return };
        let (worker, name) = (id.0, &link.worker.name);
        match &loss {
            Loss::Left => tracing::info!(worker, name, "worker left"),
            Loss::Disconnected => tracing::warn!(worker, name, "worker lost: it disconnected"),
            Loss::Silent => tracing::warn!(worker, name, "worker lost: it fell silent"),
            Loss::Faulty(fault) => tracing::error!(worker, name, fault, "worker dropped"),
        }
        let _ = link.outbox.try_send(Outgoing::Dismiss(loss));
    }
}
