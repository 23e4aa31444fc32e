//! NEMO 4.2 and 5.
//!
//! Source: `src/OCE/LBC/mppini.F90` of version 5, as copied in glwagner/nemo-weno.

use perix_core::rectangles::{X, Y};

use super::{EqualTiles, Grid, Need, Search, Spare, are_wide_enough};
use crate::model::{Plan, Rules};
use crate::ocean::{Margin, Topology};
use crate::{Ocean, Pivot};

pub(crate) const RULES: Rules = Rules {
    name: "nemo",
    title: "NEMO",
    flags: &["--fold", "--pivot", "--no-xios"],
    files: &[],
    ring: 0,
    planner: |ocean| Ok(Search::planner(ocean, Nemo::new(ocean))),
};

/// `nn_hls`. Version 5's `mpp_init` raises a smaller one to this.
const HALO: usize = 2;

struct Nemo<'a> {
    ocean: &'a Ocean<'a>,
    halo: u32,
    side: u32,
    pivot: Option<Pivot>,
    /// The sea as `mpp_is_ocean` reads it: with a margin of 1, whatever the halo.
    seen: Margin,
    /// With a fold, the same and the mask's own last row, which `mpp_is_ocean` partly overwrites.
    real: Option<Margin>,
}

impl<'a> Nemo<'a> {
    fn new(ocean: &'a Ocean) -> Self {
        let pivot = ocean.options.fold.then(|| ocean.options.pivot.unwrap_or(Pivot::F));
        let unfolded = Topology { fold: false, ..ocean.topology() };
        let is_seen = |y, x| {
            let (y, x) = pivot.map_or((y, x), |pivot| across_fold(ocean.size(), pivot, y, x));
            ocean.is_sea(unfolded, y, x)
        };
        let is_real = |y, x| is_seen(y, x) || ocean.is_sea(unfolded, y, x);
        let real = pivot.map(|_| Margin::new(ocean, 1, is_real));
        let (halo, side) = ocean.halo_and_side(HALO);
        Self { ocean, halo, side, pivot, seen: Margin::new(ocean, 1, is_seen), real }
    }

    /// `mpp_basesplit`: the first tiles are one cell larger than the rest. Under a fold the last
    /// row of tiles gives up the difference first, down to a least height that grows with `halo`.
    fn split(&self, axis: usize, tiles: u32, halo: u32) -> Option<Vec<u32>> {
        let cells = self.ocean.size()[axis];
        let large = cells.div_ceil(tiles);
        let last = self.pivot.filter(|_| axis == Y).map(|pivot| {
            let least = halo + if pivot == Pivot::T { 2 } else { 1 };
            least.max(cells.saturating_sub(large * (tiles - 1)))
        });
        let (others, rest) =
            (tiles - u32::from(last.is_some()), cells.checked_sub(last.unwrap_or(0))?);
        let smaller = (large * others).checked_sub(rest).filter(|&it| it <= others)?;
        Some(
            (0..others)
                .map(|tile| large - u32::from(tile >= others - smaller))
                .chain(last)
                .collect(),
        )
    }
}

/// The cell that `mpp_is_ocean` reads for a place at or beyond the fold.
fn across_fold(size: [u32; 2], pivot: Pivot, y: i64, x: i64) -> (i64, i64) {
    let [rows, cols] = size.map(i64::from);
    let (top, x) = (rows - 1, x.rem_euclid(cols));
    match pivot {
        Pivot::T if y > top => (top - 1, cols - x),
        Pivot::T if y == top && x > cols / 2 => (top, cols - x),
        Pivot::F if y > top => across_fold(size, pivot, top, cols - 1 - x),
        Pivot::F if y == top && (x == cols / 2 || x == cols - 1) => (top, cols - 1 - x),
        _ => (y, x),
    }
}

impl EqualTiles for Nemo<'_> {
    /// `mpp_getnum` numbers the wet tiles, and then as many of the others as there are ranks.
    const SPARE: Spare = Spare::First;

    fn extents(&self, axis: usize, tiles: u32) -> Option<Vec<u32>> {
        self.split(axis, tiles, self.halo).filter(|it| are_wide_enough(it, self.side))
    }

    fn needs(&self, grid: &Grid) -> Vec<Need> {
        // `mpp_is_ocean` splits with a halo of 0. Under a fold it may so look at other rows than
        // the tiles get, and take a tile for land that is not.
        let rows = self.real.as_ref().and_then(|_| self.split(Y, grid.along(Y) as u32, 0));
        let looked_at = rows.map(|rows| {
            let Grid { cuts: [ys, _] } = Grid::new(0, [&rows, &[]]);
            Grid { cuts: [ys, grid.cuts[X].clone()] }
        });
        let mut needs = looked_at.as_ref().unwrap_or(grid).needs(|rect| self.seen.has_sea(rect));
        // With `key_xios`, it keeps the first tile of each row that has no sea.
        for row in needs.chunks_mut(grid.along(X)).filter(|_| !self.ocean.options.no_xios) {
            if !row.contains(&Need::Wet) {
                row[0] = Need::Wet;
            }
        }
        if let Some(real) = &self.real {
            for (tile, need) in needs.iter_mut().enumerate() {
                if *need == Need::Land && real.has_sea(&grid.rect(tile)) {
                    *need = Need::Missed;
                }
            }
        }
        needs
    }

    fn plan(&self, grid: &Grid, kept: &[usize], ranks: usize) -> Plan {
        let fold =
            self.pivot.map_or(String::new(), |it| format!(", with the fold's pivot at {it:?}"));
        let settings = format!(
            "! namelist_cfg, for {ranks} ranks{fold}\n&nammpp\n   jpni = {}\n   jpnj = {}\n   nn_hls = {}\n/\n",
            grid.along(X),
            grid.along(Y),
            self.halo
        );
        let mut plan = Plan { settings, ..grid.plan(kept) };
        if (self.halo as usize) < HALO {
            plan.warnings.push("this is for NEMO 4.2: version 5 raises nn_hls to 2".into());
        }
        plan
    }
}
