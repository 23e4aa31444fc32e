//! The calls that move a grid: a problem up, and its answer down.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use bytes::Bytes;
use perix_core::{Figures, Options, Partition, Problem, Report};
use perix_proto::{
    Invalid, ProblemReader, decode_answer, encode_whole_problem, plain_text, slices, wire,
};
use tonic::{Code, Status};

use crate::{Client, Error, Job};

/// A job's answer, with everything that was submitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobResult {
    /// The job. If it was cancelled, the answer is its best until then.
    pub job: Job,
    /// What was partitioned.
    pub problem: Problem,
    /// The answer.
    pub partition: Partition,
    /// Its figures, and how the search went.
    pub report: Report,
    /// The bytes that were submitted with the job.
    pub attachment: Vec<u8>,
}

impl Client {
    /// Creates a job, once however often the call is repeated, and returns its number.
    /// The coordinator keeps `attachment` with it. One that is too old for a setting of the
    /// problem, such as [`Problem::per_node`], refuses the job.
    pub fn submit(
        &self,
        problem: &Problem,
        options: &Options,
        name: &str,
        attachment: &[u8],
    ) -> Result<u64, Error> {
        let (header, arrays) = encode_whole_problem(problem);
        let name = plain_text(name, 200);
        let settings = wire::Settings::of(problem);
        let (problem, options) = (Some(header), Some(options.into()));
        let spec = wire::JobSpec { problem, options, name, settings: settings.to_bytes() };
        let first =
            wire::SubmitRequest { spec: Some(spec), request_id: unique_id(), ..Default::default() };
        let arrays =
            arrays.map(|data| wire::SubmitRequest { data: Some(data), ..Default::default() });
        let attachment = slices(Bytes::copy_from_slice(attachment))
            .map(|attachment| wire::SubmitRequest { attachment, ..Default::default() });
        let upload: std::sync::Arc<[_]> =
            [first].into_iter().chain(arrays).chain(attachment).collect();
        self.call(async |mut jobs| {
            let upload = upload.clone();
            let messages = (0..upload.len()).map(move |number| upload[number].clone());
            let messages = tokio_stream::iter(messages);
            let job = if settings == wire::Settings::default() {
                jobs.submit(messages).await
            } else {
                let job = jobs.submit_with_settings(messages).await;
                job.map_err(|status| self.explain_refusal(status, &settings))
            };
            Ok(job?.into_inner().id)
        })
    }

    /// A coordinator that lacks the call cannot say what is wrong.
    fn explain_refusal(&self, status: Status, settings: &wire::Settings) -> Status {
        if status.code() != Code::Unimplemented {
            return status;
        }
        Status::failed_precondition(format!(
            "the coordinator at {} is too old for a job with {}; upgrade the coordinator and its workers",
            self.target.address(),
            settings.flags().join(" and "),
        ))
    }

    /// Fetches the answer of a job that has ended. A [`Waiter`](crate::Waiter) waits for that.
    pub fn result(&self, id: u64) -> Result<JobResult, Error> {
        let messages = self.call(async |mut jobs| {
            let request = wire::GetResultRequest { id, with_input: true, reads_settings: true };
            let mut stream = jobs.get_result(request).await?.into_inner();
            let mut messages = Vec::new();
            while let Some(message) = stream.message().await? {
                messages.push(message);
            }
            Ok(messages)
        })?;
        assemble(messages).map_err(|error| match error {
            Invalid::UnknownSetting => Error::Refused(format!("{error}; upgrade this client")),
            error => error.into(),
        })
    }
}

fn assemble(messages: Vec<wire::GetResultResponse>) -> Result<JobResult, Invalid> {
    let missing = || Invalid::Message("the result has no report".to_owned());
    let job = messages.first().and_then(|first| first.job.clone()).ok_or_else(missing)?;
    let stored = job.report.ok_or_else(missing)?;
    let mut reader = ProblemReader::with_settings(job.problem(), job.settings()?)?;
    let (mut labels, mut attachment) = (Vec::new(), Vec::new());
    for message in messages {
        reader.push_whole(message.data.unwrap_or_default())?;
        labels.extend(message.labels);
        attachment.extend_from_slice(&message.attachment);
    }
    let problem = reader.finish()?;
    let partition = decode_answer(&problem, &labels)?;
    let mut report = Report::try_from(&stored)?;
    if stored.messages.is_none() {
        add_later_figures(&mut report.figures, &perix_core::check(&problem, &partition)?);
    }
    Ok(JobResult { job: job.released(), problem, partition, report, attachment })
}

/// An older release did not count these, and they would read as 0.
fn add_later_figures(figures: &mut Figures, recount: &Figures) {
    figures.imbalance_percent = recount.imbalance_percent;
    figures.halo_lower_bound = recount.halo_lower_bound;
    figures.max_part_halo = recount.max_part_halo;
    figures.messages = recount.messages;
}

/// The hashers' keys are random, but a forked process inherits them; hence its id and the time.
fn unique_id() -> String {
    let half = || RandomState::new().hash_one((std::process::id(), SystemTime::now()));
    format!("{:016x}{:016x}", half(), half())
}
