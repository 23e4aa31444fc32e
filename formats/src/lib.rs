//! Readers, writers and pictures for Perix.

pub mod frame;
pub mod picture;
pub mod read;
pub mod write;
