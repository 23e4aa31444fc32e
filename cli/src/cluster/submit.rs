//! `submit` and `result`.

use std::cell::RefCell;
use std::path::Path;
use std::time::Duration;

use clap::Args;
use perix_client::{Client, Job, JobResult, JobState, MAX_ATTACHMENT_BYTES, Waiter};
use perix_core::Cancel;
use perix_formats::frame::Frame;

use super::ConnectArgs;
use crate::args::{OutputArgs, ProblemArgs, SearchArgs};
use crate::failure::{Failure, Result};
use crate::progress::ProgressBar;
use crate::{interrupt, terminal};

const SUBMIT_EXAMPLES: &str = "\
Examples:
  perix submit ocean.npy --parts 64 --effort best --out parts.npy
  perix submit ocean.nc --var mask --parts 1024 --time-limit 3600 --detach

The labels are those that `perix solve` gives. Ctrl-C cancels the job and writes its best answer
so far; if the command ends in any other way, the job goes on.";

/// Partition a grid on a cluster
#[derive(Args)]
#[command(after_help = SUBMIT_EXAMPLES)]
pub(crate) struct Submit {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    cluster: ConnectArgs,
    /// Print the job's number and return at once; `perix result` fetches the answer
    #[arg(long, conflicts_with = "out", help_heading = "Cluster")]
    detach: bool,
    /// The name in `perix jobs` [default: DOMAIN]
    #[arg(long, help_heading = "Cluster")]
    name: Option<String>,
    /// Ignored, so that any `solve` line works here: each worker has its own --threads
    #[arg(long = "threads", value_name = "T", hide = true)]
    _threads: Option<usize>,
}

impl Submit {
    pub(crate) fn run(self) -> Result {
        let options = self.search.options()?;
        let inputs = self.problem.inputs();
        let outputs = self.output.prepare(&inputs)?;
        let (problem, frame) = self.problem.load()?;
        options.validate_with(&problem)?;
        outputs.accept(&problem, &frame)?;
        let domain = inputs.first().and_then(|path| path.file_name()).unwrap_or_default();
        let name = self.name.unwrap_or_else(|| domain.to_string_lossy().into_owned());

        let client = self.cluster.connect()?;
        let id = client.submit(&problem, &options, &name, &attachment(&frame, &inputs)?)?;
        drop(problem);
        match (self.detach, self.output.json) {
            (true, true) => return terminal::print_json(&serde_json::json!({ "job": id })),
            (true, false) => return terminal::print(id),
            (false, _) => {}
        }
        let cancel = interrupt::cancel_on_signal();
        terminal::note(format_args!("submitted job {id}"));
        let JobResult { problem, partition, report, .. } = wait_for_result(&client, id, cancel)?;
        outputs.deliver(&problem, &frame, &partition, &report)
    }
}

/// Wait for a job, and fetch its answer
#[derive(Args)]
#[command(after_help = "Example:\n  perix result 7 --out parts.nc --out parts.png")]
pub(crate) struct Fetch {
    /// The job's number
    id: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    cluster: ConnectArgs,
}

impl Fetch {
    pub(crate) fn run(self) -> Result {
        // Paths are checked before the wait, and again once the job's inputs are known.
        self.output.prepare(&[])?;
        let result = wait_for_result(&self.cluster.connect()?, self.id, Cancel::new())?;
        let inputs = result.input_files(&self.output.files.out);
        let outputs = self.output.prepare(&Vec::from_iter(inputs.iter().map(AsRef::as_ref)))?;
        // Another client's attachment may be anything.
        let frame = serde_json::from_slice(&result.attachment).unwrap_or_default();
        outputs.accept(&result.problem, &frame)?;
        outputs.deliver(&result.problem, &frame, &result.partition, &result.report)
    }
}

/// The frame, for `result` to write coordinates with, and the inputs, for it to spare.
fn attachment(frame: &Frame, inputs: &[&Path]) -> Result<Vec<u8>> {
    let encode = |frame: &Frame| perix_client::attachment(frame, inputs).map_err(Failure::failed);
    let whole = encode(frame)?;
    if whole.len() <= MAX_ATTACHMENT_BYTES {
        return Ok(whole);
    }
    terminal::note(
        "the coordinate variables are too large to keep with the job, so `perix result` will leave \
         them out; `perix convert DOMAIN LABELS` puts them back",
    );
    let mut slim = frame.clone();
    slim.variables.clear();
    slim.attributes.clear();
    encode(&slim)
}

fn wait_for_result(client: &Client, id: u64, cancel: Cancel) -> Result<JobResult> {
    // There is no bar while the job is held up. A new one counts down the time that is left.
    let bar = RefCell::new(None::<ProgressBar>);
    let job = Waiter::new()
        .cancel_on(cancel)
        .on_update(|job| {
            if job.message.is_empty() && !job.has_ended() {
                bar.borrow_mut().get_or_insert_with(|| ProgressBar::new(time_left(job)));
            }
        })
        .on_notice(|notice| {
            if !notice.is_empty() {
                bar.take();
                terminal::note(notice);
            }
        })
        .on_progress(|progress| bar.borrow_mut().iter_mut().for_each(|bar| bar.update(progress)))
        .on_wait(|| bar.borrow_mut().iter_mut().for_each(ProgressBar::tick))
        .wait(client, id);
    drop(bar);
    let job = job?;
    let result = client.result(id)?;
    if job.state() == JobState::Cancelled {
        terminal::note(format_args!("job {id} was cancelled: keeping its best answer until then"));
    }
    Ok(result)
}

fn time_left(job: &Job) -> Option<Duration> {
    Duration::try_from_secs_f64(job.options().time_limit_seconds? - job.seconds).ok()
}
