//! The workers' service: one stream each way for each worker.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use perix_core::ENGINE_VERSION;
use perix_proto::wire::workers_server::Workers;
use perix_proto::wire::{self, from_worker, to_worker::Kind};
use perix_proto::{MAX_THREADS, VERSION, plain_text};
use tokio::sync::mpsc;
use tokio_stream::Stream;
use tonic::{Request, Response, Status, Streaming};

use super::stopping;
use crate::hub::{Hub, Outgoing, Session};
use crate::scheduler::{LeaseId, Loss, SILENCE, WorkerId};

pub(super) struct Service(pub Arc<Hub>);

#[tonic::async_trait]
impl Workers for Service {
    type JoinStream = Outbound;

    async fn join(
        &self,
        request: Request<Streaming<wire::FromWorker>>,
    ) -> Result<Response<Outbound>, Status> {
        let address = request.remote_addr().map(|peer| peer.to_string()).unwrap_or_default();
        let (hub, mut inbound) = (Arc::clone(&self.0), request.into_inner());
        let first = tokio::time::timeout(SILENCE, inbound.message()).await;
        let first = first.map_err(|_| Status::deadline_exceeded("no hello came"))??;
        let worker = introduce(first.unwrap_or_default(), &address).inspect_err(|status| {
            tracing::warn!(address, cause = status.message(), "worker refused")
        })?;
        let Session { id, outbox, closed } = hub.join(worker).ok_or_else(|| {
            Status::resource_exhausted(format!(
                "it is at its limit of {} workers",
                hub.limits.workers
            ))
        })?;
        tokio::spawn(async move {
            let loss = closed.run_until_cancelled(listen(&hub, id, inbound)).await;
            let loss = loss.unwrap_or(if hub.stopping.is_cancelled() {
                Loss::Left
            } else {
                Loss::Faulty("it does not read its messages".to_owned())
            });
            hub.schedule(|scheduler, now| scheduler.remove_worker(now, id, loss));
        });
        Ok(Response::new(Outbound { outbox, current: Box::new(std::iter::empty()) }))
    }
}

fn introduce(first: wire::FromWorker, address: &str) -> Result<wire::Worker, Status> {
    let Some(from_worker::Kind::Hello(hello)) = first.kind else {
        return Err(Status::invalid_argument("the first message must be a hello"));
    };
    let version = plain_text(&hello.version, 40);
    if hello.engine_version != ENGINE_VERSION {
        return Err(Status::failed_precondition(format!(
            "the worker is Perix {version} with engine {}, but the coordinator is Perix {VERSION} with engine {ENGINE_VERSION}, so their answers would differ; install the same release on both",
            hello.engine_version
        )));
    }
    if !(1..=MAX_THREADS).contains(&(hello.threads as usize)) {
        return Err(Status::invalid_argument(format!("a worker needs 1 to {MAX_THREADS} threads")));
    }
    let (name, address) = (plain_text(&hello.name, 200), address.to_owned());
    Ok(wire::Worker { name, address, version, threads: hello.threads, ..Default::default() })
}

/// Passes the worker's answers to the scheduler, and says how its stream ended.
async fn listen(hub: &Hub, worker: WorkerId, mut inbound: Streaming<wire::FromWorker>) -> Loss {
    use from_worker::Kind::{Dropped, Failure, Goodbye, Outcome};
    let mut partial: Option<(u64, Vec<u8>)> = None;
    while let Ok(Some(wire::FromWorker { mut kind })) = inbound.message().await {
        if let Some(Outcome(piece)) = &mut kind
            && (piece.more || partial.is_some())
        {
            let (lease, mut bytes) = partial.take().unwrap_or((piece.lease, Vec::new()));
            let limit = hub.outcome_limit(worker, LeaseId(lease));
            if lease != piece.lease || bytes.len() + piece.data.len() > limit {
                return Loss::Faulty("it sent an outcome that no task could give".to_owned());
            }
            bytes.extend_from_slice(&piece.data);
            if piece.more {
                (partial, kind) = (Some((lease, bytes)), None);
            } else {
                piece.data = bytes.into();
            }
        }
        match kind {
            Some(Goodbye(_)) => return Loss::Left,
            Some(Outcome(whole)) => hub.take_outcome(worker, whole),
            _ => hub.schedule(|scheduler, now| {
                scheduler.on_heard(now, worker);
                match kind {
                    Some(Dropped(lease)) => scheduler.on_dropped(now, worker, LeaseId(lease)),
                    Some(Failure(failure)) => {
                        let (lease, cause) =
                            (LeaseId(failure.lease), plain_text(&failure.message, 500));
                        if failure.lacks_memory {
                            scheduler.on_lack_of_memory(now, worker, lease, cause);
                        } else {
                            scheduler.on_failure(now, worker, lease, &cause);
                        }
                    }
                    _ => {}
                }
            }),
        }
    }
    Loss::Disconnected
}

type Messages = Box<dyn Iterator<Item = Kind> + Send>;

/// The messages for one worker, cut into pieces as the connection has room for them.
pub(super) struct Outbound {
    outbox: mpsc::Receiver<Outgoing>,
    current: Messages,
}

impl Stream for Outbound {
    type Item = Result<wire::ToWorker, Status>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        loop {
            if let Some(kind) = self.current.next() {
                return Poll::Ready(Some(Ok(wire::ToWorker { kind: Some(kind) })));
            }
            match ready!(self.outbox.poll_recv(context)).map(expand) {
                Some(Ok(messages)) => self.current = messages,
                Some(Err(status)) => return Poll::Ready(Some(Err(status))),
                None => return Poll::Ready(None),
            }
        }
    }
}

fn expand(message: Outgoing) -> Result<Messages, Status> {
    let one = |kind| Ok(Box::new(std::iter::once(kind)) as Messages);
    match message {
        Outgoing::Welcome(worker) => one(Kind::Welcome(worker.0)),
        Outgoing::Revoke(lease) => one(Kind::Revoke(lease.0)),
        Outgoing::Forget(job) => one(Kind::Forget(job.0)),
        Outgoing::Task(lease, job, task) => {
            Ok(Box::new(wire::Piece::cut(lease.0, job.0, task).map(Kind::Task)))
        }
        Outgoing::Problem(job, problem) => {
            let last = problem.pieces.len();
            Ok(Box::new((0..=last).map(move |number| {
                Kind::Problem(wire::ProblemPiece {
                    job: job.0,
                    data: problem.pieces.get(number).cloned().unwrap_or_default(),
                    problem: (number == last).then_some(problem.header),
                    settings: if number == last { problem.settings.clone() } else { Bytes::new() },
                })
            })))
        }
        Outgoing::Dismiss(Loss::Faulty(fault)) => Err(Status::failed_precondition(format!(
            "{fault}; check this machine's memory and its build of Perix"
        ))),
        Outgoing::Dismiss(Loss::Left) => Err(stopping()),
        Outgoing::Dismiss(_) => Err(Status::unavailable("it gave this worker up for lost")),
    }
}
