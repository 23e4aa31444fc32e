//! Proven lower bounds on the perimeter, and the guarantees of stripe decomposition.

use crate::Problem;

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
    pub fn perimeter(&self) -> u64 {
        self.perimeter_at(self.edge_cut)
    }

    /// The perimeter of a partition with this cut.
    pub fn perimeter_at(&self, edge_cut: u64) -> u64 {
        self.own_perimeter + 2 * edge_cut
    }
}

/// A theorem of Christou and Meyer whose conditions the problem meets.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The theorem's number, 2 to 6.
    pub theorem: u32,
    /// Stripe decomposition comes closer than this to the lower bound.
    pub gap_percent: f64,
}

pub(crate) fn prove(problem: &Problem) -> Bound {
    Bound { own_perimeter: problem.domain().own_perimeter(), edge_cut: 0, guarantee: None }
}
