//! Optimal partitions of a rectangle into parts of at most four cells (Christou and Meyer,
//! section 3).
//!
//! Parts of four become 2×2 squares, from the north-west corner, for as long as they fit. One
//! winding path visits all other cells, and the other parts are consecutive stretches of it.

use crate::bounds::Bound;
use crate::grid::Periodic;
use crate::partition::{Partition, Run};
use crate::problem::Problem;

/// A partition that meets the lower bound, or `None` where the construction does not apply.
pub(crate) fn construct(problem: &Problem) -> Option<Partition> {
    let (domain, parts) = (problem.domain(), problem.parts());
    if !problem.is_plain_rectangle()
        || !problem.has_equal_shares()
        || domain.cells().div_ceil(parts) > 4
    {
        return None;
    }
    let (rows, cols) = (domain.rows(), domain.cols());
    let (area, larger) = (domain.cells() / parts, domain.cells() % parts);
    let squares = domain.cells().saturating_sub(3 * parts).min(rows / 2 * (cols / 2));

    let mut runs = Vec::new();
    let (mut part, mut laid) = (squares, 0);
    for row in 0..rows {
        let first_square = row / 2 * (cols / 2);
        let in_row = squares.saturating_sub(first_square).min(cols / 2);
        let square = |at: usize| Run::new(row, 2 * at..2 * at + 2, (first_square + at) as u32);
        runs.extend((0..in_row).map(square));

        // Even rows run westwards, so the path always passes the squares at the east end.
        let (westwards, path_start) = (row % 2 == 0, runs.len());
        let mut free = 2 * in_row..cols;
        while !free.is_empty() {
            let size = area + usize::from(part < larger);
            let width = (size - laid).min(free.len());
            let start = if westwards { free.end - width } else { free.start };
            runs.push(Run::new(row, start..start + width, part as u32));
            free = if westwards { free.start..start } else { start + width..free.end };
            laid += width;
            if laid == size {
                (part, laid) = (part + 1, 0);
            }
        }
        if westwards {
            runs[path_start..].reverse();
        }
    }
    let partition = Partition::from_runs(domain, parts, runs);
    // Across a seam, a part may do better by wrapping round.
    (domain.periodic() == Periodic::None || partition.edge_cut() == Bound::of(problem).edge_cut)
        .then_some(partition)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Domain;
    use crate::metrics::check;

    fn problem(rows: usize, cols: usize, parts: usize, periodic: Periodic) -> Problem {
        let domain = Domain::rectangle(rows, cols).unwrap().with_periodic(periodic);
        Problem::new(domain, parts).unwrap().with_connected(true)
    }

    #[test]
    fn every_rectangle_with_areas_up_to_four_is_solved_optimally() {
        for (rows, cols) in (1..=15).flat_map(|rows| (1..=15).map(move |cols| (rows, cols))) {
            for parts in 1..=rows * cols {
                let problem = problem(rows, cols, parts, Periodic::None);
                let optimal = construct(&problem).map(|it| check(&problem, &it).unwrap().optimal);
                let applies = rows * cols <= 4 * parts;
                assert_eq!(optimal, applies.then_some(true), "{rows}x{cols} in {parts}");
            }
        }
    }

    #[test]
    fn a_periodic_grid_gets_an_answer_only_if_it_is_optimal() {
        assert!(construct(&problem(8, 8, 16, Periodic::Xy)).is_some());
        // Parts of three do best as bands round an axis of length three.
        assert!(construct(&problem(4, 3, 4, Periodic::X)).is_some());
        assert!(construct(&problem(3, 4, 4, Periodic::Y)).is_none());
    }
}
