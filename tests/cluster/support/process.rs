//! A `perix` process, which is killed when it is dropped.

use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::NamedTempFile;

use super::eventually;

pub(crate) struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

#[derive(Debug)]
pub(crate) struct Output {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Process {
    pub(super) fn spawn(directory: &Path, coordinator: &str, words: &str) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let words: Vec<_> = words.split_whitespace().collect();
        let variables: Vec<_> = words.iter().map_while(|word| word.split_once('=')).collect();
        let limit =
            r#"[ -z "$ULIMIT_KIB" ] || { ulimit -c 0; ulimit -v "$ULIMIT_KIB"; }; exec "$@""#;
        let child = Command::new("sh")
            .args(["-c", limit, "sh", env!("CARGO_BIN_EXE_perix")])
            .args(&words[variables.len()..])
            .current_dir(directory)
            .env("PERIX_COORDINATOR", coordinator)
            .env_remove("PERIX_KEY")
            .env_remove("PERIX_LOG_FORMAT")
            .env("RUST_LOG", "info,perix_coordinator=debug")
            .env_remove("PERIX_MEMORY_MIB")
            .envs(variables)
            .stdin(Stdio::null())
            .stdout(stdout.reopen().unwrap())
            .stderr(stderr.reopen().unwrap())
            .spawn()
            .unwrap();
        Self { child, stdout, stderr }
    }

    /// Sends a signal, named as in `kill -KILL`.
    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for a whole line that holds `text`, on either stream, and gives what follows that.
    #[track_caller]
    pub(crate) fn wait_for_line(&self, text: &str) -> String {
        eventually(&format!("it prints {text:?}"), || {
            [&self.stdout, &self.stderr].into_iter().find_map(|stream| {
                Some(read(stream).split_once(text)?.1.split_once('\n')?.0.to_owned())
            })
        })
    }

    #[track_caller]
    pub(crate) fn wait(mut self) -> Output {
        let status = eventually("it exits", || self.child.try_wait().unwrap());
        let (stdout, stderr) = (read(&self.stdout), read(&self.stderr));
        assert!(!stderr.contains("panicked"), "{stderr}");
        Output { code: status.code(), stdout, stderr }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- process {}:\n{}", self.child.id(), read(&self.stderr));
        }
    }
}

fn read(stream: &NamedTempFile) -> String {
    String::from_utf8_lossy(&std::fs::read(stream.path()).unwrap_or_default()).into_owned()
}

impl Output {
    /// The standard output of a command that succeeded.
    #[track_caller]
    pub(crate) fn text(&self) -> &str {
        assert_eq!(self.code, Some(0), "{self:?}");
        &self.stdout
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_fails(&self, code: i32, cause: &str) {
        assert!(self.code == Some(code) && self.stderr.contains(cause), "{self:?}");
    }
}
