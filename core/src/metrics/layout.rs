//! The figures that rectangles and blocks change.

use super::Figures;
use crate::grid::power_of_ten;
use crate::partition::Partition;
use crate::problem::{Layout, Problem};

impl Figures {
    /// `self` was counted as if the shapes were free.
    pub(super) fn laid_out(mut self, problem: &Problem, partition: &Partition) -> Self {
        if !problem.has_layout() {
            return self;
        }
        let shaped = problem.shaped(partition).ok();
        let partition = shaped.as_deref().unwrap_or(partition);
        let keeps_layout = problem.check_layout(partition).is_ok();
        let has_cost = problem.inactive_cost() > 0.0 && !problem.domain().is_full();
        if has_cost {
            self.add_inactive_cells(problem, partition);
        }
        // The bounds are for active cells that are balanced, or within the tolerance. With none, a
        // rival may have any loads up to the largest, and only an exact share leaves it no choice.
        let rivals_are_bound = problem.imbalance() > 0.0 || self.imbalance_percent == 0.0;
        let is_proven = match problem.layout() {
            Layout::Free => self.halo_cells == 0,
            _ => self.optimal && rivals_are_bound && !has_cost,
        };
        Self {
            optimal: keeps_layout && is_proven,
            keeps_layout: Some(keeps_layout),
            guarantee: None,
            ..self
        }
    }

    fn add_inactive_cells(&mut self, problem: &Problem, partition: &Partition) {
        let loads = problem.loads_with_inactive(partition);
        let scale = power_of_ten(problem.domain().weight_decimals());
        self.min_load = loads.iter().copied().fold(f64::INFINITY, f64::min) / scale;
        self.max_load = loads.iter().copied().fold(0.0, f64::max) / scale;
        let pairs = || loads.iter().zip(problem.shares_of(&loads));
        self.imbalance_percent =
            pairs().map(|(load, fair)| 100.0 * (load - fair) / fair).fold(0.0, f64::max);
        let heaviest = problem.heaviest_with_inactive();
        let is_too_light =
            |(load, fair): (&f64, f64)| problem.imbalance() == 0.0 && fair - load >= heaviest;
        self.balanced = self.min_load > 0.0
            && !pairs().any(is_too_light)
            && problem.first_overloaded(&loads, heaviest).is_none();
    }
}
