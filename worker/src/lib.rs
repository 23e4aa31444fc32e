//! The worker daemon of a Perix cluster.
