//! `watch`: a line for each generation.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use perix_client::{Job, JobState, Waiter, wire};
use perix_core::{Cancel, Objective, Progress};
use serde_json::json;

use super::JobArgs;
use crate::failure::{Failure, Result};
use crate::progress::minimised;
use crate::terminal::{self, counted, grouped};

/// People get a line when the objective falls, and otherwise this often.
const REMINDER: Duration = Duration::from_secs(5);

struct Printer {
    json: bool,
    job: Job,
    shown: Option<(u64, Instant)>,
    failure: Option<Failure>,
}

pub(super) fn run(args: &JobArgs) -> Result {
    let client = args.cluster.connect()?;
    let printer = Printer { json: args.json, job: Job::default(), shown: None, failure: None };
    let (printer, unread) = (RefCell::new(printer), Cancel::new());
    let job = Waiter::new()
        .leave_on(unread.clone())
        .on_update(|job| printer.borrow_mut().job = job.clone())
        .on_notice(|notice| {
            if !notice.is_empty() {
                terminal::note(notice);
            }
        })
        .on_progress(|progress| {
            let mut printer = printer.borrow_mut();
            if let Err(failure) = printer.generation(progress) {
                printer.failure = Some(failure);
                unread.cancel();
            }
        })
        .wait_whole(&client, args.id);
    let mut printer = printer.into_inner();
    printer.failure.take().map_or(Ok(()), Err)?;
    printer.end(&job?)
}

impl Printer {
    fn generation(&mut self, progress: &Progress) -> Result {
        let (_, Some(best), _) = minimised(progress) else { return Ok(()) };
        let is_last = self.job.report.is_some_and(|end| end.generations == progress.generation);
        let is_news = self.shown.is_none_or(|(old, at)| best < old || at.elapsed() >= REMINDER);
        if is_last || !(self.json || is_news) {
            return Ok(());
        }
        self.shown = Some((best, Instant::now()));
        self.line(progress, "running")
    }

    /// The last line has the figures of the answer itself.
    fn end(&self, job: &wire::Job) -> Result {
        let Some(report) = job.report else {
            let verb = if job.state() == JobState::Failed { "failed" } else { "was cancelled" };
            return Err(Failure::Failed(format!("job {} {verb}: {}", job.id, job.message)));
        };
        let mut last = job.progress.as_ref().map(Progress::from).unwrap_or_default();
        (last.perimeter, last.edge_cut) = (Some(report.perimeter), Some(report.edge_cut));
        last.gap_percent = Some(report.gap_percent);
        if job.objective() == Objective::Halo {
            (last.objective, last.halo_cells) = (Objective::Halo, Some(report.halo_cells));
            last.halo_lower_bound = report.halo_lower_bound;
        }
        self.line(&last, &job.state_name())
    }

    fn line(&self, progress: &Progress, state: &str) -> Result {
        if self.json {
            let mut line = serde_json::to_value(progress).map_err(Failure::failed)?;
            line["job"] = json!(self.job.id);
            line["state"] = json!(state);
            line["workers"] = json!(self.job.workers);
            return terminal::print_json(&line);
        }
        let mean = progress.mean_perimeter.map(|mean| format!(", mean {}", grouped(mean.round())));
        let cut = grouped(progress.edge_cut.unwrap_or(0));
        let figures = match minimised(progress) {
            (Objective::Halo, halo, bound) => {
                format!("halo {} (bound {}), cut {cut}", grouped(halo.unwrap_or(0)), grouped(bound))
            }
            _ => format!(
                "cut {cut}, perimeter {} (gap {:.2} %{})",
                grouped(progress.perimeter.unwrap_or(0)),
                progress.gap_percent.unwrap_or(0.0),
                mean.unwrap_or_default(),
            ),
        };
        terminal::print(format_args!(
            "generation {}: {figures}, {}, {}{}",
            grouped(progress.generation),
            counted(progress.evaluations, "evaluation"),
            counted(self.job.workers, "worker"),
            if state == "running" { String::new() } else { format!(", {state}") },
        ))
    }
}
