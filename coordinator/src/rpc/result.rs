//! Streams a job's answer from the store, a piece at a time.

use std::sync::Arc;

use bytes::Bytes;
use perix_proto::wire::{self, GetResultResponse as Response};
use prost::Message;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;

use super::{find_job, store_failure};
use crate::hub::Hub;
use crate::scheduler::JobId;
use crate::store::Kind;

type Sender = mpsc::Sender<Result<Response, Status>>;

pub(super) async fn open(
    hub: &Arc<Hub>,
    request: wire::GetResultRequest,
) -> Result<ReceiverStream<Result<Response, Status>>, Status> {
    let id = JobId(request.id);
    let job = hub.blocking(move |hub| find_job(hub, id)).await?;
    if job.report.is_none() {
        return Err(Status::failed_precondition(match job.state() {
            wire::JobState::Failed => format!("job {} failed: {}", id.0, job.message),
            wire::JobState::Cancelled => format!("job {} was cancelled: {}", id.0, job.message),
            _ => format!("job {} has not ended", id.0),
        }));
    }
    let ignores_settings = request.with_input && !request.reads_settings;
    if ignores_settings && !job.settings().is_ok_and(|settings| !settings.change_the_input()) {
        return Err(Status::failed_precondition(format!(
            "job {} has settings that this client does not know; upgrade the client",
            id.0
        )));
    }
    let (hub, (sender, responses)) = (Arc::clone(hub), mpsc::channel(1));
    tokio::spawn(async move {
        if let Err(status) = send_all(&hub, job, request.with_input, &sender).await {
            let _ = sender.send(Err(status)).await;
        }
    });
    Ok(ReceiverStream::new(responses))
}

async fn send_all(
    hub: &Arc<Hub>,
    job: wire::Job,
    with_input: bool,
    sender: &Sender,
) -> Result<(), Status> {
    let id = JobId(job.id);
    let send = async |response| sender.send(Ok(response)).await.map_err(|_| Status::cancelled(""));
    send(Response { job: Some(job), ..Default::default() }).await?;
    let input: &[Kind] = if with_input { &[Kind::Problem, Kind::Attachment] } else { &[] };
    for &kind in [Kind::Labels].iter().chain(input) {
        for number in 0.. {
            let piece = hub.blocking(move |hub| hub.store.piece(id, kind, number)).await;
            let Some(piece) = piece.map_err(store_failure)? else { break };
            send(wrap(kind, piece).map_err(|error| Status::data_loss(error.to_string()))?).await?;
        }
    }
    // If the job was deleted meanwhile, its pieces only seemed to end.
    hub.blocking(move |hub| find_job(hub, id)).await.map(drop)
}

fn wrap(kind: Kind, piece: Bytes) -> Result<Response, prost::DecodeError> {
    let mut response = Response::default();
    match kind {
        Kind::Labels => response.labels = Some(Message::decode(piece)?),
        Kind::Problem => response.data = Some(Message::decode(piece)?),
        _ => response.attachment = piece,
    }
    Ok(response)
}
