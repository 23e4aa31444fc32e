//! Matches two grids of which one is curvilinear or rotated, from a sample of their cells.

use super::{Mismatch, are_unlike, round_the_world};
use crate::frame::places::Places;

/// The cells sampled along each axis.
const SAMPLES: usize = 32;
/// How far, in cells, the median centre may lie from its match. A corner is 0.71 off.
const REACH: f64 = 0.75;

type Cell = [usize; 2];

/// Whether their rows, and their columns, run the other way. Medians are taken, since some models
/// leave zeros for the coordinates of land.
pub(super) fn flips(
    ours: &Places,
    theirs: &Places,
    size: [usize; 2],
) -> Result<[bool; 2], Mismatch> {
    let along = |axis: usize| (0..size[axis]).step_by(size[axis].div_ceil(SAMPLES));
    let cells: Vec<Cell> = along(0).flat_map(|row| along(1).map(move |col| [row, col])).collect();
    let median = |measure: &dyn Fn(Cell) -> f64| {
        let mut values: Vec<f64> =
            cells.iter().map(|&cell| measure(cell)).filter(|it| it.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
    };
    if are_unlike(median(&|cell| side(ours, cell, size)), median(&|cell| side(theirs, cell, size)))
    {
        return Err(Mismatch::Systems);
    }
    let offset = |flips: [bool; 2]| {
        let flipped = |cell: Cell| {
            [0, 1].map(|axis| if flips[axis] { size[axis] - 1 - cell[axis] } else { cell[axis] })
        };
        (
            median(&|cell| {
                distance(place(ours, cell), place(theirs, flipped(cell))) / side(ours, cell, size)
            }),
            flips,
        )
    };
    let offsets = [[false, false], [true, false], [false, true], [true, true]].map(offset);
    match offsets.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((offset, flips)) if offset <= REACH => Ok(flips),
        _ => Err(Mismatch::Places("its cells do not lie where the domain's do".into())),
    }
}

fn place(places: &Places, [row, col]: Cell) -> [f64; 2] {
    [(places.x.at)(row, col), (places.y.at)(row, col)]
}

fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    let may_be_degrees = [from, to].iter().all(|[x, y]| x.abs() <= 720.0 && y.abs() <= 90.0);
    let across = if may_be_degrees { round_the_world(from[0], to[0]) } else { to[0] - from[0] };
    across.hypot(to[1] - from[1])
}

/// The longer side of a cell, or NaN if its neighbours are in the same place.
fn side(places: &Places, cell @ [row, col]: Cell, [rows, cols]: [usize; 2]) -> f64 {
    let next = |at: usize, count: usize| if at + 1 < count { at + 1 } else { at.saturating_sub(1) };
    let gap = |other| distance(place(places, cell), place(places, other));
    let side = gap([next(row, rows), col]).max(gap([row, next(col, cols)]));
    if side > 0.0 { side } else { f64::NAN }
}
