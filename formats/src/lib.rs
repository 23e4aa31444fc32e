//! Readers, writers and pictures for Perix.

pub mod frame;
pub mod read;
