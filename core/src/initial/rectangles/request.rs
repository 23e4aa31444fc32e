//! What a search is asked for.

use crate::base::SECOND;
use crate::grid::{AXES, Domain, Rect};

/// What the borders between some rectangles cost.
pub(crate) type Price<'a> = &'a dyn Fn(&[Rect]) -> u64;

/// What to search for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The grid, with its weights and periodic axes.
    pub domain: &'a Domain,
    /// The number of rectangles.
    pub parts: usize,
    /// Each part's share of the load: finite, and above zero.
    pub shares: Option<&'a [f64]>,
    /// The work of an inactive cell inside a rectangle: finite, and not negative.
    pub inactive_cost: f64,
    /// The least side of a rectangle.
    pub min_size: usize,
    /// The per cent by which a load may be above its share of the rectangles' loads.
    pub imbalance: Option<f64>,
    /// The parts in a row that share a node, or 1. Boxes keep each node in one box.
    pub per_node: usize,
    /// Where each cell stands for a block of cells, the size of a block.
    pub block: [u32; AXES],
    /// Ranks whole answers, if the cut does not. The cut still guides the search.
    pub price: Option<Price<'a>>,
    /// The work to spend, in steps of a nanosecond or two. A first answer may take more.
    pub work: u64,
    /// Varies the search. With 0, boxes are searched for in the way that does best on average.
    pub seed: u64,
}

impl<'a> Request<'a> {
    /// Equal parts of any size, with no tolerance.
    pub fn new(domain: &'a Domain, parts: usize) -> Self {
        Self {
            domain,
            parts,
            shares: None,
            inactive_cost: 0.0,
            min_size: 1,
            imbalance: None,
            per_node: 1,
            block: [1; AXES],
            price: None,
            work: 3 * SECOND / 2,
            seed: 0,
        }
    }

    /// The shares, scaled to a mean of 1. Empty if they are equal.
    pub(super) fn scaled_shares(&self) -> Vec<f64> {
        let given = self.shares.filter(|it| it.iter().any(|share| *share != it[0]));
        let given = given.unwrap_or_default();
        let mean: f64 = given.iter().map(|share| share / self.parts as f64).sum();
        given.iter().map(|share| share / mean).collect()
    }
}
