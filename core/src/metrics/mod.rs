//! What a partition costs.

mod figures;

pub(crate) use figures::gap_percent;
pub use figures::{Figures, Report, check};
