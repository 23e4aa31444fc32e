//! The search on known cases: the cuts that it must reach, and the rules of its state machine.

mod cuts;
mod machine;
mod rules;

use perix_core::{Domain, Effort, Method, Options, Problem, Solution, solve};

/// The world's ocean at one degree.
fn ocean() -> Domain {
    let file = include_bytes!("../../../examples/ocean-1deg.npy");
    let cells = &file[file.len() - 180 * 360..];
    Domain::from_mask(180, 360, cells.iter().map(|&cell| cell != 0).collect()).unwrap()
}

fn rectangle(rows: usize, cols: usize, parts: usize) -> Problem {
    Problem::new(Domain::rectangle(rows, cols).unwrap(), parts).unwrap()
}

fn options(method: Method, effort: Effort) -> Options {
    let mut options = Options::default();
    (options.method, options.effort) = (method, effort);
    options
}

fn solved(problem: Problem, method: Method, effort: Effort) -> Solution {
    let solution = solve(problem, options(method, effort)).unwrap();
    assert!(solution.report.figures.balanced);
    solution
}
