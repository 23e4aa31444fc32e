//! The halo objective, stencils and folds.

use perix_core::{
    Domain, Effort, Error, Fold, Method, Objective, Periodic, Problem, Stencil, solve,
};

use crate::{figures, ocean, options};

fn for_halo(domain: Domain, parts: usize) -> Problem {
    Problem::new(domain, parts).unwrap().with_objective(Objective::Halo)
}

#[test]
fn the_ocean_sends_less_than_with_the_volume_objective_of_metis() {
    for (parts, metis) in [(16, 1336), (64, 3696), (256, 8739)] {
        let sent = figures(for_halo(ocean(), parts), Effort::Fast).halo_cells;
        assert!(sent < metis, "{parts} parts: {sent}");
    }
}

#[test]
fn each_stencil_gets_the_shapes_that_suit_it() {
    let sent = |stencil, width, objective| {
        let problem = for_halo(ocean(), 64).with_objective(objective).with_stencil(stencil);
        figures(problem.with_halo_width(width).unwrap(), Effort::Fast).halo_cells
    };
    assert!(
        sent(Stencil::Star, 2, Objective::Halo) * 100 < sent(Stencil::Star, 2, Objective::Cut) * 92
    );
    // METIS's volume objective on the stencil's own graph; diamonds would send more.
    assert!(sent(Stencil::Box, 1, Objective::Halo) < 5189);
}

/// Two ponds at the two ends of the last row are one across the fold, and a third lies apart.
#[test]
fn the_search_sees_a_fold() {
    let is_wet = |cell: usize| match (cell / 30, cell % 30) {
        (6.., 0..5 | 25..) => true,
        (row, col) => row < 4 && (5..15).contains(&col),
    };
    let ponds = Domain::from_mask(10, 30, (0..300).map(is_wet).collect()).unwrap();
    let found = figures(for_halo(ponds.with_fold(Fold::Last), 2), Effort::Fast);
    assert_eq!((found.domain_pieces, found.halo_cells, found.optimal), (2, 0, true));
}

#[test]
fn what_makes_no_sense_is_refused_by_name() {
    let grid = || Domain::rectangle(3, 40).unwrap();
    let folded = || grid().with_fold(Fold::Last);
    let tiled = |problem| solve(problem, options(Method::Ga, Effort::Fast)).err();
    let refusals: [(Option<Error>, &str); 8] = [
        (
            Problem::new(folded().with_periodic(Periodic::Xy), 2).err(),
            "a fold cannot be combined with a periodic y",
        ),
        (Problem::new(grid().with_periodic(Periodic::Z), 2).err(), "periodic z"),
        (for_halo(folded(), 2).with_halo_width(4).err(), "wider than the grid"),
        (for_halo(grid(), 2).with_halo_width(9).err(), "use 1 to 8"),
        (for_halo(grid(), 2).with_imbalance(f64::NAN).err(), "imbalance of NaN"),
        (tiled(for_halo(grid(), 2)), "the objective halo"),
        (tiled(Problem::new(folded(), 2).unwrap()), "a fold"),
        (tiled(Problem::new(grid().with_layers(3).unwrap(), 2).unwrap()), "a volume"),
    ];
    for (error, words) in refusals {
        assert!(
            error.as_ref().is_some_and(|it| it.is_bad_input() && it.to_string().contains(words)),
            "{error:?}"
        );
    }
}
