//! What the genetic algorithm's steps cost. Work is in about nanoseconds, but is
//! worked out from the problem alone.

use crate::initial::genetic::tiler::WIDEST_SKYLINE;
use crate::presets::genetic::INDIVIDUALS_PER_SWAP;
use crate::problem::Problem;

/// The work of one look at a cell in the swap heuristic.
const LOOK: u64 = 30;

/// The work of tiling one chromosome.
pub(super) fn work_per_tiling(problem: &Problem) -> u64 {
    let domain = problem.domain();
    let (size, cells) = ((domain.rows() * domain.cols()) as u64, domain.cells() as u64);
    let per_column = if problem.domain().is_plain() { 17 } else { 45 };
    // Land is passed over too, and the skyline may span the longer side.
    let columns = (problem.part_widths() * size / cells).min(size);
    let skyline = domain.rows().max(domain.cols()).min(WIDEST_SKYLINE) as u64;
    1_000 + 50 * problem.parts() as u64 + per_column * columns.max(skyline)
}

/// How long one run of the swap heuristic is.
pub(super) fn looks_per_swap(problem: &Problem) -> u64 {
    let along_coasts = if problem.domain().is_plain() { 0 } else { 30 * problem.part_widths() };
    (300 * problem.parts() as u64 + along_coasts).min(4_000_000)
}

fn work_per_swap(problem: &Problem) -> u64 {
    let size = (problem.domain().rows() * problem.domain().cols()) as u64;
    LOOK * looks_per_swap(problem) + 2 * size + 150 * problem.part_widths()
}

/// The work of a generation for each individual: its tiling, and its share of the swaps.
pub(crate) fn work_per_evaluation(problem: &Problem) -> u64 {
    work_per_tiling(problem) + work_per_swap(problem) / INDIVIDUALS_PER_SWAP as u64
}
