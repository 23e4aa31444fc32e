//! Theorems 2 to 6 of Christou and Meyer: how close stripe decomposition comes to the bound.

use super::isoperimetry::semi_perimeter;
use crate::problem::{Objective, Problem};

/// A theorem of Christou and Meyer whose conditions the problem meets.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The theorem's number, 2 to 6.
    pub theorem: u32,
    /// Stripe decomposition comes closer than this to the lower bound.
    pub gap_percent: f64,
}

impl Guarantee {
    /// The smallest gap that a theorem promises, with the grid turned either way.
    pub(super) fn tightest(problem: &Problem) -> Option<Self> {
        let domain = problem.domain();
        // The theorems' partitions may have parts in several pieces.
        let as_in_the_paper = domain.is_plain()
            && domain.shape().unjoined() == *domain.shape()
            && !domain.is_volume()
            && !problem.rules().has_slack
            && problem.objective() == Objective::Cut
            && problem.has_equal_shares()
            && !problem.connected();
        let (long, short) = (domain.rows().max(domain.cols()), domain.rows().min(domain.cols()));
        let (cells, parts) = (domain.cells(), problem.parts());
        if !as_in_the_paper || parts < short {
            return None;
        }
        let divides = cells % parts == 0;
        let (area, width) = ((cells / parts) as f64, short as f64);
        let semi = semi_perimeter((cells / parts) as u64) as f64;
        let (theorem, gap) = if parts == long {
            // Always below Theorem 3's gap, which applies too.
            (2, 1.0 / semi)
        } else if parts > long {
            (if divides { 3 } else { 4 }, 1.0 / area.sqrt() + 1.0 / area)
        } else {
            (if divides { 5 } else { 6 }, 1.0 / semi + 1.0 / width + area / (width * semi))
        };
        let for_spare_cells = if divides { 0.0 } else { 1.0 / (area + 1.0).sqrt() };
        Some(Self { theorem, gap_percent: 100.0 * (gap + for_spare_cells) })
    }
}
