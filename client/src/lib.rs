//! A client for a Perix cluster.
