//! The cells that a model reads around each of its own.

use serde::{Deserialize, Serialize};

use super::Shape;
use crate::base::spellings;

/// The directions in which a cell reads others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stencil {
    /// Along one axis at a time.
    #[default]
    Star,
    /// Along up to two axes at once. In 2-D that is a box.
    D3q19,
    /// Along all axes at once, corners included.
    Box,
}
spellings!(Stencil, "stencil", "star, d3q19 or box", Star = "star", D3q19 = "d3q19", Box = "box");

/// A stencil and its depth. It is symmetric: a cell reads those that read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Neighbourhood {
    pub stencil: Stencil,
    pub width: usize,
}

impl Neighbourhood {
    /// The cells that share a side.
    pub(crate) const SIDES: Self = Self { stencil: Stencil::Star, width: 1 };

    /// For each row that a cell reads, the step to it and how far to each side it is read.
    pub(crate) fn lines(self, shape: &Shape) -> Vec<([i64; 2], i64)> {
        let axes = match self.stencil {
            Stencil::Star => 1,
            Stencil::D3q19 => 2,
            Stencil::Box => 3,
        };
        let width = self.width as i64;
        // In a single layer that wraps, a step along z leads to nothing new.
        let depth = if shape.layers > 1 { width } else { 0 };
        let steps = (-depth..=depth).flat_map(|dz| (-width..=width).map(move |dy| [dz, dy]));
        let line = |step: [i64; 2]| {
            let used = step.iter().filter(|&&along| along != 0).count();
            (used <= axes).then_some((step, if used < axes { width } else { 0 }))
        };
        steps.filter_map(line).collect()
    }
}
