//! The search: a state machine that hands out tasks and absorbs their outcomes.
//!
//! It has no I/O, clock or threads, and takes outcomes in task order. So one problem, seed and
//! number of generations give the same bytes, wherever and however often the tasks are run.

mod absorb;
mod bandit;
mod budget;
mod layout;
mod memory;
mod options;
mod plan;
mod report;
mod run;
mod stages;
mod state;
mod task;
mod verify;
mod wire;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use budget::Budget;
use layout::Posed;
pub use memory::Memory;
pub use options::{Effort, Method, Options};
pub use report::{Progress, Solution};
use state::State;
pub use task::{Outcome, Task};

use crate::base::{Cancel, Error, Meter, Random, WrongOutcome};
use crate::bounds::Bound;
use crate::decompose;
use crate::initial::genetic::Evolution;
use crate::initial::stripes;
use crate::metrics::{Figures, Report, gap_percent};
use crate::partition::Partition;
use crate::presets::renumbering;
use crate::problem::{Candidate, Objective, Problem};

/// Changes whenever a task, an outcome or a checkpoint would have other bytes. Workers and
/// checkpoints of another version must not be mixed with this one's.
pub const ENGINE_VERSION: u32 = 3;

/// A search in progress.
///
/// ```
/// use std::{sync::Arc, time::Duration};
/// use perix_core::{Cancel, Domain, Options, Problem, Search};
///
/// let problem = Arc::new(Problem::new(Domain::rectangle(7, 7)?, 7)?);
/// let mut search = Search::new(problem.clone(), Options::default())?;
/// while !search.is_finished() {
///     let outcomes = search.tasks().iter().map(|task| task.run(&problem, &Cancel::new()));
///     // A cancelled task has no outcome, and its generation is dropped.
///     let Some(outcomes) = outcomes.collect() else { break };
///     search.try_absorb(outcomes)?;
/// }
/// assert_eq!(search.solution(Duration::ZERO)?.report.figures.edge_cut, 28);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Search {
    /// What the stages solve: with blocks, the grid of those.
    problem: Arc<Problem>,
    posed: Option<Posed>,
    options: Options,
    bound: Bound,
    budget: Budget,
    state: State,
    tasks: Vec<Task>,
    /// The best answer under its final numbers, once somebody has asked for it.
    renumbered: OnceLock<Option<Partition>>,
}

impl Search {
    /// Starts a search, and plans its first generation.
    pub fn new(problem: Arc<Problem>, options: Options) -> Result<Self, Error> {
        Self::from_state(problem, options, State::default())
    }

    /// Continues from a [`checkpoint`](Self::checkpoint) of the same problem, options and
    /// [`ENGINE_VERSION`], to the same bytes as if it had never stopped.
    pub fn resume(
        problem: Arc<Problem>,
        options: Options,
        checkpoint: &[u8],
    ) -> Result<Self, Error> {
        let state = State::load(problem.of_blocks()?.as_ref().unwrap_or(&problem), checkpoint)?;
        Self::from_state(problem, options, state)
    }

    /// Continues from a balanced partition that took `generation` generations, for when a
    /// checkpoint is of another version. The answer is never worse than `best`.
    pub fn resume_from(
        problem: Arc<Problem>,
        options: Options,
        best: Partition,
        generation: u64,
    ) -> Result<Self, Error> {
        if best.parts() != problem.parts() || !best.fits(problem.domain()) {
            return Err(Error::ForeignPartition);
        }
        if problem.has_layout() {
            let state = layout::starting_from(&problem, &best).ok_or(Error::ForeignPartition)?;
            return Self::from_state(problem, options, State { generation, ..state });
        }
        let state = State {
            generation,
            population: Candidate::new(&problem, best).into_iter().collect(),
            ..State::default()
        };
        Self::from_state(problem, options, state)
    }

    fn from_state(
        problem: Arc<Problem>,
        options: Options,
        mut state: State,
    ) -> Result<Self, Error> {
        options.validate_with(&problem)?;
        let (problem, posed) = layout::pose(problem, &mut state)?;
        if options.method == Method::Ga && state.evolution.is_none() {
            state.evolution = Some(Evolution::new(&problem, options.population, options.seed)?);
        }
        let bound = Bound::of(&problem);
        let budget = Budget::new(&problem, options.effort);
        let (tasks, renumbered) = Default::default();
        let mut search = Self { problem, posed, options, bound, budget, state, tasks, renumbered };
        search.plan();
        Ok(search)
    }

    /// The state after the last whole generation.
    pub fn checkpoint(&self) -> Vec<u8> {
        self.state.save()
    }

    /// The problem.
    pub fn problem(&self) -> &Arc<Problem> {
        self.posed.as_ref().map_or(&self.problem, |posed| &posed.problem)
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The current generation's tasks, longest first. Empty once the search is finished.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Whether the budget is spent or the answer is proven optimal.
    pub fn is_finished(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Checks an outcome from a machine that may be faulty: that it answers task `number`, and
    /// that whatever in it could change the best answer is true.
    pub fn verify(&self, number: usize, outcome: &Outcome) -> Result<(), WrongOutcome> {
        let task = self.tasks.get(number).ok_or(WrongOutcome("there is no such task"))?;
        verify::verify(&self.problem, &self.state, task, outcome)
    }

    /// Takes the outcomes of all the generation's tasks, in task order, and plans the next. Fails,
    /// and changes nothing, if any is missing or out of place. Outcomes from other machines must
    /// have passed [`verify`](Self::verify).
    pub fn try_absorb(&mut self, outcomes: Vec<Outcome>) -> Result<(), WrongOutcome> {
        if outcomes.len() != self.tasks.len() {
            return Err(WrongOutcome("a generation needs one outcome for each task"));
        }
        if self.tasks.iter().zip(&outcomes).any(|(task, outcome)| task.seed != outcome.seed) {
            return Err(WrongOutcome("it answers another task"));
        }
        self.absorb(outcomes);
        Ok(())
    }

    /// As [`try_absorb`](Self::try_absorb), but in any order. A task that has no outcome counts as
    /// having found nothing, so the search stays valid but no longer repeats a whole one.
    pub fn absorb(&mut self, outcomes: Vec<Outcome>) {
        if !self.is_finished() {
            let outcomes = task::in_task_order(&self.tasks, outcomes);
            let room = if self.options.method == Method::Auto { self.budget.room() } else { 1 };
            let rectangles = layout::found_in(&outcomes);
            self.state.absorb(&self.problem, &self.options, room, &self.tasks, outcomes);
            if let Some(posed) = &mut self.posed {
                posed.absorb(rectangles, &mut self.state);
            }
            self.renumbered.take();
            self.plan();
        }
    }

    /// The best partition so far.
    pub fn best(&self) -> Option<&Partition> {
        let best = || match &self.posed {
            Some(posed) => posed.score().and_then(|_| self.laid_out(posed).ok()),
            None => Some(self.renumber(self.state.answer()?)),
        };
        self.renumbered.get_or_init(best).as_ref()
    }

    /// The bounds of the problem as it was posed.
    fn posed_bound(&self) -> &Bound {
        self.posed.as_ref().map_or(&self.bound, |posed| &posed.bound)
    }

    fn renumber(&self, found: &Candidate) -> Partition {
        let allowance = self.state.spent / (renumbering::SHARE * self.budget.width as u64);
        decompose::renumber(&self.problem, &found.partition, allowance)
    }

    /// Where the search stands.
    pub fn progress(&self) -> Progress {
        let (state, bound) = (&self.state, self.posed_bound());
        let is_halo = self.problem().objective() == Objective::Halo;
        let best = self.posed.as_ref().map_or(state.answer().map(|it| it.score), Posed::score);
        let edge_cut = best.map(|best| best.cut);
        let perimeter = edge_cut.map(|cut| bound.perimeter_at(cut));
        Progress {
            generation: state.generation,
            perimeter,
            edge_cut,
            objective: self.problem().objective(),
            halo_cells: best.filter(|_| is_halo).map(|best| best.value),
            halo_lower_bound: is_halo.then_some(bound.halo),
            mean_perimeter: state
                .mean_cut
                .filter(|_| self.posed.is_none())
                .map(|cut| bound.own_perimeter as f64 + 2.0 * cut),
            lower_bound: bound.perimeter(),
            cut_lower_bound: bound.edge_cut,
            gap_percent: perimeter.map(|perimeter| gap_percent(perimeter, bound.perimeter())),
            evaluations: state.evaluations,
            fraction_done: self.fraction_done().map(|fraction| fraction.min(1.0)),
        }
    }

    fn fraction_done(&self) -> Option<f64> {
        let planned = self.generations_of_rectangles().filter(|_| !self.has_limit());
        match (self.options.generations.or(planned), self.options.time_limit) {
            _ if self.is_finished() => Some(1.0),
            (Some(last), _) => Some(self.state.generation as f64 / last as f64),
            (None, Some(_)) => None,
            (None, None) if self.options.method == Method::Ga => self
                .state
                .evolution
                .as_ref()
                .map(|it| it.fraction_done(&self.problem, self.budget.preset.genetic)),
            (None, None) => Some(self.state.spent as f64 / self.budget.total as f64),
        }
    }

    /// The best answer so far, recounted. Before the first generation ends, a quick one is made.
    /// [`Timing`](crate::Timing) fills in its work and span.
    pub fn solution(&self, elapsed: Duration) -> Result<Solution, Error> {
        let partition = match (self.renumbered.get(), &self.posed, self.state.answer()) {
            (Some(Some(renumbered)), ..) => renumbered.clone(),
            (_, Some(posed), _) => self.laid_out(posed)?,
            (.., Some(best)) => self.renumber(best),
            _ => self.renumber(&self.last_resort()?),
        };
        let report = Report {
            figures: Figures::count(self.problem(), self.posed_bound(), &partition),
            generations: self.state.generation,
            evaluations: self.state.evaluations,
            seconds: elapsed.as_secs_f64(),
            ..Report::default()
        };
        Ok(Solution { partition, report })
    }

    fn last_resort(&self) -> Result<Candidate, Error> {
        let problem = &*self.problem;
        let quick = || Candidate::new(problem, stripes::quick(problem));
        let found = self.state.best().cloned().or_else(quick).ok_or(Error::NoBalancedAnswer)?;
        if found.score.extras == 0 {
            return Ok(found);
        }
        let (mut random, mut meter) = (Random::new(self.options.seed), Meter::new(&Cancel::new()));
        decompose::repair(problem, found, &mut random, &mut meter)
            .filter(|repaired| repaired.score.extras == 0)
            .ok_or(Error::NoConnectedAnswer)
    }
}
