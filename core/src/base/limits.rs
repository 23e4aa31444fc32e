//! The largest problems and settings that are accepted.

/// The most cells, active or not, that a grid may have.
pub const MAX_CELLS: usize = 400_000_000;

/// The largest population of the genetic algorithm.
pub const MAX_POPULATION: usize = 65_536;
