//! MITgcm, on a single facet.
//!
//! Source: MITgcm/MITgcm, `pkg/exch2`.

use perix_core::rectangles::{X, Y};

use super::{EqualTiles, Grid, Need, Search, Spare};
use crate::error::{Result, bad_input};
use crate::files::{Exch2, SizeH};
use crate::model::{Plan, Rules, summarised};
use crate::ocean::{Margin, Topology};
use crate::{FileKind, Ocean};

pub(crate) const RULES: Rules = Rules {
    name: "mitgcm",
    title: "MITgcm",
    flags: &["--margin", "--block", "--tiles-per-rank", "--levels"],
    files: &[FileKind::Exch2, FileKind::SizeH],
    ring: 0,
    planner: |ocean| match ocean.options.block.and_then(|block| misfit(ocean, block)) {
        Some(problem) => bad_input(problem),
        None => Ok(Search::planner(ocean, Mitgcm::new(ocean))),
    },
};

/// OLx and OLy. This is enough for every advection scheme.
const HALO: usize = 4;

/// `W2_SET_SINGLE_FACET` joins both pairs of edges, so only land closes a domain.
const TOPOLOGY: Topology = Topology::PERIODIC;

struct Mitgcm<'a> {
    ocean: &'a Ocean<'a>,
    halo: u32,
    side: u32,
    margin: Margin,
}

impl<'a> Mitgcm<'a> {
    fn new(ocean: &'a Ocean) -> Self {
        // Tiles that are given keep the widest overlap that fits them.
        let fitting = ocean.options.block.into_iter().flatten().fold(HALO, usize::min);
        let (halo, side) = ocean.halo_and_side(fitting);
        Self { ocean, halo, side, margin: margin(ocean, ocean.options.margin.unwrap_or(0)) }
    }
}

fn margin(ocean: &Ocean, width: usize) -> Margin {
    Margin::new(ocean, width as u32, |y, x| ocean.is_sea(TOPOLOGY, y, x))
}

/// `W2_SET_MAP_TILES` needs tiles that divide the facet.
fn misfit(ocean: &Ocean, [height, width]: [usize; 2]) -> Option<String> {
    let [rows, cols] = ocean.size().map(|size| size as usize);
    (!rows.is_multiple_of(height) || !cols.is_multiple_of(width))
        .then(|| format!("tiles of {height}x{width} do not divide the {rows}x{cols} grid"))
}

/// `W2_MAP_PROCS` deals the tiles that are kept into a grid of processes, numbered y fastest.
fn deal(grid: &Grid, kept: &[usize], size: &SizeH) -> Plan {
    let ([_, nsx], [npy, npx], nsy) = (size.per_process, size.processes, size.per_process[Y]);
    let rank = |place: usize| place / (nsx * npx) / nsy + place % (nsx * npx) / nsx * npy;
    let tiles = kept.iter().enumerate().map(|(place, &tile)| (rank(place), grid.rect(tile)));
    Plan { ranks: npx * npy, tiles: tiles.collect(), ..grid.plan(&[]) }
}

/// `W2_EXCH2_SIZE.h` leaves room for as many blank tiles as others.
fn crowding(grid: &Grid, kept: usize) -> Option<String> {
    (grid.tiles() > 2 * kept).then(|| {
        format!(
            "over half the tiles are blank: set W2_maxNbTiles = {} in W2_EXCH2_SIZE.h",
            grid.tiles()
        )
    })
}

impl EqualTiles for Mitgcm<'_> {
    const SPARE: Spare = Spare::Chosen;

    /// `CONFIG_CHECK` refuses a tile that is narrower than its overlap.
    fn extents(&self, axis: usize, tiles: u32) -> Option<Vec<u32>> {
        let (cells, block) = (self.ocean.size()[axis], self.ocean.options.block);
        let size = cells / tiles;
        let is_asked = block.is_none_or(|block| block[axis] == size as usize);
        (size * tiles == cells && size >= self.side && is_asked).then(|| vec![size; tiles as usize])
    }

    fn needs(&self, grid: &Grid) -> Vec<Need> {
        grid.needs(|rect| self.margin.has_sea(rect))
    }

    fn tiles_per_rank(&self) -> Vec<Option<usize>> {
        match (self.ocean.options.tiles_per_rank, self.ocean.options.block) {
            (Some(tiles), _) => vec![Some(tiles)],
            (None, Some(_)) => vec![None],
            (None, None) => vec![Some(1), None],
        }
    }

    fn overlap(&self) -> u32 {
        self.halo
    }

    fn plan(&self, grid: &Grid, kept: &[usize], ranks: usize) -> Plan {
        let is_plain = ranks == grid.tiles();
        let size = SizeH {
            tile: [Y, X].map(|axis| grid.rect(0).side(axis) as usize),
            overlap: [self.halo as usize; 2],
            per_process: [1, kept.len() / ranks],
            processes: if is_plain { [grid.along(Y), grid.along(X)] } else { [1, ranks] },
            levels: self.ocean.options.levels,
        };
        let blank = grid.others(kept).into_iter().map(|tile| tile + 1).collect();
        let exch2 = Exch2::new(self.ocean.size().map(|it| it as usize), size.tile, blank);
        let mut plan = deal(grid, kept, &size);
        plan.settings = format!("C     SIZE.h, for {ranks} ranks\n{}", size.tiling());
        if !is_plain {
            plan.settings +=
                &format!("# data.exch2, with exch2 in packages.conf\n{}", exch2.namelist());
        }
        plan.warnings.extend(crowding(grid, kept.len()));
        plan.files = vec![
            (FileKind::Exch2, "data.exch2".into(), exch2.to_string()),
            (FileKind::SizeH, "SIZE.h".into(), size.to_string()),
        ];
        plan
    }
}

pub(crate) fn check(
    ocean: &Ocean,
    exch2: &Exch2,
    beside: Option<&SizeH>,
    ranks: Option<usize>,
) -> Result<Plan> {
    let beside = beside.filter(|_| ocean.options.block.is_none());
    let Some(tile) = ocean.options.block.or(beside.map(|it| it.tile)).or(exch2.tile) else {
        return bad_input(
            "a blankList does not hold the size of its tiles; put SIZE.h beside it or in ../code, \
             or give sNy and sNx as --block RxC",
        );
    };
    let [rows, cols] = ocean.size().map(|size| size as usize);
    let other_grid = exch2.facet.filter(|facet| *facet != [rows, cols]).map(|[ny, nx]| {
        format!("dimsFacets is {nx}, {ny}, but the grid has {cols} columns and {rows} rows")
    });
    if let Some(problem) = other_grid.or_else(|| misfit(ocean, tile)) {
        return Ok(Plan { problems: vec![problem], ..Plan::default() });
    }
    let extents = [(rows, tile[Y]), (cols, tile[X])].map(|(all, one)| vec![one as u32; all / one]);
    let grid = Grid::new(0, [&extents[Y], &extents[X]]);
    // `W2_E2SETUP` counts a repeated number once, and stops at one that is past the last tile.
    let (blank, beyond): (Vec<_>, Vec<_>) =
        exch2.blank.iter().map(|it| it - 1).partition(|&tile| tile < grid.tiles());
    let kept = grid.others(&blank);
    let past =
        |tile: usize| format!("blankList has {}, but there are {} tiles", tile + 1, grid.tiles());
    let mut problems = Vec::from_iter(summarised(beyond.into_iter().map(past)));
    let each = ocean.options.tiles_per_rank.unwrap_or(1);
    let ranks = ranks.unwrap_or(kept.len().div_ceil(each)).max(1);
    let assumed = SizeH {
        tile,
        overlap: [ocean.options.halo_width.unwrap_or(1); 2],
        per_process: [1, ocean.options.tiles_per_rank.unwrap_or(kept.len().div_ceil(ranks).max(1))],
        processes: [1, ranks],
        levels: None,
    };
    let size = beside.unwrap_or(&assumed);
    let places = size
        .per_process
        .iter()
        .chain(&size.processes)
        .fold(1, |all: usize, it| all.saturating_mul(*it));
    let mut plan = if places == kept.len() { deal(&grid, &kept, size) } else { grid.plan(&kept) };
    if places != kept.len() {
        let source = if beside.is_some() { "SIZE.h has" } else { "those ranks have" };
        problems.push(format!("{} tiles are kept, but {source} places for {places}", kept.len()));
    }
    if (0..2).any(|axis| tile[axis] < size.overlap[axis]) {
        problems.push("the tiles are narrower than their overlap".into());
    }
    if exch2.lacks_facet && !blank.is_empty() {
        problems.push(format!("blank tiles need dimsFacets = {cols}, {rows}"));
    }
    problems.extend(
        exch2.long_line.map(|line| format!("MITgcm reads only 200 characters of line {line}")),
    );
    let sea = margin(ocean, 0);
    let wet = blank.iter().filter(|&&tile| sea.has_sea(&grid.rect(tile)));
    plan.warnings
        .extend(summarised(wet.map(|tile| format!("the blank tile {} holds sea", tile + 1))));
    plan.warnings.extend(crowding(&grid, kept.len()));
    Ok(Plan { problems, ..plan })
}
