//! The bound that gives each part the shortest border for its area.

use super::isoperimetry::Border;
use super::{is_uniform, part_groups};
use crate::grid::Periodic;
use crate::problem::Problem;

pub(super) fn least_cut(problem: &Problem, own_perimeter: u64) -> u64 {
    let domain = problem.domain();
    let sum_of = |border: Border| least_sum(problem, |fewest, most| border.least(fewest, most));
    let perimeter = sum_of(Border::perimeter(domain)) + 2 * squareless_parts(problem);
    let by_perimeter = perimeter.saturating_sub(own_perimeter).div_ceil(2);
    if domain.mask().is_some() {
        return by_perimeter;
    }
    // A few large parts can each lean on the grid's edge, which their perimeters do not show.
    by_perimeter.max(sum_of(Border::cut(domain)).div_ceil(2))
}

/// The least sum of the parts' borders, over all the areas that balanced parts can have.
/// `border` gives the least for any area from its first to its second.
pub(super) fn least_sum(problem: &Problem, border: impl Fn(u64, u64) -> u64) -> u64 {
    let (domain, groups) = (problem.domain(), part_groups(problem));
    let room = groups.clone().map(|(part, size)| problem.quota(part).max.saturating_mul(size));
    let slack = room.fold(0, u64::saturating_add).saturating_sub(domain.total_load());
    let fewest = |part: usize| {
        // A part is lightest when all others are full.
        let quota = problem.quota(part);
        quota.min.max(quota.max.saturating_sub(slack)).div_ceil(domain.heaviest())
    };
    let taken: u64 = groups.clone().map(|(part, size)| size * fewest(part)).sum();
    let mut spare = (domain.cells() as u64).saturating_sub(taken);
    if !is_uniform(problem) || problem.rules().has_slack {
        let least = |area| border(area, area + spare);
        return groups.map(|(part, size)| size * least(fewest(part))).sum();
    }
    // A part takes one spare cell at most. They go where they add the least border.
    let (mut sum, mut steps) = (0, Vec::new());
    for (part, size) in groups {
        let area = fewest(part);
        let least = border(area, area) as i64;
        sum += size as i64 * least;
        if problem.quota(part).holds((area + 1) * domain.heaviest()) {
            steps.push((border(area + 1, area + 1) as i64 - least, size));
        }
    }
    steps.sort_unstable();
    for (step, size) in steps {
        let growing = size.min(spare);
        sum += growing as i64 * step;
        spare -= growing;
    }
    sum as u64
}

/// The parts that miss their least perimeter because the grid holds too few 2×2 squares.
fn squareless_parts(problem: &Problem) -> u64 {
    let domain = problem.domain();
    let squares = domain.rows() / 2 * (domain.cols() / 2);
    let areas_are_known =
        problem.has_equal_shares() && is_uniform(problem) && !problem.rules().has_slack;
    if squares == 0 || domain.periodic() != Periodic::None || !areas_are_known {
        return 0;
    }
    let (cells, parts) = (domain.cells(), problem.parts());
    let with_four_cells = cells.saturating_sub(3 * parts).min(parts);
    with_four_cells.saturating_sub(squares) as u64
}
