//! Two one-thread workers against `solve --threads 2`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::processes::Cluster;
use crate::{Case, Fallible, page};

/// Runs each case this many times each way, turn about, and compares the medians.
pub(crate) fn table(perix: &Path, cases: &[(Case, usize)]) -> Fallible<String> {
    let cluster = Cluster::start(perix, 2)?;
    let mut rows = Vec::new();
    for &(case, rounds) in cases {
        eprintln!("timing {case}");
        let run = |arguments: &[&str]| -> Fallible<(f64, Vec<u8>)> {
            let (mut command, out) = (Command::new(perix), cluster.file("labels.npy"));
            command.args(arguments).arg(case.mask).args(case.flags().split(' '));
            command.arg("--out").arg(&out).env("PERIX_KEY", cluster.file("client.pem"));
            let started = Instant::now();
            let output = command.output()?;
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
            Ok((started.elapsed().as_secs_f64(), std::fs::read(out)?))
        };
        let (mut solves, mut submits) = (Vec::new(), Vec::new());
        for _ in 0..rounds {
            let (solve, expected) = run(&["solve", "--threads", "2"])?;
            let (submit, labels) = run(&["submit", "--coordinator", &cluster.address])?;
            if labels != expected {
                return Err(format!("the cluster's labels differ from solve's on {case}").into());
            }
            solves.push(solve);
            submits.push(submit);
        }
        let (solve, submit) = (median(solves), median(submits));
        rows.push([
            case.to_string(),
            rounds.to_string(),
            format!("{solve:.2} s"),
            format!("{submit:.2} s"),
            format!("{:.2}", submit / solve),
        ]);
    }
    Ok(page::table(["Job", "Runs", "`solve --threads 2`", "`submit`", "Ratio"], rows))
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}
