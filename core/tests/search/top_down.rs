//! Groups, nodes and bands.

use std::sync::Arc;

use perix_core::{Cancel, Domain, Effort, Method, Problem, Search, check};

use crate::{figures, ocean, options, solved};

/// METIS sends 923 cells between the eight nodes.
#[test]
fn near_numbers_share_a_node_and_asking_for_it_sends_less_still() {
    let plain = Problem::new(ocean(), 256).unwrap();
    let with_nodes = plain.clone().with_per_node(32).unwrap();
    let unasked =
        check(&with_nodes, &solved(plain, Method::Auto, Effort::Normal).partition).unwrap();
    let asked = figures(with_nodes, Effort::Normal);
    assert!(unasked.node_halo_cells < Some(923 * 5 / 4), "{unasked:?}");
    assert!(asked.node_halo_cells < Some(923 * 9 / 10), "{asked:?}");
    assert!(asked.edge_cut * 100 <= unasked.edge_cut * 102, "{asked:?}");
}

#[test]
fn groups_and_patches_run_without_the_problem() {
    let problem = Arc::new(Problem::new(ocean(), 800).unwrap());
    let mut search = Search::new(problem.clone(), options(Method::Auto, Effort::Normal)).unwrap();
    let (cancel, mut widest) = (Cancel::new(), 0);
    for _ in 0..3 {
        let tasks = search.tasks();
        let outcomes: Vec<_> =
            tasks.iter().map(|task| task.run(&problem, &cancel).unwrap()).collect();
        for (task, outcome) in tasks.iter().zip(&outcomes) {
            assert_eq!(
                task.run_alone(&cancel).as_ref(),
                (!task.needs_problem()).then_some(outcome)
            );
        }
        widest = widest.max(tasks.iter().filter(|task| !task.needs_problem()).count());
        search.try_absorb(outcomes).unwrap();
    }
    assert!(widest >= 24, "{widest}");
}

/// Three chambers of over half a million cells each, joined by two narrow doors.
#[test]
fn huge_parts_meet_in_the_doors_though_only_a_band_is_annealed() {
    let (rows, cols) = (750, 3 * 751 - 1);
    let is_open = |cell: usize| {
        let (row, col) = (cell / cols, cell % cols);
        col % 751 != 750 || (row + col / 751 * 400) % 750 < 9
    };
    let domain = Domain::from_mask(rows, cols, (0..rows * cols).map(is_open).collect()).unwrap();
    let found = figures(Problem::new(domain, 3).unwrap().with_connected(true), Effort::Fast);
    assert!(found.connected && found.edge_cut <= 2 * (9 + 2), "{found:?}");
}
