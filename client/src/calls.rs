//! The connection, and the calls that are one question and one answer.

use std::path::Path;
use std::time::{Duration, Instant};

use perix_proto::wire::jobs_client::JobsClient;
use perix_proto::{DialError, Key, Role, Target, backoff, wire};
use tokio::runtime::Runtime;
use tonic::Status;
use tonic::transport::Channel;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::{Error, Job, Worker};

/// How long a first connection is tried for: enough for a coordinator that was just started.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);

/// How long a call is repeated for, once the coordinator has been seen: enough for a restart.
const PATIENCE: Duration = Duration::from_secs(60);

/// A connection to a coordinator. Calls are repeated for a minute if it breaks.
#[derive(Debug)]
pub struct Client {
    pub(crate) target: Target,
    channel: Channel,
    pub(crate) runtime: Runtime,
}

/// Succeeds if the coordinator at `address` is serving. The key may be of any role.
pub fn check_health(address: &str, key: Option<&Path>) -> Result<(), Error> {
    let key = key.map(Key::read).transpose().map_err(DialError::Key)?;
    Client::open(address, key).map(drop)
}

impl Client {
    /// Connects to `HOST:PORT`, with a `client.pem` if the cluster uses keys.
    pub fn connect(address: &str, key: Option<&Path>) -> Result<Self, Error> {
        let key = key.map(|path| Key::read(path)?.expect(Role::Client)).transpose();
        Self::open(address, key.map_err(DialError::Key)?)
    }

    fn open(address: &str, key: Option<Key>) -> Result<Self, Error> {
        let target = Target::new(address, key.as_ref())?;
        // A thread of its own answers the coordinator's pings between calls.
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        let runtime = builder.worker_threads(1).enable_all().build().map_err(Error::Threads)?;
        let channel = runtime.block_on(async {
            let started = Instant::now();
            loop {
                match greet(&target).await {
                    Err(error) if error.is_unreachable() && started.elapsed() < FIRST_PATIENCE => {
                        tokio::time::sleep(backoff(1)).await;
                    }
                    outcome => return outcome,
                }
            }
        })?;
        Ok(Self { target, channel, runtime })
    }

    /// Describes one job.
    pub fn job(&self, id: u64) -> Result<Job, Error> {
        self.call(async |mut jobs| {
            Ok(jobs.get_job(wire::JobRequest { id }).await?.get_ref().released())
        })
    }

    /// Describes every job, oldest first.
    pub fn jobs(&self) -> Result<Vec<Job>, Error> {
        Ok(self.whole_jobs()?.iter().map(wire::Job::released).collect())
    }

    /// The same, with the settings and the later figures.
    #[doc(hidden)]
    pub fn whole_jobs(&self) -> Result<Vec<wire::Job>, Error> {
        let (mut all, mut before) = (Vec::new(), 0);
        loop {
            let request = wire::ListJobsRequest { before };
            let page = self.call(async |mut jobs| jobs.list_jobs(request).await)?.into_inner();
            all.extend(page.jobs);
            before = page.next_before;
            if before == 0 {
                all.reverse();
                return Ok(all);
            }
        }
    }

    /// Describes the connected workers.
    pub fn workers(&self) -> Result<Vec<Worker>, Error> {
        let response =
            self.call(async |mut jobs| jobs.list_workers(wire::ListWorkersRequest {}).await);
        Ok(response?.into_inner().workers)
    }

    /// Stops a job, which keeps its best answer so far.
    pub fn cancel(&self, id: u64) -> Result<Job, Error> {
        Ok(self.cancel_whole(id)?.released())
    }

    /// The same, but the job has its settings and the later figures.
    #[doc(hidden)]
    pub fn cancel_whole(&self, id: u64) -> Result<wire::Job, Error> {
        Ok(self.call(async |mut jobs| jobs.cancel(wire::JobRequest { id }).await)?.into_inner())
    }

    /// Removes a job that has ended, and its result.
    pub fn delete(&self, id: u64) -> Result<(), Error> {
        let mut repeated = false;
        self.call(async |mut jobs| match jobs.delete(wire::JobRequest { id }).await {
            // The attempt whose answer was lost may have worked.
            Err(status) if repeated && status.code() == tonic::Code::NotFound => Ok(()),
            outcome => {
                repeated = true;
                outcome.map(drop)
            }
        })
    }

    pub(crate) fn stub(&self) -> JobsClient<Channel> {
        JobsClient::new(self.channel.clone())
    }

    /// Makes a call that is safe to repeat.
    pub(crate) fn call<T>(
        &self,
        mut attempt: impl AsyncFnMut(JobsClient<Channel>) -> Result<T, Status>,
    ) -> Result<T, Error> {
        let (mut first_failure, mut failures) = (None, 0);
        loop {
            let error = match self.runtime.block_on(attempt(self.stub())) {
                Ok(answer) => return Ok(answer),
                Err(status) => Error::from_status(&self.target, &status),
            };
            let failing_for = first_failure.get_or_insert_with(Instant::now).elapsed();
            if !error.is_unreachable() || failing_for > PATIENCE {
                return Err(error);
            }
            std::thread::sleep(backoff(failures));
            failures += 1;
        }
    }
}

/// Connects and asks once, as a socket may well open onto something that is no coordinator.
async fn greet(target: &Target) -> Result<Channel, Error> {
    let channel = target.connect().await?;
    let request = HealthCheckRequest { service: wire::jobs_server::SERVICE_NAME.to_owned() };
    let status = match HealthClient::new(channel.clone()).check(request).await {
        Ok(health) if health.get_ref().status() == ServingStatus::Serving => return Ok(channel),
        Ok(_) => Status::unavailable("it is shutting down"),
        Err(status) if status.code() == tonic::Code::NotFound => Status::unimplemented(""),
        Err(status) => status,
    };
    Err(Error::from_status(target, &status))
}
