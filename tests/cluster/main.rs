//! The cluster as a whole: real processes, real sockets, and only loopback.
//!
//! No test knows what the search finds. Each compares with `perix solve` in the same build.
#![cfg(unix)]

mod faults;
mod jobs;
mod limits;
mod memory;
mod page;
mod peers;
mod protocol;
mod security;
mod settings;
mod store;
mod support;
