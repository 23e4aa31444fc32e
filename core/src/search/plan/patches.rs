//! Plans the patch tasks. Those of one generation are all alike in length, so that no thread or
//! worker waits long for another.

use super::Planner;
use crate::base::{MICROSECOND, MILLISECOND};
use crate::decompose::{Grouper, Recipe};
use crate::multilevel::SETUP_PER_CELL;
use crate::search::bandit::Arm;
use crate::search::budget::MOST_ANNEALED_CELLS;
use crate::search::task::TaskKind;

pub(super) const MOST_TASKS: usize = 1024;
/// A generation has a task for so many parts, which about covers the domain.
const PARTS_PER_TASK: usize = 11;

impl Planner<'_> {
    fn setup_per_part(&self) -> u64 {
        SETUP_PER_CELL * self.cells() / self.problem.parts() as u64 + 2 * MICROSECOND
    }

    /// The most parts in a patch that memory allows.
    pub(super) fn most_parts(&self) -> usize {
        (MOST_ANNEALED_CELLS * self.problem.parts() as u64 / self.cells()) as usize
    }

    /// Rounds a number of tasks to one that shares out evenly.
    fn even(&self, tasks: usize) -> usize {
        tasks.clamp(1, MOST_TASKS).next_multiple_of(self.budget.least_tasks)
    }

    pub(super) fn patches(&mut self, individual: usize) -> Vec<TaskKind> {
        let (best, population) = (&self.state.population[individual], self.state.population.len());
        let (parts, setup_per_part, most_parts) =
            (self.problem.parts(), self.setup_per_part(), self.most_parts());
        if most_parts < parts.min(3) && best.score.extras == 0 {
            return Vec::new();
        }
        let mut grouper = Grouper::new(self.problem, best);
        let count = self.even(population * grouper.seeds() / PARTS_PER_TASK).div_ceil(population);
        // Tasks grow with the work done, as easy gains run out. Beyond a point, many patches find
        // more than long work on each.
        let least = (2 * setup_per_part * parts.min(8) as u64).max(200 * MICROSECOND);
        let grown = self.state.spent / (32 * (count * population) as u64);
        let work = grown.min(100 * MILLISECOND).clamp(least, 12 * least);

        let affordable =
            |arm: Arm| ((work / arm.attempts() * 2 / 3 / setup_per_part) as usize).min(most_parts);
        let is_allowed = |arm: Arm| {
            arm.least_size() < 2 * parts.max(2) && arm.least_size().min(parts) <= affordable(arm)
        };
        let draw = self.state.bandit.sampler(is_allowed);
        let arms: Vec<Arm> = (0..count).map(|_| draw(self.random)).collect();
        for &arm in &arms {
            let size = arm.least_size() + self.random.below(arm.least_size());
            grouper.add(size.min(affordable(arm)).max(arm.least_size()), self.random);
        }
        let job = |(patch, arm): (_, Arm)| {
            let recipe = Recipe { approach: arm.approach(), work, attempts: arm.attempts() };
            TaskKind::Patch { patch, recipe, individual, arm: Some(arm) }
        };
        grouper.into_patches().into_iter().zip(arms).map(job).collect()
    }
}
