//! Which stages run in the next generation, and when the search ends.
//!
//! Stripes come first. Then each epoch builds individuals top down, a level in each generation, and
//! improves them in rounds of patches. The genetic algorithm runs beside all of these.

use super::plan::Planner;
use super::task::TaskKind;
use super::{Method, Search, Task};
use crate::base::Random;
use crate::decompose::{first_split, tasks_to_hold};
use crate::initial::genetic::{self, Evolution};
use crate::presets::genetic::SHARE;

/// The lane of a generation's random numbers that plans it and seeds its tasks.
const PLANNING: u64 = u64::MAX;

impl Search {
    pub(super) fn plan(&mut self) {
        let mut random = Random::derived(self.options.seed, self.state.generation, PLANNING);
        let kinds = if self.is_over() { Vec::new() } else { self.next_tasks(&mut random) };
        self.tasks = kinds.into_iter().map(|kind| Task { seed: random.bits(), kind }).collect();
    }

    fn next_tasks(&mut self, random: &mut Random) -> Vec<TaskKind> {
        if let Some(tasks) = self.rectangle_tasks() {
            return tasks;
        }
        let (method, is_first) = (self.options.method, self.state.striped == 0);
        let evolves = self.starts_or_keeps_evolving();
        let refines = match method {
            Method::Auto => !is_first || !self.problem.domain().is_plain(),
            // The other methods go on only to mend an answer that breaks a rule.
            _ => !is_first && (self.state.answer().is_none() || !self.state.splits.is_empty()),
        };
        if refines {
            self.begin_due_epoch();
        }
        let Self { problem, budget, state, .. } = &*self;
        let epoch = budget.epoch(state.epochs.saturating_sub(1));
        let mut planner = Planner { problem, method, budget: *budget, epoch, state, random };
        let mut tasks = planner.groups();
        if method != Method::Ga {
            tasks.extend(planner.stripes(self.bound.least(self.problem.objective())));
        }
        if tasks.is_empty() && refines && self.can_afford(0) {
            let patches = planner.patches();
            let work =
                |task: &_| if let TaskKind::Patch { recipe, .. } = task { recipe.work } else { 0 };
            tasks = if self.can_afford(patches.iter().map(work).sum()) { patches } else { tasks };
        }
        if !tasks.is_empty() || method == Method::Ga {
            tasks.extend(planner.genetic(evolves));
        }
        tasks
    }

    /// Starts new individuals, if the last ones are built and the next epoch is due.
    fn begin_due_epoch(&mut self) {
        while self.state.splits.is_empty() && self.problem.parts() > 1 {
            let (state, epoch) = (&self.state, self.budget.epoch(self.state.epochs));
            if state.spent < epoch.start || (state.epochs > 1 && !self.can_afford(0)) {
                return;
            }
            let left = (epoch.start + epoch.length).saturating_sub(state.spent);
            let is_worthwhile = state.epochs == 0
                || self.problem.is_plain_rectangle()
                || (epoch.work <= left && epoch.work >= 2 * self.budget.setup);
            let is_faulty = state.best().is_some_and(|it| it.score.extras > 0 || it.score.split);
            let count = if is_worthwhile { epoch.individuals } else { 0 }.max(is_faulty.into());
            let start = |_| first_split(&self.problem, tasks_to_hold(&self.problem));
            self.state.splits = (0..count).map(start).collect();
            (self.state.epochs, self.state.rounds) = (self.state.epochs + 1, 0);
        }
    }

    /// Whether the genetic algorithm runs in this generation.
    fn starts_or_keeps_evolving(&mut self) -> bool {
        let (problem, options, is_limited) = (&*self.problem, &self.options, self.has_limit());
        let (state, allowed) = (&mut self.state, self.budget.total / SHARE);
        if options.method == Method::Ga {
            let done = |it: &Evolution| it.fraction_done(problem, self.budget.preset.genetic);
            return is_limited || state.evolution.as_ref().is_some_and(|it| done(it) < 1.0);
        }
        let work = genetic::work_per_evaluation(problem).saturating_mul(options.population as u64);
        if options.method != Method::Auto
            || problem.beyond_tiling().is_some()
            || state.striped == 0
            || work > (allowed + state.spent / SHARE).saturating_sub(state.spent_on_genetic)
        {
            return false;
        }
        // It takes a few generations to find anything.
        if state.evolution.is_none() && work <= allowed / 2 {
            state.evolution = Evolution::new(problem, options.population, options.seed).ok();
        }
        true
    }

    /// Whether a limit on generations or time replaces the effort's own budget.
    pub(super) fn has_limit(&self) -> bool {
        self.options.generations.is_some() || self.options.time_limit.is_some()
    }

    fn is_over(&self) -> bool {
        let is_optimal = self
            .state
            .answer()
            .is_some_and(|it| it.score.cost <= self.bound.least(self.problem.objective()));
        is_optimal || self.options.generations.is_some_and(|last| self.state.generation >= last)
    }

    /// Whether the effort's budget has room for so much more work.
    fn can_afford(&self, work: u64) -> bool {
        let (state, budget) = (&self.state, self.budget);
        if self.has_limit() {
            true
        } else if state.answer().is_none() {
            state.spent < budget.total + budget.repair
        } else {
            state.spent + work <= budget.total
                && state.spent - state.spent_at_gain < budget.total / 2
        }
    }
}
