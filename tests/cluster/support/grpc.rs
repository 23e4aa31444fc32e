//! Peers that speak the protocol themselves, as a program in another language would.

use bytes::Bytes;
use perix_core::ENGINE_VERSION;
use perix_proto::v1::jobs_client::JobsClient;
use perix_proto::v1::workers_client::WorkersClient;
use perix_proto::v1::{self, from_worker, to_worker};
use perix_proto::{Key, Target};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Code, Status, Streaming};

use super::{DEADLINE, Lab};

/// Runs a test's asynchronous part. The connections are served while it makes blocking calls.
pub(crate) fn block_on<T>(future: impl Future<Output = T>) -> T {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    runtime.unwrap().block_on(async { tokio::time::timeout(DEADLINE, future).await.unwrap() })
}

pub(crate) async fn channel(lab: &Lab, key: Option<&str>) -> Channel {
    let key = key.map(|name| Key::read(&lab.path(name)).unwrap());
    Target::new(&lab.relay.address(), key.as_ref()).unwrap().connect().await.unwrap()
}

/// The first message of an upload.
pub(crate) fn spec(rows: u64, cols: u64, parts: u64, options: v1::Options) -> v1::SubmitRequest {
    let problem = Some(v1::Problem { rows, cols, parts, ..Default::default() });
    let spec = v1::JobSpec { problem, options: Some(options), ..Default::default() };
    v1::SubmitRequest { spec: Some(spec), ..Default::default() }
}

pub(crate) fn arrays(data: v1::ProblemData) -> v1::SubmitRequest {
    v1::SubmitRequest { data: Some(data), ..Default::default() }
}

pub(crate) async fn submit(
    channel: &Channel,
    upload: Vec<v1::SubmitRequest>,
) -> Result<v1::Job, Status> {
    Ok(JobsClient::new(channel.clone()).submit(tokio_stream::iter(upload)).await?.into_inner())
}

#[track_caller]
pub(crate) fn assert_refused<T>(outcome: Result<T, Status>, code: Code, cause: &str) {
    let status = outcome.err().unwrap_or_else(|| panic!("it was let through, despite {cause:?}"));
    assert!(status.code() == code && status.message().contains(cause), "{status:?}");
}

pub(crate) fn hello() -> v1::Hello {
    v1::Hello { engine_version: ENGINE_VERSION, threads: 1, ..Default::default() }
}

/// A worker that does only what the test says, and sends no heartbeats.
pub(crate) struct Puppet {
    outbox: UnboundedSender<v1::FromWorker>,
    inbound: Streaming<v1::ToWorker>,
    /// The messages of the problems that it was sent.
    pub problem: Vec<v1::ProblemPiece>,
}

impl Puppet {
    pub(crate) async fn join(channel: &Channel, hello: v1::Hello) -> Result<Self, Status> {
        let (outbox, outbound) = unbounded_channel();
        outbox.send(v1::FromWorker { kind: Some(from_worker::Kind::Hello(hello)) }).unwrap();
        let mut client = WorkersClient::new(channel.clone());
        let inbound = client.join(UnboundedReceiverStream::new(outbound)).await?.into_inner();
        Ok(Self { outbox, inbound, problem: Vec::new() })
    }

    pub(crate) fn send(&self, kind: from_worker::Kind) {
        let _ = self.outbox.send(v1::FromWorker { kind: Some(kind) });
    }

    pub(crate) fn answer(&self, lease: u64, data: Bytes, more: bool) {
        self.send(from_worker::Kind::Outcome(v1::Piece { lease, job: 0, data, more }));
    }

    pub(crate) async fn next(&mut self) -> Result<to_worker::Kind, Status> {
        let kind = self.inbound.message().await?.unwrap().kind.unwrap();
        if let to_worker::Kind::Problem(piece) = &kind {
            self.problem.push(piece.clone());
        }
        Ok(kind)
    }

    pub(crate) async fn task(&mut self) -> Result<v1::Piece, Status> {
        loop {
            if let to_worker::Kind::Task(task) = self.next().await? {
                return Ok(task);
            }
        }
    }

    /// How the coordinator ends the session.
    pub(crate) async fn dismissal(&mut self) -> Result<(), Status> {
        loop {
            self.next().await?;
        }
    }
}
