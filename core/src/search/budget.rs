//! How much work a search has, and how it is shared out.

use crate::multilevel::setup_work;
use crate::presets::effort::{self, Preset};
use crate::presets::memory::most_parts_in_a_task;
use crate::presets::planning::*;
use crate::problem::Problem;
use crate::search::Effort;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub preset: &'static Preset,
    /// The whole search of `auto`.
    pub total: u64,
    /// The stripes of `auto`, and of `--method stripes`.
    pub stripes: u64,
    pub stripes_alone: u64,
    /// What a search may take beyond `total` while parts that must be connected are not.
    pub repair: u64,
    /// The shortest anneal of the whole domain.
    pub setup: u64,
    /// The tasks in a generation.
    pub width: usize,
    /// The tasks that build individuals at once, racing on a group if there are too few.
    pub starts: usize,
    /// The most parts that one task solves from nothing.
    pub group_size: usize,
    parts: usize,
    quick: u64,
    top_down_percent: u64,
}

/// A stretch of the search, in which new individuals are built top down, and then all improved.
#[derive(Clone, Copy)]
pub(super) struct Epoch {
    /// What has been spent when it begins.
    pub start: u64,
    pub length: u64,
    /// The new individuals, and the work of building them all.
    pub individuals: usize,
    pub work: u64,
}

impl Budget {
    pub(crate) fn new(problem: &Problem, effort: Effort) -> Self {
        let (cells, parts) = (problem.domain().cells() as u64, problem.parts());
        // Nodes want compact groups, which stripes of the whole domain do not give.
        let has_nodes = problem.rules().has_nodes();
        let is_plain = problem.is_plain_rectangle() && !has_nodes;
        let has_tiny_parts = cells < SMALLEST_ANNEALED_PART * parts as u64 && !has_nodes;
        let dimensions = problem.dimensions();
        let (mut fast, mut normal) =
            (effort::fast(cells, parts as u64), effort::normal(cells, problem.part_widths()));
        if let Some(kind) =
            (2 * (dimensions as usize - 2) + problem.rules().surrogate() as usize).checked_sub(1)
        {
            fast = fast.max(effort::PER_CELL[kind][0] * cells);
            normal = normal.max(effort::PER_CELL[kind][1] * cells);
        }
        let (preset, total) = match effort {
            Effort::Fast if is_plain => (&effort::FAST, effort::fast_on_rectangle(cells)),
            Effort::Fast => (&effort::FAST, fast),
            Effort::Normal => (&effort::NORMAL, normal),
            Effort::Best => (&effort::BEST, effort::best(cells, normal)),
        };
        // In a volume patches mend little, and a border between groups misses the throats. So it
        // gets a few long anneals of as many parts as a task can hold.
        let anneals_long = dimensions == 3 && !is_plain;
        let (stripes, top_down_percent) = match effort {
            Effort::Fast if is_plain => (total, 0),
            Effort::Fast => (0, preset.top_down_percent),
            _ if has_tiny_parts => (total / STRIPES_WHERE_THEY_LEAD, 0),
            _ if is_plain => (total / STRIPES_WHERE_THEY_LEAD, TOP_DOWN_PERCENT_ON_RECTANGLE),
            _ if anneals_long => (total / STRIPES_ELSEWHERE, TOP_DOWN_PERCENT_IN_VOLUME),
            _ => (total / STRIPES_ELSEWHERE, preset.top_down_percent),
        };
        let has_many_parts = parts >= preset.many_parts;
        let width = preset.widths[usize::from(has_many_parts)];
        let starts = if anneals_long {
            let affordable = total / 100 * top_down_percent / (WORK_PER_CELL_OF_VOLUME * cells);
            (affordable as usize).clamp(2, width) & !1
        } else {
            width
        };
        // Bisecting a rectangle takes no graph, and groups would only cramp its stripes.
        let group_size = if is_plain || anneals_long || effort == Effort::Fast {
            parts
        } else if has_many_parts {
            parts.div_ceil(width).min(LARGEST_OF_MANY_GROUPS).max(preset.smallest_group)
        } else {
            let per_task = total / 100 * preset.top_down_percent / width as u64;
            let wanted = (cells * WORK_PER_CELL_OF_GROUP).div_ceil(per_task) as usize;
            let groups = wanted.min(width).min(parts / SMALLEST_OF_FEW_GROUPS);
            parts.div_ceil(groups.max(parts.div_ceil(LARGEST_RACED_GROUP)))
        };
        let setup = setup_work(cells, parts as u64, dimensions);
        let is_quick = !is_plain && effort != Effort::Normal;
        let is_quick = is_quick && (has_nodes || cells >= SMALLEST_QUICK_PART * parts as u64);
        Self {
            preset,
            total,
            stripes,
            stripes_alone: if effort == Effort::Fast { total } else { 4 * total },
            repair: effort::repair(normal),
            setup,
            width,
            starts,
            group_size: (group_size.max(parts.div_ceil(MOST_TASKS))).min(most_parts_in_a_task(
                cells as usize,
                parts,
                dimensions,
            )),
            parts,
            quick: if is_quick { setup + effort::quick(problem.part_widths()) } else { 0 },
            top_down_percent,
        }
    }

    /// The first epoch is a quick one, so that a run that is stopped early has a good answer. The
    /// second has the budget. The others double the work done, and at last come at even steps.
    pub(crate) fn epoch(&self, index: u32) -> Epoch {
        if index == 0 {
            let individuals = usize::from(self.quick > 0);
            return Epoch { start: 0, length: 0, individuals, work: self.quick };
        }
        let next = |(start, length): (u64, u64), _| {
            let start = if start == 0 { length + length / 4 } else { start + length };
            (start, start.min(LONGEST_EPOCH.max(self.total)))
        };
        let (start, length) = (1..index).fold((0, self.total), next);
        let work = match length / 100 * self.top_down_percent {
            work if index == 1 => work,
            _ if self.parts > MOST_PARTS_RESTARTED && length < 2 * self.total => 0,
            work => work.min(LONGEST_GENERATION.max(2 * self.setup)),
        };
        let most = if self.preset.population > 1 { self.starts } else { 1 };
        let individuals = (INDIVIDUALS_TIMES_PARTS / self.parts).clamp(1, most);
        Epoch { start, length, individuals: if work > 0 { individuals } else { 0 }, work }
    }

    /// The most individuals that are kept.
    pub(crate) fn room(&self) -> usize {
        (INDIVIDUALS_TIMES_PARTS / self.parts).clamp(1, self.preset.population)
    }

    /// How many individuals are still improved: successive halving (Karnin, Koren and Somekh,
    /// 2013), until one is left for the last stretch.
    pub(crate) fn improved(&self, epoch: Epoch, spent: u64) -> usize {
        let first = (IMPROVED_TIMES_PARTS / self.parts).clamp(1, self.preset.population);
        let halvings = u64::from(first.next_power_of_two().ilog2());
        let stretch = epoch.length.saturating_sub(epoch.work) / (halvings + 1) + 1;
        first
            .div_ceil(1 << (spent.saturating_sub(epoch.start + epoch.work) / stretch).min(halvings))
    }
}
