//! The layouts that ocean models accept, and the files that give them.
//!
//! ```
//! use perix_core::Domain;
//! use perix_formats::frame::Frame;
//! use perix_models::{Model, Ocean, Options};
//!
//! let (domain, frame) = (Domain::rectangle(60, 80)?, Frame::default());
//! let layout = Ocean::new(&domain, &frame, Options::default())?.layout(Model::Mom6, 12)?;
//! assert!(layout.settings.contains("LAYOUT = 4, 3"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each model's rules are in one file, which cites their place in the model's source. To add a
//! model, write that file in `equal/` or `bands/`, and list it in [`Model`].

mod bands;
mod equal;
mod error;
mod files;
mod layout;
mod model;
mod ocean;
mod options;
mod output;
mod plot;

pub use error::Error;
pub use files::{FileKind, LayoutFile};
pub use layout::{Figures, Layout, Table, Tile};
pub use model::Model;
pub use ocean::Ocean;
pub use options::{Edge, Options, Pivot};
pub use output::Output;
