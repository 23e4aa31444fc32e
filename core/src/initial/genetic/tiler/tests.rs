use super::samples::{problems, recount};
use super::*;
use crate::grid::Domain;

fn rectangle(rows: usize, cols: usize, parts: usize) -> Problem {
    Problem::new(Domain::rectangle(rows, cols).unwrap(), parts).unwrap()
}

/// Tiles with shapes of these heights.
fn tile(problem: &Problem, heights: &[usize]) -> (Score, Partition) {
    let tiler = Tiler::new(problem);
    let gene = |height: &usize| {
        tiler.library.shapes().iter().position(|shape| shape.height == *height).unwrap() as u8
    };
    let chromosome = Chromosome { turn: 0, genes: heights.iter().map(gene).collect() };
    let cancel = Cancel::new();
    (tiler.score(&chromosome, &cancel), tiler.partition(&chromosome, &cancel).unwrap())
}

#[test]
fn any_chromosome_gives_a_balanced_partition_with_the_cut_claimed() {
    let cancel = Cancel::new();
    for (case, (problem, mut random)) in problems(6000, 1).enumerate() {
        let tiler = Tiler::new(&problem);
        for change in [0.0, 0.2, 1.0] {
            let (turn, mut gene) = (random.bits() as u8, random.bits() as u8);
            let next = |_| {
                if random.chance(change) {
                    gene = random.bits() as u8;
                }
                gene
            };
            let chromosome = Chromosome { turn, genes: (0..problem.parts()).map(next).collect() };
            let score = tiler.score(&chromosome, &cancel);
            let Some(partition) = tiler.partition(&chromosome, &cancel) else {
                // Cells that outweigh whole parts may not divide into unequal shares.
                let may_fail = tiler.spare_cells.is_some() && !problem.has_equal_shares();
                assert!(may_fail && score.cut.is_none(), "case {case} has no answer: {problem:?}");
                continue;
            };
            assert_eq!(score.cut, Some(recount(&problem, &partition)), "case {case}");
            assert!(score.row_starts.is_sorted_by(|a, b| a < b));
            assert!(score.row_starts.iter().all(|&tag| (tag as usize) < problem.parts()));
        }
    }
}

#[test]
fn like_genes_make_a_stripe_in_which_each_shape_takes_the_pocket_before_it() {
    let (score, partition) = tile(&rectangle(5, 5, 5), &[3, 3, 3, 2, 2]);
    let expected =
        [[0, 0, 1, 1, 2], [0, 0, 1, 2, 2], [0, 1, 1, 2, 2], [3, 3, 3, 4, 4], [3, 3, 4, 4, 4]];
    assert_eq!(partition.labels(), expected.concat());
    assert_eq!(score.row_starts, [0, 3]);
}

#[test]
fn the_next_shape_goes_into_the_highest_free_rectangle() {
    // The 6x2 shapes leave the highest corner on the right, under the two 3x4 ones.
    let (_, partition) = tile(&rectangle(12, 12, 12), &[6, 6, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]);
    let labels = partition.labels();
    assert_eq!(labels[3 * 12..4 * 12], [0, 0, 1, 1, 4, 4, 4, 4, 5, 5, 5, 5]);
}

#[test]
fn separate_seas_of_one_part_each_are_not_cut() {
    let mask = (0..9 * 9).map(|cell| cell / 9 != 4 && cell % 9 != 4).collect();
    let problem = Problem::new(Domain::from_mask(9, 9, mask).unwrap(), 4).unwrap();
    assert_eq!(tile(&problem, &[4; 4]).0.cut, Some(0));
}

#[test]
fn a_domain_one_cell_wide_is_cut_once_between_parts() {
    for (rows, cols) in [(1, 100_000), (100_000, 1), (1, 500), (500, 1)] {
        let problem = rectangle(rows, cols, 77);
        assert_eq!(tile(&problem, &[library(&problem).shape(0).height; 77]).0.cut, Some(76));
    }
}

#[test]
fn a_chromosome_of_the_wrong_length_has_no_score() {
    let chromosome = Chromosome { turn: 0, genes: vec![0; 3] };
    assert_eq!(Tiler::new(&rectangle(4, 4, 4)).score(&chromosome, &Cancel::new()).cut, None);
}
