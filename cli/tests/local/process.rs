//! Signals, pipes and full disks.

#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::OutputAssertExt;

use crate::{ENDLESS, Folder, PATIENCE, PERIX, json, stderr, stdout};

fn wait_until(child: &mut Child, mut condition: impl FnMut(&mut Child) -> bool) {
    let started = Instant::now();
    while !condition(child) {
        if started.elapsed() > PATIENCE {
            child.kill().unwrap();
            panic!("waited in vain");
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn catches(child: &Child, signal: i32) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(caught.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
}

fn signal(child: &mut Child, signal: i32) {
    wait_until(child, |child| catches(child, signal));
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    wait_until(child, |child| child.try_wait().unwrap().is_some());
}

#[test]
fn ctrl_c_or_sigterm_writes_the_best_answer_so_far() {
    for number in [2, 15] {
        let folder = Folder::new();
        let mut command = folder.command(&format!("{ENDLESS} --json --out p.npy"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        signal(&mut child, number);
        let run = child.wait_with_output().unwrap().assert().success();
        assert!(stderr(&run).contains("interrupted"));
        assert_eq!(folder.json("check ocean.npy p.npy")["edge_cut"], json(&run)["edge_cut"]);
    }
}

#[test]
fn ctrl_c_in_a_conversion_leaves_no_partial_file() {
    let folder = Folder::new();
    folder.run("solve 800x800 --parts 1 --out p.npy").success();
    let mut child = folder.command("convert 800x800 p.npy --out p.graph").spawn().unwrap();
    // Sizes above one byte rule out the probe that comes before the labels are read.
    let is_growing = |name: &String| {
        name.ends_with(".partial") && folder.path(name).metadata().is_ok_and(|it| it.len() > 1)
    };
    wait_until(&mut child, |child| {
        folder.names().iter().any(is_growing) || child.try_wait().unwrap().is_some()
    });
    if child.try_wait().unwrap().is_none() {
        signal(&mut child, 2);
    }
    // On a busy machine the conversion may finish first.
    let status = child.wait().unwrap();
    assert!(status.signal() == Some(2) || status.success());
    assert!(!folder.names().iter().any(|name| name.ends_with(".partial")));
    if folder.path("p.graph").exists() {
        assert!(folder.read("p.graph").ends_with(b"\n639200 639999\n"));
    }
}

#[test]
fn closed_pipes_lose_no_file_and_no_verdict() {
    let folder = Folder::new();
    folder.grid("uneven.npy", &[[0.0, 1.0, 1.0, 1.0]]);
    for (line, code) in [
        ("solve ocean.npy --parts 2 --method stripes --out p.npy", 0),
        ("check ocean.npy p.npy", 0),
        ("check 1x4 uneven.npy", 1),
        ("check 1x5 uneven.npy", 2),
        ("completions bash", 0),
        ("--help", 0),
    ] {
        let (_, unread) = std::io::pipe().unwrap();
        let mut command = folder.command(line);
        command.stdout(unread.try_clone().unwrap()).stderr(unread).assert().code(code);
    }
}

#[test]
fn a_full_standard_output_is_a_failure() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Folder::new().command("solve 2x2 --parts 2").stdout(full).assert().code(1);
    assert!(stderr(&run).contains("standard output"));
}

#[test]
fn a_failed_write_keeps_the_old_file_and_loses_no_answer() {
    let folder = Folder::new();
    fs::write(folder.path("p.graph"), "old").unwrap();
    // 50 blocks hold the labels, but not the graph.
    let script = r#"ulimit -f 50; exec "$0" solve 70x70 --parts 1 --out p.graph --out p.csv"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, PERIX]).current_dir(&folder.0).env("TMPDIR", folder.0.path());
    let run = shell.assert().code(1);
    assert!(stderr(&run).contains("cannot write p.graph") && stdout(&run).contains("Edge cut"));
    assert_eq!(folder.read("p.graph"), b"old");
    let names = folder.names();
    assert_eq!(names[..3], ["ocean.npy", "p.csv", "p.graph"]);
    assert_eq!(names.len(), 4);
    folder.run(&format!("check 70x70 {}", names[3])).success();
}
