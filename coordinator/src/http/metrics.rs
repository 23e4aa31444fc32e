//! Prometheus metrics. They hold counts only: no name or other text of a user's.

use std::fmt::{Display, Write};
use std::sync::Arc;

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use perix_core::ENGINE_VERSION;
use perix_proto::VERSION;

use crate::hub::{Census, Hub};

pub(super) const PATH: &str = "/metrics";

pub(super) async fn serve(State(hub): State<Arc<Hub>>) -> impl IntoResponse {
    let Census { queued_jobs, running_jobs, ended_jobs, pending_tasks, watchers, totals } =
        hub.census();
    let workers = hub.workers();
    let threads: u32 = workers.iter().map(|worker| worker.threads).sum();
    let busy_threads: u32 = workers.iter().map(|worker| worker.running).sum();
    let state = |name| format!("{{state=\"{name}\"}}");
    let ended = |name| (state(name), ended_jobs.get(name).copied().unwrap_or(0));
    let build = format!("{{version=\"{VERSION}\",engine=\"{ENGINE_VERSION}\"}}");

    let mut page = Page::default();
    page.family("build_info", "The coordinator's release.", [(build, 1)]);
    let jobs = [(state("queued"), queued_jobs), (state("running"), running_jobs)];
    page.family("jobs", "Jobs that have not ended.", jobs);
    page.family("jobs_ended_total", "Jobs that ended.", ["done", "cancelled", "failed"].map(ended));
    page.one("workers", "Connected workers.", workers.len());
    page.one("threads", "Threads of the connected workers.", threads);
    page.one("busy_threads", "Threads that have a task.", busy_threads);
    page.one("busy_seconds_total", "Time that threads spent on tasks.", totals.busy.as_secs_f64());
    page.one("pending_tasks", "Tasks that wait for a worker.", pending_tasks);
    page.one("tasks_total", "Tasks that got an outcome.", totals.tasks);
    page.one("tasks_reissued_total", "Tasks queued again after a fault.", totals.reissued);
    page.one("tasks_copied_total", "Overdue tasks given to a second worker.", totals.copies);
    page.one("tasks_interrupted_total", "Tasks that gave way to another job.", totals.interrupted);
    page.one(
        "workers_lost_total",
        "Workers that died, froze or were dropped.",
        totals.workers_lost,
    );
    page.one("wrong_outcomes_total", "Outcomes that failed their check.", totals.wrong_outcomes);
    page.one("watchers", "Streams that follow a job.", watchers);
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], page.0)
}

#[derive(Default)]
struct Page(String);

impl Page {
    fn one(&mut self, name: &str, help: &str, value: impl Display) {
        self.family(name, help, [(String::new(), value)]);
    }

    fn family<const N: usize>(
        &mut self,
        name: &str,
        help: &str,
        rows: [(String, impl Display); N],
    ) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        let _ = writeln!(self.0, "# HELP perix_{name} {help}\n# TYPE perix_{name} {kind}");
        for (labels, value) in rows {
            let _ = writeln!(self.0, "perix_{name}{labels} {value}");
        }
    }
}
