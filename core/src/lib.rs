//! Splits a grid into parts of equal load with the least boundary.
//!
//! ```
//! use perix_core::{Domain, Options, Problem, solve};
//!
//! let problem = Problem::new(Domain::rectangle(200, 200)?, 200)?;
//! let solution = solve(problem, Options::default())?;
//! assert!(solution.report.figures.optimal);
//! assert_eq!(solution.partition.labels().len(), 200 * 200);
//! # Ok::<(), perix_core::Error>(())
//! ```
//!
//! [`solve`] and [`Solver`] run on this machine's threads. Beneath them, [`Search`] is a state
//! machine with no I/O, clock or threads, which a cluster drives to the same bytes.

// The layers, in order. Each imports only those above it, which tests/layers.rs checks.
mod base;

mod presets;

mod grid;

mod partition;

mod problem;

mod bounds;

mod metrics;

mod initial;

mod multilevel;

mod decompose;

mod search;

mod solver;

pub use base::{
    Cancel, Error, MAX_CELLS, MAX_HALO_WIDTH, MAX_POPULATION, MAX_VOLUME_CELLS, WrongOutcome,
};
pub use bounds::Guarantee;
pub use grid::{Block, Domain, Fold, Periodic, Stencil};
#[doc(hidden)]
pub use initial::genetic::trial;
#[doc(hidden)]
pub use initial::rectangles;
pub use metrics::{Figures, Report, Timing, check, cpu_timed};
pub use partition::{Partition, Rectangle, Run};
pub use problem::{Layout, Objective, Problem};
pub use search::{
    ENGINE_VERSION, Effort, Memory, Method, Options, Outcome, Progress, Search, Solution, Task,
};
pub use solver::{Solver, solve};
