//! A cluster in a temporary directory.

pub(crate) mod grpc;
mod process;
mod relay;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use perix_client::{Client, Job};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) use process::{Output, Process};
pub(crate) use relay::Relay;

/// Far longer than anything takes, even on a crowded machine.
const DEADLINE: Duration = Duration::from_secs(180);

pub(crate) const STORE: &str = "perix-state/perix.db";

/// A search of cheap generations that never proves its answer optimal, and so ends only when told.
pub(crate) const SMALL: &str = "sea.npy --parts 7 --method ga --population 8";

/// The same search, with no end in sight.
pub(crate) const ENDLESS: &str = "sea.npy --parts 7 --method ga --population 8 --time-limit 1e6";

#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(began.elapsed() < DEADLINE, "gave up waiting until {what}");
        std::thread::sleep((began.elapsed() / 4).clamp(ms(5), ms(200)));
    }
}

pub(crate) const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// Everyone dials the relay, which keeps its address when the coordinator is started again.
pub(crate) struct Lab {
    pub coordinator: Option<Process>,
    pub relay: Relay,
    directory: TempDir,
}

impl Lab {
    /// With no coordinator yet.
    pub(crate) fn empty() -> Self {
        let directory = TempDir::new().unwrap();
        let lab = Self { coordinator: None, relay: Relay::open(), directory };
        let sea: Vec<_> = (0..23 * 29).map(|cell: u32| u8::from(cell * cell % 19 != 4)).collect();
        lab.write_npy("sea.npy", "|u1", (23, 29), &sea);
        lab
    }

    pub(crate) fn start(flags: &str) -> Self {
        let mut lab = Self::empty();
        lab.start_coordinator(flags);
        lab
    }

    pub(crate) fn start_coordinator(&mut self, flags: &str) {
        self.start_coordinator_with("", flags);
    }

    pub(crate) fn start_coordinator_with(&mut self, variables: &str, flags: &str) {
        let coordinator =
            self.spawn(&format!("{variables} coordinator --listen 127.0.0.1:0 {flags}"));
        self.relay.aim(Some(coordinator.wait_for_line("listening on ").parse().unwrap()));
        self.coordinator = Some(coordinator);
    }

    pub(crate) fn stop_coordinator(&mut self, signal: &str) -> Output {
        self.relay.aim(None);
        let coordinator = self.coordinator.take().unwrap();
        coordinator.signal(signal);
        coordinator.wait()
    }

    /// Starts `perix` with these words as arguments, after any `VARIABLE=value`. `ULIMIT_KIB` caps
    /// its address space.
    pub(crate) fn spawn(&self, words: &str) -> Process {
        Process::spawn(self.directory.path(), &self.relay.address(), words)
    }

    pub(crate) fn run(&self, words: &str) -> Output {
        self.spawn(words).wait()
    }

    pub(crate) fn worker(&self) -> Process {
        self.spawn("worker --threads 1")
    }

    pub(crate) fn client(&self) -> Client {
        eventually("a client connects", || Client::connect(&self.relay.address(), None).ok())
    }

    pub(crate) fn detach(&self, job: &str) -> u64 {
        self.run(&format!("submit {job} --detach --json")).json()["job"].as_u64().unwrap()
    }

    #[track_caller]
    pub(crate) fn wait_for_job(&self, id: u64, condition: impl Fn(&Job) -> bool) -> Job {
        let client = self.client();
        eventually("the job gets there", || client.job(id).ok().filter(&condition))
    }

    /// Returns the generation that it has reached.
    #[track_caller]
    pub(crate) fn wait_for_generation(&self, id: u64, least: u64) -> u64 {
        let job = self.wait_for_job(id, |job| generation(job) >= least || job.has_ended());
        assert!(generation(&job) >= least, "{job:?}");
        generation(&job)
    }

    /// Returns their numbers.
    #[track_caller]
    pub(crate) fn wait_for_workers(&self, count: usize) -> Vec<u64> {
        let client = self.client();
        let workers = eventually("the workers are there", || {
            client.workers().ok().filter(|workers| workers.len() == count)
        });
        workers.iter().map(|worker| worker.id).collect()
    }

    /// Checks `out.npy`, and the figures that came with it, against `perix solve`.
    #[track_caller]
    pub(crate) fn assert_same_as_solve(&self, job: &str, mut figures: Value) {
        let mut expected = self.run(&format!("solve {job} --out solved.npy --json")).json();
        for time in ["seconds", "work_seconds", "span_seconds"] {
            (figures[time], expected[time]) = (Value::Null, Value::Null);
        }
        assert_eq!(figures, expected);
        assert!(self.read("out.npy") == self.read("solved.npy"), "the labels differ");
    }

    /// The same, for an [`ENDLESS`] job that was stopped.
    #[track_caller]
    pub(crate) fn assert_replays(&self, figures: Value) {
        let replay = format!("{SMALL} --generations {}", figures["generations"]);
        self.assert_same_as_solve(&replay, figures);
    }

    /// Changes the store, while no coordinator has it.
    pub(crate) fn edit_store(&self, sql: &str) {
        rusqlite::Connection::open(self.path(STORE)).unwrap().execute_batch(sql).unwrap();
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Copies a file of the repository here.
    pub(crate) fn import(&self, source: &str, name: &str) {
        let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..");
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), std::fs::read(root.join(source)).unwrap()).unwrap();
    }

    pub(crate) fn write_npy(
        &self,
        name: &str,
        kind: &str,
        shape: impl std::fmt::Debug,
        data: &[u8],
    ) {
        let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape:?}, }}");
        let header = format!("{header:117}\n");
        let file = [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), data].concat();
        std::fs::write(self.path(name), file).unwrap();
    }
}

pub(crate) fn generation(job: &Job) -> u64 {
    job.progress.map_or(0, |progress| progress.generation)
}
