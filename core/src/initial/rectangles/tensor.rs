//! Cuts that run right across.
//!
//! For each way to factor the parts, the cuts along one axis are made the best for those along the
//! others, in turn, from several starts (D. M. Nicol's iterative refinement).

use std::ops::Range;

use super::Tiling;
use super::chain::{Chain, last_where};
use super::instance::{Instance, lowest_peak};
use crate::base::{Meter, Random};
use crate::grid::{AXES, Rect, X, Y, Z};
use crate::presets::rectangles::{MOST_STARTS, MOST_SWEEPS};
use crate::problem::tensor_shapes;

const PER_LOOK: u64 = 8;

pub(super) fn search(instance: &Instance, meter: &mut Meter) -> Option<Tiling> {
    let shapes = tensor_shapes(instance.request.domain, instance.parts, instance.min_size);
    let mut best = None;
    for &shape in &shapes {
        let deadline = meter.spent() + instance.request.work / 2 / shapes.len() as u64;
        let lowest = Grid::lowest(instance, shape, deadline, meter)?;
        let within = |limit: f64| Some(lowest.with_least_cut(limit, meter)?.tiling());
        best =
            instance.better(best, Some(instance.priced(instance.loosen(lowest.tiling(), within))));
    }
    best
}

#[derive(Clone)]
struct Grid<'a> {
    instance: &'a Instance<'a>,
    /// Along each axis, with both ends.
    cuts: [Vec<u32>; AXES],
}

impl<'a> Grid<'a> {
    fn lowest(
        instance: &'a Instance,
        shape: [u32; AXES],
        deadline: u64,
        meter: &mut Meter,
    ) -> Option<Self> {
        let even = |axis: usize| {
            let (side, pieces) = (instance.sums.whole.side(axis), shape[axis]);
            let at = |cut: u32| u64::from(side) * u64::from(cut) / u64::from(pieces);
            (0..=pieces).map(|cut| at(cut) as u32).collect()
        };
        let mut best = Self { instance, cuts: std::array::from_fn(even) };
        let mut least = best.peak();
        let mut random = Random::new(instance.request.seed);
        // With cuts along one axis only, the first start is exact.
        let is_chain = shape.iter().filter(|&&pieces| pieces > 1).count() < 2;
        let (starts, axes) = (if is_chain { 1 } else { MOST_STARTS }, instance.sums.axes);
        for start in 0..starts {
            let (mut grid, first) = (best.clone(), start % axes);
            if start > 0 {
                (1..axes).for_each(|step| grid.shake((first + step) % axes, &mut random));
            }
            let peak = grid.descend(first, meter)?;
            if peak <= least {
                (best, least) = (grid, peak);
            }
            if meter.spent() > deadline || least <= instance.least_peak() {
                break;
            }
        }
        Some(best)
    }

    /// Moves each cut some of the way to a neighbour.
    fn shake(&mut self, axis: usize, random: &mut Random) {
        let (cuts, min) = (&mut self.cuts[axis], self.instance.min_size);
        let reach = random.fraction();
        for cut in 1..cuts.len() - 1 {
            let (low, high) = (cuts[cut - 1] + min, cuts[cut + 1] - min);
            let towards = f64::from(low) + random.below((high - low + 1) as usize) as f64;
            let moved = f64::from(cuts[cut]) + reach * (towards - f64::from(cuts[cut]));
            cuts[cut] = (moved.round() as u32).clamp(low, high);
        }
    }

    fn descend(&mut self, first: usize, meter: &mut Meter) -> Option<f64> {
        let (mut peak, axes) = (self.peak(), self.instance.sums.axes);
        for sweep in 0..MOST_SWEEPS * axes {
            let (axis, low) = ((first + sweep) % axes, self.instance.least_peak());
            let (lower, grid) = lowest_peak(low - 1.0, 1e-5, |limit| {
                meter.spend(12 * PER_LOOK * u64::from(self.instance.parts))?;
                let grid =
                    if limit >= peak { Some(self.clone()) } else { self.packed(axis, limit) };
                Some(grid.map(|grid| (grid.peak(), grid)))
            })?;
            if lower >= peak && sweep >= axes - 1 {
                break;
            }
            (peak, *self) = (lower, grid);
        }
        Some(peak)
    }

    /// Each cut along `axis` as far on as the limit lets it be.
    fn packed(&self, axis: usize, limit: f64) -> Option<Self> {
        let (min, mut grid) = (self.instance.min_size, self.clone());
        let (pieces, end) = (self.pieces(axis), self.instance.sums.whole.end[axis]);
        for piece in 0..pieces {
            let (from, after) = (grid.cuts[axis][piece], (pieces - 1 - piece) as u32);
            let fits = |to: u32| self.is_light(axis, piece, from..to, limit);
            let least = if after == 0 { end } else { from + min };
            let guess = self.cuts[axis][piece + 1];
            grid.cuts[axis][piece + 1] =
                fits(least).then(|| last_where(least, end - after * min, guess, fits))?;
        }
        Some(grid)
    }

    fn with_least_cut(&self, limit: f64, meter: &mut Meter) -> Option<Self> {
        let (Instance { sums, min_size, .. }, mut grid) = (self.instance, self.clone());
        for axis in (0..sums.axes).cycle().take(2 * sums.axes) {
            let chain = Chain {
                span: sums.whole.span(axis),
                pieces: self.pieces(axis),
                is_light: |piece, span| grid.is_light(axis, piece, span, limit),
                is_large: |span: Range<u32>| span.end - span.start >= *min_size,
            };
            // Among equal cuts, stay near the best balance.
            let moved = |cut: usize, at: u32| f64::from(at.abs_diff(self.cuts[axis][cut])) * 1e-9;
            let cost = |cut, at| f64::from(sums.edges_at(&sums.whole, axis, at)) + moved(cut, at);
            grid.cuts[axis] = chain.cheapest(cost, meter)?;
        }
        Some(grid)
    }

    fn pieces(&self, axis: usize) -> usize {
        self.cuts[axis].len() - 1
    }

    #[inline]
    fn rect(&self, place: [usize; AXES]) -> Rect {
        let cut = |step: usize| std::array::from_fn(|axis| self.cuts[axis][place[axis] + step]);
        Rect { start: cut(0), end: cut(1) }
    }

    /// Whether a whole slab of rectangles is within the limit, if it takes `span`.
    fn is_light(&self, axis: usize, piece: usize, span: Range<u32>, limit: f64) -> bool {
        let along = |it: usize| if it == axis { piece..piece + 1 } else { 0..self.pieces(it) };
        let is_light = |place: [usize; AXES]| {
            let part = (place[Z] * self.pieces(Y) + place[Y]) * self.pieces(X) + place[X];
            self.instance.peak(part as u32, &self.rect(place).with(axis, span.clone())) <= limit
        };
        along(Z).all(|z| along(Y).all(|y| along(X).all(|x| is_light([y, x, z]))))
    }

    fn rects(&self) -> impl Iterator<Item = Rect> {
        let (across, down) = (self.pieces(X), self.pieces(Y));
        let place = move |part: usize| [part / across % down, part % across, part / across / down];
        (0..self.instance.parts as usize).map(move |part| self.rect(place(part)))
    }

    fn peak(&self) -> f64 {
        let peaks = (0..).zip(self.rects()).map(|(part, rect)| self.instance.peak(part, &rect));
        peaks.fold(0.0, f64::max)
    }

    fn tiling(&self) -> Tiling {
        Tiling { may_be_empty: true, ..self.instance.tiling(self.rects().collect()) }
    }
}
