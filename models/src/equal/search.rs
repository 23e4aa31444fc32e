//! Tries every number of tiles along each axis.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use perix_core::rectangles::{X, Y};

use super::{EqualTiles, Grid, Need, Spare};
use crate::Ocean;
use crate::error::Result;
use crate::model::{Plan, Planner};

pub(super) struct Search<'a, M> {
    ocean: &'a Ocean<'a>,
    model: M,
    /// The sea cells inside the tiles, and the rows and the columns that hold any.
    cells: u64,
    lines: [u64; 2],
}

/// A grid of tiles that the model accepts for some ranks.
struct Candidate {
    grid: Grid,
    needs: Vec<Need>,
    /// The fewest tiles that it can run with.
    least: usize,
}

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// The cells of the largest tile; or, with several tiles to a rank, of them all and their halos.
    cells: u64,
    sides: u32,
    busiest: u64,
    tiles: usize,
    along: [u32; 2],
    per_rank: usize,
}

impl<'a, M: EqualTiles + 'a> Search<'a, M> {
    pub(crate) fn planner(ocean: &'a Ocean, model: M) -> Box<dyn Planner + 'a> {
        let ([rows, cols], origin) = (ocean.size().map(|it| it as usize), model.origin() as usize);
        let (mut cells, mut is_wet) = (0, [vec![false; rows], vec![false; cols]]);
        for y in origin..rows - origin {
            for x in (origin..cols - origin).filter(|x| ocean.domain.is_active(y * cols + x)) {
                (cells, is_wet[Y][y], is_wet[X][x]) = (cells + 1, true, true);
            }
        }
        let lines = is_wet.map(|lines| lines.iter().filter(|&&wet| wet).count() as u64);
        Box::new(Self { ocean, model, cells, lines })
    }
}

impl<M: EqualTiles> Search<'_, M> {
    /// The numbers of tiles along an axis, each with the largest size, that `tiles` might cover.
    fn counts(&self, axis: usize, tiles: u64) -> Result<Vec<(u32, u64)>> {
        let mut counts = Vec::new();
        for count in 1..=self.ocean.size()[axis] {
            self.ocean.poll()?;
            // No model's tiles are twice as large as the mean.
            let twice = 2 * u64::from(self.ocean.size()[axis].div_ceil(count));
            if twice.saturating_mul(tiles) < self.lines[axis] {
                break;
            }
            let largest = self.model.extents(axis, count).and_then(|it| it.into_iter().max());
            counts.extend(largest.map(|largest| (count, largest.into())));
        }
        Ok(counts)
    }

    fn candidate(&self, [ny, nx]: [u32; 2]) -> Option<Candidate> {
        let extents = [self.model.extents(Y, ny)?, self.model.extents(X, nx)?];
        let grid = Grid::new(self.model.origin(), [&extents[Y], &extents[X]]);
        let needs = self.model.needs(&grid);
        let missed = needs.iter().rposition(|&need| need == Need::Missed).map_or(0, |at| at + 1);
        let least = missed + needs[missed..].iter().filter(|&&need| need == Need::Wet).count();
        Some(Candidate { grid, needs, least: least.max(1) })
    }

    /// Visits every grid that might suit some of these ranks.
    fn each(
        &self,
        ranks: &RangeInclusive<usize>,
        per_rank: Option<usize>,
        mut visit: impl FnMut(&Candidate),
    ) -> Result<()> {
        let fewest = (*ranks.start() as u64).saturating_mul(per_rank.unwrap_or(1) as u64);
        let most = per_rank.map_or(u64::MAX, |it| (*ranks.end() as u64).saturating_mul(it as u64));
        let across = self.counts(X, most)?;
        for (ny, height) in self.counts(Y, most)? {
            for &(nx, width) in &across {
                self.ocean.poll()?;
                if u64::from(ny) * u64::from(nx) >= fewest
                    && most.saturating_mul(height * width) >= self.cells
                {
                    self.candidate([ny, nx]).iter().for_each(&mut visit);
                }
            }
        }
        Ok(())
    }

    /// The counts among `ranks` that a grid suits, each with the tiles on a rank.
    fn suited(
        Candidate { grid, least, .. }: &Candidate,
        ranks: &RangeInclusive<usize>,
        per_rank: Option<usize>,
    ) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let (least, all) = (*least, grid.tiles());
        let first = per_rank.map_or(1, |it| least.div_ceil(it)).max(*ranks.start());
        let last = (all / per_rank.unwrap_or(1)).min(*ranks.end());
        let tiles = move |ranks: usize| (ranks, per_rank.unwrap_or(least.div_ceil(ranks)));
        (first..=last).map(tiles).filter(move |(ranks, each)| match M::SPARE {
            Spare::All => [least, all].contains(&(ranks * each)),
            _ => ranks * each <= all,
        })
    }

    /// The tiles that get ranks, in the order of their ranks.
    fn kept(Candidate { grid, needs, .. }: &Candidate, tiles: usize) -> Vec<usize> {
        let (mut kept, mut land): (Vec<usize>, Vec<usize>) =
            (0..needs.len()).partition(|&tile| needs[tile] == Need::Wet);
        let spare = tiles - kept.len();
        if spare > 0 {
            if M::SPARE == Spare::Chosen {
                land.sort_by_cached_key(|&tile| grid.rect(tile).area());
            }
            kept.extend(&land[..spare]);
            if M::SPARE != Spare::First {
                kept.sort_unstable();
            }
        }
        kept
    }

    fn score(&self, candidate: &Candidate, ranks: usize, per_rank: usize) -> Score {
        let (grid, mut largest, mut busiest) = (&candidate.grid, (0, 0), 0);
        let overlap = if per_rank > 1 { 2 * self.model.overlap() } else { 0 };
        for tiles in Self::kept(candidate, ranks * per_rank).chunks(per_rank) {
            let mut load = 0;
            for rect in tiles.iter().map(|&tile| grid.rect(tile)) {
                let padded = rect.padded(overlap);
                largest = largest.max((padded.area(), rect.side(X) + rect.side(Y)));
                load += self.ocean.load(&rect);
            }
            busiest = busiest.max(load);
        }
        let along = [Y, X].map(|axis| grid.along(axis) as u32);
        let cells = largest.0 * per_rank as u64;
        Score { cells, sides: largest.1, busiest, tiles: grid.tiles(), along, per_rank }
    }

    /// The counts whose tiles are smaller than those of all the counts before them.
    fn front(&self, ranks: &RangeInclusive<usize>) -> Result<Vec<(usize, Score)>> {
        let mut best = BTreeMap::<usize, Score>::new();
        for per_rank in self.model.tiles_per_rank() {
            self.each(ranks, per_rank, |candidate| {
                let mut last = 0;
                // More ranks on the same tiles gain nothing, unless each then has fewer of them.
                for (ranks, each) in Self::suited(candidate, ranks, per_rank) {
                    if std::mem::replace(&mut last, each) != each {
                        let score = self.score(candidate, ranks, each);
                        best.entry(ranks).and_modify(|it| *it = score.min(*it)).or_insert(score);
                    }
                }
            })?;
            if !best.is_empty() {
                break;
            }
        }
        let mut least = u64::MAX;
        let gains = |(_, score): &(usize, Score)| {
            let gains = score.cells < least;
            least = least.min(score.cells);
            gains
        };
        Ok(best.into_iter().filter(gains).collect())
    }

    fn plan(&self, ranks: usize, score: &Score) -> Option<Plan> {
        let candidate = self.candidate(score.along)?;
        let kept = Self::kept(&candidate, ranks * score.per_rank);
        Some(self.model.plan(&candidate.grid, &kept, ranks))
    }

    /// The highest or the lowest count with a layout.
    fn extreme(&self, ranks: RangeInclusive<usize>, is_highest: bool) -> Result<Option<usize>> {
        let mut found = Vec::new();
        for per_rank in self.model.tiles_per_rank() {
            self.each(&ranks, per_rank, |candidate| {
                let mut suited = Self::suited(candidate, &ranks, per_rank).map(|(ranks, _)| ranks);
                found.extend(if is_highest { suited.next_back() } else { suited.next() });
            })?;
        }
        Ok(if is_highest { found.into_iter().max() } else { found.into_iter().min() })
    }
}

impl<M: EqualTiles> Planner for Search<'_, M> {
    fn best(&self, ranks: usize) -> Result<Option<Plan>> {
        let Some((_, score)) = self.front(&(ranks..=ranks))?.pop() else { return Ok(None) };
        let mut plan = self.plan(ranks, &score);
        if let (Some(plan), 1) = (&mut plan, score.per_rank) {
            let fewer = self.front(&((ranks - ranks.div_ceil(10)).max(1)..=ranks - 1))?;
            if let Some((fewer, it)) = fewer.last().filter(|it| it.1.cells <= score.cells) {
                let size = if it.cells < score.cells { "smaller" } else { "no larger" };
                plan.warnings.push(format!("with only {fewer} ranks, the largest tile is {size}"));
            }
        }
        Ok(plan)
    }

    fn survey(&self, ranks: RangeInclusive<usize>, visit: &mut dyn FnMut(Plan)) -> Result<()> {
        for (ranks, score) in self.front(&ranks)? {
            self.ocean.poll()?;
            self.plan(ranks, &score).into_iter().for_each(&mut *visit);
        }
        Ok(())
    }

    fn nearest(&self, ranks: RangeInclusive<usize>) -> Result<[Option<usize>; 2]> {
        let most =
            |axis: usize| Ok(self.counts(axis, u64::MAX)?.last().map_or(0, |it| it.0 as usize));
        let all: Result<usize> = [Y, X].into_iter().map(most).product();
        let all = all?;
        let (below, above) = ((ranks.start() - 1).min(all), ranks.end() + 1);
        let (mut nearest, mut reach) = ([None; 2], 4);
        while reach <= 8 * all {
            if nearest[0].is_none() && below > 0 {
                nearest[0] = self.extreme(below.saturating_sub(reach).max(1)..=below, true)?;
            }
            if nearest[1].is_none() && above <= all {
                nearest[1] = self.extreme(above..=above + reach, false)?;
            }
            reach *= 4;
        }
        Ok(nearest)
    }
}
