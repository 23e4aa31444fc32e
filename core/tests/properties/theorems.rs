//! Theorems 2 to 6: where they apply, what they promise, and that stripes keep the promise.

use perix_core::{Method, Options, Periodic, Solver};
use proptest::prelude::*;

use crate::bound::figures_of;
use crate::case::Case;
use crate::seeded;

fn guarantee(case: &Case) -> Option<(u32, f64)> {
    figures_of(&case.problem().unwrap()).guarantee.map(|it| (it.theorem, it.gap_percent / 100.0))
}

#[test]
fn each_theorem_gives_its_formula_either_way_round() {
    let root = f64::sqrt;
    for (long, short, parts, theorem, gap) in [
        (200, 200, 200, 2, 1.0 / 29.0),
        (50, 16, 50, 2, 1.0 / 8.0),
        (32, 30, 64, 3, 1.0 / root(15.0) + 1.0 / 15.0),
        (32, 31, 256, 4, 1.0 / root(3.0) + 1.0 / root(4.0) + 1.0 / 3.0),
        (100, 20, 40, 5, 1.0 / 15.0 + 1.0 / 20.0 + 50.0 / (20.0 * 15.0)),
        (100, 20, 30, 6, 1.0 / 17.0 + 1.0 / 20.0 + 66.0 / (20.0 * 17.0) + 1.0 / root(67.0)),
    ] {
        for (rows, cols) in [(long, short), (short, long)] {
            let found = guarantee(&Case::rectangle(rows, cols, parts)).unwrap();
            assert_eq!(found.0, theorem, "{rows}x{cols} in {parts}");
            assert!((found.1 - gap).abs() < 1e-12, "{rows}x{cols} in {parts}: {found:?}");
        }
    }
}

#[test]
fn nothing_is_promised_outside_their_conditions() {
    let plain = Case::rectangle(10, 10, 10);
    let first_cell = |weight| [vec![weight], vec![Some(1); 99]].concat();
    for case in [
        Case::rectangle(10, 10, 9),
        Case { weights: first_cell(None), ..plain.clone() },
        Case { weights: first_cell(Some(2)), ..plain.clone() },
        Case { shares: (1..=10).collect(), ..plain.clone() },
        Case { periodic: Periodic::X, ..plain.clone() },
        Case { connected: true, ..plain.clone() },
    ] {
        assert_eq!(guarantee(&case), None, "{case:?}");
    }
}

/// Rectangles, with a number of parts for each of the theorems.
fn covered() -> impl Strategy<Value = (usize, usize, usize)> {
    (1..70usize, 1..70usize).prop_flat_map(|(rows, cols)| {
        let (short, long, cells) = (rows.min(cols), rows.max(cols), rows * cols);
        let divisors: Vec<_> = (short..=cells).filter(|parts| cells % parts == 0).collect();
        let parts = prop_oneof![
            Just(long),
            prop::sample::select(divisors),
            short..=long,
            long..=cells.min(4 * long),
            long..=cells,
        ];
        (Just(rows), Just(cols), parts)
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn stripes_do_as_well_as_promised((rows, cols, parts) in covered()) {
        let mut options = Options::default();
        options.method = Method::Stripes;
        let problem = Case::rectangle(rows, cols, parts).problem().unwrap();
        let figures = Solver::new().threads(1).solve(problem, options).unwrap().report.figures;
        prop_assert!(figures.balanced);
        prop_assert!(figures.gap_percent < figures.guarantee.unwrap().gap_percent, "{figures:?}");
        prop_assert!(figures.optimal || rows * cols > 4 * parts, "section 3 applies: {figures:?}");
    }
}
