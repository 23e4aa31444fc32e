//! The formats that hold nothing but volumes: scans, and ParFlow's binary.

mod companions;
mod header;
pub(super) mod metaimage;
pub(super) mod nifti;
pub(super) mod nrrd;
pub(super) mod pfb;
pub(super) mod slices;
mod voxels;

pub(crate) use companions::companions;
