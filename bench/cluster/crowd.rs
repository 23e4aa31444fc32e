//! Many workers at one coordinator, kept busy with short tasks.

use std::path::Path;
use std::time::{Duration, Instant};

use perix_client::Worker;
use perix_core::{Effort, Method};

use crate::processes::Cluster;
use crate::{Case, Fallible, SMALL_OCEAN, page};

/// Its tasks are short, and it never ends of itself, as no answer meets the bound.
const LOAD: Case =
    Case { mask: SMALL_OCEAN, parts: 64, method: Method::Ga, effort: Effort::Normal };

/// A generation of the load has more tasks than this, so that every worker gets some.
const WORKERS_PER_JOB: usize = 32;

/// With fewer, the coordinator's time for each would be mostly that of its idling.
const LEAST_TASKS: u64 = 200;

pub(crate) struct Crowd {
    workers: usize,
    jobs: usize,
    elapsed: Duration,
    lost: usize,
    tasks: u64,
    /// The CPU time of the jobs' threads, which check and absorb outcomes, and plan.
    search_time: Duration,
    /// That of all other threads: TLS, gRPC, heartbeats and the scheduler.
    dispatch_time: Duration,
    peak_bytes: u64,
}

impl Crowd {
    /// What it costs to send a task out and to take its outcome in.
    pub(crate) fn dispatch(&self) -> Duration {
        self.dispatch_time.div_f64(self.tasks as f64)
    }
}

pub(crate) fn measure(perix: &Path, workers: usize, duration: Duration) -> Fallible<Crowd> {
    eprintln!("loading a coordinator with {workers} workers");
    let cluster = Cluster::start(perix, workers)?;
    eprintln!("they have all joined");
    let (client, problem, mut options) = (&cluster.client, LOAD.problem()?, LOAD.options());
    options.generations = Some(u64::MAX);
    let jobs = workers.div_ceil(WORKERS_PER_JOB);
    for seed in 1..=jobs {
        options.seed = seed as u64;
        client.submit(&problem, &options, "load", &[])?;
    }

    let tasks = |workers: &[Worker]| workers.iter().map(|worker| worker.tasks_done).sum::<u64>();
    let (first, before, started) = (client.workers()?, cluster.coordinator_time()?, Instant::now());
    let last = loop {
        std::thread::sleep(duration);
        let now = client.workers()?;
        if now.is_empty() || client.jobs()?.iter().any(|job| job.has_ended()) {
            return Err("the load did not last for the whole measurement".into());
        }
        if tasks(&now) >= tasks(&first) + LEAST_TASKS {
            break now;
        }
    };
    let (after, elapsed) = (cluster.coordinator_time()?, started.elapsed());
    // Workers are numbered from 1, and one that was lost comes back with a new number.
    let sessions = last.iter().map(|worker| worker.id as usize).fold(workers, usize::max);
    Ok(Crowd {
        workers,
        jobs,
        elapsed,
        lost: sessions - last.len(),
        tasks: tasks(&last) - tasks(&first),
        search_time: after.0.saturating_sub(before.0),
        dispatch_time: after.1.saturating_sub(before.1),
        peak_bytes: cluster.coordinator_peak()?,
    })
}

pub(crate) fn table(crowds: &[&Crowd]) -> String {
    let row = |crowd: &&Crowd| {
        let (tasks, seconds) = (crowd.tasks as f64, crowd.elapsed.as_secs_f64());
        let cpu_seconds = (crowd.search_time + crowd.dispatch_time).as_secs_f64();
        [
            crowd.workers.to_string(),
            crowd.jobs.to_string(),
            format!("{seconds:.0} s"),
            crowd.lost.to_string(),
            format!("{:.0}", tasks / seconds),
            page::percent(cpu_seconds / seconds),
            format!("{:.0}", tasks / cpu_seconds),
            format!("{:.0} MB", crowd.peak_bytes as f64 / 1e6),
        ]
    };
    let header = [
        "Workers",
        "Jobs",
        "Time",
        "Workers lost",
        "Tasks a second",
        "Coordinator's share of a core",
        "Tasks per second of its CPU",
        "Its peak memory",
    ];
    page::table(header, crowds.iter().map(row))
}
