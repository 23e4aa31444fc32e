//! The bounds that give each part of a volume the least surface, and each part of a flat grid the
//! fewest cells around it. Joining edges only adds to the cut and the halo, so they are left apart.

use super::areas::least_sum;
use super::isoperimetry::semi_perimeter;
use super::{is_uniform, largest_load};
use crate::grid::Shape;
use crate::problem::Problem;

/// Covers the rounding of a root, many times over.
const ROUNDING_MARGIN: f64 = 1.0 - 1e-12;

pub(super) fn least_cut(problem: &Problem) -> u64 {
    let domain = problem.domain();
    let sum = least_total(problem, least_surface, |cells| 6.0 / libm::cbrt(cells));
    sum.saturating_sub(domain.own_perimeter(domain.shape().unjoined())).div_ceil(2)
}

/// Each cell around a part is in its halo, or else lies beyond a side of the domain's perimeter.
pub(super) fn least_halo(problem: &Problem, own_perimeter: u64) -> u64 {
    let sum = least_total(problem, fewest_around, |cells| (8.0 / cells).sqrt());
    let flat = Shape::flat(problem.domain().rows(), problem.domain().cols());
    sum.saturating_sub(if flat == *problem.domain().shape() {
        own_perimeter
    } else {
        problem.domain().own_perimeter(flat)
    })
}

/// The sum of `least` over the parts. `per_cell` is at most that for each cell of so many, or fewer.
fn least_total(problem: &Problem, least: fn(u64) -> u64, per_cell: fn(f64) -> f64) -> u64 {
    let domain = problem.domain();
    let most = if is_uniform(problem) {
        largest_load(problem) / domain.heaviest()
    } else {
        domain.cells() as u64
    };
    let by_charges = domain.cells() as f64 * per_cell(most.max(1) as f64) * ROUNDING_MARGIN;
    least_sum(problem, |fewest, _| least(fewest)).max(by_charges as u64)
}

/// The least surface of so many cubes: a box whose sides differ by one at most, with the rest laid
/// squarely on its largest face (Alonso and Cerf, 1996).
fn least_surface(cubes: u64) -> u64 {
    let near = libm::cbrt(cubes as f64) as u64;
    let boxes = (near.saturating_sub(1).max(1)..=near + 1)
        .flat_map(|n| [[n, n, n], [n, n, n + 1], [n, n + 1, n + 1]]);
    let Some([a, b, c]) = boxes.take_while(|[a, b, c]| a * b * c <= cubes).last() else { return 0 };
    2 * (a * b + b * c + c * a) + 2 * semi_perimeter(cubes - a * b * c)
}

/// The fewest other cells that share a side with so many: ⌈√(8n − 4)⌉ + 2 (Wang and Wang, 1977).
fn fewest_around(cells: u64) -> u64 {
    (8 * cells).checked_sub(5).map_or(0, |below| below.isqrt() + 3)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    type Cells = BTreeSet<[i8; 3]>;

    /// For each size, the least sides and cells around any set whose cells lie within two steps of
    /// one another in a chain. Sets farther apart share no neighbour, and so have more.
    fn enumerate(axes: usize, steps: usize, largest: usize) -> Vec<(u64, u64)> {
        let around = |cells: &Cells| -> Vec<[i8; 3]> {
            let moves = cells.iter().flat_map(|&cell| {
                (0..axes).flat_map(move |axis| [(cell, axis, -1), (cell, axis, 1)])
            });
            let moved = moves.map(|(mut cell, axis, by)| {
                cell[axis] += by;
                cell
            });
            moved.filter(|cell| !cells.contains(cell)).collect()
        };
        let (mut sets, mut least) = (BTreeSet::from([Cells::from([[0; 3]])]), Vec::new());
        loop {
            let sides = sets.iter().map(|set| around(set).len()).min().unwrap();
            let cells = sets.iter().map(|set| Cells::from_iter(around(set)).len()).min().unwrap();
            least.push((sides as u64, cells as u64));
            if least.len() == largest {
                return least;
            }
            let grown = sets.iter().flat_map(|set| {
                let near = (0..steps)
                    .fold(set.clone(), |near, _| &near | &Cells::from_iter(around(&near)));
                (&near - set).into_iter().map(move |cell| set | &Cells::from([cell]))
            });
            let to_origin = |set: Cells| {
                let first = *set.first().unwrap();
                set.iter().map(|cell| [0, 1, 2].map(|axis| cell[axis] - first[axis])).collect()
            };
            sets = grown.map(to_origin).collect();
        }
    }

    #[test]
    fn the_least_surface_is_that_of_the_best_polycube() {
        let found: Vec<_> = enumerate(3, 1, 7).into_iter().map(|(sides, _)| sides).collect();
        assert_eq!(found, (1..=7).map(least_surface).collect::<Vec<_>>());
        assert_eq!([27, 28, 64, 4096, 1 << 33].map(least_surface), [54, 58, 96, 1536, 6 << 22]);
        assert!((1..50_000).map(least_surface).is_sorted());
    }

    #[test]
    fn the_fewest_cells_around_are_those_of_the_best_set() {
        let found: Vec<_> = enumerate(2, 2, 6).into_iter().map(|(_, cells)| cells).collect();
        assert_eq!(found, (1..=6).map(fewest_around).collect::<Vec<_>>());
    }
}
