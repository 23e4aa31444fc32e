//! The clients' service. Its streams have files of their own.

use std::sync::Arc;
use std::time::Duration;

use perix_proto::wire::{self, jobs_server::Jobs};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::submit::Uploads;
use super::{find_job, result, store_failure, watch};
use crate::hub::Hub;
use crate::scheduler::JobId;

/// The jobs in a page: each is under 4 kB.
const PAGE: u32 = 500;

/// How long a cancellation waits to show the job's end. The job ends all the same if it is longer.
const CANCEL_PATIENCE: Duration = Duration::from_secs(10);

type Reply<T> = Result<Response<T>, Status>;

pub(super) struct Service {
    hub: Arc<Hub>,
    uploads: Uploads,
}

impl Service {
    pub(crate) fn new(hub: &Arc<Hub>) -> Self {
        Self { hub: Arc::clone(hub), uploads: Uploads::default() }
    }

    async fn receive(
        &self,
        stream: Streaming<wire::SubmitRequest>,
        takes_settings: bool,
    ) -> Reply<wire::Job> {
        let upload = self.uploads.receive(&self.hub, stream, takes_settings);
        let job = self.hub.stopping.run_until_cancelled(upload).await;
        job.ok_or_else(super::stopping)?.map(Response::new)
    }
}

#[tonic::async_trait]
impl Jobs for Service {
    type WatchStream = ReceiverStream<Result<wire::WatchResponse, Status>>;
    type GetResultStream = ReceiverStream<Result<wire::GetResultResponse, Status>>;

    async fn submit(&self, request: Request<Streaming<wire::SubmitRequest>>) -> Reply<wire::Job> {
        self.receive(request.into_inner(), false).await
    }

    async fn submit_with_settings(
        &self,
        request: Request<Streaming<wire::SubmitRequest>>,
    ) -> Reply<wire::Job> {
        self.receive(request.into_inner(), true).await
    }

    async fn get_job(&self, request: Request<wire::JobRequest>) -> Reply<wire::Job> {
        let id = JobId(request.get_ref().id);
        self.hub.blocking(move |hub| find_job(hub, id)).await.map(Response::new)
    }

    async fn list_jobs(
        &self,
        request: Request<wire::ListJobsRequest>,
    ) -> Reply<wire::ListJobsResponse> {
        let before = Some(request.get_ref().before).filter(|&id| id > 0).unwrap_or(u64::MAX);
        let jobs = self.hub.blocking(move |hub| hub.jobs(before, PAGE)).await;
        let jobs = jobs.map_err(store_failure)?;
        let next_before = jobs.get(PAGE as usize - 1).map_or(0, |last| last.id);
        Ok(Response::new(wire::ListJobsResponse { jobs, next_before }))
    }

    async fn watch(&self, request: Request<wire::WatchRequest>) -> Reply<Self::WatchStream> {
        watch::open(&self.hub, request.into_inner()).map(Response::new)
    }

    async fn get_result(
        &self,
        request: Request<wire::GetResultRequest>,
    ) -> Reply<Self::GetResultStream> {
        result::open(&self.hub, request.into_inner()).await.map(Response::new)
    }

    async fn cancel(&self, request: Request<wire::JobRequest>) -> Reply<wire::Job> {
        let id = JobId(request.get_ref().id);
        self.hub.cancel(id);
        self.hub.blocking(move |hub| hub.store.mark_cancelling(id)).await.map_err(store_failure)?;
        if let Some(mut view) = self.hub.subscribe(id) {
            let ended = async { drop(view.wait_for(|view| view.job.has_ended()).await) };
            let _ = tokio::time::timeout(CANCEL_PATIENCE, ended).await;
        }
        self.get_job(request).await
    }

    async fn delete(&self, request: Request<wire::JobRequest>) -> Reply<wire::DeleteResponse> {
        let id = JobId(request.get_ref().id);
        let delete = move |hub: &Arc<Hub>| {
            // A job whose own record is damaged can be deleted too.
            match find_job(hub, id) {
                Ok(job) if !job.has_ended() => Err(Status::failed_precondition(format!(
                    "job {0} has not ended; stop it first with `perix cancel {0}`",
                    id.0
                ))),
                Err(status) if status.code() != tonic::Code::DataLoss => Err(status),
                _ => hub.delete(id).map_err(store_failure),
            }
        };
        self.hub.blocking(delete).await?;
        Ok(Response::new(wire::DeleteResponse {}))
    }

    async fn list_workers(
        &self,
        _: Request<wire::ListWorkersRequest>,
    ) -> Reply<wire::ListWorkersResponse> {
        Ok(Response::new(wire::ListWorkersResponse { workers: self.hub.workers() }))
    }
}
