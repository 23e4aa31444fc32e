//! The search: a state machine that hands out tasks and absorbs their outcomes.

mod wire;

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::figures::gap_percent;
use crate::partition::Packed;
use crate::random::Random;
use crate::{Cancel, Error, Figures, Options, Partition, Problem, Report, stripes};

/// Changes whenever a task, an outcome or a checkpoint would have other bytes. Workers and
/// checkpoints of another version must not be mixed with this one's.
pub const ENGINE_VERSION: u32 = 1;

/// A piece of work: a pure function of its own data and the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    generation: u64,
    height: usize,
}

impl Task {
    /// Does the work on the calling thread. `None` if it was cancelled.
    pub fn run(&self, problem: &Problem, cancel: &Cancel) -> Option<Outcome> {
        let partition = stripes::snake(problem, self.height.max(1));
        (!cancel.is_cancelled()).then(|| Outcome {
            task: self.clone(),
            cut: partition.edge_cut(),
            layout: partition.pack(),
        })
    }

    /// The bytes to send to a worker of the same [`ENGINE_VERSION`].
    pub fn encode(&self) -> Vec<u8> {
        wire::seal(self)
    }

    /// Reads what [`encode`](Self::encode) wrote.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        wire::open("task", bytes)
    }
}

/// What a task found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    task: Task,
    cut: u64,
    layout: Packed,
}

impl Outcome {
    /// The bytes to send to a coordinator of the same [`ENGINE_VERSION`].
    pub fn encode(&self) -> Vec<u8> {
        wire::seal(self)
    }

    /// Reads what [`encode`](Self::encode) wrote.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        wire::open("outcome", bytes)
    }

    /// A well-formed outcome that claims a better result than it holds, for testing the checks.
    /// `None` if this one claims nothing.
    #[doc(hidden)]
    pub fn falsified(&self) -> Option<Self> {
        (self.cut > 0).then(|| Self { cut: 0, ..self.clone() })
    }
}

/// Why an outcome was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("wrong outcome: {0}")]
pub struct WrongOutcome(pub(crate) &'static str);

/// Where a search stands after a generation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Progress {
    /// The whole generations so far.
    pub generation: u64,
    /// The best perimeter; `None` until there is an answer.
    pub perimeter: Option<u64>,
    /// The best edge cut; `None` until there is an answer.
    pub edge_cut: Option<u64>,
    /// The mean perimeter of the generation's candidates.
    pub mean_perimeter: Option<f64>,
    /// No balanced partition has a smaller perimeter.
    pub lower_bound: u64,
    /// No balanced partition has a smaller edge cut.
    pub cut_lower_bound: u64,
    /// How far the best perimeter is above the bound.
    pub gap_percent: Option<f64>,
    /// The candidates built and compared so far.
    pub evaluations: u64,
    /// How much of the budget is spent, from 0 to 1; `None` if only the clock limits the search.
    pub fraction_done: Option<f64>,
}

/// A balanced partition and its report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The partition.
    pub partition: Partition,
    /// Its figures, and how the search went.
    pub report: Report,
}

/// A search in progress.
pub struct Search {
    problem: Arc<Problem>,
    options: Options,
    generation: u64,
    best: Option<Partition>,
    tasks: Vec<Task>,
}

impl Search {
    /// Starts a search, and plans its first generation.
    pub fn new(problem: Arc<Problem>, options: Options) -> Result<Self, Error> {
        options.validate()?;
        let mut search = Self { problem, options, generation: 0, best: None, tasks: Vec::new() };
        search.plan();
        Ok(search)
    }

    /// Continues from a [`checkpoint`](Self::checkpoint) of the same problem, options and
    /// [`ENGINE_VERSION`], to the same bytes as if it had never stopped.
    pub fn resume(
        problem: Arc<Problem>,
        options: Options,
        checkpoint: &[u8],
    ) -> Result<Self, Error> {
        let (generation, best): (u64, Option<Packed>) = wire::open("checkpoint", checkpoint)?;
        let best = best.and_then(|best| best.unpack(problem.domain(), problem.parts()));
        let mut search = Self { problem, options, generation, best, tasks: Vec::new() };
        search.plan();
        Ok(search)
    }

    /// Continues from a balanced partition that took `generation` generations, for when a
    /// checkpoint is of another version. The answer is never worse than `best`.
    pub fn resume_from(
        problem: Arc<Problem>,
        options: Options,
        best: Partition,
        generation: u64,
    ) -> Result<Self, Error> {
        crate::check(&problem, &best)?;
        let mut search = Self { problem, options, generation, best: Some(best), tasks: Vec::new() };
        search.plan();
        Ok(search)
    }

    /// The state after the last whole generation.
    pub fn checkpoint(&self) -> Vec<u8> {
        wire::seal(&(self.generation, self.best.as_ref().map(Partition::pack)))
    }

    /// The problem.
    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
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
        let partition = outcome.layout.unpack(self.problem.domain(), self.problem.parts());
        if self.tasks.get(number) == Some(&outcome.task)
            && partition.is_some_and(|p| p.edge_cut() == outcome.cut)
        {
            Ok(())
        } else {
            Err(WrongOutcome("the cut is not as claimed"))
        }
    }

    /// Takes the outcomes of all the generation's tasks, in task order, and plans the next.
    /// Outcomes from other machines must have passed [`verify`](Self::verify).
    pub fn absorb(&mut self, outcomes: Vec<Outcome>) {
        for outcome in outcomes {
            if self.best.as_ref().is_none_or(|best| outcome.cut < best.edge_cut()) {
                self.best = outcome.layout.unpack(self.problem.domain(), self.problem.parts());
            }
        }
        self.generation += 1;
        self.plan();
    }

    fn plan(&mut self) {
        let last = self.options.generations.unwrap_or(if self.options.time_limit.is_some() {
            u64::MAX
        } else {
            10
        });
        let side = (self.problem.domain().cells() / self.problem.parts()).isqrt();
        let mut random = Random::derived(self.options.seed, self.generation, 0);
        let count = if self.generation < last { 16 } else { 0 };
        self.tasks = (0..count)
            .map(|_| Task { generation: self.generation, height: 1 + random.below(8 * side) })
            .collect();
    }

    /// The best partition so far.
    pub fn best(&self) -> Option<&Partition> {
        self.best.as_ref()
    }

    /// Where the search stands.
    pub fn progress(&self) -> Progress {
        let bound = self.problem.bound();
        let edge_cut = self.best.as_ref().map(Partition::edge_cut);
        let perimeter = edge_cut.map(|cut| bound.perimeter_at(cut));
        Progress {
            generation: self.generation,
            perimeter,
            edge_cut,
            mean_perimeter: perimeter.map(|perimeter| perimeter as f64),
            lower_bound: bound.perimeter(),
            cut_lower_bound: bound.edge_cut,
            gap_percent: perimeter.map(|perimeter| gap_percent(perimeter, bound.perimeter())),
            evaluations: 16 * self.generation,
            fraction_done: self
                .options
                .generations
                .map(|last| self.generation as f64 / last.max(1) as f64),
        }
    }

    /// The best answer so far, recounted. Before the first generation ends, a quick one is made.
    pub fn solution(&self, elapsed: Duration) -> Result<Solution, Error> {
        let partition = self.best.clone().unwrap_or_else(|| stripes::snake(&self.problem, 8));
        let figures = Figures::count(&self.problem, &partition);
        let report = Report {
            figures,
            generations: self.generation,
            evaluations: 16 * self.generation,
            seconds: elapsed.as_secs_f64(),
        };
        Ok(Solution { partition, report })
    }
}
