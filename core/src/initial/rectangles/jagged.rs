//! Rectangles in bands.
//!
//! Under a limit on the load each band is filled greedily, and dynamic programming picks the bands
//! that need the fewest tiles. Bisection finds the lowest limit. A price on tiles then trades spare
//! ones for a lower cut, and the heaviest tiles are split until every part has one.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::Tiling;
use super::band::{Band, BandRules, Tile};
use super::instance::{Instance, lowest_peak};
use crate::base::Meter;
use crate::grid::{Rect, X, Y};
use crate::presets::rectangles::bands::{FILLS, PRICES, REFINEMENT, TALLEST};

/// At this price the fewest tiles always win.
const FEWEST_TILES: f64 = 1e10;
const PER_TILE: u64 = 40;

pub(super) fn search(instance: &Instance, rules: &BandRules, meter: &mut Meter) -> Option<Tiling> {
    attempt(instance, rules, meter).or_else(|| {
        // So many tiles of the least size may need the room of the gaps.
        let whole_bands = BandRules { has_no_gaps: true, ..*rules };
        (!rules.has_no_gaps).then(|| attempt(instance, &whole_bands, meter))?
    })
}

fn attempt(instance: &Instance, rules: &BandRules, meter: &mut Meter) -> Option<Tiling> {
    let (whole, parts) = (instance.sums.whole, f64::from(instance.parts));
    let rows = whole.end[Y];
    let bands = (parts * f64::from(rows) / f64::from(whole.end[X])).sqrt().clamp(1.0, parts);
    let min_height = instance.min_size.max(rules.min_height);
    let tallest = (TALLEST * f64::from(rows) / bands).max(2.0 * f64::from(min_height));
    let tallest = tallest.min(rows.into());
    let work = f64::from(rows) * tallest * (1.0 + parts / bands) * PER_TILE as f64 * FILLS;
    let stride = (work / instance.request.work.max(1) as f64).sqrt().ceil();
    let mut stride = (stride.min(tallest / TALLEST / 4.0) as u32).max(1);

    let every = |stride: u32| (0..rows).step_by(stride as usize).chain([rows]).collect();
    let mut search = Search { instance, rules, min_height, tallest, bands, edges: every(stride) };
    let mut best = search.best(false, meter);
    while let (Some(found), 2..) = (&best, stride) {
        let (reach, finer) = (stride, stride.div_ceil(REFINEMENT));
        let near = |row: u32| {
            let steps = (0..=reach).step_by(finer as usize);
            steps.flat_map(move |step| [row.saturating_sub(step), rows.min(row + step)])
        };
        let mut met: Vec<u32> =
            found.rects.iter().flat_map(|it| [it.start[Y], it.end[Y]]).collect();
        met.dedup_by_key(|row| *row);
        search.edges = met.into_iter().flat_map(near).chain([0, rows]).collect();
        search.edges.sort_unstable();
        search.edges.dedup();
        (best, stride) = (instance.better(best, search.best(false, meter)), finer);
    }
    // Tiles near the least size have room only in low bands.
    while best.is_none() && search.tallest >= min_height.into() {
        meter.spend(0)?;
        search.edges = every(if search.tallest < f64::from(2 * min_height) { 1 } else { stride });
        best = search.best(true, meter);
        let lower = (search.tallest * 0.6).floor().max(min_height.into());
        search.tallest = if lower < search.tallest { lower } else { 0.0 };
    }
    best
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    rules: &'a BandRules<'a>,
    min_height: u32,
    tallest: f64,
    /// How many bands square tiles would make.
    bands: f64,
    /// The rows at which bands may meet, with both ends of the grid.
    edges: Vec<u32>,
}

/// Some bands, from the first row on.
#[derive(Clone, Copy, Default)]
struct Path {
    tiles: u32,
    cut: u64,
    /// The edge at which the last of them starts.
    from: usize,
}

/// The tiles and the cut of each band under one limit, in the order of [`Search::ends`].
type Fills = Vec<Vec<Option<(u32, u32)>>>;

impl<'a> Search<'a> {
    fn best(&self, is_tight: bool, meter: &mut Meter) -> Option<Tiling> {
        let instance = self.instance;
        let ends: Vec<_> = (0..self.edges.len()).map(|from| self.ends(from, is_tight)).collect();
        // If no limit would do, there is no need to try them.
        self.cheapest(&ends, f64::INFINITY, FEWEST_TILES, &mut Fills::new(), meter)??;
        let (limit, rows) = lowest_peak(instance.least_peak() - 1.0, 1e-3, |limit| {
            let found = self.cheapest(&ends, limit, FEWEST_TILES, &mut Fills::new(), meter)?;
            Some(found.map(|(rows, _)| (limit, rows)))
        })?;
        let lowest = self.build(&rows, limit, meter)?;
        Some(instance.loosen(lowest, |limit| {
            let (side, mut fills) = (instance.mean_side(), Fills::new());
            let mut best: Option<(f64, Vec<u32>)> = None;
            for price in PRICES.map(|sides| sides * side).into_iter().chain([FEWEST_TILES]) {
                let Some((rows, path)) = self.cheapest(&ends, limit, price, &mut fills, meter)?
                else {
                    continue;
                };
                let cut = path.cut as f64 + side * f64::from(instance.parts - path.tiles);
                best = best.filter(|it| it.0 <= cut).or(Some((cut, rows)));
            }
            self.build(&best?.1, limit, meter)
        }))
    }

    /// The edges at which a band may end. Light bands may be taller than others.
    fn ends(&self, from: usize, is_tight: bool) -> Range<usize> {
        let (sums, start) = (&self.instance.sums, self.edges[from]);
        let heavy = 2.0 * sums.weight(&sums.whole) / self.bands;
        let first = self.edges.partition_point(|&end| end < start + self.min_height);
        let low = self.edges.partition_point(|&end| {
            let weight = sums.weight(&sums.whole.with(Y, start..end.max(start)));
            f64::from(end) < f64::from(start) + self.tallest
                || weight == 0.0
                || weight < heavy && !is_tight
        });
        // The last band also takes the rows that would be too few for another.
        let last = self.edges[self.edges.len() - 1];
        let is_near_end = self.edges.get(low).is_none_or(|end| last - end < self.min_height);
        first..if is_near_end { self.edges.len() } else { low.max(first) + 1 }
    }

    /// The rows between the bands with the least cut, at `price` for each tile. The outer `None`
    /// is a cancellation, and the inner one means that there are too few parts.
    fn cheapest(
        &self,
        ends: &[Range<usize>],
        limit: f64,
        price: f64,
        fills: &mut Fills,
        meter: &mut Meter,
    ) -> Option<Option<(Vec<u32>, Path)>> {
        let (instance, edges) = (self.instance, &self.edges);
        let cost = |path: &Path| path.cut as f64 + price * f64::from(path.tiles);
        let mut paths: Vec<Option<Path>> = vec![None; edges.len()];
        paths[0] = Some(Path::default());
        fills.resize(edges.len(), Vec::new());
        let mut tiles = Vec::new();
        for from in 0..edges.len() - 1 {
            let Some(before) = paths[from] else { continue };
            let ends = ends[from].start..ends[from].end.min(edges.len());
            // With unequal shares, a band's tiles depend on which parts come before it.
            if fills[from].is_empty() || !instance.has_equal_shares() {
                let first = if instance.has_equal_shares() { 0 } else { before.tiles };
                fills[from].clear();
                for to in ends.clone() {
                    let band = Band::new(instance, self.rules, edges[from]..edges[to]);
                    let filled = band.fill(first, limit, &mut tiles);
                    meter.spend(PER_TILE * (1 + tiles.len() as u64))?;
                    fills[from].push(filled.map(|()| (tiles.len() as u32, band.cut(&tiles))));
                }
            }
            meter.spend(2 * ends.len() as u64)?;
            for (to, fill) in ends.zip(&fills[from]) {
                let Some((tiles, cut)) = *fill else { continue };
                let path =
                    Path { tiles: before.tiles + tiles, cut: before.cut + u64::from(cut), from };
                if paths[to].is_none_or(|best| cost(&path) < cost(&best)) {
                    paths[to] = Some(path);
                }
            }
        }
        let whole = paths[edges.len() - 1].filter(|path| path.tiles <= instance.parts);
        Some(whole.map(|whole| {
            let before = |&to: &usize| paths[to].filter(|_| to > 0).map(|path| path.from);
            let backwards = std::iter::successors(Some(edges.len() - 1), before);
            let mut rows: Vec<u32> = backwards.map(|edge| edges[edge]).collect();
            rows.reverse();
            (rows, whole)
        }))
    }

    /// Gives every part a tile in these bands.
    fn build(&self, rows: &[u32], limit: f64, meter: &mut Meter) -> Option<Tiling> {
        let (instance, mut used) = (self.instance, 0);
        let mut bands = Vec::new();
        for rows in rows.windows(2) {
            let (band, mut tiles) = (Band::new(instance, self.rules, rows[0]..rows[1]), Vec::new());
            band.fill(used, limit, &mut tiles)?;
            used += tiles.len() as u32;
            bands.push((band, tiles));
        }
        // Loads are not negative, so their bits are in their order.
        let entry = |band: &Band, at: usize, place: usize, tile: &Tile| {
            (instance.peak(tile.part, &band.rect(&tile.cols)).to_bits(), at, place)
        };
        let mut heaviest = BinaryHeap::new();
        for (at, (band, tiles)) in bands.iter().enumerate() {
            heaviest.extend(tiles.iter().enumerate().map(|(place, it)| entry(band, at, place, it)));
        }
        while let Some((_, at, place)) = heaviest.pop().filter(|_| used < instance.parts) {
            let (band, tiles) = &mut bands[at];
            meter.spend(PER_TILE * tiles[place].cols.len() as u64)?;
            let split = band.split(&tiles[place], used, limit);
            if let Some(split) = split.filter(|_| band.has_room(tiles.len())) {
                let end = std::mem::replace(&mut tiles[place].cols.end, split);
                tiles.push(Tile { part: used, cols: split..end });
                heaviest.extend([place, tiles.len() - 1].map(|it| entry(band, at, it, &tiles[it])));
                used += 1;
            }
        }
        let mut rects: Vec<(u32, Rect)> = Vec::new();
        for (band, tiles) in &mut bands {
            tiles.sort_unstable_by_key(|tile| tile.cols.start);
            while used < instance.parts && band.insert(tiles, used, limit, meter) {
                used += 1;
            }
            band.polish(tiles, limit, meter);
            rects.extend(tiles.iter().map(|tile| (tile.part, band.rect(&tile.cols))));
        }
        if !instance.has_equal_shares() {
            rects.sort_unstable();
        }
        (used == instance.parts).then(|| instance.tiling(rects.iter().map(|it| it.1).collect()))
    }
}
