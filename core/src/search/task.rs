//! Tasks and their outcomes.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::bandit::Arm;
use super::layout::rectangles::Rects;
use super::wire;
use crate::base::{Cancel, Error, Meter, Random};
use crate::decompose::{Change, Excerpt, PackedSplit, Recipe};
use crate::initial::genetic::{GeneticOutcome, GeneticTask};
use crate::initial::stripes::Variant;
use crate::partition::Packed;
use crate::problem::{Problem, Score};

/// A piece of work: a pure function of its own data and, for some, the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// Seeds the task's random stream, and ties its outcome to it.
    pub(super) seed: u64,
    pub(super) kind: TaskKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum TaskKind {
    /// Makes an individual of a partition of the whole domain.
    Whole {
        source: Source,
        /// Whether its extra pieces are cleared away.
        repairs: bool,
        /// One that does not beat this is not worth sending back.
        to_beat: Option<Score>,
    },
    /// Splits a group, or else the whole domain, into groups of at most `largest` parts.
    Divide {
        group: Option<Excerpt>,
        largest: usize,
        recipe: Recipe,
        split: usize,
    },
    Patch {
        excerpt: Excerpt,
        recipe: Recipe,
        /// Another individual's labels on the patch.
        donor: Option<Packed>,
        individual: usize,
        /// The kind of task that the outcome is credited to.
        arm: Option<Arm>,
    },
    Genetic(GeneticTask),
    /// A search for rectangles, which uses the task's seed if it `varies`.
    Rectangles {
        work: u64,
        varies: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Source {
    /// The best of some variants, each with a search of about `allowance` work.
    Stripes {
        variants: Vec<Variant>,
        allowance: u64,
        least: u64,
    },
    Given(Packed),
}

/// What a task found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub(super) seed: u64,
    pub(super) work: u64,
    pub(super) evaluations: u64,
    pub(super) finding: Finding,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Finding {
    Nothing,
    /// A balanced partition of the whole domain that does not beat the best.
    Worse(Score),
    /// A balanced partition of the whole domain.
    Layout(Score, Packed),
    Divided(Score, PackedSplit),
    /// A change to the task's patch. With the patch's old score here, the search can take it
    /// in without a recount while all workers wait.
    Patched {
        old: Score,
        new: Score,
        change: Change,
    },
    Genetic(GeneticOutcome),
    Rectangles(Score, Rects),
}

/// An outcome for each task. Those that answer no task are dropped.
pub(super) fn in_task_order(tasks: &[Task], outcomes: Vec<Outcome>) -> Vec<Outcome> {
    let mut by_seed: HashMap<_, _> = outcomes.into_iter().map(|it| (it.seed, it)).collect();
    let is_genetic = |task: &Task| matches!(task.kind, TaskKind::Genetic(_));
    // Scores go to the chromosomes by position, so a genetic generation counts whole or not at all.
    let breeds = tasks.iter().all(|task| !is_genetic(task) || by_seed.contains_key(&task.seed));
    let outcome = |task: &Task| {
        let nothing =
            Outcome { seed: task.seed, work: 0, evaluations: 0, finding: Finding::Nothing };
        by_seed.remove(&task.seed).filter(|_| breeds || !is_genetic(task)).unwrap_or(nothing)
    };
    tasks.iter().map(outcome).collect()
}

impl Task {
    /// Whether the task reads the whole problem. If not, it carries its own subproblem, and
    /// [`run_alone`](Self::run_alone) serves.
    pub fn needs_problem(&self) -> bool {
        match &self.kind {
            TaskKind::Divide { group: Some(excerpt), .. } | TaskKind::Patch { excerpt, .. } => {
                excerpt.needs_problem()
            }
            _ => true,
        }
    }

    /// Does the work on the calling thread. `None` if it was cancelled.
    pub fn run(&self, problem: &Problem, cancel: &Cancel) -> Option<Outcome> {
        let of_blocks = problem.of_blocks().ok().flatten();
        self.run_with(Some(of_blocks.as_ref().unwrap_or(problem)), cancel)
    }

    /// As [`run`](Self::run), for a worker that has no copy of the problem. `None` if it was
    /// cancelled, or if it [needs the problem](Self::needs_problem).
    pub fn run_alone(&self, cancel: &Cancel) -> Option<Outcome> {
        if self.needs_problem() { None } else { self.run_with(None, cancel) }
    }

    fn run_with(&self, problem: Option<&Problem>, cancel: &Cancel) -> Option<Outcome> {
        let (mut random, mut meter) = (Random::new(self.seed), Meter::new(cancel));
        let found = self.kind.run(problem, cancel, &mut random, &mut meter);
        let (finding, evaluations) = found.unwrap_or((Finding::Nothing, 0));
        let outcome = Outcome { seed: self.seed, work: meter.spent(), evaluations, finding };
        (!cancel.is_cancelled()).then_some(outcome)
    }

    /// The bytes to send to a worker of the same [`ENGINE_VERSION`](super::ENGINE_VERSION).
    pub fn encode(&self) -> Vec<u8> {
        wire::seal(self)
    }

    /// Reads what [`encode`](Self::encode) wrote.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        wire::open("task", bytes)
    }
}

impl Outcome {
    /// The bytes to send to a coordinator of the same [`ENGINE_VERSION`](super::ENGINE_VERSION).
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
        let mut finding = self.finding.clone();
        match &mut finding {
            Finding::Layout(score, _)
            | Finding::Divided(score, _)
            | Finding::Rectangles(score, _)
            | Finding::Patched { new: score, .. } => score.cost = score.cost.checked_sub(1)?,
            Finding::Genetic(outcome) => *outcome = outcome.falsified()?,
            Finding::Nothing | Finding::Worse(_) => return None,
        }
        Some(Self { finding, ..*self })
    }
}
