//! How much work each effort buys, and how it is shared among the stages.

use crate::base::{MICROSECOND, MILLISECOND, SECOND};
use crate::decompose::Approach;
use crate::presets::{self, GeneticBudget};
use crate::problem::Problem;
use crate::search::Effort;

/// Annealing takes about 80 bytes a cell, so no task anneals more cells than this.
pub(super) const MOST_ANNEALED_CELLS: u64 = 16_000_000;

/// In smaller parts every cell is on a border, and annealing the whole costs far more than it gains.
const SMALLEST_ANNEALED_PART: u64 = 6;

/// Past the budget, no generation of long anneals grows beyond this. A time limit loses the one
/// under way, and on a cluster other jobs wait for its tasks.
const LONGEST_GENERATION: u64 = 8 * SECOND;

/// From this many parts, `best` spends its long anneals on covers, which many workers can share.
/// With fewer, annealing the whole domain gives a lower cut.
const MANY_PARTS: usize = 768;

/// A generation of patches that tile the domain.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    pub approach: Approach,
    /// About the parts in its largest patch, unless the domain has room for many larger ones.
    pub patch_size: usize,
    /// Its share of the budget.
    percent: u64,
}

/// Crumbs are swept from this cover on. Earlier ones remove most of them unasked, and later ones
/// alone gain too little to pay for the rest.
const FIRST_SWEEP: u32 = 3;

/// Large patches come first, since they move load between basins. Small gains come last.
const COVERS: [Cover; 8] = {
    const fn cover(approach: Approach, patch_size: usize, percent: u64) -> Cover {
        Cover { approach, patch_size, percent }
    }
    [
        cover(Approach::Overhaul, 112, 6),
        cover(Approach::Overhaul, 112, 10),
        cover(Approach::Overhaul, 80, 14),
        cover(Approach::Overhaul, 80, 16),
        cover(Approach::Overhaul, 48, 16),
        cover(Approach::TouchUp, 16, 12),
        cover(Approach::TouchUp, 16, 13),
        cover(Approach::TouchUp, 16, 13),
    ]
};

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The whole search of `auto`.
    pub total: u64,
    /// The stripe stage of `auto`, and of `--method stripes`.
    pub stripes: u64,
    pub stripes_alone: u64,
    /// Whether the first stripes of `auto` are annealed.
    pub anneals_first: bool,
    /// Whether covers do that, in the generations that follow.
    pub starts_from_sketch: bool,
    /// Annealing the first stripes.
    pub first_anneal: u64,
    /// What the genetic algorithm may take before it has shown its worth.
    pub genetic: u64,
    pub genetic_alone: GeneticBudget,
    /// The proven least cut.
    pub least_cut: u64,
    /// The fewest tasks in a generation of patches.
    pub least_tasks: usize,
    /// What a search may take beyond `total` while parts that must be connected are not.
    pub repair: u64,
    /// Where there are any, they take the place of `long_anneals`.
    covers: &'static [Cover],
    /// The generations of long anneals that come before the patches. A short one goes first, so
    /// that a run that is stopped early has a good answer.
    long_anneals: [u64; 3],
    /// How many partitions are improved side by side at first.
    first_population: usize,
}

impl Budget {
    pub fn new(problem: &Problem, effort: Effort, least_cut: u64) -> Self {
        let (cells, parts) = (problem.domain().cells() as u64, problem.parts());
        let is_plain = problem.domain().is_plain();
        let span = problem.part_widths();
        let for_borders = (80 * MICROSECOND * span.saturating_sub(700)).min(200 * MILLISECOND);
        let normal = (70 * MILLISECOND + 1700 * cells + for_borders)
            .clamp(100 * MILLISECOND, 10 * SECOND + 100 * cells);
        let total = match effort {
            Effort::Fast if is_plain => 4 * MILLISECOND + 4 * cells,
            // With few parts one start may be unlucky, so a small grid gets several.
            Effort::Fast => {
                12 * MILLISECOND + 60 * cells + 400 * MILLISECOND / parts.max(16) as u64
            }
            Effort::Normal => normal,
            Effort::Best => (4 * SECOND + 2 * MILLISECOND * cells).min(25 * SECOND).max(4 * normal),
        };
        let has_tiny_parts = cells < SMALLEST_ANNEALED_PART * parts as u64;
        let has_covers =
            effort == Effort::Best && !is_plain && !has_tiny_parts && parts >= MANY_PARTS;
        let anneals_first = !is_plain && (16 * parts as u64..=MOST_ANNEALED_CELLS).contains(&cells);
        // On a plain rectangle stripes are hard to beat, and small patches do it best.
        let (stripes, long_anneals) = match effort {
            Effort::Fast if is_plain => (total, [0; 3]),
            Effort::Fast => (0, [total / 2, 0, 0]),
            _ if has_tiny_parts => (total / 4, [0; 3]),
            _ if is_plain => (total / 4, [total / 16, 0, 0]),
            Effort::Normal => (total / 24, [total / 2, 0, 0]),
            Effort::Best if has_covers => (total / 24, [0; 3]),
            Effort::Best => (total / 24, [total / 20, total * 3 / 10, 0]),
        };
        let population = (256 / parts as u64).min(total / (20 * MICROSECOND * cells)).clamp(1, 16);
        Self {
            total,
            stripes,
            stripes_alone: if effort == Effort::Fast { total } else { 4 * total },
            anneals_first,
            starts_from_sketch: has_covers && anneals_first && !problem.connected(),
            first_anneal: 5 * MILLISECOND + 3 * MICROSECOND * span,
            genetic: total / 64,
            genetic_alone: match effort {
                Effort::Fast => presets::GENETIC_FAST,
                Effort::Normal => presets::GENETIC_NORMAL,
                Effort::Best => presets::GENETIC_BEST,
            },
            least_cut,
            least_tasks: if effort == Effort::Best { 32 } else { 8 },
            repair: 4 * normal + 2 * SECOND,
            covers: if has_covers { &COVERS } else { &[] },
            long_anneals,
            first_population: if effort == Effort::Best { population as usize } else { 1 },
        }
    }

    /// The work of the next generation of long anneals, if one is due. Past the budget, one is due
    /// whenever the work done has doubled, and at last at even steps.
    pub fn long_anneal(&self, round: u32, spent: u64) -> Option<u64> {
        let work = if self.has_covers() {
            self.covers.get(round as usize).map(|cover| self.total / 100 * cover.percent)
        } else {
            self.long_anneals.get(round as usize).copied()
        };
        if let Some(work) = work {
            return Some(work.min(self.total.saturating_sub(spent)));
        }
        let later = |due: u64, _| due + due.min(2 * LONGEST_GENERATION);
        let due = (self.rounds()..round).fold(self.total + self.total / 4, later);
        (spent > due).then_some((spent / 2).min(LONGEST_GENERATION))
    }

    pub fn has_covers(&self) -> bool {
        !self.covers.is_empty()
    }

    /// The generations of long anneals within the budget.
    pub fn rounds(&self) -> u32 {
        (if self.has_covers() { self.covers.len() } else { self.long_anneals.len() }) as u32
    }

    /// The cover of a generation of long anneals. Past the budget, they come round again.
    pub fn cover(&self, round: u32) -> Option<Cover> {
        Some(self.covers[(round as usize).checked_rem(self.covers.len())?])
    }

    /// Whether crumbs are swept, once so many covers are done.
    pub fn sweeps(&self, round: u32) -> bool {
        self.has_covers() && round >= FIRST_SWEEP
    }

    /// How many partitions are still improved after so much work. The worse half drops out at
    /// even steps, until one is left for the last stretch.
    pub fn population(&self, spent: u64) -> usize {
        let before_patches: u64 = self.long_anneals.iter().sum();
        let halvings = u64::from(self.first_population.next_power_of_two().ilog2());
        let stretch = (self.total - before_patches) / (halvings + 1);
        self.first_population
            .div_ceil(1 << (spent.saturating_sub(before_patches) / stretch).min(halvings))
    }
}
