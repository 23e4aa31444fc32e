//! Balanced grid partitions with the least boundary.
