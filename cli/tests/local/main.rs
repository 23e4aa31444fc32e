//! The local commands, run as a user runs them.

mod bad_input;
mod check;
mod inputs;
mod layout;
mod process;
mod rectangles;
mod rules;
mod solve;
mod volumes;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;

const PERIX: &str = env!("CARGO_BIN_EXE_perix");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A search that cannot prove its answer optimal, and so would outlast any test.
const ENDLESS: &str = "solve ocean.npy --parts 40 --time-limit 3600";

/// A working folder that holds `ocean.npy`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let ocean = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/ocean-1deg.npy");
        fs::write(folder.path("ocean.npy"), fs::read(ocean).unwrap()).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Writes a `.npy` of doubles.
    fn grid<const COLS: usize>(&self, name: &str, rows: &[[f64; COLS]]) {
        let shape = format!("({}, {COLS})", rows.len());
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}");
        let mut bytes = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
        bytes.extend(format!("{header:<117}\n").bytes());
        bytes.extend(rows.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
        fs::write(self.path(name), bytes).unwrap();
    }

    fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(PERIX);
        command.args(line.split_whitespace()).current_dir(&self.0).env("TMPDIR", self.0.path());
        command
    }

    fn run(&self, line: &str) -> Assert {
        Command::from_std(self.command(line)).timeout(PATIENCE).assert()
    }

    fn json(&self, line: &str) -> Value {
        json(&self.run(&format!("{line} --json")).success())
    }

    /// Expects exit code 2, an error that holds `words`, and no change to the folder.
    #[track_caller]
    fn refuses(&self, line: &str, words: &str) {
        let before = self.names();
        let errors = stderr(&self.run(line).code(2).stdout(""));
        assert!(errors.contains("error: ") && errors.contains(words), "{line}: {errors}");
        assert_eq!(self.names(), before);
    }
}

fn stdout(run: &Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn stderr(run: &Assert) -> String {
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}

fn json(run: &Assert) -> Value {
    serde_json::from_str(&stdout(run)).unwrap()
}
