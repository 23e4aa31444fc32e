//! Formats that store a plain array of binary numbers.

pub(super) mod dense;
mod dtype;
pub(super) mod hycom;
pub(super) mod mds;
pub(super) mod npy;
pub(super) mod npz;
pub(super) mod pcraster;
pub(super) mod raw;

pub use dtype::Dtype;
