//! Plans a round of patches. Its tasks are all alike in length, so that no thread or worker waits
//! long for another.

use super::Planner;
use crate::base::{MICROSECOND, PER_RUN};
use crate::decompose::{Approach, Excerpt, Grouper, Patch, Recipe, shared_regions};
use crate::presets::memory::most_parts_in_a_patch;
use crate::presets::patches::*;
use crate::presets::planning::{LONGEST_GENERATION, MOST_TASKS};
use crate::search::bandit::Arm;
use crate::search::task::TaskKind;

impl Planner<'_> {
    pub(crate) fn patches(&mut self) -> Vec<TaskKind> {
        let count =
            self.budget.improved(self.epoch, self.state.spent).min(self.state.population.len());
        (0..count).flat_map(|individual| self.patches_of(individual, count)).collect()
    }

    fn patches_of(&mut self, individual: usize, among: usize) -> Vec<TaskKind> {
        let Self { problem, state, budget, epoch, .. } = *self;
        let (own, parts) = (&state.population[individual], problem.parts());
        let setup = budget.setup / parts as u64 + 2 * MICROSECOND;
        let most = most_parts_in_a_patch(problem.domain().cells(), parts, problem.dimensions());
        if most < parts.min(SIZES[0]) {
            return Vec::new();
        }
        let (mut grouper, mut recipes) = (Grouper::new(problem, own), Vec::new());
        let even = |tasks: usize| {
            let tasks = (among * tasks).clamp(1, MOST_TASKS);
            tasks.next_multiple_of(budget.width.max(FEWEST_TASKS)).div_ceil(among)
        };
        // A wide generation has small groups, whose seams only large patches mend.
        let long_work =
            (epoch.length / 100 * budget.preset.long_round_percent).min(LONGEST_GENERATION);
        if state.rounds < LONG_ROUNDS && budget.width > FEWEST_TASKS && !self.bisects() {
            let size = LONG_PATCH.min(parts.div_ceil(3).max(SIZES[0])).min(most);
            let count = even(parts / size / 2);
            let work = long_work / (count * among) as u64;
            let is_long = work >= SETUPS_PER_V_CYCLE * setup * size as u64;
            let approach = if is_long { Approach::VCycle } else { Approach::Polish };
            (0..count).for_each(|_| grouper.add(size, self.random));
            recipes = vec![(Recipe { approach, work, attempts: 1 }, None, None); count];
        } else {
            let count = even(grouper.seeds() / PARTS_PER_TASK);
            let least = (2 * setup * parts.min(8) as u64).max(TASK_WORK.0);
            let grown = (state.spent / (GROWTH * (count * among) as u64)).min(TASK_WORK.1);
            let serial = PER_RUN * own.partition.runs().len() as u64;
            let workers = if budget.width > FEWEST_TASKS { budget.width as u64 } else { 0 };
            let work = (grown.clamp(least, LONGEST_OVER_SHORTEST * least))
                .max(TASK_OVER_SERIAL * serial * workers / count as u64);
            let affordable = |attempts: u64| ((work / attempts * 2 / 3 / setup) as usize).min(most);

            if state.population.len() > 1 && !problem.rules().has_nodes() {
                let donor = individual + 1 + self.random.below(state.population.len() - 1);
                let donor = &state.population[donor % state.population.len()].partition;
                let regions =
                    shared_regions(&own.partition, &grouper.adjacency, donor, self.random);
                let regions = regions.into_iter().filter(|region| region.len() <= affordable(1));
                for region in regions.take(count * RECOMBINED_PERCENT / 100) {
                    let attempts = (affordable(4) / region.len()).max(1) as u64;
                    recipes.push((
                        Recipe { approach: Approach::Recombine, work, attempts },
                        Some(donor),
                        None,
                    ));
                    grouper.add_group(region);
                }
            }
            let is_plain = problem.is_plain_rectangle();
            let draw = state.bandit.sampler(|arm: Arm| {
                arm.suits(parts, is_plain)
                    && arm.least_size().min(parts) <= affordable(arm.attempts())
            });
            for _ in recipes.len()..count {
                let arm = draw(self.random);
                let size = arm.least_size() + self.random.below(arm.least_size());
                grouper
                    .add(size.min(affordable(arm.attempts())).max(arm.least_size()), self.random);
                let recipe = Recipe { approach: arm.approach(), work, attempts: arm.attempts() };
                recipes.push((recipe, None, Some(arm)));
            }
        }
        let task = |(patch, (recipe, donor, arm)): (Patch, (_, Option<_>, _))| {
            let donor = donor.map(|donor| patch.outline().labelled_as(donor).pack());
            TaskKind::Patch {
                excerpt: Excerpt::new(problem, patch),
                recipe,
                donor,
                individual,
                arm,
            }
        };
        grouper.into_patches().into_iter().zip(recipes).map(task).collect()
    }
}
