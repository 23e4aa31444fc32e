//! Models whose tiles are as equal as can be, and that drop those on land.
//!
//! The only choice is the number of tiles along each axis, so every pair is tried.

pub(crate) mod croco;
pub(crate) mod mitgcm;
pub(crate) mod mom6;
pub(crate) mod nemo;
mod search;

use perix_core::rectangles::{Rect, X, Y};

use crate::model::Plan;
use search::Search;

/// What a model does with a tile.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    /// It has a rank.
    Wet,
    /// It has a rank only if there are ranks to spare.
    Land,
    /// The model takes it for land, but it must have a rank.
    Missed,
}

/// Which land tiles get the ranks that are left over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spare {
    /// Any that are chosen.
    Chosen,
    /// The first, from the south-west.
    First,
    /// All or none.
    All,
}

/// One model's rules, on one grid.
trait EqualTiles {
    const SPARE: Spare;

    /// The sizes of so many tiles along an axis, or `None` if the model refuses that many.
    fn extents(&self, axis: usize, tiles: u32) -> Option<Vec<u32>>;

    /// For each tile, x fastest.
    fn needs(&self, grid: &Grid) -> Vec<Need>;

    /// Numbers the ranks, and writes the settings and the files.
    fn plan(&self, grid: &Grid, kept: &[usize], ranks: usize) -> Plan;

    /// Where the first tile starts along each axis.
    fn origin(&self) -> u32 {
        0
    }

    /// The tiles that a rank may have, best first. `None` is as many as it takes.
    fn tiles_per_rank(&self) -> Vec<Option<usize>> {
        vec![Some(1)]
    }

    /// What a tile's halo adds to its sides, where ranks have several tiles.
    fn overlap(&self) -> u32 {
        0
    }
}

/// Cuts that run right across. Tiles count from 0, x fastest.
struct Grid {
    /// Along y and x, with both ends.
    cuts: [Vec<u32>; 2],
}

impl Grid {
    fn new(origin: u32, extents: [&[u32]; 2]) -> Self {
        let cuts = |extents: &[u32]| {
            let ends = extents.iter().scan(origin, |end, size| {
                *end += size;
                Some(*end)
            });
            std::iter::once(origin).chain(ends).collect()
        };
        Self { cuts: extents.map(cuts) }
    }

    fn along(&self, axis: usize) -> usize {
        self.cuts[axis].len() - 1
    }

    fn tiles(&self) -> usize {
        self.along(Y) * self.along(X)
    }

    fn rect(&self, tile: usize) -> Rect {
        let ([ys, xs], y, x) = (&self.cuts, tile / self.along(X), tile % self.along(X));
        Rect::new(ys[y]..ys[y + 1], xs[x]..xs[x + 1])
    }

    fn needs(&self, is_wet: impl Fn(&Rect) -> bool) -> Vec<Need> {
        let mut needs = Vec::with_capacity(self.tiles());
        for y in self.cuts[Y].windows(2) {
            let rects = self.cuts[X].windows(2).map(|x| Rect::new(y[0]..y[1], x[0]..x[1]));
            needs.extend(rects.map(|rect| if is_wet(&rect) { Need::Wet } else { Need::Land }));
        }
        needs
    }

    /// The tiles that are not among these.
    fn others(&self, tiles: &[usize]) -> Vec<usize> {
        let mut is_other = vec![true; self.tiles()];
        tiles.iter().for_each(|&tile| is_other[tile] = false);
        (0..self.tiles()).filter(|&tile| is_other[tile]).collect()
    }

    /// These tiles, one to a rank.
    fn plan(&self, kept: &[usize]) -> Plan {
        Plan {
            ranks: kept.len(),
            tiles: kept.iter().map(|&tile| self.rect(tile)).enumerate().collect(),
            places: [Y, X].map(|axis| self.along(axis)),
            ..Plan::default()
        }
    }
}

/// Whether tiles may be so small. An axis that is not cut may be as short as it likes.
fn are_wide_enough(extents: &[u32], least: u32) -> bool {
    extents.len() == 1 || extents.iter().all(|&size| size >= least)
}
