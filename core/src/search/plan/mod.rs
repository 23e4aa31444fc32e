//! Decides each generation's tasks. They follow from the problem, the options and the state alone,
//! and never from a limit on generations or time, so that any run is a prefix of a longer one.

mod covers;
mod patches;
mod wholes;

use super::budget::Budget;
use super::state::{Stage, State};
use super::task::TaskKind;
use super::whole::{Attempt, Finish};
use crate::base::{MILLISECOND, Random};
use crate::multilevel::SETUP_PER_CELL;
use crate::problem::Problem;
use crate::search::{Method, Options};

/// Beside a task of this much work, sending it to a worker costs little.
const WORTH_SENDING: u64 = 4 * MILLISECOND;

pub(super) struct Planner<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub budget: Budget,
    pub state: &'a State,
    pub random: &'a mut Random,
}

impl Planner<'_> {
    /// The jobs of the current stage; none if it does not apply.
    pub fn jobs(&mut self) -> Vec<TaskKind> {
        let state = self.state;
        // The other methods refine only to repair an answer that breaks a rule.
        let refines = self.options.method == Method::Auto
            || state.best().is_none_or(|best| best.score.extras > 0);
        let sketches = self.starts_from_sketch();
        match state.stage {
            Stage::FirstStripes if sketches => self.sketches(),
            Stage::MoreStripes if sketches && state.long_anneals == 0 => Vec::new(),
            Stage::FirstStripes | Stage::MoreStripes => self.stripes(),
            Stage::LongAnneals if refines => {
                let work = self.budget.long_anneal(state.long_anneals, state.spent).unwrap_or(0);
                match self.budget.cover(state.long_anneals) {
                    Some(cover) if !self.needs_fresh_start() => self.cover(cover, work),
                    _ => self.starts(work),
                }
            }
            Stage::Patches if refines => {
                let sweep = self.littered().map(covers::sweep);
                let patches =
                    (0..state.population.len()).flat_map(|individual| self.patches(individual));
                sweep.into_iter().chain(patches).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A generation of the genetic algorithm, and the finishing of its latest find.
    pub fn genetic_jobs(&self, evolves: bool) -> Vec<TaskKind> {
        let finish = Finish::Repair(SETUP_PER_CELL * self.cells());
        let challenge = self
            .state
            .challenger
            .clone()
            .map(|layout| self.whole(Attempt::Given { layout, finish }));
        let evolution = self.state.evolution.iter().filter(|_| evolves);
        // Beside other stages' tasks, short ones fill the generation's end.
        let least_work = if self.state.stage == Stage::Genetic { WORTH_SENDING } else { 0 };
        let tasks = evolution.flat_map(|evolution| evolution.tasks(self.problem, least_work));
        challenge.into_iter().chain(tasks.map(TaskKind::Genetic)).collect()
    }

    fn starts_from_sketch(&self) -> bool {
        self.options.method == Method::Auto && self.budget.starts_from_sketch
    }

    /// Whether the first generation of long anneals has a fault to mend, whatever the budget.
    fn needs_fresh_start(&self) -> bool {
        self.state.long_anneals == 0
            && self.state.best().is_none_or(|best| best.score.extras > 0 || best.score.split)
    }

    fn whole(&self, attempt: Attempt) -> TaskKind {
        TaskKind::Whole {
            attempt,
            to_beat: self.state.to_beat(self.budget.population(self.state.spent)),
            least_cut: self.budget.least_cut,
        }
    }

    fn cells(&self) -> u64 {
        self.problem.domain().cells() as u64
    }
}
