//! The tiles of one band of rows.

use std::ops::Range;

use super::chain::{Chain, last_where};
use super::instance::Instance;
use super::table::Table;
use crate::base::Meter;
use crate::grid::{Rect, X, Y};

/// The columns of a band's tiles, given its first row; or `None` if it may not start there.
pub type FixedBand<'a> = &'a dyn Fn(u32) -> Option<Vec<Range<u32>>>;

/// What a model asks of bands. The default asks nothing.
#[derive(Clone, Copy, Default)]
pub struct BandRules<'a> {
    /// Counts the cells that tiles must cover, if those are more than the active ones.
    pub cover: Option<&'a Table<u32>>,
    /// Above 0, halos this wide pass through side neighbours. So every band has a tile, a gap is
    /// at least this wide, and a tile ends at a gap only where its halo there, corners included,
    /// holds nothing to cover. Tiles may then have no active cell.
    pub halo: u32,
    /// Tiles must cover whole bands.
    pub has_no_gaps: bool,
    /// The least rows in a band, if that is above the least side.
    pub min_height: u32,
    /// The most tiles in a band.
    pub max_tiles: Option<usize>,
    /// Sets the tiles of the band that holds the last row.
    pub last_band: Option<FixedBand<'a>>,
}

/// A part, and its columns.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub part: u32,
    pub cols: Range<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Band<'a> {
    instance: &'a Instance<'a>,
    rules: &'a BandRules<'a>,
    pub whole: Rect,
}

impl<'a> Band<'a> {
    pub(crate) fn new(instance: &'a Instance, rules: &'a BandRules, rows: Range<u32>) -> Self {
        Self { instance, rules, whole: instance.sums.whole.with(Y, rows) }
    }

    pub(crate) fn rect(&self, cols: &Range<u32>) -> Rect {
        self.whole.with(X, cols.clone())
    }

    fn fixed(&self) -> Option<FixedBand<'a>> {
        self.rules.last_band.filter(|_| self.whole.end[Y] == self.instance.sums.whole.end[Y])
    }

    /// Whether there may be another tile beside so many.
    pub(crate) fn has_room(&self, tiles: usize) -> bool {
        self.fixed().is_none() && self.rules.max_tiles.is_none_or(|most| tiles < most)
    }

    fn is_light(&self, part: u32, cols: Range<u32>, limit: f64) -> bool {
        self.instance.peak(part, &self.rect(&cols)) <= limit
    }

    fn is_dry(&self, rect: &Rect) -> bool {
        self.rules.cover.map_or_else(|| self.instance.sums.active(rect), |it| it.sum(rect)) == 0
    }

    /// Whether these columns are dry for a halo above and below the band too.
    fn is_clear(&self, cols: Range<u32>) -> bool {
        let (sums, halo) = (&self.instance.sums, self.rules.halo);
        let (Range { start, end }, rows) = (self.whole.span(Y), sums.whole.end[Y]);
        let is_dry = |rows: Range<u32>| self.is_dry(&self.rect(&cols).with(Y, rows));
        is_dry(start.saturating_sub(halo)..rows.min(end + halo))
            && (!sums.periodic[Y]
                || is_dry(rows.min((rows + start).saturating_sub(halo))..rows)
                    && is_dry(0..(end + halo).saturating_sub(rows).min(rows)))
    }

    /// The widest gap inside `room`, in the dry columns on both sides of `at`.
    fn gap(&self, room: Range<u32>, at: u32) -> Option<Range<u32>> {
        if self.rules.has_no_gaps || !(room.start..=room.end).contains(&at) {
            return None;
        }
        let is_dry = |cols: Range<u32>| self.is_dry(&self.rect(&cols));
        let start = at - last_where(0, at - room.start, 0, |length| is_dry(at - length..at));
        let end = last_where(at, room.end, at, |end| is_dry(at..end));
        let (halo, width) = (self.rules.halo, self.whole.end[X]);
        if halo == 0 || start == end {
            return (start < end).then_some(start..end);
        }
        let is_wall = |at: u32| !self.instance.sums.periodic[X] && (at == 0 || at == width);
        let start =
            (start..end).find(|&it| is_wall(it) || self.is_clear(it..width.min(it + halo)))?;
        let is_end = |&it: &u32| is_wall(it) || self.is_clear(it.saturating_sub(halo)..it);
        let end = (start + 1..=end).rev().find(is_end)?;
        (end - start >= halo || is_wall(start) || is_wall(end)).then_some(start..end)
    }

    /// Fills the band from its first column with as few tiles as it can, for parts from `first`.
    pub(crate) fn fill(&self, first: u32, limit: f64, tiles: &mut Vec<Tile>) -> Option<()> {
        tiles.clear();
        let (min, width) = (self.instance.min_size, self.whole.end[X]);
        if let Some(fixed) = self.fixed() {
            let columns = fixed(self.whole.start[Y])?;
            tiles.extend((first..).zip(columns).map(|(part, cols)| Tile { part, cols }));
            return tiles
                .iter()
                .all(|it| self.is_light(it.part, it.cols.clone(), limit))
                .then_some(());
        }
        let (mut at, mut last_width) = (0, min);
        while at < width {
            let earliest = tiles.last().map_or(0, |tile| tile.cols.start + min);
            let may_end = !tiles.is_empty() || self.rules.halo == 0;
            let gap = match self.gap(earliest..width, at) {
                Some(gap) if gap.end > width - min && !(may_end && gap.end == width) => {
                    self.gap(earliest..width - min, at)
                }
                gap => gap,
            };
            let gap = gap.filter(|gap| gap.start <= at && at < gap.end);
            let gap = gap.unwrap_or(at.min(width - min)..at.min(width - min));
            self.pull_back(tiles, gap.start, limit)?;
            let (start, part) = (gap.end, first + tiles.len() as u32);
            if start == width {
                break;
            }
            let fits = |end: u32| self.is_light(part, start..end, limit);
            if part >= self.instance.parts || !self.has_room(tiles.len()) || !fits(start + min) {
                return None;
            }
            at = last_where(start + min, width, start + last_width, fits);
            last_width = at - start;
            tiles.push(Tile { part, cols: start..at });
        }
        Some(())
    }

    /// Ends the tiles at `end`, and moves back those that would be too narrow.
    fn pull_back(&self, tiles: &mut [Tile], mut end: u32, limit: f64) -> Option<()> {
        let mut was = tiles.last().map_or(0, |tile| tile.cols.end);
        for Tile { part, cols } in tiles.iter_mut().rev() {
            // A halo's gap cannot be narrowed at will.
            (cols.end == was || self.rules.halo == 0).then_some(())?;
            (was, cols.end) = (cols.start, cols.end.min(end));
            end = cols.end.checked_sub(self.instance.min_size)?;
            if end >= cols.start {
                return Some(());
            }
            cols.start = end;
            self.is_light(*part, cols.clone(), limit).then_some(())?;
        }
        (tiles.is_empty() || self.rules.halo == 0).then_some(())
    }

    /// The edges that these tiles cut, and those between this band and the one before it.
    pub(crate) fn cut(&self, tiles: &[Tile]) -> u32 {
        let sums = &self.instance.sums;
        let seam = if tiles.len() > 1 { sums.seam(&self.whole, X) } else { 0 };
        let sides = tiles.iter().skip(1).map(|it| sums.edges_at(&self.whole, X, it.cols.start));
        seam + sides.sum::<u32>() + sums.edges_at(&self.whole, Y, self.whole.start[Y])
    }

    fn is_large(&self, cols: Range<u32>) -> bool {
        cols.end - cols.start >= self.instance.min_size
            && self.instance.sums.weight(&self.rect(&cols)) > 0.0
    }

    /// Where to split a tile so that `part` gets its far side.
    pub(crate) fn split(&self, tile: &Tile, part: u32, limit: f64) -> Option<u32> {
        let (instance, Range { start, end }) = (self.instance, tile.cols.clone());
        let places = start + instance.min_size..=end - instance.min_size;
        let rank = |at: u32| {
            let far = instance.peak(part, &self.rect(&(at..end)));
            let is_empty = !self.is_large(start..at) || !self.is_large(at..end);
            let peak = far.max(instance.peak(tile.part, &self.rect(&(start..at))));
            (far <= limit && (!is_empty || self.rules.halo > 0)).then_some((is_empty, peak, at))
        };
        Some(places.filter_map(rank).reduce(|best, it| if it < best { it } else { best })?.2)
    }

    /// Makes room for `part` by cutting some tiles that touch afresh.
    pub(crate) fn insert(
        &self,
        tiles: &mut Vec<Tile>,
        part: u32,
        limit: f64,
        meter: &mut Meter,
    ) -> bool {
        let more = |run: &[Tile]| {
            let end = run[run.len() - 1].cols.end;
            let mut run = [run, &[Tile { part, cols: end..end }]].concat();
            self.recut(&mut run, limit, self.rules.halo > 0, meter).map(|()| run)
        };
        let found = tiles.chunk_by(touch).filter(|_| self.has_room(tiles.len())).find_map(more);
        let Some(run) = found else { return false };
        let at = tiles.partition_point(|tile| tile.cols.start < run[0].cols.start);
        tiles.splice(at..at + run.len() - 1, run);
        true
    }

    /// Moves the cuts between tiles to where they cut the least, and opens every gap.
    pub(crate) fn polish(&self, tiles: &mut [Tile], limit: f64, meter: &mut Meter) {
        if self.fixed().is_none() {
            self.open_gaps(tiles);
            tiles.chunk_by_mut(touch).for_each(|run| _ = self.recut(run, limit, false, meter));
            self.open_gaps(tiles);
        }
    }

    /// Gives tiles that touch their cheapest cuts, if they have any within the limit.
    fn recut(
        &self,
        run: &mut [Tile],
        limit: f64,
        may_be_dry: bool,
        meter: &mut Meter,
    ) -> Option<()> {
        let (instance, pieces) = (self.instance, run.len());
        let span = run[0].cols.start..run[pieces - 1].cols.end;
        (span.len() >= pieces * instance.min_size as usize).then_some(())?;
        let total = instance.load(&self.rect(&span)).max(1.0);
        let cost = |cut: usize, at: u32| {
            // Among equal cuts, take the most even loads.
            let before = instance.load(&self.rect(&(span.start..at))) / total;
            let uneven = (before - cut as f64 / pieces as f64).abs() / pieces as f64;
            f64::from(instance.sums.edges_at(&self.whole, X, at)) + uneven
        };
        let chain = Chain {
            span: span.clone(),
            pieces,
            is_light: |piece: usize, cols| self.is_light(run[piece].part, cols, limit),
            is_large: |cols: Range<u32>| match may_be_dry {
                true => cols.end - cols.start >= instance.min_size,
                false => self.is_large(cols),
            },
        };
        let cuts = chain.cheapest(cost, meter)?;
        run.iter_mut().zip(cuts.windows(2)).for_each(|(tile, it)| tile.cols = it[0]..it[1]);
        Some(())
    }

    fn open_gaps(&self, tiles: &mut [Tile]) {
        let (min, width) = (self.instance.min_size, self.whole.end[X]);
        for next in 0..=tiles.len() {
            let (before, after) = tiles.split_at_mut(next);
            let (left, right) = (before.last_mut(), after.first_mut());
            let earliest = left.as_ref().map_or(0, |it| it.cols.start + min);
            let latest = right.as_ref().map_or(width, |it| it.cols.end - min);
            let at = left.as_ref().map_or(0, |it| it.cols.end);
            let Some(gap) = self.gap(earliest..latest, at) else { continue };
            if gap.start <= at && gap.end >= right.as_ref().map_or(width, |it| it.cols.start) {
                left.into_iter().for_each(|tile| tile.cols.end = gap.start);
                right.into_iter().for_each(|tile| tile.cols.start = gap.end);
            }
        }
    }
}

fn touch(left: &Tile, right: &Tile) -> bool {
    left.cols.end == right.cols.start
}
