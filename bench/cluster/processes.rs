//! A real cluster on loopback, with keys, and what the kernel knows of its coordinator.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use perix_client::Client;
use tempfile::TempDir;

use crate::Fallible;

const JOIN_DEADLINE: Duration = Duration::from_secs(90);

/// Hundreds of handshakes at once, with both ends on a few cores, would time out.
const JOINING_AT_ONCE: usize = 25;

/// A process that ends with its handle.
struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub(crate) struct Cluster {
    pub client: Client,
    pub address: String,
    coordinator: Daemon,
    workers: Vec<Daemon>,
    home: TempDir,
}

impl Cluster {
    /// Returns once the workers, of one thread each, have all joined.
    pub(crate) fn start(perix: &Path, workers: usize) -> Fallible<Self> {
        let home = tempfile::tempdir()?;
        perix_coordinator::write_keys(home.path())?;
        let daemon = |role: &str| {
            let mut command = Command::new(perix);
            command.arg(role).arg("--key").arg(home.path().join(format!("{role}.pem")));
            command.env("RUST_LOG", "error");
            command
        };
        let mut command = daemon("coordinator");
        command.args(["--listen", "127.0.0.1:0", "--state"]).arg(home.path().join("state"));
        let mut coordinator = Daemon(command.stdout(Stdio::piped()).spawn()?);
        let output = coordinator.0.stdout.take().ok_or("the coordinator has no output")?;
        let line =
            BufReader::new(output).lines().next().ok_or("the coordinator did not start")??;
        let address = line.trim_start_matches("listening on ").to_owned();

        let mut command = daemon("worker");
        command.args(["--coordinator", &address, "--threads", "1"]);
        let client = Client::connect(&address, Some(&home.path().join("client.pem")))?;
        let mut cluster = Self { client, address, coordinator, workers: Vec::new(), home };
        let started = Instant::now();
        loop {
            let joined = cluster.client.workers()?.len();
            if joined >= workers {
                break;
            }
            if started.elapsed() > JOIN_DEADLINE {
                return Err(
                    "the workers did not all join; use a release build on a quiet machine".into()
                );
            }
            while cluster.workers.len() < workers.min(joined + JOINING_AT_ONCE) {
                cluster.workers.push(Daemon(command.spawn()?));
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        Ok(cluster)
    }

    /// A path in the cluster's own directory, where its keys are.
    pub(crate) fn file(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// The CPU time of the coordinator's living threads: those of jobs, and all the others.
    pub(crate) fn coordinator_time(&self) -> Fallible<(Duration, Duration)> {
        let (mut jobs, mut others) = Default::default();
        for thread in std::fs::read_dir(format!("/proc/{}/task", self.coordinator.0.id()))? {
            let thread = thread?.path();
            let read = |file| std::fs::read_to_string(thread.join(file));
            let (Ok(name), Ok(times)) = (read("comm"), read("schedstat")) else { continue };
            let nanoseconds = times.split(' ').next().unwrap_or_default().parse()?;
            *if name.starts_with("job ") { &mut jobs } else { &mut others } +=
                Duration::from_nanos(nanoseconds);
        }
        Ok((jobs, others))
    }

    /// The most memory that the coordinator has had resident, in bytes.
    pub(crate) fn coordinator_peak(&self) -> Fallible<u64> {
        let peak = proc_field(&format!("/proc/{}/status", self.coordinator.0.id()), "VmHWM")?;
        Ok(peak.trim_end_matches(" kB").parse::<u64>()? * 1024)
    }
}

/// The value in the first line of the form `name: value`.
pub(crate) fn proc_field(path: &str, name: &str) -> Fallible<String> {
    let text = std::fs::read_to_string(path)?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    let (_, value) =
        fields.find(|(key, _)| key.trim() == name).ok_or(format!("{path} has no {name}"))?;
    Ok(value.trim().to_owned())
}
