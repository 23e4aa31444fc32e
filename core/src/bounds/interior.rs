//! The bound for coastlines and weights, which looks only at a smooth interior of the domain.
//!
//! Each cell is charged an amount of perimeter, such that no part can have less perimeter than
//! its cells' charges. Then for any set of cells, twice the cut is at least the set's charges
//! less its own perimeter.

use super::isoperimetry::semi_perimeter;
use super::tiles::{SIDE, Tiles};
use super::{is_uniform, largest_load, part_groups};
use crate::grid::Periodic;
use crate::problem::Problem;

/// Covers the rounding of a sum of square roots over one tile, many times over.
const ROUNDING_MARGIN: f64 = 1.0 - 1e-10;

pub(super) fn least_cut(problem: &Problem) -> u64 {
    let (domain, largest) = (problem.domain(), largest_load(problem));
    let tiles = Tiles::new(domain, safe_seams(problem, largest));
    let surplus = match domain.weights().filter(|_| !is_uniform(problem)) {
        Some(weights) => {
            let scale = 4.0 * SIDE as f64 / (largest as f64).sqrt() * ROUNDING_MARGIN;
            let roots = tiles.sum(weights, |weight| (weight as i64 as f64).sqrt());
            let charges: Vec<i64> = roots.iter().map(|root| (root * scale) as i64).collect();
            let chosen = tiles.best_set(&charges);
            sum_over(&chosen, &charges) - tiles.perimeter(&chosen) * SIDE
        }
        None => {
            let charge = charge_for_cell(largest / domain.heaviest());
            let charges: Vec<i64> = tiles.cells().iter().map(|cells| cells * charge).collect();
            let chosen = tiles.best_set(&charges);
            least_charges(problem, sum_over(&chosen, tiles.cells()))
                - tiles.perimeter(&chosen) * SIDE
        }
    };
    (surplus.max(0) as u64).div_ceil(2 * SIDE as u64)
}

fn sum_over(chosen: &[bool], values: &[i64]) -> i64 {
    values.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(value, _)| value).sum()
}

/// The seams that no part is large enough to gain from by wrapping round. The edges across any
/// other seam are left out, which can only lower the cut.
fn safe_seams(problem: &Problem, largest_load: u64) -> Periodic {
    let (domain, periodic) = (problem.domain(), problem.domain().periodic());
    let lightest = match domain.weights() {
        Some(weights) if periodic != Periodic::None => {
            let active = weights.iter().enumerate().filter(|(cell, _)| domain.is_active(*cell));
            active.map(|(_, &weight)| weight).min().unwrap_or(0)
        }
        _ => 1,
    };
    let largest_area = largest_load.checked_div(lightest).unwrap_or(u64::MAX);
    let semi = semi_perimeter(largest_area.min(domain.cells() as u64)) as usize;
    Periodic::along(periodic.x() && semi <= domain.cols(), periodic.y() && semi <= domain.rows())
}

/// The least perimeter per cell of any set of at most `area` cells, rounded down.
fn charge_for_cell(area: u64) -> i64 {
    let area = area.max(1);
    let side = area.isqrt();
    // The perimeter rises in steps, so the ratio is lowest at `area` or at the last full box.
    let full_box = side * (area / side).min(side + 1);
    let ratio = |cells: u64| 2 * semi_perimeter(cells) as i64 * SIDE / cells as i64;
    ratio(area).min(ratio(full_box))
}

/// The least total charge for `cells` cells of equal weight: the cheapest parts fill up first.
fn least_charges(problem: &Problem, mut cells: i64) -> i64 {
    let mut offers: Vec<(i64, i64)> = part_groups(problem)
        .map(|(part, size)| {
            let area = problem.quota(part).max / problem.domain().heaviest();
            (charge_for_cell(area), (size * area) as i64)
        })
        .collect();
    offers.sort_unstable();
    let mut total = 0;
    for (charge, room) in offers {
        total += charge * room.min(cells);
        cells -= room.min(cells);
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_charge_is_the_lowest_ratio_of_any_smaller_area() {
        let mut lowest = i64::MAX;
        for area in 1..20_000 {
            lowest = lowest.min(2 * semi_perimeter(area) as i64 * SIDE / area as i64);
            assert_eq!(charge_for_cell(area), lowest, "area {area}");
        }
    }
}
