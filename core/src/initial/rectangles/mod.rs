//! One rectangle for each part: [`boxes`], [`jagged`] or [`tensor`].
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
mod rect;
mod split;
mod sums;
mod tensor;
#[cfg(test)]
mod tests;
mod tree;

pub use band::{BandRules, FixedBand};
pub use instance::{Request, Tiling};
pub use rect::{Rect, X, Y};
pub use sums::Table;

use crate::base::{Cancel, Meter};
use instance::Instance;

/// Any rectangles that a tree of straight cuts can make, each shrunk to its active cells.
pub fn boxes(request: &Request, cancel: &Cancel) -> Option<Tiling> {
    run(request, &mut Meter::new(cancel), boxes::search)
}

/// Rectangles in bands of rows, with gaps over inactive cells where `rules` allow them.
pub fn jagged(request: &Request, rules: &BandRules, cancel: &Cancel) -> Option<Tiling> {
    run(request, &mut Meter::new(cancel), |instance, meter| jagged::search(instance, rules, meter))
}

/// Cuts that run right across. Parts count x fastest, and some may hold no active cell.
pub fn tensor(request: &Request, cancel: &Cancel) -> Option<Tiling> {
    run(request, &mut Meter::new(cancel), tensor::search)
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
