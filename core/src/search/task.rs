//! Tasks and their outcomes.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::bandit::Arm;
use super::{whole, wire};
use crate::base::{Cancel, Error, Meter, Random};
use crate::decompose::{self, Patch, Recipe};
use crate::initial::genetic::{GeneticOutcome, GeneticTask};
use crate::partition::Packed;
use crate::problem::{Problem, Score};

/// A piece of work: a pure function of its own data and the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// Seeds the task's random stream, and ties its outcome to it.
    pub(super) seed: u64,
    pub(super) job: TaskKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum TaskKind {
    /// A partition that does not beat `to_beat` is not worth sending back.
    Whole {
        attempt: whole::Attempt,
        to_beat: Option<Score>,
        least_cut: u64,
    },
    Patch {
        patch: Patch,
        recipe: Recipe,
        individual: usize,
        /// The kind of task that the outcome is credited to.
        arm: Option<Arm>,
    },
    Genetic(GeneticTask),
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
    /// A balanced partition of the task's patch. With its old score here, the search can take it
    /// in without a recount while all workers wait.
    Patched {
        old: Score,
        new: Score,
        layout: Packed,
    },
    Genetic(GeneticOutcome),
}

/// An outcome for each task. Those that answer no task are dropped.
pub(super) fn in_task_order(tasks: &[Task], outcomes: Vec<Outcome>) -> Vec<Outcome> {
    let mut by_seed: HashMap<_, _> = outcomes.into_iter().map(|it| (it.seed, it)).collect();
    let is_genetic = |task: &Task| matches!(task.job, TaskKind::Genetic(_));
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
        true
    }

    /// As [`run`](Self::run), for a worker that has no copy of the problem. `None` if it was
    /// cancelled, or if it [needs the problem](Self::needs_problem).
    pub fn run_alone(&self, _cancel: &Cancel) -> Option<Outcome> {
        None
    }

    /// Does the work on the calling thread. `None` if it was cancelled.
    pub fn run(&self, problem: &Problem, cancel: &Cancel) -> Option<Outcome> {
        let (mut random, mut meter) = (Random::new(self.seed), Meter::new(cancel));
        let (finding, evaluations) = match &self.job {
            TaskKind::Whole { attempt, to_beat, least_cut } => {
                match attempt.run(problem, *to_beat, *least_cut, &mut random, &mut meter) {
                    Some(found) if to_beat.is_none_or(|best| found.score < best) => {
                        (Finding::Layout(found.score, found.partition.pack()), 1)
                    }
                    Some(found) => (Finding::Worse(found.score), 1),
                    None => (Finding::Nothing, 0),
                }
            }
            TaskKind::Patch { patch, recipe, .. } => {
                let (found, attempts) =
                    decompose::improve(problem, patch, *recipe, &mut random, &mut meter)
                        .unwrap_or_default();
                let patched = found.and_then(|found| {
                    let (old, new) = (patch.score(problem)?, Score::of(problem, &found));
                    Some(Finding::Patched { old, new, layout: found.pack() })
                });
                (patched.unwrap_or(Finding::Nothing), attempts)
            }
            TaskKind::Genetic(task) => (Finding::Genetic(task.run(problem, cancel)?), 0),
        };
        (!cancel.is_cancelled()).then(|| Outcome {
            seed: self.seed,
            work: meter.spent(),
            evaluations,
            finding,
        })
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
            Finding::Layout(score, _) | Finding::Patched { new: score, .. } => {
                score.cut = score.cut.checked_sub(1)?;
            }
            Finding::Genetic(outcome) => *outcome = outcome.falsified()?,
            Finding::Nothing | Finding::Worse(_) => return None,
        }
        Some(Self { finding, ..*self })
    }
}
