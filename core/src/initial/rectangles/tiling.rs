//! An answer, and how answers are compared.

use serde::{Deserialize, Serialize};

use super::Request;
use crate::grid::Rect;
use crate::presets::rectangles::{CUT_WEIGHT, EMPTY_TILES};

/// Rectangles that do not overlap, and that cover every active cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Tiling {
    /// Each part's rectangle.
    pub rects: Vec<Rect>,
    /// The pairs of adjacent active cells in different rectangles, or else the request's price.
    pub cost: u64,
    /// How far the most overloaded part is above its share, in per cent.
    pub imbalance: f64,
    /// Whether the tolerance is met, if there is one. It never allows an empty part.
    pub is_within_tolerance: bool,
    /// The parts with no load.
    pub empty_parts: usize,
    /// Whether those are the price of cuts that run right across, rather than a fault.
    pub(crate) may_be_empty: bool,
    pub(crate) aim: Option<Aim>,
    /// The largest load for a share of 1.
    pub(super) peak: f64,
    pub(super) mean: f64,
}

/// What boxes with no tolerance are measured against: the peak that is low enough, and the cost
/// that is too high.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Aim {
    pub peak: f64,
    pub cost: u64,
}

impl Tiling {
    /// Takes each rectangle's load in the domain's scaled weights.
    pub(crate) fn new(request: &Request, rects: Vec<Rect>, loads: &[f64], cost: u64) -> Self {
        let shares = request.scaled_shares();
        let mean = loads.iter().sum::<f64>() / loads.len() as f64;
        let peaks =
            loads.iter().enumerate().map(|(at, load)| load / shares.get(at).unwrap_or(&1.0));
        let peak = peaks.fold(0.0, f64::max);
        let empty_parts = loads.iter().filter(|&&load| load == 0.0).count();
        let limit = tolerated(request, shares.is_empty(), mean);
        Self {
            rects,
            cost,
            imbalance: if mean > 0.0 { 100.0 * (peak / mean - 1.0).max(0.0) } else { 0.0 },
            is_within_tolerance: limit.is_none_or(|limit| peak <= limit && empty_parts == 0),
            empty_parts,
            may_be_empty: false,
            aim: None,
            peak,
            mean,
        }
    }

    /// Whether this is the better answer to `request`.
    pub fn beats(&self, other: &Self, request: &Request) -> bool {
        let aim = other.aim.or(self.aim);
        let rank = |it: &Self| {
            let (cost, has_empty) = (it.cost as f64, it.empty_parts > 0);
            let time = it.peak * libm::pow(cost.max(1.0), CUT_WEIGHT);
            match (request.imbalance, aim) {
                (Some(_), _) if it.is_within_tolerance => (false, false, cost, it.peak),
                (Some(_), _) => (has_empty, true, it.imbalance, cost),
                (None, Some(aim)) => (has_empty, it.cost > aim.cost, it.peak.max(aim.peak), cost),
                (None, None) if has_empty && it.may_be_empty => {
                    (false, false, time * EMPTY_TILES, it.peak)
                }
                (None, None) => (has_empty, false, time, it.peak),
            }
        };
        rank(self) < rank(other)
    }
}

/// The limit that the tolerance sets, for rectangles with this mean load.
pub(super) fn tolerated(request: &Request, has_equal_shares: bool, mean: f64) -> Option<f64> {
    // The last factor keeps a load that is exactly at the tolerance from being rounded out.
    let above = |percent: f64| mean * (1.0 + percent / 100.0) * (1.0 + 4.0 * f64::EPSILON);
    request.imbalance.map(|percent| above(percent).max(whole_limit(has_equal_shares, mean)))
}

/// Whole loads cannot all be below this.
pub(super) fn whole_limit(has_equal_shares: bool, mean: f64) -> f64 {
    if has_equal_shares { mean.ceil() } else { mean }
}
