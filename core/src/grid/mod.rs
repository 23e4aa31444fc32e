//! The grid, whatever is to be done with it.

mod domain;
mod prefix_sums;
mod weights;

pub use domain::{Domain, Periodic};
pub(crate) use weights::power_of_ten;
