//! How much work each effort buys, and how it is shared among the stages.

use crate::knob;
use crate::work::{MICROSECOND, MILLISECOND, SECOND};
use crate::{Effort, Problem};

/// Annealing takes about 70 bytes a cell, so no task anneals more cells than this.
pub(super) const MOST_ANNEALED_CELLS: u64 = 16_000_000;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The whole search of `auto`.
    pub total: u64,
    /// The search ends after so much work without a gain.
    pub patience: u64,
    /// The stripe stage of `auto`, and of `--method stripes`.
    pub stripes: u64,
    pub stripes_alone: u64,
    /// Annealing the first stripes.
    pub first_anneal: u64,
    /// What the genetic algorithm may take before it has shown its worth.
    pub genetic: u64,
    /// Annealing the whole domain from many starts.
    pub starts: u64,
    /// The fewest tasks in a generation of patches.
    pub least_tasks: usize,
    /// What a search may take beyond `total` while parts that must be connected are not.
    pub repair: u64,
    /// How many partitions are improved side by side at first.
    first_lineages: usize,
}

impl Budget {
    pub fn new(problem: &Problem, effort: Effort) -> Self {
        let domain = problem.domain();
        let cells = domain.cells() as u64;
        let is_plain = crate::stripes::is_plain(domain);
        let normal =
            (100 * MILLISECOND + 5 * MICROSECOND / 2 * cells).min(20 * SECOND + 100 * cells);
        let (total, least_tasks) = match effort {
            Effort::Fast if is_plain => (4 * MILLISECOND + 4 * cells, 2),
            Effort::Fast => (24 * MILLISECOND + 60 * cells, 2),
            Effort::Normal => (normal, 4),
            Effort::Best => {
                ((4 * SECOND + 2 * MILLISECOND * cells).min(36 * SECOND).max(4 * normal), 32)
            }
        };
        let total = (total as f64 * knob!(SCALE, 1.0) as f64) as u64;
        // On a plain rectangle stripes are hard to beat, and patches do it best.
        let (stripes, starts) = match effort {
            Effort::Fast if is_plain => (total, 0),
            Effort::Fast => (0, total / 2),
            _ if is_plain => (total / 4, total / 16),
            _ => (total / 24, (total as f32 * knob!(STARTS, 0.25)) as u64),
        };
        Self {
            total,
            patience: total / 2,
            stripes,
            stripes_alone: if effort == Effort::Fast { total } else { 4 * total },
            first_anneal: 5 * MILLISECOND
                + knob!(FIRST, 3000.0) as u64 * (cells * problem.parts() as u64).isqrt(),
            genetic: total / 64,
            starts,
            least_tasks,
            repair: 4 * normal + 2 * SECOND,
            first_lineages: match effort {
                Effort::Best => (knob!(LINEAGES, 512.0) as usize / problem.parts())
                    .min((total / (knob!(LINWORK, 20000.0) as u64 * cells)) as usize)
                    .clamp(1, 16),
                _ => 1,
            },
        }
    }

    /// How many partitions are still improved after so much work. The worse half drops out at
    /// even steps, until one is left for the last stretch.
    pub fn lineages(&self, spent: u64) -> usize {
        let halvings = u64::from(self.first_lineages.next_power_of_two().ilog2());
        let stretch = (self.total - self.starts) / (halvings + 1);
        self.first_lineages
            .div_ceil(1 << (spent.saturating_sub(self.starts) / stretch).min(halvings))
    }
}
