//! The largest problems and settings that are accepted.

/// The most cells, active or not, that a 2-D grid may have.
pub const MAX_CELLS: usize = 400_000_000;

/// The largest population of the genetic algorithm.
pub const MAX_POPULATION: usize = 65_536;

/// The most cells, active or not, that a volume may have.
pub const MAX_VOLUME_CELLS: u64 = 1 << 34;

/// The deepest that a stencil may reach.
pub const MAX_HALO_WIDTH: usize = 8;
