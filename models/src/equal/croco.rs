//! CROCO.
//!
//! Source: `OCEAN/MPI_Setup.F`, as copied in yoyor00/MyCROCO.

use perix_core::rectangles::{X, Y};

use super::{EqualTiles, Grid, Need, Search, Spare, are_wide_enough};
use crate::Ocean;
use crate::error::{Result, bad_input};
use crate::model::{Plan, Rules};
use crate::ocean::{Margin, Topology};

pub(crate) const RULES: Rules = Rules {
    name: "croco",
    title: "CROCO",
    flags: &[],
    files: &[],
    // `mask_rho` runs from 0 to LLm + 1, and the tiles from 1 to LLm.
    ring: 1,
    planner: |ocean| Ok(Search::planner(ocean, Croco::new(ocean)?)),
};

/// `Npts`, which is 3 with `MP_3PTS`.
const HALO: usize = 2;

struct Croco {
    /// MMm and LLm.
    size: [u32; 2],
    side: u32,
    margin: Margin,
}

impl Croco {
    fn new(ocean: &Ocean) -> Result<Self> {
        let (halo, side) = ocean.halo_and_side(HALO);
        if !(2..=3).contains(&halo) {
            return bad_input(format!("CROCO's halo is 2 or 3 cells, not {halo}"));
        }
        let size = ocean.size().map(|size| size.saturating_sub(2));
        if size.contains(&0) {
            return bad_input("CROCO's mask has an outer ring, and this one has nothing inside it");
        }
        // The test for land stops at the outer ring, even on a periodic grid.
        let is_inside = |at: i64, axis: usize| (1..=size[axis].into()).contains(&at);
        let is_sea =
            |y, x| is_inside(y, Y) && is_inside(x, X) && ocean.is_sea(Topology::CLOSED, y, x);
        Ok(Self { size, side, margin: Margin::new(ocean, halo, is_sea) })
    }
}

impl EqualTiles for Croco {
    /// NNODES is the wet tiles with `MPI_NOLAND`, and all of them without.
    const SPARE: Spare = Spare::All;

    fn origin(&self) -> u32 {
        RULES.ring
    }

    /// `chunk_size_X` is rounded up, and the excess comes off both ends: `margin_X` off the first.
    fn extents(&self, axis: usize, tiles: u32) -> Option<Vec<u32>> {
        let chunk = self.size[axis].div_ceil(tiles);
        let (mut extents, excess) = (vec![chunk; tiles as usize], chunk * tiles - self.size[axis]);
        extents[0] = chunk.checked_sub(excess / 2)?;
        let last = extents.last_mut()?;
        *last = last.checked_sub(excess.div_ceil(2))?;
        are_wide_enough(&extents, self.side).then_some(extents)
    }

    fn needs(&self, grid: &Grid) -> Vec<Need> {
        grid.needs(|rect| self.margin.has_sea(rect))
    }

    fn plan(&self, grid: &Grid, kept: &[usize], ranks: usize) -> Plan {
        let ([rows, cols], nx, ny) = (self.size, grid.along(X), grid.along(Y));
        let key = if ranks < grid.tiles() { "define" } else { "undef" };
        let settings = format!(
            "! param.h, for LLm0={cols} and MMm0={rows}, with a halo of {}\n      \
             parameter (NP_XI={nx}, NP_ETA={ny}, NNODES={ranks})\n\
             ! cppdefs.h\n# {key} MPI_NOLAND\n",
            self.margin.width
        );
        Plan { settings, ..grid.plan(kept) }
    }
}
