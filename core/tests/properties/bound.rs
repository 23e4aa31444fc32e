//! The lower bound: never above the optimum, and as high as it is known to be.

use perix_core::{Domain, Figures, Partition, Periodic, Problem, check};
use proptest::prelude::*;

use crate::brute_force::optimum;
use crate::case::{Case, cases, flat_cases};
use crate::recount::value_and_bound;
use crate::seeded;

/// Figures that depend on the problem alone are the same for any labels.
pub(crate) fn figures_of(problem: &Problem) -> Figures {
    let domain = problem.domain();
    let labels = vec![0; domain.rows() * domain.cols()];
    check(problem, &Partition::from_labels(domain, problem.parts(), &labels).unwrap()).unwrap()
}

fn least_cut(case: &Case) -> u64 {
    figures_of(&case.problem().unwrap()).cut_lower_bound
}

/// Sizes of at most 12 cells.
pub(crate) fn tiny_sizes() -> impl Strategy<Value = (usize, usize)> {
    let wide = (1..=3usize).prop_flat_map(|rows| (Just(rows), rows..=12 / rows));
    (wide, any::<bool>()).prop_map(|((a, b), turned)| if turned { (b, a) } else { (a, b) })
}

proptest! {
    #![proptest_config(seeded(800))]

    #[test]
    fn it_never_exceeds_the_optimum(case in cases(tiny_sizes())) {
        let (_, bound) = value_and_bound(&figures_of(&case.problem().unwrap()));
        prop_assert!(bound <= optimum(&case).unwrap_or(u64::MAX));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_is_exact_for_one_part_and_for_one_cell_to_a_part(case in flat_cases((1..20usize, 1..20usize))) {
        prop_assert_eq!(least_cut(&Case { shares: vec![1], ..case.clone() }), 0);
        let weights = case.weights.iter().map(|weight| weight.map(|it| it.max(1))).collect();
        let singles = Case { weights, shares: vec![1; case.active().len()], ..case };
        let edges = singles.edges().iter().filter(|(a, b)| a != b).count();
        prop_assert_eq!(least_cut(&singles), edges as u64);
    }
}

#[test]
fn it_never_exceeds_the_optimum_of_any_small_rectangle() {
    for (rows, cols) in [(1, 13), (2, 7), (3, 3), (3, 4), (5, 3)] {
        for periodic in [Periodic::None, Periodic::X, Periodic::Y, Periodic::Xy] {
            for parts in 1..=rows * cols {
                let case = Case { periodic, ..Case::rectangle(rows, cols, parts) };
                let (bound, optimum) = (least_cut(&case), optimum(&case).unwrap());
                assert!(bound <= optimum, "{bound} > {optimum} for {case:?}");
                if periodic == Periodic::None && rows * cols <= 4 * parts {
                    assert_eq!(bound, optimum, "{case:?}");
                }
            }
        }
    }
}

#[test]
fn rectangles_get_the_bound_of_the_paper() {
    for (rows, cols, parts, cut) in [
        (7, 7, 7, 28),
        (13, 13, 13, 78),
        (17, 17, 17, 119),
        (32, 31, 8, 121),
        (32, 31, 256, 961),
        (32, 30, 64, 450),
        (100, 100, 8, 368),
        (101, 101, 101, 1919),
        (128, 128, 128, 2688),
        (200, 200, 200, 5400),
        (256, 256, 256, 7680),
        (512, 512, 512, 22528),
        (1000, 1000, 1000, 62000),
        (360, 180, 48, 3012),
        (500, 300, 37, 3936),
        (1000, 1000, 7, 3292),
        (1440, 720, 997, 62645),
    ] {
        let problem = Problem::new(Domain::rectangle(rows, cols).unwrap(), parts).unwrap();
        assert_eq!(figures_of(&problem).cut_lower_bound, cut, "{rows}x{cols} in {parts}");
    }
}

#[test]
fn straight_cuts_are_proven_where_they_are_best() {
    assert_eq!(least_cut(&Case::rectangle(3, 600, 10)), 9 * 3);
    assert_eq!(least_cut(&Case::rectangle(100, 100, 2)), 100);
    let wrapped = |periodic, case| least_cut(&Case { periodic, ..case });
    assert_eq!(wrapped(Periodic::X, Case::rectangle(200, 10, 8)), 7 * 10);
    assert_eq!(wrapped(Periodic::Y, Case::rectangle(200, 10, 8)), 8 * 10);
    assert_eq!(wrapped(Periodic::Xy, Case::rectangle(60, 60, 2)), 2 * 60);
}

/// A 60×60 sea in a grid of 60×120, and whatever `also` makes active beside it.
fn sea_and(parts: usize, also: impl Fn(usize, usize) -> bool) -> Case {
    let active = |cell: usize| (cell % 120 < 60 || also(cell / 120, cell % 120)).then_some(1);
    Case { weights: (0..60 * 120).map(active).collect(), ..Case::rectangle(60, 120, parts) }
}

#[test]
fn a_ragged_coast_does_not_hide_the_open_sea() {
    // 600 ponds fill six parts and add so much coast that the paper's bound falls to nothing.
    let ponds = |row: usize, col: usize| {
        if row % 2 == 1 { col == 119 } else { col > 60 && col.is_multiple_of(3) }
    };
    let case = sea_and(42, ponds);
    assert_eq!(case.active().len(), 42 * 100);
    assert_eq!(least_cut(&case), 2 * 5 * 60);
}

#[test]
fn heavy_cells_need_more_cuts_than_their_area_suggests() {
    let mut case = sea_and(36, |_, _| false);
    case.weights.iter_mut().for_each(|weight| *weight = weight.or(Some(0)));
    assert_eq!(least_cut(&case), 2 * 5 * 60);
}

#[test]
fn separate_channels_are_each_cut_into_lengths() {
    let channels = (0..9 * 100).map(|cell| (cell / 100 % 2 == 0).then_some(1)).collect();
    assert_eq!(least_cut(&Case { weights: channels, ..Case::rectangle(9, 100, 20) }), 5 * 3);
}
