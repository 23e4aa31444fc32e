//! What a partition costs.

mod figures;
mod layout;
mod timing;
mod traffic;

pub(crate) use figures::gap_percent;
pub use figures::{Figures, Report, check};
pub use timing::{Timing, cpu_timed};
