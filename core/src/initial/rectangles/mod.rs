//! One rectangle for each part: boxes, bands or cuts that run right across.
//!
//! Each search is a pure function of its [`Request`], and reads the domain only through prefix
//! sums. It gives `None` if it is cancelled, or finds no room for so many rectangles. With a
//! tolerance it minimises the cut within it, and failing that gives the lowest load that it found:
//! see [`Tiling::is_within_tolerance`].

mod band;
mod boxes;
mod chain;
mod instance;
mod jagged;
mod request;
mod split;
mod sums;
mod table;
mod tensor;
#[cfg(test)]
mod tests;
mod tiling;
mod tree;

pub use band::{BandRules, FixedBand};
pub use request::Request;
pub use table::Table;
pub(crate) use tiling::Aim;
pub use tiling::Tiling;

use crate::base::{Cancel, Meter};
pub use crate::grid::{Rect, X, Y};
use crate::problem::Layout;
use instance::Instance;

/// Rectangles in bands of rows, with gaps over inactive cells where `rules` allow them.
pub fn jagged(request: &Request, rules: &BandRules, cancel: &Cancel) -> Option<Tiling> {
    run(request, &mut Meter::new(cancel), |instance, meter| jagged::search(instance, rules, meter))
}

/// Boxes are any rectangles that a tree of straight cuts can make, each shrunk to its active cells.
/// A tensor's parts count x fastest, and some may hold no active cell.
pub(crate) fn search(layout: Layout, request: &Request, meter: &mut Meter) -> Option<Tiling> {
    run(request, meter, |instance, meter| match layout {
        Layout::Free | Layout::Boxes => boxes::search(instance, meter),
        Layout::Jagged => jagged::search(instance, &BandRules::default(), meter),
        Layout::Tensor => tensor::search(instance, meter),
    })
}

fn run(
    request: &Request,
    meter: &mut Meter,
    search: impl FnOnce(&Instance, &mut Meter) -> Option<Tiling>,
) -> Option<Tiling> {
    let tiling = search(&Instance::new(request, meter)?, meter);
    // A search that was cancelled may have kept a worse answer than it would have found.
    meter.spend(0).and(tiling)
}
