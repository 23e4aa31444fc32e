//! Partitions built from nothing: stripes and genetic search after Christou and Meyer, and rectangles.

pub(crate) mod genetic;
pub mod rectangles;
mod small_areas;
pub(crate) mod stripes;
