//! What `xcspmd` and `xctilr` would make of a `patch.input`.

use std::ops::Range;

use perix_core::rectangles::{Rect, X, Y};

use super::{Dialect, must_cover};
use crate::Ocean;
use crate::files::{Band, PatchInput};
use crate::model::{Plan, summarised};
use crate::ocean::{Margin, Topology};

pub(crate) fn check(ocean: &Ocean, dialect: &Dialect, patch: &PatchInput) -> Plan {
    if let Some(problem) = misplaced(ocean, patch) {
        return Plan { problems: vec![problem], ..Plan::default() };
    }
    let (mut plan, title, given) = (super::plan(patch), dialect.title, ocean.topology());
    let topology = dialect.topology(patch.region).unwrap_or(given);
    let (region, bands, slots) = (patch.region, patch.bands.len(), patch.slots());
    let widest = [Y, X].map(|axis| patch.tiles().map(|it| it.side(axis)).max().unwrap_or(0));
    let empty = patch.bands.iter().position(|band| band.tiles().next().is_none());
    let unjoined = given.x && !topology.x || given.y && !topology.y || given.fold && !topology.fold;
    let rules = [
        (dialect.topology(region).is_none(), format!("{title} has no nreg of {region}")),
        (
            unjoined,
            format!("to {title}, an nreg of {region} does not join the edges that were given"),
        ),
        (
            plan.tiles.len() != patch.ranks,
            format!("npes is {}, but there are {} tiles", patch.ranks, plan.tiles.len()),
        ),
        (
            bands.max(slots) > dialect.max_tiles,
            format!("{title} takes at most {} tiles along an axis", dialect.max_tiles),
        ),
        (
            dialect.wraps_one_band && topology.y && bands > 1,
            format!("{title} needs a single band where nreg is {region}"),
        ),
        (
            widest[Y] > patch.largest[Y] || widest[X] > patch.largest[X],
            format!(
                "ibig and jbig size the arrays, and must be at least {} and {}",
                widest[X], widest[Y]
            ),
        ),
    ];
    plan.problems.extend(rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1));
    plan.problems.extend(empty.map(|band| format!("band {} has no tile", band + 1)));
    plan.problems.extend(patch.loose_line.filter(|_| dialect.has_fixed_columns).map(|line| {
        format!("{title} would misread line {line}: it reads fixed columns, 6 to a number, and 8 numbers to a line")
    }));
    plan.problems.extend(
        patch.bands.last().filter(|_| topology.fold).and_then(|top| unfolded(top, patch.size[X])),
    );
    plan.problems.extend(misread_neighbours(patch, topology.y));

    let halo = ocean.halo_and_side(dialect.halo).0;
    let (cut_off, short) = open_ends(ocean, patch, topology, halo);
    plan.problems.extend(cut_off);
    plan.warnings.extend(short);
    let narrow = plan.tiles.iter().filter(|(_, tile)| {
        let is_folded = topology.fold && tile.end[Y] == patch.size[Y];
        tile.side(X) < halo || tile.side(Y) < halo + u32::from(is_folded)
    });
    let narrow = narrow
        .map(|(rank, _)| format!("the tile of rank {rank} is too small for a halo of {halo}"));
    plan.warnings.extend(summarised(narrow));
    plan.warnings.extend(uncovered_sides(ocean, patch, topology));
    plan.warnings.extend(dialect.depth_warnings(ocean, topology));
    plan
}

/// Why the tiles are not even rectangles of this grid, each apart from the others.
fn misplaced(ocean: &Ocean, patch: &PatchInput) -> Option<String> {
    let ([rows, cols], [jdm, idm]) = (ocean.size(), patch.size);
    if [rows, cols] != patch.size {
        return Some(format!(
            "idm and jdm are {idm} and {jdm}, but the grid has {cols} columns and {rows} rows"
        ));
    }
    let mut row = 0;
    for (number, band) in (1..).zip(&patch.bands) {
        if band.rows.start != row || band.rows.is_empty() {
            return Some(format!("band {number} must start at j = {}, and have rows", row + 1));
        }
        row = band.rows.end;
        let mut col = 0;
        for (slot, tile) in band.tiles() {
            if tile.start < col || tile.end > cols {
                let cause = if tile.end > cols {
                    "runs past idm"
                } else {
                    "starts before the last one ends"
                };
                return Some(format!("tile {} of band {number} {cause}", slot + 1));
            }
            col = tile.end;
        }
    }
    (row != rows).then(|| format!("the bands end at j = {row}, not {rows}"))
}

/// `xcspmd`, with `ARCTIC`: the top band exchanges each slot with its twin across the fold.
fn unfolded(top: &Band, cols: u32) -> Option<String> {
    let slots = top.slots.len();
    if slots > 1 && slots % 2 == 1 {
        return Some(format!("a tripolar grid needs npe to be 1 or even, not {slots}"));
    }
    let width = cols / slots as u32;
    top.tiles().find_map(|(slot, tile)| {
        let cause = match &top.slots[slots - 1 - slot] {
            None => "has no twin across the fold".into(),
            _ if tile.len() != width as usize => format!("must be {width} wide"),
            Some(twin) => {
                (twin.end != cols - tile.start).then(|| "does not face its twin".to_owned())?
            }
        };
        Some(format!("tile {} of the top band {cause}", slot + 1))
    })
}

/// `xcspmd` finds a tile's neighbours above and below by counting slots, and counts a gap that has
/// empty slots as exactly one. Otherwise it sends to the wrong rank, and the run hangs.
pub(super) fn misread_neighbours(patch: &PatchInput, wraps: bool) -> Option<String> {
    let count = patch.bands.len();
    patch.bands.iter().enumerate().find_map(|(at, band)| {
        let tiles: Vec<_> = band.tiles().collect();
        let above = (at + 1 < count || wraps).then_some((at + 1) % count);
        let below = (at > 0 || wraps).then_some((at + count - 1) % count);
        tiles.windows(2).find_map(|pair| {
            let ((first, left), (second, right)) = (pair[0], pair[1]);
            let is_miscounted = second - first > 1 + usize::from(left.end < right.start);
            let spans = |(_, tile): (_, &Range<u32>)| tile.start < left.end && tile.end > right.start;
            let is_misled = |&other: &usize| is_miscounted && patch.bands[other].tiles().any(spans);
            let other = above.into_iter().chain(below).find(is_misled)?;
            Some(format!(
                "a tile of band {} spans the empty slots after tile {} of band {}, and would exchange with the wrong rank",
                other + 1,
                first + 1,
                at + 1
            ))
        })
    })
}

/// A tile exchanges sideways only with the next slot, if that touches it. Gives where this cuts
/// the sea in two, and where it only leaves sea out of a halo.
fn open_ends(
    ocean: &Ocean,
    patch: &PatchInput,
    topology: Topology,
    halo: u32,
) -> (Option<String>, Option<String>) {
    let (margin, width) =
        (Margin::new(ocean, halo, |y, x| ocean.is_sea(topology, y, x)), patch.size[X]);
    let (mut cut_off, mut short) = (Vec::new(), Vec::new());
    for (number, band) in (1..).zip(&patch.bands) {
        let tiles: Vec<_> = band.tiles().collect();
        for (at, &(slot, cols)) in tiles.iter().enumerate() {
            for (is_east, side) in [(false, "west"), (true, "east")] {
                let before = (at + tiles.len() - 1) % tiles.len();
                let (left, right) =
                    if is_east { (at, (at + 1) % tiles.len()) } else { (before, at) };
                let ((left_slot, left), (right_slot, right)) = (tiles[left], tiles[right]);
                let is_seam = topology.x && left.end == width && right.start == 0;
                let touches = is_seam || left.end == right.start;
                if touches && right_slot == if is_seam { 0 } else { left_slot + 1 } {
                    continue;
                }
                let tile = format!("tile {} of band {number}", slot + 1);
                let is_sea = |y: u32, x: u32| ocean.is_sea(topology, y.into(), x.into());
                if touches
                    && band.rows.clone().any(|y| is_sea(y, left.end - 1) && is_sea(y, right.start))
                {
                    cut_off
                        .push(format!("an empty slot cuts {tile} off from the sea to its {side}"));
                } else if margin
                    .has_sea_beside(&Rect::new(band.rows.clone(), cols.clone()), is_east)
                {
                    short.push(format!(
                        "the halo {side} of {tile} holds sea that no neighbour sends it"
                    ));
                }
            }
        }
    }
    (summarised(cut_off.into_iter()), summarised(short.into_iter()))
}

fn uncovered_sides(ocean: &Ocean, patch: &PatchInput, topology: Topology) -> Option<String> {
    let gaps = patch.bands.iter().flat_map(|band| {
        let starts = std::iter::once(0).chain(band.tiles().map(|(_, tile)| tile.end));
        let ends = band.tiles().map(|(_, tile)| tile.start).chain([patch.size[X]]);
        let columns = starts.zip(ends).flat_map(|(start, end)| start..end);
        columns.flat_map(|x| band.rows.clone().map(move |y| (i64::from(y), i64::from(x))))
    });
    let is_side =
        |&(y, x): &(i64, i64)| !ocean.is_sea(topology, y, x) && must_cover(ocean, topology, y, x);
    let name = |(y, x): (i64, i64)| {
        format!("no tile holds i = {}, j = {}, which has points on a wet cell's side", x + 1, y + 1)
    };
    summarised(gaps.filter(is_side).map(name))
}
