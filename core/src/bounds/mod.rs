//! Proven lower bounds on the perimeter, and the guarantees of stripe decomposition.
//! The proofs are in docs/bounds.md.

mod areas;
mod guarantee;
mod interior;
mod isoperimetry;
mod surface;
mod tiles;

pub use guarantee::Guarantee;
pub(crate) use isoperimetry::semi_perimeter;

use crate::grid::{Fold, Periodic, Shape};
use crate::partition::Partition;
use crate::problem::{Objective, Problem};

/// What is proven about every balanced partition of a problem.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    /// The domain's own perimeter.
    pub own_perimeter: u64,
    /// No balanced partition cuts fewer edges.
    pub edge_cut: u64,
    /// Nor does one send fewer halo cells. Every stencil reads the cells that share a side.
    pub halo: u64,
    pub guarantee: Option<Guarantee>,
}

impl Bound {
    /// The highest of the bounds that apply.
    pub(crate) fn of(problem: &Problem) -> Self {
        let domain = problem.domain();
        let shape = *domain.shape();
        let own_perimeter = domain.own_perimeter(shape);
        let has_edges = own_perimeter < shape.sides() * domain.cells() as u64;
        let (mut edge_cut, mut halo) = (0, 0);
        if problem.parts() > 1 && has_edges {
            if shape.dimensions() == 3 {
                edge_cut = surface::least_cut(problem);
            } else {
                edge_cut = least_flat_cut(problem, own_perimeter);
                halo = surface::least_halo(problem, own_perimeter);
            }
            // A halo cell has at most all its sides cut, and a cut edge has two ends.
            halo = halo.max(edge_cut.div_ceil(shape.dimensions().into()));
            // Counting pieces proves `parts - 1` at most, so the search for them is rarely needed.
            if edge_cut.min(halo / 2) < problem.parts() as u64 - 1 {
                let pairs = cut_to_split_pieces(problem);
                (edge_cut, halo) = (edge_cut.max(pairs), halo.max(2 * pairs));
            }
        }
        Self { own_perimeter, edge_cut, halo, guarantee: Guarantee::tightest(problem) }
    }

    /// No balanced partition has less of this.
    pub(crate) fn least(&self, objective: Objective) -> u64 {
        match objective {
            Objective::Cut => self.edge_cut,
            Objective::Halo => self.halo,
        }
    }

    pub(crate) fn perimeter(&self) -> u64 {
        self.perimeter_at(self.edge_cut)
    }

    /// The perimeter of a partition with this cut.
    pub(crate) fn perimeter_at(&self, edge_cut: u64) -> u64 {
        self.own_perimeter + 2 * edge_cut
    }
}

/// The edges across a fold are left out, which can only lower the cut.
fn least_flat_cut(problem: &Problem, own_perimeter: u64) -> u64 {
    let (domain, shape) = (problem.domain(), *problem.domain().shape());
    let periodic = Periodic::along(shape.periodic.x(), shape.periodic.y());
    let flat = Shape { is_volume: false, periodic, fold: Fold::None, ..shape };
    let by_areas = areas::least_cut(
        problem,
        if flat == shape { own_perimeter } else { domain.own_perimeter(flat) },
    );
    let knows_areas = domain.is_plain() && !problem.rules().has_slack;
    if knows_areas { by_areas } else { by_areas.max(interior::least_cut(problem)) }
}

/// A connected piece of the domain that holds cells of k parts has at least k - 1 cut edges.
fn cut_to_split_pieces(problem: &Problem) -> u64 {
    let (domain, parts) = (problem.domain(), problem.parts() as u64);
    if domain.is_full() {
        return parts - 1;
    }
    let whole = Partition::whole(domain);
    let (piece_of, pieces) = whole.domain_components();
    let mut loads = vec![0; pieces];
    for (run, piece) in whole.runs().iter().zip(piece_of) {
        loads[piece as usize] += run.load(domain);
    }
    let largest = largest_load(problem);
    let overfull: u64 = loads.iter().map(|load| load.saturating_sub(1) / largest).sum();
    overfull.max(parts.saturating_sub(pieces as u64))
}

/// The parts in groups of equal quota: one part of each group, and the size of the group.
fn part_groups(problem: &Problem) -> impl Iterator<Item = (usize, u64)> + Clone {
    let parts = problem.parts();
    let (groups, size) = if problem.has_equal_shares() { (1, parts as u64) } else { (parts, 1) };
    (0..groups).map(move |part| (part, size))
}

/// The most load that any part may have.
fn largest_load(problem: &Problem) -> u64 {
    part_groups(problem).map(|(part, _)| problem.quota(part).max).max().unwrap_or(1)
}

/// Whether all active cells weigh the same, so that a part's load fixes its area.
fn is_uniform(problem: &Problem) -> bool {
    let domain = problem.domain();
    domain.heaviest().checked_mul(domain.cells() as u64) == Some(domain.total_load())
}
