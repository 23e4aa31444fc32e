//! The coordinator of a Perix cluster.
