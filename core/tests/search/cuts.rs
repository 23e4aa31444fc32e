//! Guards on the cuts of the benchmark's quick cases.

use perix_core::{Domain, Effort, Method, Periodic, Problem};

use crate::{figures, ocean, rectangle, solved};

fn cut(problem: Problem, method: Method, effort: Effort) -> u64 {
    solved(problem, method, effort).report.figures.edge_cut
}

#[test]
fn stripes_reach_their_known_cuts() {
    for (rows, cols, parts, known) in [
        (7, 7, 7, 28),
        (13, 13, 13, 78),
        (17, 17, 17, 120),
        (32, 31, 8, 123),
        (32, 31, 256, 961),
        (32, 30, 64, 450),
        (100, 100, 8, 380),
        (101, 101, 101, 1920),
        (128, 128, 128, 2736),
        (512, 512, 512, 22560),
        (360, 180, 48, 3036),
        (500, 300, 37, 3964),
        (1000, 1000, 7, 3433),
        (1440, 720, 997, 62826),
    ] {
        let found = cut(rectangle(rows, cols, parts), Method::Stripes, Effort::Normal);
        assert!(found <= known, "{rows}x{cols} in {parts}: {found} > {known}");
    }
    assert!(cut(Problem::new(ocean(), 64).unwrap(), Method::Stripes, Effort::Normal) <= 2525);
}

#[test]
fn a_million_cells_are_proven_optimal_in_one_generation() {
    let report = solved(rectangle(1000, 1000, 1000), Method::Auto, Effort::Normal).report;
    assert_eq!(
        (report.figures.perimeter, report.figures.optimal, report.generations),
        (128_000, true, 1)
    );
}

#[test]
fn patches_prove_what_stripes_cannot() {
    for side in [17, 101] {
        let figures =
            solved(rectangle(side, side, side), Method::Auto, Effort::Normal).report.figures;
        assert!(figures.optimal, "{figures:?}");
    }
}

/// The peers' figures were measured with the 3 % imbalance that they take by default.
#[test]
fn the_ocean_is_cut_less_at_fast_than_by_metis_and_at_normal_about_as_by_kahip() {
    for (parts, metis, kahip) in [(16, 854, 780), (64, 2358, 2187), (256, 5694, 5391)] {
        let problem = Problem::new(ocean(), parts).unwrap();
        let fast = cut(problem.clone(), Method::Auto, Effort::Fast);
        let normal = cut(problem, Method::Auto, Effort::Normal);
        assert!(fast < metis && normal * 100 <= kahip * 102, "{parts} parts: {fast} and {normal}");
    }
}

#[test]
fn the_ocean_is_cut_less_at_best_than_by_kahip() {
    let best = cut(Problem::new(ocean(), 16).unwrap(), Method::Auto, Effort::Best);
    assert!(best * 100 <= 780 * 97, "{best}");
}

#[test]
fn a_tolerance_buys_a_lower_cut() {
    let exact = Problem::new(ocean(), 64).unwrap();
    let loose = figures(exact.clone().with_imbalance(3.0).unwrap(), Effort::Normal);
    assert!(loose.imbalance_percent <= 3.0 && loose.min_load > 0.0 && loose.guarantee.is_none());
    assert!(loose.edge_cut * 100 < cut(exact, Method::Auto, Effort::Normal) * 99, "{loose:?}");
}

/// Shallow coasts and deep water meet, so a chain of parts must pass on many light cells for one
/// heavy one. If it cannot, annealed layouts are thrown away for stripes.
#[test]
fn weights_that_differ_fifty_fold_keep_the_gain_of_annealing() {
    let domain = ocean();
    let is_open = |cell: usize| {
        [-1080, -3, 3, 1080]
            .iter()
            .all(|step| domain.is_active((cell as isize + step).rem_euclid(180 * 360) as usize))
    };
    let weights: Vec<f64> =
        (0..180 * 360).map(|cell| if is_open(cell) { 50.0 } else { 1.0 }).collect();
    for parts in [16, 64, 256] {
        let problem = Problem::new(domain.clone().with_weights(&weights).unwrap(), parts).unwrap();
        let stripes = cut(problem.clone(), Method::Stripes, Effort::Fast);
        let annealed = cut(problem, Method::Auto, Effort::Fast);
        assert!(annealed * 100 < stripes * 97, "{parts} parts: {annealed} against {stripes}");
    }
}

#[test]
fn a_thin_torus_is_cut_into_bands() {
    let torus = Domain::rectangle(20, 400).unwrap().with_periodic(Periodic::Xy);
    assert_eq!(cut(Problem::new(torus, 5).unwrap(), Method::Auto, Effort::Fast), 5 * 20);
}
