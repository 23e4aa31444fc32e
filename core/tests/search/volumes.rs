//! Three dimensions.

use perix_core::{Domain, Effort, Method, Objective, Periodic, Problem};

use crate::{figures, solved, sphere_pack};

#[test]
fn cubes_are_proven_optimal_in_one_generation() {
    let problem = Problem::new(Domain::volume(64, 64, 64).unwrap(), 64).unwrap();
    let report = solved(problem, Method::Auto, Effort::Normal).report;
    let figures = report.figures;
    assert_eq!((figures.edge_cut, figures.optimal, report.generations), (9 * 64 * 64, true, 1));
    assert_eq!((figures.layers, figures.rows, figures.perimeter), (Some(64), 64, 64 * 6 * 16 * 16));
}

#[test]
fn cells_are_counted_past_32_bits() {
    // Long rows keep the runs few.
    let domain = Domain::volume(128, 128, 1 << 19).unwrap();
    let solution = solved(Problem::new(domain, 2).unwrap(), Method::Stripes, Effort::Fast);
    let figures = solution.report.figures;
    assert_eq!(
        (figures.cells, figures.max_load, figures.edge_cut),
        (1 << 33, 2f64.powi(32), 128 * 128)
    );
}

#[test]
fn pores_are_cut_at_their_throats() {
    for objective in [Objective::Cut, Objective::Halo] {
        let problem = Problem::new(sphere_pack(72), 24).unwrap().with_objective(objective);
        let slabs = solved(problem.clone(), Method::Stripes, Effort::Fast).report.figures;
        let found = figures(problem, Effort::Fast);
        assert!(found.halo_cells * 3 < slabs.halo_cells * 2, "{found:?} against {slabs:?}");
    }
}

#[test]
fn more_effort_cuts_fewer_pores_also_in_many_parts() {
    let problem = Problem::new(sphere_pack(112), 400).unwrap();
    let [fast, normal] =
        [Effort::Fast, Effort::Normal].map(|effort| figures(problem.clone(), effort).edge_cut);
    assert!(normal * 100 < fast * 99, "{normal} against {fast}");
}

/// Two chambers and a door, beside 4,096 closed pores that outnumber the nodes of any coarse level.
#[test]
fn closed_pores_do_not_hide_a_throat() {
    let is_open = |cell: usize| match [cell / (96 * 64), cell / 64 % 96, cell % 64] {
        at if at[1] >= 64 => at[1] > 64 && at.iter().all(|along| along % 2 == 1) && at[2] < 16,
        [z, y, x] => z + y / 8 != 35 && z + y / 8 != 36 || (x < 4 && (30..34).contains(&y)),
    };
    let mask = (0..64 * 96 * 64).map(is_open).collect();
    let domain = Domain::volume(64, 96, 64).unwrap().with_mask(mask).unwrap();
    let found = figures(Problem::new(domain, 2).unwrap(), Effort::Fast);
    assert!(found.domain_pieces > 4000 && found.edge_cut < 64 * 64 / 4, "{found:?}");
}

#[test]
fn parts_of_a_periodic_volume_can_be_kept_connected() {
    let problem = Problem::new(sphere_pack(48).with_periodic(Periodic::Xyz), 12).unwrap();
    assert!(figures(problem.with_connected(true), Effort::Fast).connected);
}
