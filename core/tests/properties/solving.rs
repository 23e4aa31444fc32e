//! What holds for every answer, whatever the problem and the method.

use perix_core::{Effort, Error, Method, Options, Partition, Solution, Solver, check};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::bound::tiny_sizes;
use crate::brute_force::optimum;
use crate::case::{Case, cases};
use crate::recount::{recount, value_and_bound};
use crate::seeded;

/// Short searches with every method.
fn options() -> impl Strategy<Value = Options> {
    let methods = select(vec![Method::Auto, Method::Stripes, Method::Ga]);
    let budgets = select(vec![
        (Effort::Fast, None),
        (Effort::Fast, Some(0)),
        (Effort::Fast, Some(5)),
        (Effort::Normal, Some(3)),
    ]);
    (methods, budgets, any::<u64>(), 2..12usize).prop_map(|(method, budget, seed, population)| {
        let mut options = Options::default();
        (options.method, options.seed, options.population) = (method, seed, population);
        (options.effort, options.generations) = budget;
        options
    })
}

fn sizes() -> impl Strategy<Value = (usize, usize)> {
    prop_oneof![6 => (1..28usize, 1..28usize), 1 => (1..4usize, 1..120usize), 1 => (1..120usize, 1..4usize)]
}

/// `None` only where the rules may leave no answer at all, or rule the method out.
fn solved(case: &Case, options: &Options, threads: usize) -> Option<Solution> {
    let weighted = case.weights.iter().flatten().any(|&weight| weight != 1);
    match Solver::new().threads(threads).solve(case.problem().unwrap(), options.clone()) {
        Ok(solution) => Some(solution),
        Err(Error::NoConnectedAnswer) if case.connected => None,
        Err(Error::NoBalancedAnswer) if weighted && !case.has_equal_shares() => None,
        Err(Error::Incompatible(..)) if options.method == Method::Ga && !case.can_be_tiled() => {
            None
        }
        Err(error) => panic!("{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn answers_keep_the_rules_and_match_a_recount(case in cases(sizes()), options in options()) {
        if let Some(Solution { partition, report, .. }) = solved(&case, &options, 1) {
            let figures = report.figures;
            prop_assert_eq!(&figures, &recount(&case, &partition.labels(), &figures));
            prop_assert!(figures.balanced, "{figures:?}");
            prop_assert!(figures.connected || !case.connected, "{figures:?}");
            prop_assert!(figures.edge_cut >= figures.cut_lower_bound, "{figures:?}");
            prop_assert!(figures.halo_cells >= figures.halo_lower_bound, "{figures:?}");
            let has_one_answer = figures.parts == 1 || (figures.parts == figures.cells && case.can_be_tiled());
            prop_assert!(figures.optimal || !has_one_answer);
        }
    }

    #[test]
    fn optimal_is_never_wrong(case in cases(tiny_sizes()), options in options()) {
        if let Some(Solution { report, .. }) = solved(&case, &options, 1) {
            let (figures, least) = (report.figures, optimum(&case));
            let (value, _) = value_and_bound(&figures);
            prop_assert!(least.is_some_and(|least| least <= value), "{figures:?}");
            prop_assert!(!figures.optimal || least == Some(value), "{figures:?}");
        }
    }

    #[test]
    fn any_labels_are_checked_like_a_recount(
        case in cases(sizes()),
        picks in vec(any::<Index>(), 1..200),
        run in 1..20usize,
    ) {
        let label = |cell: usize| picks[cell / run % picks.len()].index(case.parts()) as i32;
        let labels: Vec<_> =
            (0..).zip(&case.weights).map(|(cell, it)| it.map_or(-1, |_| label(cell))).collect();
        let problem = case.problem().unwrap();
        let partition = Partition::from_labels(problem.domain(), case.parts(), &labels).unwrap();
        let figures = check(&problem, &partition).unwrap();
        prop_assert_eq!(&figures, &recount(&case, &labels, &figures));
        prop_assert_eq!(partition.labels(), labels);
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn threads_do_not_change_the_answer(case in cases(sizes()), options in options()) {
        let answer = |threads| {
            solved(&case, &options, threads)
                .map(|it| (it.partition.labels(), it.report.generations, it.report.evaluations))
        };
        prop_assert_eq!(answer(1), answer(3));
    }
}
