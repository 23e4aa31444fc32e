//! The figures of a partition, counted cell by cell in the plainest way.

use std::collections::BTreeSet;

use perix_core::{Figures, Objective};

use crate::case::Case;

/// The lowest cell of each cell's connected piece.
fn pieces(cells: usize, edges: impl Iterator<Item = (usize, usize)> + Clone) -> Vec<usize> {
    let mut piece: Vec<_> = (0..cells).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (a, b) in edges.clone() {
            changed |= piece[a] != piece[b];
            let lowest = piece[a].min(piece[b]);
            (piece[a], piece[b]) = (lowest, lowest);
        }
    }
    piece
}

/// The pieces of all parts, those of the domain, and whether no part has two in one of the latter.
pub(crate) fn count_pieces(edges: &[(usize, usize)], labels: &[i32]) -> (usize, usize, bool) {
    let sea = pieces(labels.len(), edges.iter().copied());
    let piece =
        pieces(labels.len(), edges.iter().copied().filter(|&(a, b)| labels[a] == labels[b]));
    let active = (0..labels.len()).filter(|&cell| labels[cell] >= 0);
    let pieces = active.clone().filter(|&cell| piece[cell] == cell).count();
    let seas = active.clone().filter(|&cell| sea[cell] == cell).count();
    let homes: BTreeSet<_> = active.map(|cell| (labels[cell], sea[cell])).collect();
    (pieces, seas, homes.len() == pieces)
}

/// Each part with each cell of another that it reads.
pub(crate) fn halos(readings: &[(usize, usize)], labels: &[i32]) -> BTreeSet<(usize, usize)> {
    let foreign = readings.iter().filter(|&&(reader, cell)| labels[reader] != labels[cell]);
    foreign.map(|&(reader, cell)| (labels[reader] as usize, cell)).collect()
}

/// The objective, and its lower bound.
pub(crate) fn value_and_bound(figures: &Figures) -> (u64, u64) {
    match figures.objective {
        Objective::Halo => (figures.halo_cells, figures.halo_lower_bound),
        _ => (figures.edge_cut, figures.cut_lower_bound),
    }
}

/// Every figure of these labels. The bound and the guarantee are taken from `claimed`.
pub(crate) fn recount(case: &Case, labels: &[i32], claimed: &Figures) -> Figures {
    let (edges, parts) = (case.edges(), case.parts());
    let mut loads = vec![0; parts];
    for (&label, weight) in labels.iter().zip(&case.weights) {
        match weight {
            Some(weight) => loads[usize::try_from(label).unwrap()] += weight,
            None => assert_eq!(label, -1, "the label of an inactive cell"),
        }
    }
    let mut cuts = vec![0; parts];
    for &(a, b) in edges.iter().filter(|&&(a, b)| labels[a] != labels[b]) {
        cuts[labels[a] as usize] += 1;
        cuts[labels[b] as usize] += 1;
    }
    let halos = halos(&case.readings(), labels);
    let (mut received, mut neighbours) = (vec![0; parts], vec![BTreeSet::new(); parts]);
    for &(part, cell) in &halos {
        received[part] += 1;
        neighbours[part].insert(labels[cell]);
    }

    let mut figures = Figures::default();
    (figures.layers, figures.objective) = (case.layers, case.objective);
    (figures.rows, figures.cols, figures.parts) =
        (case.rows / case.layers.unwrap_or(1), case.cols, parts);
    figures.cells = case.active().len();
    let own_perimeter = (case.layers.map_or(4, |_| 6) * figures.cells - 2 * edges.len()) as u64;
    figures.edge_cut = cuts.iter().sum::<u64>() / 2;
    figures.perimeter = own_perimeter + 2 * figures.edge_cut;
    figures.cut_lower_bound = claimed.cut_lower_bound;
    figures.lower_bound = own_perimeter + 2 * claimed.cut_lower_bound;
    figures.gap_percent = 100.0 * (figures.perimeter as f64 - figures.lower_bound as f64)
        / figures.lower_bound.max(1) as f64;
    figures.guarantee = claimed.guarantee;
    figures.balanced =
        loads.iter().zip(case.allowed_loads()).all(|(load, (min, max))| (min..=max).contains(load));
    figures.min_load = *loads.iter().min().unwrap() as f64;
    figures.max_load = *loads.iter().max().unwrap() as f64;
    (figures.pieces, figures.domain_pieces, figures.connected) = count_pieces(&edges, labels);
    (figures.halo_cells, figures.halo_lower_bound) = (halos.len() as u64, claimed.halo_lower_bound);
    let (value, bound) = value_and_bound(&figures);
    figures.optimal = figures.balanced && value == bound && (figures.connected || !case.connected);
    figures.max_part_halo = *received.iter().max().unwrap();
    figures.messages = neighbours.iter().map(|others| others.len() as u64).sum();
    let (total, sum) = (loads.iter().sum::<u64>() as f64, case.shares.iter().sum::<u64>() as f64);
    let over = loads
        .iter()
        .zip(&case.shares)
        .map(|(&load, &share)| load as f64 * sum / (total * share as f64));
    let percent = 100.0 * (over.fold(1.0, f64::max) - 1.0);
    let is_close = (claimed.imbalance_percent - percent).abs() < 1e-9;
    figures.imbalance_percent = if is_close { claimed.imbalance_percent } else { percent };
    figures.node_halo_cells = case.per_node.map(|size| {
        halos.iter().filter(|&&(part, cell)| part / size != labels[cell] as usize / size).count()
            as u64
    });
    figures.max_part_cut = *cuts.iter().max().unwrap();
    figures.max_neighbours = neighbours.iter().map(BTreeSet::len).max().unwrap();
    figures
}
