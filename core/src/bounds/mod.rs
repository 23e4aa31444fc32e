//! Proven lower bounds on the perimeter, and the guarantees of stripe decomposition.
//! The proofs are in docs/bounds.md.

mod areas;
mod guarantee;
mod interior;
mod isoperimetry;
mod tiles;

pub use guarantee::Guarantee;
pub(crate) use isoperimetry::semi_perimeter;

use crate::partition::Partition;
use crate::problem::Problem;

/// What is proven about every balanced partition of a problem.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    /// The domain's own perimeter.
    pub own_perimeter: u64,
    /// No balanced partition cuts fewer edges.
    pub edge_cut: u64,
    pub guarantee: Option<Guarantee>,
}

impl Bound {
    /// The highest of the bounds that apply.
    pub fn of(problem: &Problem) -> Self {
        let domain = problem.domain();
        let own_perimeter = domain.own_perimeter();
        let has_edges = own_perimeter < 4 * domain.cells() as u64;
        let mut edge_cut = 0;
        if problem.parts() > 1 && has_edges {
            edge_cut = areas::least_cut(problem, own_perimeter);
            if domain.mask().is_some() || domain.weights().is_some() {
                edge_cut = edge_cut.max(interior::least_cut(problem));
            }
            // Counting pieces proves `parts - 1` at most, so the search for them is rarely needed.
            if edge_cut < problem.parts() as u64 - 1 {
                edge_cut = edge_cut.max(cut_to_split_pieces(problem));
            }
        }
        Self { own_perimeter, edge_cut, guarantee: Guarantee::tightest(problem) }
    }

    pub fn perimeter(&self) -> u64 {
        self.perimeter_at(self.edge_cut)
    }

    /// The perimeter of a partition with this cut.
    pub fn perimeter_at(&self, edge_cut: u64) -> u64 {
        self.own_perimeter + 2 * edge_cut
    }
}

/// A connected piece of the domain that holds cells of k parts has at least k - 1 cut edges.
fn cut_to_split_pieces(problem: &Problem) -> u64 {
    let (domain, parts) = (problem.domain(), problem.parts() as u64);
    if domain.mask().is_none() {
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
