//! A request with its prefix sums, and the steps that the searches share.

use super::sums::Sums;
use super::tiling::{tolerated, whole_limit};
use super::{Request, Tiling};
use crate::base::Meter;
use crate::grid::{Rect, power_of_ten};
use crate::presets::rectangles::LOOSER_LIMITS;

/// Keeps the sums of edges within 32 bits.
const MOST_UNEVEN_FACES: f64 = 10.0;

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
    pub(crate) fn new(request: &'a Request, meter: &mut Meter) -> Option<Self> {
        let Request { domain, parts, .. } = *request;
        let min_size = request.min_size.max(1);
        let along = |axis: usize| domain.shape().whole().side(axis) as usize / min_size;
        if parts == 0 || parts > (0..domain.shape().axes()).map(along).product() {
            return None;
        }
        let (shares, block) = (request.scaled_shares(), request.block);
        let sides = &block[..domain.shape().axes()];
        let longest = sides.iter().copied().fold(1, u32::max);
        // The flatter a block is along an axis, the more edges lie between two of them.
        let face =
            |side: u32| (2.0 * f64::from(longest) / f64::from(side)).round().min(MOST_UNEVEN_FACES);
        let is_square = sides.iter().all(|&side| side == longest);
        let faces = block.map(|side| if is_square { 1 } else { face(side) as u32 });
        let mut shares_before = vec![0.0; shares.len() + 1];
        for (part, share) in shares.iter().enumerate() {
            shares_before[part + 1] = shares_before[part] + share;
        }
        Some(Self {
            request,
            sums: Sums::new(domain, faces, meter)?,
            parts: parts as u32,
            min_size: min_size as u32,
            inactive_cost: request.inactive_cost * power_of_ten(domain.weight_decimals()),
            shares,
            shares_before,
        })
    }

    #[inline]
    pub(crate) fn has_equal_shares(&self) -> bool {
        self.shares.is_empty()
    }

    #[inline]
    pub(crate) fn share(&self, part: u32) -> f64 {
        self.shares.get(part as usize).copied().unwrap_or(1.0)
    }

    /// The shares of `parts` parts in a row.
    #[inline]
    pub(crate) fn shares(&self, first: u32, parts: u32) -> f64 {
        match parts {
            _ if self.has_equal_shares() => parts.into(),
            1 => self.share(first),
            _ => self.shares_before[(first + parts) as usize] - self.shares_before[first as usize],
        }
    }

    #[inline]
    pub(crate) fn load(&self, rect: &Rect) -> f64 {
        let weight = self.sums.weight(rect);
        if self.inactive_cost == 0.0 {
            return weight;
        }
        weight + self.inactive_cost * (rect.area() - u64::from(self.sums.active(rect))) as f64
    }

    /// A rectangle's load for a share of 1, which is what a limit applies to.
    #[inline]
    pub(crate) fn peak(&self, part: u32, rect: &Rect) -> f64 {
        let load = self.load(rect);
        if self.has_equal_shares() { load } else { load / self.share(part) }
    }

    /// No tiling has a lower peak.
    pub(crate) fn least_peak(&self) -> f64 {
        let mean = self.sums.weight(&self.sums.whole) / f64::from(self.parts);
        whole_limit(self.has_equal_shares(), mean)
    }

    /// The side of a square of a mean part's active cells.
    pub(crate) fn mean_side(&self) -> f64 {
        (self.request.domain.cells() as f64 / f64::from(self.parts)).sqrt().max(1.0)
    }

    /// The limit that the tolerance sets, for rectangles with this mean load.
    pub(crate) fn tolerated(&self, mean: f64) -> Option<f64> {
        tolerated(self.request, self.has_equal_shares(), mean)
    }

    pub(crate) fn tiling(&self, rects: Vec<Rect>) -> Tiling {
        debug_assert_eq!(rects.len(), self.parts as usize);
        let (sums, loads) = (&self.sums, Vec::from_iter(rects.iter().map(|it| self.load(it))));
        let uncut: u64 = rects.iter().map(|rect| sums.edges_within(rect)).sum();
        Tiling::new(self.request, rects, &loads, sums.edges_within(&sums.whole) - uncut)
    }

    /// The same at the request's price, which takes far longer to count than the cut.
    pub(crate) fn priced(&self, tiling: Tiling) -> Tiling {
        Tiling {
            cost: self.request.price.map_or(tiling.cost, |price| price(&tiling.rects)),
            ..tiling
        }
    }

    /// The better of two answers, or the first of equals.
    pub(crate) fn better(&self, first: Option<Tiling>, second: Option<Tiling>) -> Option<Tiling> {
        match (first, second) {
            (Some(first), Some(second)) if second.beats(&first, self.request) => Some(second),
            (first, second) => first.or(second),
        }
    }

    /// Trades load for cut, from the tiling with the lowest peak. `within` looks for a low cut
    /// under a limit.
    pub(crate) fn loosen(
        &self,
        lowest: Tiling,
        mut within: impl FnMut(f64) -> Option<Tiling>,
    ) -> Tiling {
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
