//! The cluster and its jobs as JSON. Keys mean what they do in the commands' `--json`.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use perix_core::Options;
use perix_proto::{VERSION, wire};
use serde::Deserialize;
use serde_json::{Value, json};

use super::pictures::Saved;
use super::{Refusal, Site};
use crate::hub::Hub;
use crate::scheduler::JobId;
use crate::store::unless_damaged;

/// The most running jobs, and the most queued ones, that are listed.
const MAX_UNENDED: usize = 100;
const ENDED_PER_PAGE: usize = 8;

#[derive(Deserialize)]
pub(super) struct Paging {
    before: Option<u64>,
}

pub(super) async fn cluster(
    State(site): State<Arc<Site>>,
    Query(Paging { before }): Query<Paging>,
) -> Result<Json<Value>, Refusal> {
    let read = move |site: &Site| describe_cluster(&site.hub, before.unwrap_or(u64::MAX));
    site.reads.run(&site, read).await.map(Json)
}

pub(super) async fn job(
    State(site): State<Arc<Site>>,
    Path(id): Path<u64>,
) -> Result<Json<Value>, Refusal> {
    site.reads.run(&site, move |site| describe_in_full(&site.hub, JobId(id))).await.map(Json)
}

fn describe_cluster(hub: &Hub, before: u64) -> Result<Value, Refusal> {
    // Reading in the order of a job's life may find one twice, but never misses one.
    let mut queued = hub.unended_jobs(false, MAX_UNENDED);
    let mut running = hub.unended_jobs(true, MAX_UNENDED);
    let mut ended_ids = hub.store.ended(before, ENDED_PER_PAGE as u32 + 1)?;
    queued.retain(|job| running.iter().all(|other| other.id != job.id));
    for jobs in [&mut queued, &mut running] {
        jobs.retain(|job| !ended_ids.contains(&JobId(job.id)));
    }
    let next_before = ended_ids.get(ENDED_PER_PAGE).map(|id| id.0 + 1);
    ended_ids.truncate(ENDED_PER_PAGE);
    let mut ended = Vec::new();
    for id in ended_ids {
        ended.extend(unless_damaged(hub.store.job(id))?);
    }
    let list = |jobs: &[wire::Job]| jobs.iter().map(|job| describe(hub, job)).collect::<Vec<_>>();
    let census = hub.census();
    Ok(json!({
        "version": VERSION,
        "workers": Vec::from_iter(hub.workers().iter().map(describe_worker)),
        "running_jobs": census.running_jobs,
        "queued_jobs": census.queued_jobs,
        "running": list(&running),
        "queued": list(&queued),
        "ended": list(&ended),
        "next_before": next_before,
    }))
}

fn describe_worker(worker: &wire::Worker) -> Value {
    let wire::Worker { id, name, address, threads, running, tasks_done, .. } = worker;
    json!({
        "worker": id, "name": name, "address": address,
        "threads": threads, "running": running, "tasks_done": tasks_done,
        "busy_seconds": worker.busy_seconds, "connected_seconds": worker.connected_seconds,
    })
}

fn describe(hub: &Hub, job: &wire::Job) -> Value {
    let wire::Problem { rows, cols, parts, .. } = job.problem();
    let (progress, report) = (job.progress.unwrap_or_default(), job.report.as_ref());
    let saved = match job.state() {
        wire::JobState::Queued => None,
        wire::JobState::Running => Saved::read(hub, JobId(job.id)).ok(),
        _ => Saved::of(job),
    };
    json!({
        "job": job.id, "name": job.name(), "state": job.state_name(), "message": job.message,
        "layers": job.layers(), "rows": rows, "cols": cols, "parts": parts,
        "settings": job.settings().ok(),
        "work_seconds": report.map_or(progress.work_seconds, |report| report.work_seconds),
        "span_seconds": report.map_or(progress.span_seconds, |report| report.span_seconds),
        "generation": progress.generation,
        "edge_cut": report.map(|report| report.edge_cut).or(progress.edge_cut),
        "cut_lower_bound": report.map_or(progress.cut_lower_bound, |report| report.cut_lower_bound),
        "objective": job.objective(),
        "halo_cells": job.halo_cells(),
        "halo_lower_bound": report.map_or(progress.halo_lower_bound, |it| it.halo_lower_bound),
        "gap_percent": report.map(|report| report.gap_percent).or(progress.gap_percent),
        "fraction_done": fraction_done(job),
        "seconds": job.seconds,
        "workers": job.workers,
        "submitted_unix_ms": job.submitted_unix_ms,
        "ended_unix_ms": job.has_ended().then_some(job.ended_unix_ms),
        "saved_edge_cut": saved.map(|saved| saved.edge_cut),
        "saved_halo_cells": saved.and_then(|saved| saved.halo_cells),
    })
}

/// Of the budget or of the time limit, whichever is nearer its end.
fn fraction_done(job: &wire::Job) -> Option<f64> {
    let of_time = job.options().time_limit_seconds.map(|limit| (job.seconds / limit).min(1.0));
    let of_budget = job.progress.and_then(|progress| progress.fraction_done);
    of_time.into_iter().chain(of_budget).reduce(f64::max)
}

fn describe_in_full(hub: &Hub, id: JobId) -> Result<Value, Refusal> {
    let update = hub.update(id, 0)?.unwrap_or_default();
    let job = update.job.ok_or_else(|| Refusal::no_such_job(id))?;
    let cuts = update.history.iter().filter_map(|it| Some([it.generation, it.edge_cut?]));
    let options = Options::try_from(job.options()).ok();
    let mut described = describe(hub, &job);
    described["history"] = json!(Vec::from_iter(cuts));
    let halos = update.history.iter().filter_map(|it| Some([it.generation, it.halo_cells?]));
    described["halo_history"] = json!(Vec::from_iter(halos));
    described["method"] = json!(options.as_ref().map(|options| options.method.to_string()));
    described["effort"] = json!(options.as_ref().map(|options| options.effort.to_string()));
    described["report"] = json!(job.report);
    Ok(described)
}
