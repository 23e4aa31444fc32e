//! The grid, whatever is to be done with it.

mod blocks;
mod domain;
mod edges;
mod mask;
mod prefix_sums;
mod rect;
mod shape;
mod stencil;
mod weights;

pub use blocks::Block;
pub(crate) use blocks::BlockGrid;
pub use domain::Domain;
pub(crate) use rect::{AXES, Z};
pub use rect::{Rect, X, Y};
pub use shape::{Fold, Periodic};
pub(crate) use shape::{Shape, cross_section, half_cut};
pub(crate) use stencil::Neighbourhood;
pub use stencil::Stencil;
pub(crate) use weights::power_of_ten;
