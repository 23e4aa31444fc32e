//! What a search is asked for, and how its answers are counted and compared.

use super::rect::Rect;
use super::sums::Sums;
use crate::base::{Meter, SECOND};
use crate::grid::{Domain, power_of_ten};

/// With no tolerance, 1 % off the largest load is worth up to 10 % more cut: a step is taken to
/// spend a tenth as long on its halo as on its cells.
const CUT_WEIGHT: f64 = 0.1;

/// The limits that are tried for a lower cut, as multiples of the lowest.
const LOOSER_LIMITS: [f64; 6] = [1.0, 1.005, 1.01, 1.02, 1.04, 1.08];

/// What to search for.
#[derive(Clone, Copy, Debug)]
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
    /// The work to spend, in steps of a nanosecond or two. A first answer may take more.
    pub work: u64,
    /// The seed of the tensor search's starts.
    pub seed: u64,
}

impl<'a> Request<'a> {
    /// Equal parts of any size, with no tolerance.
    pub fn new(domain: &'a Domain, parts: usize) -> Self {
        let work = 3 * SECOND / 2;
        let (shares, imbalance) = (None, None);
        Self { domain, parts, shares, inactive_cost: 0.0, min_size: 1, imbalance, work, seed: 1 }
    }
}

/// Rectangles that do not overlap, and that cover every active cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Tiling {
    /// Each part's rectangle.
    pub rects: Vec<Rect>,
    /// The pairs of adjacent active cells in different rectangles.
    pub cut: u64,
    /// How far the most overloaded part is above its share, in per cent.
    pub imbalance: f64,
    /// Whether the tolerance is met, if there is one.
    pub is_within_tolerance: bool,
    /// The parts with no load.
    pub empty_parts: usize,
    /// The largest load for a share of 1.
    pub(super) peak: f64,
    pub(super) mean: f64,
}

impl Tiling {
    /// Whether this is the better answer to `request`.
    pub fn beats(&self, other: &Self, request: &Request) -> bool {
        let rank = |it: &Self| match request.imbalance {
            None => (false, it.peak * libm::pow(it.cut.max(1) as f64, CUT_WEIGHT), it.peak),
            Some(_) if it.is_within_tolerance => (false, it.cut as f64, it.peak),
            Some(_) => (true, it.imbalance, it.cut as f64),
        };
        (self.empty_parts > 0, rank(self)) < (other.empty_parts > 0, rank(other))
    }
}

/// A request, made ready. A *limit* is the load allowed for a share of 1, and shares average 1.
pub(super) struct Instance<'a> {
    pub request: &'a Request<'a>,
    pub sums: Sums,
    pub parts: u32,
    pub min_size: u32,
    /// In the units of the domain's whole weights.
    pub inactive_cost: f64,
    /// Each part's share, and their prefix sums. Both are empty if the shares are equal.
    shares: Vec<f64>,
    shares_before: Vec<f64>,
}

impl<'a> Instance<'a> {
    pub fn new(request: &'a Request, meter: &mut Meter) -> Option<Self> {
        let Request { domain, parts, .. } = *request;
        let min_size = request.min_size.max(1);
        let room = (domain.rows() / min_size) * (domain.cols() / min_size);
        if parts == 0 || parts > room {
            return None;
        }
        let given = request.shares.filter(|it| it.iter().any(|share| *share != it[0]));
        let given = given.unwrap_or_default();
        debug_assert!(given.is_empty() || given.len() == parts);
        let mean: f64 = given.iter().map(|share| share / parts as f64).sum();
        let shares: Vec<f64> = given.iter().map(|share| share / mean).collect();
        let mut shares_before = vec![0.0; shares.len() + 1];
        for (part, share) in shares.iter().enumerate() {
            shares_before[part + 1] = shares_before[part] + share;
        }
        Some(Self {
            request,
            sums: Sums::new(domain, meter)?,
            parts: parts as u32,
            min_size: min_size as u32,
            inactive_cost: request.inactive_cost * power_of_ten(domain.weight_decimals()),
            shares,
            shares_before,
        })
    }

    #[inline]
    pub fn has_equal_shares(&self) -> bool {
        self.shares.is_empty()
    }

    #[inline]
    pub fn share(&self, part: u32) -> f64 {
        self.shares.get(part as usize).copied().unwrap_or(1.0)
    }

    /// The shares of `parts` parts in a row.
    #[inline]
    pub fn shares(&self, first: u32, parts: u32) -> f64 {
        match parts {
            _ if self.has_equal_shares() => parts.into(),
            1 => self.share(first),
            _ => self.shares_before[(first + parts) as usize] - self.shares_before[first as usize],
        }
    }

    #[inline]
    pub fn load(&self, rect: &Rect) -> f64 {
        let weight = self.sums.weight(rect);
        if self.inactive_cost == 0.0 {
            return weight;
        }
        weight + self.inactive_cost * (rect.area() - u64::from(self.sums.active.sum(rect))) as f64
    }

    /// A rectangle's load for a share of 1, which is what a limit applies to.
    #[inline]
    pub fn peak(&self, part: u32, rect: &Rect) -> f64 {
        let load = self.load(rect);
        if self.has_equal_shares() { load } else { load / self.share(part) }
    }

    /// No tiling has a lower peak.
    pub fn least_peak(&self) -> f64 {
        self.whole_limit(self.sums.weight(&self.sums.whole) / f64::from(self.parts))
    }

    fn whole_limit(&self, mean: f64) -> f64 {
        if self.has_equal_shares() { mean.ceil() } else { mean }
    }

    /// The side of a square of a mean part's active cells.
    pub fn mean_side(&self) -> f64 {
        (self.request.domain.cells() as f64 / f64::from(self.parts)).sqrt().max(1.0)
    }

    /// The limit that the tolerance sets, for rectangles with this mean load.
    pub fn tolerated(&self, mean: f64) -> Option<f64> {
        // The last factor keeps a load that is exactly at the tolerance from being rounded out.
        let above = |percent: f64| mean * (1.0 + percent / 100.0) * (1.0 + 4.0 * f64::EPSILON);
        self.request.imbalance.map(|percent| above(percent).max(self.whole_limit(mean)))
    }

    pub fn tiling(&self, rects: Vec<Rect>) -> Tiling {
        debug_assert_eq!(rects.len(), self.parts as usize);
        let mean = rects.iter().map(|rect| self.load(rect)).sum::<f64>() / f64::from(self.parts);
        let peak = (0..).zip(&rects).map(|(part, rect)| self.peak(part, rect)).fold(0.0, f64::max);
        let uncut: u64 = rects.iter().map(|rect| self.sums.edges_within(rect)).sum();
        Tiling {
            cut: self.sums.edges_within(&self.sums.whole) - uncut,
            imbalance: if mean > 0.0 { 100.0 * (peak / mean - 1.0) } else { 0.0 },
            is_within_tolerance: self.tolerated(mean).is_none_or(|limit| peak <= limit),
            empty_parts: rects.iter().filter(|rect| self.load(rect) == 0.0).count(),
            rects,
            peak,
            mean,
        }
    }

    /// The better of two answers, or the first of equals.
    pub fn better(&self, first: Option<Tiling>, second: Option<Tiling>) -> Option<Tiling> {
        match (first, second) {
            (Some(first), Some(second)) if second.beats(&first, self.request) => Some(second),
            (first, second) => first.or(second),
        }
    }

    /// Trades load for cut, from the tiling with the lowest peak. `within` looks for a low cut
    /// under a limit.
    pub fn loosen(&self, lowest: Tiling, mut within: impl FnMut(f64) -> Option<Tiling>) -> Tiling {
        let mut best = lowest.clone();
        let mut offer = |limit: f64| {
            let tiling = within(limit)?;
            let seen = (tiling.mean, tiling.is_within_tolerance);
            if tiling.beats(&best, self.request) {
                best = tiling;
            }
            Some(seen)
        };
        if self.request.imbalance.is_none() {
            LOOSER_LIMITS.iter().for_each(|factor| _ = offer(lowest.peak * factor));
        }
        // With an inactive cost the mean moves with the rectangles, and the limit follows it.
        let mut mean = lowest.mean;
        for _ in 0..4 {
            match self.tolerated(mean).and_then(|limit| offer(limit.max(lowest.peak))) {
                Some((moved, false)) if moved != mean => mean = moved,
                _ => break,
            }
        }
        best
    }
}

/// The answer with the lowest peak that `within` gives for any limit from `low` up, by bisection.
pub(super) fn lowest_peak<T>(
    mut low: f64,
    precision: f64,
    mut within: impl FnMut(f64) -> Option<Option<(f64, T)>>,
) -> Option<(f64, T)> {
    let mut step = (low / 32.0).max(1.0);
    let mut best = loop {
        if let Some(found) = within(low + step)? {
            break found;
        }
        low += step;
        // Past this the limit is above any load, so something else is in the way.
        step = Some(step * 4.0).filter(|step| step.is_finite() && low < 1e30)?;
    };
    while best.0 - low > (precision * low).max(0.5) {
        let limit = (low + best.0) / 2.0;
        match within(limit)? {
            Some(found) => best = found,
            None => low = limit,
        }
    }
    Some(best)
}
