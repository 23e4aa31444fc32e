//! Tasks, what running one does, and their outcomes.

use serde::{Deserialize, Serialize};

use super::wire;
use crate::knob;
use crate::partition::Packed;
use crate::patch::{self, Approach, Patch};
use crate::random::Random;
use crate::refine::{Refiner, Start};
use crate::score::{Candidate, Score};
use crate::stripes::{self, Variant};
use crate::work::Meter;
use crate::{Cancel, Error, Problem, small_areas};

/// A piece of work: a pure function of its own data and the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// Seeds the task's random stream, and ties its outcome to it.
    pub(super) seed: u64,
    pub(super) job: Job,
    /// The score of the best whole partition: a worse one is not worth sending back.
    pub(super) to_beat: Option<Score>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Job {
    /// The best stripes of some variants, tidied if asked.
    Stripes {
        variants: Vec<Variant>,
        allowance: u64,
        tidy: bool,
    },
    /// Anneals a partition of the whole domain, from a level with so many nodes in a part.
    Refine {
        start: Packed,
        nodes_per_part: usize,
        work: u64,
    },
    /// Clears a partition of the whole domain of stray pieces.
    Tidy {
        start: Packed,
    },
    /// Anneals random layouts of the whole domain.
    Afresh {
        layouts: usize,
        work: u64,
    },
    SeaBySea {
        work: u64,
    },
    Patch {
        patch: Patch,
        approach: Approach,
        work: u64,
        attempts: u64,
        arm: usize,
    },
}

impl Job {
    pub fn planned_work(&self) -> u64 {
        match self {
            Self::Patch { work, .. } => *work,
            _ => 0,
        }
    }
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
    /// A balanced partition, of the whole domain or of the task's patch.
    Layout(Score, Packed),
}

impl Task {
    /// Does the work on the calling thread. `None` if it was cancelled.
    pub fn run(&self, problem: &Problem, cancel: &Cancel) -> Option<Outcome> {
        let (mut random, mut meter) = (Random::new(self.seed), Meter::new(cancel));
        let layout = |found: Candidate| Finding::Layout(found.score, found.partition.pack());
        let (finding, evaluations) =
            if let Job::Patch { patch, approach, work, attempts, .. } = &self.job {
                let improved = patch::improve(
                    problem,
                    patch,
                    *approach,
                    (*work, *attempts),
                    &mut random,
                    &mut meter,
                );
                let (found, attempts) = improved.unwrap_or_default();
                (found.map_or(Finding::Nothing, layout), attempts)
            } else {
                match self.partition_whole(problem, &mut random, &mut meter) {
                    Some(found) if self.to_beat.is_none_or(|best| found.score < best) => {
                        (layout(found), 1)
                    }
                    Some(found) => (Finding::Worse(found.score), 1),
                    None => (Finding::Nothing, 0),
                }
            };
        (!cancel.is_cancelled()).then(|| Outcome {
            seed: self.seed,
            work: meter.spent(),
            evaluations,
            finding,
        })
    }

    fn partition_whole(
        &self,
        problem: &Problem,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Candidate> {
        let unpack = |start: &Packed| start.unpack(problem.domain(), problem.parts());
        match &self.job {
            Job::Stripes { variants, allowance, tidy } => {
                let found = best_stripes(problem, variants, *allowance, meter)?;
                if !tidy {
                    return Some(found);
                }
                Refiner::new(problem, random, meter).tidy(found.partition.clone()).or(Some(found))
            }
            Job::Refine { start, nodes_per_part, work } => {
                let start =
                    Start::From { partition: &unpack(start)?, nodes_per_part: *nodes_per_part };
                Refiner::new(problem, random, meter).descend(start, *work)
            }
            Job::Tidy { start } => Refiner::new(problem, random, meter).tidy(unpack(start)?),
            Job::Afresh { layouts, work } => Refiner::new(problem, random, meter)
                .descend(Start::Afresh { layouts: *layouts }, *work),
            Job::SeaBySea { work } => patch::solve_sea_by_sea(problem, *work, random, meter),
            Job::Patch { .. } => None,
        }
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

fn best_stripes(
    problem: &Problem,
    variants: &[Variant],
    allowance: u64,
    meter: &mut Meter,
) -> Option<Candidate> {
    let mut best =
        small_areas::construct(problem).map(|partition| (partition.edge_cut(), partition));
    for &variant in variants {
        if best.as_ref().is_some_and(|best| best.0 <= problem.bound().edge_cut) {
            break;
        }
        let partition = stripes::decompose(problem, variant, allowance, meter)?;
        let cut = partition.edge_cut();
        if best.as_ref().is_none_or(|best| cut < best.0)
            && problem.is_balanced(&partition.loads(problem.domain()))
        {
            best = Some((cut, partition));
        }
    }
    Candidate::new(problem, best.map_or_else(|| stripes::snake(problem), |best| best.1))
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
        let finding = match &self.finding {
            Finding::Layout(score, layout) => {
                Finding::Layout(Score { cut: score.cut.checked_sub(1)?, ..*score }, layout.clone())
            }
            Finding::Nothing | Finding::Worse(_) => return None,
        };
        Some(Self { finding, ..*self })
    }
}
