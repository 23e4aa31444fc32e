//! Takes an upload, checks it, and stores it as a job.

use std::sync::Arc;
use std::time::Duration;

use perix_core::Options;
use perix_proto::{Invalid, MAX_ATTACHMENT_BYTES, ProblemReader, encode_problem, plain_text, v1};
use prost::Message;
use tokio::sync::Semaphore;
use tonic::{Status, Streaming};

use super::{find_job, store_failure};
use crate::hub::{Hub, unix_ms};
use crate::scheduler::JobId;
use crate::store::{Inserted, NewJob};

const MAX_REQUEST_ID_BYTES: usize = 200;
const MAX_NAME_CHARS: usize = 200;

/// An upload that stops for this long is refused, so that it holds no memory.
const STALL: Duration = Duration::from_secs(30);

/// This many small uploads are in memory at once, or two of the largest; the rest wait.
const PERMITS: usize = 32;

pub(super) struct Uploads(Arc<Semaphore>);

impl Default for Uploads {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(PERMITS)))
    }
}

struct Upload {
    name: String,
    options: Options,
    request_id: String,
    problem: ProblemReader,
    attachment: Vec<u8>,
}

impl Uploads {
    pub async fn receive(
        &self,
        hub: &Arc<Hub>,
        mut stream: Streaming<v1::SubmitRequest>,
    ) -> Result<v1::Job, Status> {
        let mut first = next(&mut stream).await?.unwrap_or_default();
        let mut upload = Upload::open(&mut first, hub.limits.cells)?;
        let cost =
            1 + upload.problem.size() as u64 * (PERMITS as u64 / 2 - 1) / hub.limits.cells as u64;
        let permit = Arc::clone(&self.0).acquire_many_owned(cost as u32).await;
        upload.push(first)?;
        while let Some(message) = next(&mut stream).await? {
            upload.push(message)?;
        }
        // tonic shows a cancelled upload as one that ended. At this pause, hyper drops the call.
        tokio::task::yield_now().await;
        hub.blocking(move |hub| (upload.store(hub), permit).0).await
    }
}

async fn next(
    stream: &mut Streaming<v1::SubmitRequest>,
) -> Result<Option<v1::SubmitRequest>, Status> {
    let message = tokio::time::timeout(STALL, stream.message()).await;
    message.map_err(|_| Status::deadline_exceeded("the upload stalled"))?
}

impl Upload {
    /// Refuses what it can before the arrays are sent.
    fn open(first: &mut v1::SubmitRequest, max_cells: usize) -> Result<Self, Status> {
        let Some(v1::JobSpec { problem: Some(header), options, name }) = first.spec.take() else {
            return Err(Status::invalid_argument("the first message needs a spec with a problem"));
        };
        let problem = ProblemReader::new(header)?;
        if problem.size() > max_cells {
            return Err(Status::resource_exhausted(format!(
                "a {}x{} grid is over this coordinator's limit of {max_cells} cells; start it with a higher --max-cells",
                header.rows, header.cols
            )));
        }
        if first.request_id.len() > MAX_REQUEST_ID_BYTES {
            return Err(Status::invalid_argument(format!(
                "the request id is over the limit of {MAX_REQUEST_ID_BYTES} bytes"
            )));
        }
        let options = Options::try_from(options.unwrap_or_default())?;
        options
            .validate_for(header.parts.try_into().unwrap_or(usize::MAX))
            .map_err(Invalid::from)?;
        Ok(Self {
            name: plain_text(&name, MAX_NAME_CHARS),
            options,
            request_id: std::mem::take(&mut first.request_id),
            problem,
            attachment: Vec::new(),
        })
    }

    fn push(&mut self, message: v1::SubmitRequest) -> Result<(), Status> {
        if message.spec.is_some() {
            return Err(Status::invalid_argument("only the first message may have a spec"));
        }
        if self.attachment.len() + message.attachment.len() > MAX_ATTACHMENT_BYTES {
            return Err(Status::resource_exhausted(format!(
                "the attachment is over the limit of {} MiB",
                MAX_ATTACHMENT_BYTES >> 20
            )));
        }
        self.attachment.extend_from_slice(&message.attachment);
        Ok(self.problem.push(message.data.unwrap_or_default())?)
    }

    fn store(self, hub: &Arc<Hub>) -> Result<v1::Job, Status> {
        let problem = self.problem.finish()?;
        let (header, arrays) = encode_problem(&problem);
        let options = Some((&self.options).into());
        let new = NewJob {
            job: v1::Job {
                spec: Some(v1::JobSpec { problem: Some(header), options, name: self.name }),
                state: v1::JobState::Queued.into(),
                submitted_unix_ms: unix_ms(),
                ..Default::default()
            },
            request_id: Some(self.request_id).filter(|id| !id.is_empty()),
            problem: arrays.map(|data| data.encode_to_vec().into()).collect(),
            attachment: self.attachment.into(),
        };
        drop(problem);
        let id = match hub.store.insert(new, hub.limits.jobs).map_err(store_failure)? {
            Inserted::New(job) => {
                let v1::Problem { rows, cols, parts, .. } = header;
                tracing::info!(job = job.id, name = job.name(), rows, cols, parts, "job submitted");
                let id = job.id;
                hub.admit(job, false);
                id
            }
            Inserted::Repeated(job) => job.id,
            Inserted::Conflict => {
                return Err(Status::already_exists("a different job has this request id"));
            }
            Inserted::QueueFull => {
                return Err(Status::resource_exhausted(format!(
                    "the queue is at its limit of {} jobs; wait for some to end, or cancel some",
                    hub.limits.jobs
                )));
            }
        };
        find_job(hub, JobId(id))
    }
}
