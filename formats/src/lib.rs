//! Readers, writers and pictures for Perix.

pub mod frame;
pub mod picture;
mod progress;
pub mod read;
pub mod write;

pub use progress::Progress;
