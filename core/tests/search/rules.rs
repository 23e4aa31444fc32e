//! Pieces: connected parts, separate seas and fragments.

use std::collections::BTreeMap;

use perix_core::{Domain, Effort, Error, Method, Periodic, Problem, solve};

use crate::{ocean, options, rectangle, solved};

/// Two seas of 40 rows, 30 and 60 columns wide.
fn two_seas() -> Domain {
    Domain::from_mask(40, 91, (0..40 * 91).map(|cell| cell % 91 != 30).collect()).unwrap()
}

#[test]
fn every_method_keeps_parts_connected_on_a_coast() {
    for method in [Method::Auto, Method::Stripes, Method::Ga] {
        let problem = Problem::new(ocean().with_periodic(Periodic::X), 100).unwrap();
        let figures = solved(problem.with_connected(true), method, Effort::Fast).report.figures;
        assert!(figures.connected, "{method}: {figures:?}");
    }
}

#[test]
fn a_part_spans_two_seas_only_where_it_must() {
    for (parts, pieces) in [(6, 6), (4, 5)] {
        let problem = Problem::new(two_seas(), parts).unwrap().with_connected(true);
        assert_eq!(solved(problem, Method::Auto, Effort::Fast).report.figures.pieces, pieces);
    }
}

#[test]
fn an_impossible_connected_problem_fails() {
    let cross = [0, 1, 0, 1, 1, 1, 0, 1, 0].map(|cell| cell == 1).to_vec();
    let problem = Problem::new(Domain::from_mask(3, 3, cross).unwrap(), 2).unwrap();
    let mut options = options(Method::Auto, Effort::Fast);
    options.generations = Some(20);
    assert_eq!(solve(problem.with_connected(true), options), Err(Error::NoConnectedAnswer));
}

#[test]
fn no_cell_is_left_alone_among_other_parts() {
    for problem in [Problem::new(ocean(), 200).unwrap(), rectangle(720, 333, 499)] {
        let partition = solved(problem, Method::Auto, Effort::Fast).partition;
        let (rows, cols, labels) =
            (partition.rows() as isize, partition.cols() as isize, partition.labels());
        let at = |row: isize, col: isize| {
            let inside = (0..rows).contains(&row) && (0..cols).contains(&col);
            if inside { labels[(row * cols + col) as usize] } else { -1 }
        };
        let mut alone = BTreeMap::new();
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            let around = [at(row - 1, col), at(row + 1, col), at(row, col - 1), at(row, col + 1)];
            if at(row, col) >= 0 && !around.contains(&at(row, col)) && around != [-1; 4] {
                alone.insert((row, col), around);
            }
        }
        assert_eq!(alone, BTreeMap::new());
    }
}
