//! MOM6 and SIS2, whose tiles FMS lays out.
//!
//! Sources: NOAA-GFDL/FMS, `mpp/include/mpp_domains_define.inc`; and mom-ocean/MOM6,
//! `src/framework/MOM_domains.F90`.

use perix_core::rectangles::{X, Y};

use super::{EqualTiles, Grid, Need, Search, Spare, are_wide_enough};
use crate::error::{Result, bad_input};
use crate::files::MaskTable;
use crate::model::{Plan, Rules, summarised};
use crate::ocean::Margin;
use crate::{FileKind, Ocean};

pub(crate) const RULES: Rules = Rules {
    name: "mom6",
    title: "MOM6",
    flags: &["--fold", "--margin"],
    files: &[FileKind::MaskTable],
    ring: 0,
    planner: |ocean| match odd_fold(ocean) {
        Some(problem) => bad_input(problem),
        None => Ok(Search::planner(ocean, Mom6::new(ocean))),
    },
};

/// `nihalo_dflt` in `MOM_domains_init`.
const HALO: usize = 4;

/// `gen_auto_mask_table` takes 2, and FRE-NCtools' `check_mask` 1. GFDL's own runs have crashed or
/// changed their answers with less than 3, as MOM6's tracker records.
const MARGIN: usize = 3;

struct Mom6<'a> {
    ocean: &'a Ocean<'a>,
    halo: u32,
    side: u32,
    margin: Margin,
}

impl<'a> Mom6<'a> {
    fn new(ocean: &'a Ocean) -> Self {
        let (topology, top) = (ocean.topology(), i64::from(ocean.size()[Y]) - 1);
        // `gen_auto_mask_table` drops nothing along the fold, where the tiles opposite need the
        // grid's metrics.
        let is_sea = |y, x| topology.fold && y == top || ocean.is_sea(topology, y, x);
        let margin = Margin::new(ocean, ocean.options.margin.unwrap_or(MARGIN) as u32, is_sea);
        let (halo, side) = ocean.halo_and_side(HALO);
        Self { ocean, halo, side, margin }
    }

    /// The extents, if `mpp_define_domains2D` takes them: along a fold, they must be mirrored.
    fn accepted(&self, axis: usize, tiles: u32) -> Option<Vec<u32>> {
        let must_mirror = self.ocean.options.fold && axis == X;
        split(self.ocean.size()[axis], tiles)
            .filter(|it| !must_mirror || it.iter().eq(it.iter().rev()))
    }

    /// `MOM_domains_init` also lays the whole grid out with no mask, by `MOM_define_layout`, to
    /// write its geometry.
    fn unmasked_warning(&self, ranks: usize) -> Option<String> {
        let [rows, cols] = self.ocean.size().map(f64::from);
        let ideal = ((ranks as f64 * cols / rows).sqrt().round() as usize).max(1);
        let nx = (1..=ideal).rev().find(|&nx| ranks.is_multiple_of(nx))?;
        let ny = ranks / nx;
        (self.accepted(X, nx as u32).is_none() || self.accepted(Y, ny as u32).is_none()).then(|| {
            format!(
                "MOM6 versions that write an unmasked geometry also try LAYOUT = {nx}, {ny} for \
                 {ranks} ranks, and stop, since that does not fit the grid; a count with more \
                 factors avoids this"
            )
        })
    }
}

/// `mpp_compute_extent`. Each tile takes its share of what is left, rounded up; and where the split
/// can be mirrored, so does its twin at the far end.
fn split(cells: u32, tiles: u32) -> Option<Vec<u32>> {
    if !(1..=cells).contains(&tiles) {
        return None;
    }
    let is_mirrored = cells % 2 == tiles % 2 || tiles % 2 == 1 && tiles < cells / 2;
    let (mut extents, mut left) = (vec![0; tiles as usize], cells);
    let (mut near, mut far) = (0, tiles as usize);
    while near < far {
        let size = left.div_ceil((far - near) as u32);
        if is_mirrored && near + 1 < far {
            far -= 1;
            (extents[far], left) = (size, left.checked_sub(size)?);
        }
        (extents[near], left) = (size, left.checked_sub(size)?);
        near += 1;
    }
    (!extents.contains(&0)).then_some(extents)
}

/// From `mpp_define_domains2D`.
fn odd_fold(ocean: &Ocean) -> Option<String> {
    let cols = ocean.size()[X];
    (ocean.options.fold && cols % 2 == 1)
        .then(|| format!("FMS folds only an even number of columns, and the grid has {cols}"))
}

impl EqualTiles for Mom6<'_> {
    const SPARE: Spare = Spare::Chosen;

    fn extents(&self, axis: usize, tiles: u32) -> Option<Vec<u32>> {
        self.accepted(axis, tiles).filter(|it| are_wide_enough(it, self.side))
    }

    fn needs(&self, grid: &Grid) -> Vec<Need> {
        grid.needs(|rect| self.margin.has_sea(rect))
    }

    fn plan(&self, grid: &Grid, kept: &[usize], ranks: usize) -> Plan {
        let (nx, ny, mut plan) = (grid.along(X), grid.along(Y), grid.plan(kept));
        let place = |tile: usize| [tile % nx + 1, tile / nx + 1].map(|it| it as u32);
        let dropped: Vec<_> = grid.others(kept).into_iter().map(place).collect();
        let name = format!("mask_table.{}.{nx}x{ny}", dropped.len());
        // `create_MOM_domain` needs IO_LAYOUT to divide LAYOUT, which an older setting may not.
        plan.settings = format!(
            "! MOM_input and SIS_input, for {ranks} ranks\nLAYOUT = {nx}, {ny}\nIO_LAYOUT = 1, 1\n"
        );
        if self.halo as usize != HALO {
            plan.settings += &format!("NIHALO = {0}\nNJHALO = {0}\n", self.halo);
        }
        if !dropped.is_empty() {
            plan.settings += &format!("MASKTABLE = \"{name}\"\n");
            plan.warnings.extend(self.unmasked_warning(ranks));
        }
        let table = MaskTable { layout: [nx as u32, ny as u32], dropped };
        plan.files.push((FileKind::MaskTable, name, table.to_string()));
        plan
    }
}

pub(crate) fn check(ocean: &Ocean, table: &MaskTable) -> Result<Plan> {
    let (mom6, [nx, ny]) = (Mom6::new(ocean), table.layout);
    let (Some(ys), Some(xs)) = (split(ocean.size()[Y], ny), split(ocean.size()[X], nx)) else {
        let [rows, cols] = ocean.size();
        let problem =
            format!("FMS cannot split {cols} columns and {rows} rows into {nx} by {ny} tiles");
        return Ok(Plan { problems: vec![problem], ..Plan::default() });
    };
    let grid = Grid::new(0, [&ys, &xs]);
    let number = |&[i, j]: &[u32; 2]| (j as usize - 1) * nx as usize + i as usize - 1;
    let dropped: Vec<usize> = table.dropped.iter().map(number).collect();
    let mut plan = grid.plan(&grid.others(&dropped));
    plan.problems.extend(odd_fold(ocean));
    if mom6.accepted(X, nx).is_none() {
        plan.problems.push(format!("{nx} tiles across are not mirrored about the fold"));
    }
    if plan.ranks == 0 {
        plan.problems.push("every tile is dropped".into());
    }
    let (is_sea, width) = (|y, x| ocean.is_sea(ocean.topology(), y, x), mom6.margin.width);
    let (sea, near) = (Margin::new(ocean, 0, is_sea), Margin::new(ocean, width, is_sea));
    let risk = |place: &[u32; 2]| {
        let (rect, [i, j]) = (grid.rect(number(place)), place);
        let cause = match (sea.has_sea(&rect), near.has_sea(&rect)) {
            (true, _) => "holds sea".into(),
            (_, true) => format!("is within {width} cells of the sea, which has crashed runs"),
            _ => mom6
                .margin
                .has_sea(&rect)
                .then(|| "is at the fold, which is not safe".to_owned())?,
        };
        Some((sea.has_sea(&rect), format!("the dropped tile {i},{j} {cause}")))
    };
    let (wet, dry): (Vec<_>, Vec<_>) = table.dropped.iter().filter_map(risk).partition(|it| it.0);
    plan.warnings
        .extend([wet, dry].into_iter().filter_map(|it| summarised(it.into_iter().map(|it| it.1))));
    if !are_wide_enough(&xs, mom6.halo) || !are_wide_enough(&ys, mom6.halo) {
        plan.warnings.push(format!("some tiles are narrower than the halo of {}", mom6.halo));
    }
    if plan.ranks > 0 && !dropped.is_empty() {
        plan.warnings.extend(mom6.unmasked_warning(plan.ranks));
    }
    Ok(plan)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_are_mirrored_where_they_can_be() {
        assert_eq!(split(18, 4).unwrap(), [5, 4, 4, 5]);
        assert_eq!(split(10, 3).unwrap(), [4, 2, 4]);
        assert_eq!(split(11, 3).unwrap(), [4, 3, 4]);
        assert_eq!(split(11, 4).unwrap(), [3, 3, 3, 2]);
        assert_eq!(split(12, 7).unwrap(), [2, 2, 2, 2, 2, 1, 1]);
        assert_eq!(split(3, 4), None);
    }
}
