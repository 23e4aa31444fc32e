//! Takes an upload, checks it, and stores it as a job.

use std::sync::Arc;
use std::time::Duration;

use perix_core::Options;
use perix_proto::{
    Invalid, MAX_ATTACHMENT_BYTES, ProblemReader, encode_whole_problem, plain_text, wire,
};
use prost::Message;
use tokio::sync::Semaphore;
use tonic::{Status, Streaming};

use super::{find_job, store_failure};
use crate::hub::{Hub, unix_ms};
use crate::memory::{Claim, Shortage, needed_by_job};
use crate::scheduler::JobId;
use crate::store::{Inserted, NewJob, Unended};

const UPLOAD: &str = "the upload";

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
    settings: wire::Settings,
    request_id: String,
    problem: ProblemReader,
    /// Claimed with the first of a volume's runs.
    bytes_for_rows: u64,
    attachment: Vec<u8>,
    claim: Claim,
}

impl Uploads {
    pub(crate) async fn receive(
        &self,
        hub: &Arc<Hub>,
        mut stream: Streaming<wire::SubmitRequest>,
        takes_settings: bool,
    ) -> Result<wire::Job, Status> {
        let mut first = next(&mut stream).await?.unwrap_or_default();
        let mut upload = Upload::open(hub, &mut first)?;
        // Were they taken here, a client could come to rely on a call that older coordinators
        // accept without reading them.
        if !takes_settings && upload.settings != wire::Settings::default() {
            return Err(Status::invalid_argument("a job with settings needs SubmitWithSettings"));
        }
        let cost =
            1 + upload.problem.size() as u64 * (PERMITS as u64 / 2 - 1) / hub.limits.cells as u64;
        let permit = Arc::clone(&self.0).acquire_many_owned(cost as u32).await;
        upload.push(hub, first)?;
        while let Some(message) = next(&mut stream).await? {
            upload.push(hub, message)?;
        }
        // tonic shows a cancelled upload as one that ended. At this pause, hyper drops the call.
        tokio::task::yield_now().await;
        hub.blocking(move |hub| (upload.store(hub), permit).0).await
    }
}

async fn next(
    stream: &mut Streaming<wire::SubmitRequest>,
) -> Result<Option<wire::SubmitRequest>, Status> {
    let message = tokio::time::timeout(STALL, stream.message()).await;
    message.map_err(|_| Status::deadline_exceeded("the upload stalled"))?
}

impl Upload {
    /// Refuses what it can before the arrays are sent.
    fn open(hub: &Hub, first: &mut wire::SubmitRequest) -> Result<Self, Status> {
        let Some(wire::JobSpec { problem: Some(header), options, name, settings }) =
            first.spec.take()
        else {
            return Err(Status::invalid_argument("the first message needs a spec with a problem"));
        };
        let settings = wire::Settings::read(&settings)?;
        let problem = ProblemReader::with_settings(header, settings)?;
        let max_cells = hub.limits.cells;
        if problem.size() > max_cells {
            let layers = settings.layers.map(|layers| format!("{layers}x")).unwrap_or_default();
            return Err(Status::resource_exhausted(format!(
                "a {layers}{}x{} grid is over this coordinator's limit of {max_cells} cells; start it with a higher --max-cells",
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
            settings,
            request_id: std::mem::take(&mut first.request_id),
            problem,
            bytes_for_rows: settings.bytes_for_rows(header),
            attachment: Vec::new(),
            claim: hub.memory.claim(UPLOAD, settings.bytes_for_blocks(header))?,
        })
    }

    fn push(&mut self, hub: &Hub, message: wire::SubmitRequest) -> Result<(), Status> {
        if message.spec.is_some() {
            return Err(Status::invalid_argument("only the first message may have a spec"));
        }
        if self.attachment.len() + message.attachment.len() > MAX_ATTACHMENT_BYTES {
            return Err(Status::resource_exhausted(format!(
                "the attachment is over the limit of {} MiB",
                MAX_ATTACHMENT_BYTES >> 20
            )));
        }
        let data = message.data.unwrap_or_default();
        // Each array is held as it came, as it is built, and as it is stored.
        let weights = data.weights.len() + data.scaled_weights.len();
        let bytes = 12 * data.mask.len()
            + 20 * data.mask_runs.len()
            + 24 * weights
            + 64 * data.shares.len()
            + 2 * message.attachment.len();
        let has_runs = !data.mask_runs.is_empty();
        let for_rows = if has_runs { std::mem::take(&mut self.bytes_for_rows) } else { 0 };
        hub.memory.grow(&mut self.claim, UPLOAD, bytes as u64 + for_rows)?;
        self.attachment.extend_from_slice(&message.attachment);
        Ok(self.problem.push_whole(data)?)
    }

    fn store(self, hub: &Arc<Hub>) -> Result<wire::Job, Status> {
        let problem = self.problem.finish()?;
        self.options.validate_with(&problem).map_err(Invalid::from)?;
        let memory = needed_by_job(&problem, &self.options);
        hub.memory.check_job(memory)?;
        let settings = wire::Settings::of(&problem).to_bytes();
        let (header, arrays) = encode_whole_problem(&problem);
        let options = Some((&self.options).into());
        let new = NewJob {
            job: wire::Job {
                spec: Some(wire::JobSpec {
                    problem: Some(header),
                    options,
                    name: self.name,
                    settings,
                }),
                state: wire::JobState::Queued.into(),
                submitted_unix_ms: unix_ms(),
                ..Default::default()
            },
            request_id: Some(self.request_id).filter(|id| !id.is_empty()),
            problem: arrays.map(|data| data.encode_to_vec().into()).collect(),
            attachment: self.attachment.into(),
            memory,
        };
        drop(problem);
        let id = match hub.store.insert(new, hub.limits.jobs).map_err(store_failure)? {
            Inserted::New(job) => {
                let wire::Problem { rows, cols, parts, .. } = header;
                tracing::info!(job = job.id, name = job.name(), rows, cols, parts, "job submitted");
                let id = job.id;
                hub.admit([Unended { job, cancelling: false, deaths: 0, memory }]);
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

impl From<Shortage> for Status {
    fn from(shortage: Shortage) -> Self {
        tracing::warn!(%shortage, "job refused");
        Self::resource_exhausted(shortage.to_string())
    }
}
