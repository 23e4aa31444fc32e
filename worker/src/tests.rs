//! A real worker against a scripted coordinator, with tasks that do as their bytes say.

use std::thread::JoinHandle;

use bytes::Bytes;
use perix_proto::wire::workers_server::{Workers, WorkersServer};
use perix_proto::wire::{from_worker, to_worker};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status, Streaming};

use super::*;
use crate::inbox::Context;
use crate::pool::Answer;

type Outbox = UnboundedSender<Result<wire::ToWorker, Status>>;

struct Door(UnboundedSender<(Streaming<wire::FromWorker>, Outbox)>);

#[tonic::async_trait]
impl Workers for Door {
    type JoinStream = UnboundedReceiverStream<Result<wire::ToWorker, Status>>;

    async fn join(
        &self,
        request: Request<Streaming<wire::FromWorker>>,
    ) -> Result<Response<Self::JoinStream>, Status> {
        let (outbox, outbound) = unbounded_channel();
        self.0.send((request.into_inner(), outbox)).unwrap();
        Ok(Response::new(outbound.into()))
    }
}

/// Blocks its thread if told to, and otherwise returns its own bytes.
fn obey(_: &Context, task: &[u8], cancel: &Cancel) -> Result<Answer, Answer> {
    while task == b"block" && !cancel.is_cancelled() {
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(Answer::Outcome(Bytes::copy_from_slice(task), Duration::ZERO))
}

struct Script {
    inbound: Streaming<wire::FromWorker>,
    outbox: Outbox,
    stop: Cancel,
    worker: JoinHandle<Result<(), Error>>,
}

impl Script {
    async fn start(idle_timeout: Option<Duration>, task: Bytes) -> Self {
        let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap();
        let worker = Worker::new(incoming.local_addr().unwrap().to_string());
        let worker = Worker { engine: obey, ..worker.threads(1).idle_timeout(idle_timeout) };
        let (door, mut sessions) = unbounded_channel();
        tokio::spawn(
            Server::builder().serve_with_incoming(WorkersServer::new(Door(door)), incoming),
        );
        let stop = Cancel::new();
        let flag = stop.clone();
        let worker = std::thread::spawn(move || worker.run(&flag));
        let (inbound, outbox) = sessions.recv().await.unwrap();
        let mut script = Self { inbound, outbox, stop, worker };
        assert!(matches!(script.next().await, Some(from_worker::Kind::Hello(_))));
        let problem = Some(wire::Problem { rows: 1, cols: 1, parts: 1, ..Default::default() });
        script.send(to_worker::Kind::Problem(wire::ProblemPiece { problem, ..Default::default() }));
        wire::Piece::cut(1, 0, task).for_each(|piece| script.send(to_worker::Kind::Task(piece)));
        script
    }

    fn send(&self, kind: to_worker::Kind) {
        self.outbox.send(Ok(wire::ToWorker { kind: Some(kind) })).unwrap();
    }

    async fn next(&mut self) -> Option<from_worker::Kind> {
        let message = tokio::time::timeout(Duration::from_secs(60), self.inbound.message());
        message.await.unwrap().unwrap().unwrap().kind
    }

    async fn next_but_heartbeats(&mut self) -> from_worker::Kind {
        loop {
            if let Some(kind) = self.next().await {
                return kind;
            }
        }
    }

    async fn expect_goodbye(mut self) {
        assert!(matches!(self.next_but_heartbeats().await, from_worker::Kind::Goodbye(_)));
        drop(self.outbox);
        let worker = tokio::task::spawn_blocking(|| self.worker.join().unwrap());
        worker.await.unwrap().unwrap();
    }
}

#[tokio::test]
async fn a_busy_worker_sends_heartbeats_and_is_not_idle() {
    let mut script = Script::start(Some(Duration::from_secs(3)), "block".into()).await;
    for _ in 0..5 {
        assert_eq!(script.next().await, None);
    }
    script.send(to_worker::Kind::Revoke(1));
    assert!(matches!(script.next_but_heartbeats().await, from_worker::Kind::Outcome(_)));
    script.expect_goodbye().await;
}

#[tokio::test]
async fn tasks_and_outcomes_may_be_larger_than_a_message() {
    let task = Bytes::from(b"0123456789a".repeat(500_000));
    let mut script = Script::start(None, task.clone()).await;
    let mut outcome = Vec::new();
    while let from_worker::Kind::Outcome(piece) = script.next_but_heartbeats().await {
        outcome.extend_from_slice(&piece.data);
        if !piece.more {
            break;
        }
    }
    assert!(outcome == task);
    script.stop.cancel();
    script.expect_goodbye().await;
}
