//! Reads masks, weights and labels from the files that modellers have.
//!
//! The format is told from a file's content: NetCDF, Zarr, GeoTIFF and other rasters, `.npy`, images,
//! text, scans, and several models' own. Whatever a reader had to choose is reported in `notes`.
//!
//! ```
//! use perix_formats::read;
//!
//! let ocean = read::domain("../examples/ocean-1deg.npy", &read::Options::default())?;
//! assert_eq!((ocean.domain.rows(), ocean.domain.cols()), (180, 360));
//! assert_eq!(ocean.rule.to_string(), "value != 0");
//! # Ok::<(), read::Error>(())
//! ```

mod active;
mod align;
mod array;
mod aux_xml;
pub(crate) mod beside;
mod bmp;
mod census;
mod colour;
mod detect;
mod domain;
mod error;
mod feed;
mod flags;
mod foreign;
mod format;
mod guard;
mod label_store;
mod labels;
mod matching;
mod netcdf;
mod options;
mod packing;
mod png;
mod pnm;
mod rectangles;
mod sample;
mod shares;
mod sink;
mod source;
mod stack;
mod text;
mod tiff;
mod unpack;
mod volume;
mod weights;
mod zarr;
mod zip;

pub use active::{BadRule, Rule, RuleUsed, active_cells, active_cells_with_notes};
pub use array::Dtype;
pub use domain::{DomainFile, domain};
pub use error::{Cause, Error};
pub use labels::{LabelFile, Labels, label_file, labels};
pub use matching::{Matching, matching, matching_volumes};
pub use options::{Decimal, Options, Size};
pub use rectangles::rectangles;
pub use shares::{Shares, shares};
pub(crate) use volume::companions;
pub use weights::{Weighted, weights};
