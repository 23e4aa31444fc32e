//! `coordinator`, `worker` and `keys`.

use std::io::{IsTerminal, stderr};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use perix_client::DEFAULT_ADDRESS;
use perix_coordinator::{Config, Limits};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::LevelFilter;

use super::{ConnectArgs, variable};
use crate::args::seconds;
use crate::failure::Result;
use crate::{interrupt, terminal};

const COORDINATOR_EXAMPLES: &str = "\
Examples:
  perix coordinator --state perix-state
  perix coordinator --state /var/lib/perix --listen 0.0.0.0:7374 --key coordinator.pem

It prints the addresses that it listens on. Ctrl-C or SIGTERM saves the running jobs and stops it.";

const WORKER_EXAMPLES: &str = "\
Examples:
  perix worker
  perix worker --coordinator lab1:7374 --key worker.pem --threads 4 --idle-timeout 600";

/// Keep a cluster's jobs, and share their tasks among its workers
#[derive(Args)]
#[command(after_help = COORDINATOR_EXAMPLES)]
pub(crate) struct Coordinator {
    /// The directory for jobs, checkpoints and results
    #[arg(long, value_name = "DIR", default_value = "perix-state")]
    state: PathBuf,
    /// Where workers and clients connect; port 0 takes any free one
    #[arg(long, value_name = "HOST:PORT", default_value = DEFAULT_ADDRESS)]
    listen: String,
    /// Where to serve the status page, and Prometheus metrics at /metrics
    #[arg(long, value_name = "HOST:PORT")]
    http: Option<String>,
    /// coordinator.pem from `perix keys`: only the holders of that cluster's keys get in
    #[arg(long, value_name = "FILE", env = variable("PERIX_KEY"))]
    key: Option<PathBuf>,
    /// Listen beyond loopback with no key, so that anyone who reaches the port gets in
    #[arg(long)]
    insecure: bool,
    #[command(flatten)]
    log: LogArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitArgs {
    /// The cells of one grid, active or not
    #[arg(long, value_name = "N", default_value_t = limit(Limits::default().cells))]
    max_cells: NonZero<usize>,
    /// The jobs that are queued or running
    #[arg(long, value_name = "N", default_value_t = limit(Limits::default().jobs))]
    max_jobs: NonZero<usize>,
    /// The jobs that share the workers at one time
    #[arg(long, value_name = "N", default_value_t = limit(Limits::default().running_jobs))]
    max_running: NonZero<usize>,
    /// The clients that wait for jobs or watch them
    #[arg(long, value_name = "N", default_value_t = limit(Limits::default().watchers))]
    max_watchers: NonZero<usize>,
    /// The size of the store and its journal, in MiB [default: the disk's]
    #[arg(long, value_name = "MIB")]
    max_state_mib: Option<NonZero<u64>>,
    /// The memory for jobs, in MiB [default: what the machine, the cgroup and ulimit allow]
    #[arg(long, value_name = "MIB")]
    max_memory_mib: Option<NonZero<u64>>,
}

fn limit(default: usize) -> NonZero<usize> {
    NonZero::new(default).unwrap_or(NonZero::<usize>::MIN)
}

impl Coordinator {
    pub(crate) fn run(self) -> Result {
        self.log.start();
        let mut config = Config::new(self.state);
        (config.listen, config.http) = (self.listen, self.http);
        (config.key, config.insecure) = (self.key, self.insecure);
        config.limits.cells = self.limits.max_cells.get();
        config.limits.jobs = self.limits.max_jobs.get();
        config.limits.running_jobs = self.limits.max_running.get();
        config.limits.watchers = self.limits.max_watchers.get();
        let bytes = |mib: NonZero<u64>| mib.get().saturating_mul(1 << 20);
        config.limits.store_bytes = self.limits.max_state_mib.map(bytes);
        config.limits.memory_bytes = self.limits.max_memory_mib.map(bytes);

        let stop = interrupt::cancel_on_signal();
        let coordinator = perix_coordinator::Coordinator::start(config)?;
        // A daemon goes on whether or not anyone reads this.
        let _ = terminal::print(format_args!("listening on {}", coordinator.address()));
        if let Some(url) = coordinator.http_url() {
            let _ = terminal::print(format_args!("serving {url}"));
        }
        while !stop.is_cancelled() {
            std::thread::sleep(Duration::from_millis(50));
        }
        coordinator.stop();
        Ok(())
    }
}

/// Run a coordinator's tasks on this machine
#[derive(Args)]
#[command(after_help = WORKER_EXAMPLES)]
pub(crate) struct Worker {
    /// The tasks to run at once [default: the cores that the cgroup and the affinity allow]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    threads: Option<usize>,
    /// The name in `perix workers` and in logs [default: the machine's]
    #[arg(long)]
    name: Option<String>,
    /// Exit after this long without a task, connected or not
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    idle_timeout: Option<Duration>,
    #[command(flatten)]
    log: LogArgs,
    #[command(flatten)]
    cluster: ConnectArgs,
}

impl Worker {
    pub(crate) fn run(self) -> Result {
        self.log.start();
        let worker = perix_worker::Worker::new(self.cluster.coordinator)
            .key(self.cluster.key)
            .name(self.name)
            .threads(self.threads.unwrap_or(0))
            .idle_timeout(self.idle_timeout);
        Ok(worker.run(&interrupt::cancel_on_signal())?)
    }
}

/// Make a cluster's keys: coordinator.pem, worker.pem and client.pem
#[derive(Args)]
#[command(
    after_help = "Example:\n  perix keys keys && perix coordinator --key keys/coordinator.pem"
)]
pub(crate) struct Keys {
    /// The directory to write them in. Keys that are there already are never replaced
    dir: PathBuf,
}

impl Keys {
    pub(crate) fn run(self) -> Result {
        let paths = perix_coordinator::write_keys(&self.dir)?;
        paths.iter().try_for_each(|path| terminal::print(path.display()))
    }
}

#[derive(Args)]
struct LogArgs {
    /// The form of the log on standard error. RUST_LOG sets its level
    #[arg(long, value_name = "FORMAT", env = variable("PERIX_LOG_FORMAT"), default_value = "text")]
    log_format: LogFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

impl LogArgs {
    fn start(&self) {
        let filter =
            EnvFilter::builder().with_default_directive(LevelFilter::INFO.into()).from_env_lossy();
        let log = tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(stderr)
            .with_target(false)
            // Its report of a closed log would panic.
            .log_internal_errors(false);
        let coloured = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        // A host program may have a log already.
        let _ = match self.log_format {
            LogFormat::Text => log.with_ansi(coloured).try_init(),
            LogFormat::Json => log.json().flatten_event(true).with_span_list(false).try_init(),
        };
    }
}
