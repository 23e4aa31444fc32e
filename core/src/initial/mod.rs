//! Partitions built from nothing, after Christou and Meyer.

pub mod genetic;
pub(crate) mod small_areas;
pub(crate) mod stripes;
