//! The gRPC protocol of a Perix cluster.
