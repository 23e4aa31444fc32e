//! Decides each generation's tasks. They follow from the problem, the options and the state alone,
//! and never from a limit on generations or time, so that any run is a prefix of a longer one.

mod groups;
mod patches;

use super::budget::{Budget, Epoch};
use super::state::State;
use super::task::{Source, TaskKind};
use crate::base::Random;
use crate::decompose::tasks_to_hold;
use crate::initial::stripes::{self, Variant};
use crate::presets::planning::WORTH_SENDING;
use crate::problem::Problem;
use crate::search::Method;

pub(super) struct Planner<'a> {
    pub problem: &'a Problem,
    pub method: Method,
    pub budget: Budget,
    pub epoch: Epoch,
    pub state: &'a State,
    pub random: &'a mut Random,
}

impl Planner<'_> {
    /// Stripes of the whole domain. One variant often settles a rectangle, so it goes first.
    pub(crate) fn stripes(&self, least_value: u64) -> Vec<TaskKind> {
        let (problem, domain, budget) = (self.problem, self.problem.domain(), self.budget);
        let is_alone = self.method == Method::Stripes;
        if !is_alone && tasks_to_hold(problem) > 1 {
            return Vec::new();
        }
        let work = if is_alone { budget.stripes_alone } else { budget.stripes };
        // A quick individual that one task builds has laid stripes of its own.
        let has_some = budget.epoch(0).individuals > 0 && problem.parts() <= budget.group_size;
        let is_needed = work > 0 || domain.is_plain() || !has_some || problem.rules().has_nodes();
        let (mut variants, (least, full)) = (Variant::all(problem), stripes::work_range(problem));
        // Many thin searches find more than a few full ones.
        variants
            .truncate((work / (least + full / 8).min(4 * least)).max(is_needed.into()) as usize);
        let tasks = if is_alone { 1 } else { budget.width / 8 + 1 }.max(variants.len());
        let allowance = work / tasks as u64;
        let (first, more) = variants.split_at(if domain.is_plain() { 1 } else { variants.len() });
        let these = [first, more].get(self.state.striped as usize).copied().unwrap_or_default();
        let task = |variants: &[Variant]| {
            let source =
                Source::Stripes { variants: variants.to_vec(), allowance, least: least_value };
            self.whole(source, !is_alone || problem.connected())
        };
        these
            .chunks(if stripes::need_large_tables(problem) { usize::MAX } else { 1 })
            .map(task)
            .collect()
    }

    /// The repair of the genetic algorithm's latest find, and its next generation if it `evolves`.
    pub(crate) fn genetic(&self, evolves: bool) -> Vec<TaskKind> {
        let challenge = self.state.challenger.clone().map(|it| self.whole(Source::Given(it), true));
        let evolution = self.state.evolution.iter().filter(|_| evolves);
        // Beside other tasks, short ones fill the generation's end.
        let least_work = if self.method == Method::Ga { WORTH_SENDING } else { 0 };
        let tasks = evolution.flat_map(|evolution| evolution.tasks(self.problem, least_work));
        challenge.into_iter().chain(tasks.map(TaskKind::Genetic)).collect()
    }

    fn whole(&self, source: Source, repairs: bool) -> TaskKind {
        TaskKind::Whole { source, repairs, to_beat: self.state.to_beat(self.budget.room()) }
    }
}
