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
fn parts_of_a_periodic_volume_can_be_kept_connected() {
    let problem = Problem::new(sphere_pack(48).with_periodic(Periodic::Xyz), 12).unwrap();
    assert!(figures(problem.with_connected(true), Effort::Fast).connected);
}
