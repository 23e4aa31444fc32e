//! `jobs`, `workers`, `cancel` and `delete`.

use clap::Args;
use perix_client::wire::{Job, JobState, Worker};
use perix_core::Objective;
use serde_json::{Value, json};

use super::{ConnectArgs, JobArgs};
use crate::failure::Result;
use crate::terminal::{self, grouped};

#[derive(Args)]
pub(crate) struct ListArgs {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    cluster: ConnectArgs,
}

pub(super) fn jobs(args: &ListArgs) -> Result {
    let jobs = args.cluster.connect()?.whole_jobs()?;
    if args.json {
        return terminal::print_json(&json!({ "jobs": Vec::from_iter(jobs.iter().map(job_json)) }));
    }
    let header = ["JOB", "STATE", "GRID", "PARTS", "GENERATION", "EDGE CUT", "SECONDS", "NAME"];
    print_table(header, jobs.iter().map(job_row), "no jobs; `perix submit` makes one")
}

pub(super) fn workers(args: &ListArgs) -> Result {
    let workers = args.cluster.connect()?.workers()?;
    if args.json {
        let workers = Vec::from_iter(workers.iter().map(worker_json));
        return terminal::print_json(&json!({ "workers": workers }));
    }
    let header = ["WORKER", "ADDRESS", "VERSION", "BUSY", "TASKS", "SECONDS", "NAME"];
    print_table(header, workers.iter().map(worker_row), "no workers; `perix worker` starts one")
}

pub(super) fn cancel(args: &JobArgs) -> Result {
    let job = args.cluster.connect()?.cancel_whole(args.id)?;
    if args.json {
        return terminal::print_json(&job_json(&job));
    }
    let id = job.id;
    terminal::print(match (job.state(), job.report) {
        (JobState::Cancelled, Some(report)) => format!(
            "job {id} is cancelled; `perix result {id}` gives its best answer, with a {} of {}",
            job.objective(),
            grouped(if job.objective() == Objective::Halo {
                report.halo_cells
            } else {
                report.edge_cut
            })
        ),
        (JobState::Cancelled, None) => format!("job {id} is cancelled, with no answer"),
        _ if job.has_ended() => format!("job {id} had ended already: {}", job.state_name()),
        _ => format!("job {id} is stopping; `perix result {id}` waits for its best answer"),
    })
}

/// Remove jobs that have ended, and their results
#[derive(Args)]
#[command(after_help = "Example:\n  perix delete 3 4 7")]
pub(crate) struct Delete {
    /// The jobs' numbers
    #[arg(value_name = "ID", required = true)]
    ids: Vec<u64>,
    #[command(flatten)]
    list: ListArgs,
}

impl Delete {
    pub(crate) fn run(self) -> Result {
        let client = self.list.cluster.connect()?;
        for &id in &self.ids {
            client.delete(id)?;
            terminal::note(format_args!("deleted job {id}"));
        }
        if self.list.json { terminal::print_json(&json!({ "deleted": self.ids })) } else { Ok(()) }
    }
}

/// The best perimeter and edge cut: the answer's, or else the search's.
fn best(job: &Job) -> Option<(u64, u64)> {
    let answer = job.report.map(|report| (report.perimeter, report.edge_cut));
    answer.or_else(|| job.progress.and_then(|progress| progress.perimeter.zip(progress.edge_cut)))
}

fn generation(job: &Job) -> u64 {
    job.progress.map_or(0, |progress| progress.generation)
}

fn job_json(job: &Job) -> Value {
    let (problem, (perimeter, edge_cut)) = (job.problem(), best(job).unzip());
    json!({
        "job": job.id,
        "name": job.name(),
        "state": job.state_name(),
        "message": job.message,
        "layers": job.layers(),
        "rows": problem.rows,
        "cols": problem.cols,
        "parts": problem.parts,
        "generation": generation(job),
        "perimeter": perimeter,
        "edge_cut": edge_cut,
        "objective": job.objective(),
        "halo_cells": job.halo_cells(),
        "seconds": job.seconds,
        "submitted_unix_ms": job.submitted_unix_ms,
        "ended_unix_ms": job.has_ended().then_some(job.ended_unix_ms),
    })
}

fn job_row(job: &Job) -> [String; 8] {
    let problem = job.problem();
    let layers = job.layers().map(|layers| format!("{layers}x")).unwrap_or_default();
    let halo = job.halo_cells().filter(|_| job.objective() == Objective::Halo);
    let halo = halo.map(|cells| format!(" (halo {})", grouped(cells))).unwrap_or_default();
    [
        job.id.to_string(),
        job.state_name(),
        format!("{layers}{}x{}", problem.rows, problem.cols),
        grouped(problem.parts),
        grouped(generation(job)),
        best(job).map_or("-".to_owned(), |(_, cut)| grouped(cut) + &halo),
        format!("{:.1}", job.seconds),
        match job.message.as_str() {
            "" => job.name().to_owned(),
            message => format!("{} ({message})", job.name()),
        },
    ]
}

fn worker_json(worker: &Worker) -> Value {
    json!({
        "worker": worker.id,
        "name": worker.name,
        "address": worker.address,
        "version": worker.version,
        "threads": worker.threads,
        "running": worker.running,
        "tasks_done": worker.tasks_done,
        "busy_seconds": worker.busy_seconds,
        "connected_seconds": worker.connected_seconds,
    })
}

fn worker_row(worker: &Worker) -> [String; 7] {
    [
        worker.id.to_string(),
        worker.address.clone(),
        worker.version.clone(),
        format!("{}/{}", worker.running, worker.threads),
        grouped(worker.tasks_done),
        format!("{:.0}", worker.connected_seconds),
        worker.name.clone(),
    ]
}

fn print_table<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    if_empty: &str,
) -> Result {
    let rows: Vec<_> = std::iter::once(header.map(str::to_owned)).chain(rows).collect();
    if rows.len() == 1 {
        return terminal::print(if_empty);
    }
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        terminal::print(cells.collect::<String>().trim_end())
    })
}
