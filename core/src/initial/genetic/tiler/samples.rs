//! Random problems and a naive recount, for the property tests of the tiler and its users.

use crate::base::Random;
use crate::grid::{Domain, Periodic};
use crate::partition::Partition;
use crate::problem::Problem;

/// `count` small problems of every kind: masked, weighted, periodic and unequally shared.
pub(crate) fn problems(count: usize, seed: u64) -> impl Iterator<Item = (Problem, Random)> {
    let attempts = (0..).map(move |attempt| Random::derived(seed, attempt, 0));
    attempts.filter_map(|mut random| Some((problem(&mut random)?, random))).take(count)
}

fn problem(random: &mut Random) -> Option<Problem> {
    let [rows, cols] = [(); 2].map(|()| {
        let longest = [2, 8, 30, 30][random.below(4)];
        1 + random.below(longest)
    });
    let (kind, density) = (random.below(5), random.fraction());
    let is_active = |cell: usize| match (kind, cell / cols, cell % cols) {
        (0, ..) => random.chance(density),
        (1, row, col) => (row + col) % 2 == 0 || density < 0.2,
        (2, row, col) => (row / 5 * 7 + col / 3) % 4 != 0,
        _ => true,
    };
    let mut domain =
        Domain::from_mask(rows, cols, (0..rows * cols).map(is_active).collect()).ok()?;
    let kind = random.below(8);
    let weight = |_| match kind {
        0 => random.below(4) as f64,
        1 => 0.1 + random.fraction(),
        2 => f64::from(random.chance(density)),
        3 => [1.0, 1000.0][usize::from(random.chance(0.03))],
        _ => 1.0,
    };
    domain = domain.with_weights(&(0..rows * cols).map(weight).collect::<Vec<_>>()).ok()?;
    domain = domain.with_periodic(Periodic::along(random.chance(0.3), random.chance(0.3)));
    let most = if random.chance(0.6) { domain.cells().isqrt() } else { domain.cells() };
    let parts = if random.chance(0.05) { domain.working_cells() } else { 1 + random.below(most) };
    let problem = Problem::new(domain, parts).ok()?;
    if random.chance(0.7) {
        return Some(problem);
    }
    let widest = [3, 40][random.below(2)];
    let shares: Vec<_> = (0..parts).map(|_| 1.0 + random.below(widest) as f64).collect();
    problem.with_shares(&shares).ok()
}

/// Asserts that the partition is a balanced answer, and counts its cut cell by cell.
pub(crate) fn recount(problem: &Problem, partition: &Partition) -> u64 {
    let (domain, labels) = (problem.domain(), partition.labels());
    let (rows, cols, periodic) = (domain.rows(), domain.cols(), domain.periodic());
    assert!(partition.fits(domain));
    let (mut cut, mut loads) = (0, vec![0; problem.parts()]);
    for (cell, &label) in labels.iter().enumerate().filter(|(cell, _)| domain.is_active(*cell)) {
        let (row, col) = (cell / cols, cell % cols);
        loads[label as usize] += domain.weight(cell);
        let east = (col + 1 < cols || periodic.x()).then(|| row * cols + (col + 1) % cols);
        let south = (row + 1 < rows || periodic.y()).then(|| (row + 1) % rows * cols + col);
        let is_foreign = |other: &usize| labels[*other] >= 0 && labels[*other] != label;
        cut += east.into_iter().chain(south).filter(is_foreign).count() as u64;
    }
    assert!(problem.is_balanced(&loads), "unbalanced: {loads:?}");
    cut
}
