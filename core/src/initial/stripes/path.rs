//! The shortest path that divides the parts into stripes.

use super::grid::Grid;
use super::stripe::{Border, Stripe, first_reaching};
use crate::base::Meter;
use crate::presets::stripes::{HEIGHTS_PER_SIDE, HIGHEST, LOWEST, NARROWEST_REACH};

/// So many borders ahead are tried whatever their height, so that a path always exists.
const ALWAYS_TRIED: usize = 2;

/// The borders of the cheapest stripes, from the top of the grid to its bottom.
pub(super) fn best_borders<G: Grid>(
    grid: &G,
    before: &[u64],
    steps_from_right: bool,
    allowance: u64,
    meter: &mut Meter,
) -> Option<Vec<Border>> {
    let parts = before.len() - 1;
    let affordable = allowance as f64 / work_with_one_border_a_row(grid, parts);
    let mut borders =
        candidates(grid, before, steps_from_right, (affordable.sqrt() as usize).max(1));
    if affordable < NARROWEST_REACH && G::WORK_PER_CUT > 10 {
        thin_out(&mut borders, side(grid, parts) as usize / HEIGHTS_PER_SIDE);
    }
    let reach = affordable.clamp(NARROWEST_REACH, 1.0);
    let (lowest, highest) = (1.0 - (1.0 - LOWEST) * reach, 1.0 + (HIGHEST - 1.0) * reach);
    // For each border, the least cut above it, and the border before it on that path.
    let mut best = vec![(u64::MAX, 0); borders.len()];
    best[0].0 = 0;
    for (from, top) in borders.iter().enumerate() {
        let so_far = best[from].0 + top.cost(grid);
        let mut cuts = 0;
        for (to, bottom) in borders.iter().enumerate().skip(from + 1) {
            let count = bottom.parts - top.parts;
            let height = (bottom.row - top.row) as f64;
            let side = ((grid.cells_before(bottom.row) - grid.cells_before(top.row)) as f64
                / count as f64)
                .sqrt();
            if to > from + ALWAYS_TRIED {
                if height > highest * side + 1.0 {
                    break;
                }
                if (height < lowest * side - 1.0 || height == 0.0) && bottom.parts < parts {
                    continue;
                }
            }
            let cost = so_far + Stripe { top, bottom }.inner_cost(grid, before);
            if cost < best[to].0 {
                best[to] = (cost, from);
            }
            cuts += count as u64 + 2;
        }
        meter.spend(cuts * G::WORK_PER_CUT)?;
    }

    let mut on_path = vec![false; borders.len()];
    let mut at = borders.len() - 1;
    while !std::mem::replace(&mut on_path[at], true) {
        at = best[at].1;
    }
    let mut on_path = on_path.into_iter();
    borders.retain(|_| on_path.next() == Some(true));
    Some(borders)
}

/// Of a square part.
fn side(grid: &impl Grid, parts: usize) -> f64 {
    (grid.cells_before(grid.shape().rows) as f64 / parts as f64).sqrt()
}

/// Keeps the first border of every so many rows, and the last of all.
fn thin_out(borders: &mut Vec<Border>, rows: usize) {
    if rows > 1 {
        let last = borders.pop();
        borders.dedup_by_key(|border| border.row / rows);
        borders.extend(last);
    }
}

/// It is about a cut for each cell, and grows with the square of the borders that a row offers.
fn work_with_one_border_a_row<G: Grid>(grid: &G, parts: usize) -> f64 {
    let side = side(grid, parts);
    let heights = (HIGHEST - LOWEST) * side + 2.0;
    (parts as f64 * side).min((parts * parts) as f64 / side) * heights * G::WORK_PER_CUT as f64
}

/// The borders that may end a stripe. Where a row has too many, those nearest its ends are kept,
/// since they leave the stripes most even.
fn candidates(
    grid: &impl Grid,
    before: &[u64],
    steps_from_right: bool,
    per_row: usize,
) -> Vec<Border> {
    let (rows, cols, parts) = (grid.shape().rows, grid.shape().cols, before.len() - 1);
    let mut borders = vec![Border { parts: 0, row: 0, taken: 0..0 }];
    let mut first = 1;
    for row in 0..rows {
        let (above, through) = (grid.load(row, cols), grid.load(row + 1, cols));
        let count = before[first..parts].iter().take_while(|&&load| load < through).count();
        let in_row = |col| grid.load(row + 1, col) - grid.load(row, col);
        for place in
            (0..count).filter(|&place| place < per_row.div_ceil(2) || count - place <= per_row / 2)
        {
            let wanted = before[first + place] - above;
            let width = first_reaching(0..cols, wanted as usize, |width| {
                wanted
                    <= if steps_from_right {
                        in_row(cols) - in_row(cols - width)
                    } else {
                        in_row(width)
                    }
            });
            let taken = if steps_from_right { cols - width..cols } else { 0..width };
            borders.push(Border { parts: first + place, row, taken });
        }
        first += count;
    }
    borders.push(Border { parts, row: rows, taken: 0..0 });
    borders
}
