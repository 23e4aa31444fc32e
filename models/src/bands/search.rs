//! Poses a model's bands to core's jagged search.

use std::ops::{Range, RangeInclusive};

use perix_core::rectangles::{self, BandRules, Rect, Request, Table, Tiling, X, Y};

use super::check::misread_neighbours;
use super::{Dialect, must_cover};
use crate::error::{Result, bad_input};
use crate::files::{Band, PatchInput};
use crate::model::{Plan, Planner};
use crate::{FileKind, Ocean};

/// The file's numbers have six columns, and BLOM needs a blank in one of them.
const MAX_NUMBER: usize = 99_999;

/// On a tripolar grid, how many widths of the top band's tiles are compared.
const WIDTHS_TRIED: u64 = 3;

/// Nearly every count has a layout and takes a search, so a range is sampled.
const COUNTS_SAMPLED: u32 = 12;

/// Arrays this many times larger than any rank's sea are worth a warning.
const SPARSE: usize = 4;

struct Search<'a> {
    ocean: &'a Ocean<'a>,
    dialect: &'static Dialect,
    region: u32,
    halo: u32,
    side: u32,
    cover: Table<u32>,
}

pub(super) fn planner<'a>(
    ocean: &'a Ocean,
    dialect: &'static Dialect,
) -> Result<Box<dyn Planner + 'a>> {
    let ([rows, cols], topology) = (ocean.size().map(|it| it as usize), ocean.topology());
    if rows.max(cols) > MAX_NUMBER {
        return bad_input(format!("patch.input holds at most {MAX_NUMBER} rows or columns"));
    }
    let Some(&(region, _)) = dialect.regions.iter().find(|it| it.1 == topology) else {
        return bad_input(format!("{} cannot join these edges", dialect.title));
    };
    let (halo, side) = ocean.halo_and_side(dialect.halo);
    let cover =
        Table::new(rows, cols, |y, x| must_cover(ocean, topology, y as i64, x as i64).into());
    Ok(Box::new(Search { ocean, dialect, region, halo, side, cover }))
}

impl Search<'_> {
    fn request(&self, ranks: usize) -> Request<'_> {
        let inactive_cost = self.ocean.options.inactive_cost.unwrap_or(0.0);
        let min_size = self.side as usize;
        Request { inactive_cost, min_size, ..Request::new(&self.ocean.domain, ranks) }
    }

    fn rules(&self) -> BandRules<'_> {
        let rows = self.ocean.size()[Y];
        let is_one_band = self.dialect.wraps_one_band && self.ocean.topology().y;
        let most_bands = if is_one_band { 1 } else { self.dialect.max_tiles };
        BandRules {
            cover: Some(&self.cover),
            halo: self.halo,
            min_height: (rows as usize).div_ceil(most_bands) as u32,
            max_tiles: Some(self.dialect.max_tiles),
            ..BandRules::default()
        }
    }

    fn find(&self, ranks: usize) -> Result<Option<PatchInput>> {
        let patch = match (ranks > self.room(), self.ocean.options.fold) {
            (true, _) => None,
            (false, true) => self.tripolar(ranks),
            (false, false) => {
                rectangles::jagged(&self.request(ranks), &self.rules(), &self.ocean.cancel)
                    .map(|tiling| self.patch(&tiling.rects, None))
            }
        };
        self.ocean.poll().map(|()| patch)
    }

    /// No layout has more tiles.
    fn room(&self) -> usize {
        let along =
            self.ocean.size().map(|it| self.dialect.max_tiles.min((it / self.side) as usize));
        MAX_NUMBER.min(along[Y] * along[X])
    }

    /// `xcspmd` needs the top band in 1 or an even number of equal slots, and no band in more.
    fn tripolar(&self, ranks: usize) -> Option<PatchInput> {
        let [rows, cols] = self.ocean.size();
        let most = (cols / self.side).min(self.dialect.max_tiles.min(MAX_NUMBER) as u32);
        let fits = |&slots: &u32| {
            (slots == 1 || slots % 2 == 0)
                && cols % slots == 0
                && slots as usize * (rows / self.side) as usize >= ranks
        };
        let mut counts: Vec<u32> = (1..=most).filter(fits).collect();
        // A little narrower than square tiles, so that the other bands have slots to spare.
        let ideal =
            1.25 * f64::from(cols) / (self.ocean.domain.cells() as f64 / ranks as f64).sqrt();
        let distance = |&slots: &u32| (f64::from(slots) / ideal).max(ideal / f64::from(slots));
        counts.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let mut request = self.request(ranks);
        request.work /= WIDTHS_TRIED;
        let found = counts.into_iter().filter_map(|slots| {
            // Some runs of empty slots mislead the band below, and must then hold tiles after all.
            [true, false].into_iter().find_map(|drops_inside| {
                let top = |start: u32| self.top_band(start..rows, slots, drops_inside);
                let rules = BandRules {
                    has_no_gaps: slots == 1,
                    max_tiles: Some(slots as usize),
                    last_band: Some(&top),
                    ..self.rules()
                };
                let tiling = rectangles::jagged(&request, &rules, &self.ocean.cancel)?;
                let patch = self.patch(&tiling.rects, Some(slots));
                misread_neighbours(&patch, false).is_none().then_some((tiling, patch))
            })
        });
        type Found = (Tiling, PatchInput);
        let better = |best: Found, it: Found| if it.0.beats(&best.0, &request) { it } else { best };
        Some(found.take(WIDTHS_TRIED as usize).reduce(better)?.1)
    }

    /// The slots that hold tiles. One is empty only with its twin across the fold.
    fn top_band(
        &self,
        rows: Range<u32>,
        slots: u32,
        drops_inside: bool,
    ) -> Option<Vec<Range<u32>>> {
        // `xctilr` sends the rows below the last two across the fold.
        (rows.end - rows.start >= self.halo + 2).then_some(())?;
        let width = self.ocean.size()[X] / slots;
        let cols = |slot: u32| slot * width..(slot + 1) * width;
        let with_halo = rows.start.saturating_sub(self.halo)..rows.end;
        let is_wet = |slot: u32| self.cover.sum(&Rect::new(with_halo.clone(), cols(slot))) > 0;
        let is_needed = |&slot: &u32| is_wet(slot) || is_wet(slots - 1 - slot);
        let first = (0..slots).find(is_needed).unwrap_or((slots - 1) / 2);
        let is_kept = |slot: &u32| {
            !drops_inside || [first, slots - 1 - first].contains(slot) || is_needed(slot)
        };
        Some((first..slots - first).filter(is_kept).map(cols).collect())
    }

    /// Tiles take their band's first slots, which `xcspmd` always follows, except along a fold.
    fn patch(&self, rects: &[Rect], fold_slots: Option<u32>) -> PatchInput {
        let size = self.ocean.size();
        let band = |tiles: &[Rect]| Band {
            rows: tiles[0].span(Y),
            slots: tiles.iter().map(|tile| Some(tile.span(X))).collect(),
        };
        let mut bands: Vec<Band> =
            rects.chunk_by(|a, b| a.start[Y] == b.start[Y]).map(band).collect();
        // With one slot, `xctilr` wraps each tile onto itself, however narrow it is.
        let is_narrow = self.region != 0 && rects.iter().any(|tile| tile.side(X) < size[X]);
        let most =
            bands.iter().map(|band| band.slots.len()).fold(1 + usize::from(is_narrow), usize::max);
        let slots = fold_slots.map_or(most, |slots| slots as usize);
        if let (Some(count), Some(top)) = (fold_slots, bands.last_mut()) {
            for cols in std::mem::replace(&mut top.slots, vec![None; slots]).into_iter().flatten() {
                let slot = cols.start / (size[X] / count);
                top.slots[slot as usize] = Some(cols);
            }
        }
        bands.iter_mut().for_each(|band| band.slots.resize(slots, None));
        let largest = [Y, X].map(|axis| rects.iter().map(|it| it.side(axis)).max().unwrap_or(0));
        PatchInput {
            ranks: rects.len(),
            size,
            largest,
            region: self.region,
            bands,
            loose_line: None,
        }
    }
}

impl Planner for Search<'_> {
    fn best(&self, ranks: usize) -> Result<Option<Plan>> {
        let Some(patch) = self.find(ranks)? else { return Ok(None) };
        let (ocean, dialect, cols) = (self.ocean, self.dialect, self.ocean.size()[X] as usize);
        let wet_cells = |tile: Rect| {
            let wet_in = |y: u32| {
                tile.span(X)
                    .filter(|&x| ocean.domain.is_active(y as usize * cols + x as usize))
                    .count()
            };
            tile.span(Y).map(wet_in).sum()
        };
        let wet: Vec<usize> = patch.tiles().map(wet_cells).collect();
        let (text, [jbig, ibig]) = (patch.to_text(&wet), patch.largest);
        let mut warnings = dialect.depth_warnings(ocean, ocean.topology());
        let is_sparse = wet.iter().all(|&wet| SPARSE * wet < ibig as usize * jbig as usize);
        if is_sparse && ocean.options.inactive_cost.is_none() {
            warnings.push(format!(
                "every rank's arrays will be {ibig} by {jbig}, since land in a tile is taken to \
                 be free; --inactive-cost 0.2 trades some balance for smaller tiles"
            ));
        }
        Ok(Some(Plan {
            settings: (dialect.settings)(&patch, ocean.topology()),
            files: vec![(FileKind::PatchInput, (dialect.file_name)(ranks), text)],
            warnings,
            ..super::plan(&patch)
        }))
    }

    fn survey(&self, ranks: RangeInclusive<usize>, visit: &mut dyn FnMut(Plan)) -> Result<()> {
        let (mut count, last) = (*ranks.start(), self.room().min(*ranks.end()));
        for left in (0..COUNTS_SAMPLED).rev() {
            if count > last {
                break;
            }
            self.find(count)?.iter().for_each(|patch| visit(super::plan(patch)));
            let ratio = libm::pow(last as f64 / count as f64, 1.0 / f64::from(left.max(1)));
            count = ((count as f64 * ratio).round() as usize).max(count + 1);
        }
        Ok(())
    }

    fn nearest(&self, ranks: RangeInclusive<usize>) -> Result<[Option<usize>; 2]> {
        let first_of = |counts: &mut dyn Iterator<Item = usize>| -> Result<Option<usize>> {
            for count in counts {
                if self.find(count)?.is_some() {
                    return Ok(Some(count));
                }
            }
            Ok(None)
        };
        // Only a fold leaves holes between the counts; otherwise there is a highest one.
        let above = first_of(&mut (ranks.end() + 1..).take(2))?;
        let mut high = (self.room() + 1).min(*ranks.start());
        let mut below = first_of(&mut (1..high).rev().take(2))?;
        let mut low = below.map_or(0, |_| high);
        while low + 1 < high {
            let middle = low.midpoint(high);
            match self.find(middle)? {
                Some(_) => (low, below) = (middle, Some(middle)),
                None => high = middle,
            }
        }
        Ok([below, above])
    }
}
