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

mod bounds;
mod cancel;
mod error;
mod figures;
mod genetic;
mod options;
mod partition;
mod patch;
mod problem;
mod random;
mod refine;
mod score;
mod search;
mod shapes;
mod small_areas;
mod solver;
mod stripes;
mod swap;
mod tiler;
mod work;

pub use bounds::Guarantee;
pub use cancel::Cancel;
pub use error::Error;
pub use figures::{Figures, Report, check};
#[doc(hidden)]
pub use genetic::trial;
pub use options::{Effort, MAX_POPULATION, Method, Options};
pub use partition::{Partition, Run};
pub use problem::{Domain, MAX_CELLS, Periodic, Problem};
pub use search::{ENGINE_VERSION, Outcome, Progress, Search, Solution, Task, WrongOutcome};
pub use solver::{Solver, solve};
