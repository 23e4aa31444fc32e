//! The work of a generation, in pieces that any machine can do, and the checks on what comes back.

use serde::{Deserialize, Serialize};

use super::budget::looks_per_swap;
use crate::base::{Cancel, Random, WrongOutcome};
use crate::initial::genetic::swap;
use crate::initial::genetic::tiler::{Chromosome, Score, Tiler};
use crate::partition::Packed;
use crate::problem::Problem;

/// A pure function of its own data and the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum GeneticTask {
    /// Score each chromosome.
    Tile(Vec<Chromosome>),
    /// Tile a chromosome, and finish it with the swap heuristic.
    Finish { chromosome: Chromosome, seed: u64 },
    /// Go on swapping in a partition.
    Swap { layout: Packed, seed: u64 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum GeneticOutcome {
    Tiled(Vec<Score>),
    /// `None` if there was no balanced partition to start from.
    Swapped(Option<Candidate>),
}

/// A balanced partition and its cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Candidate {
    pub cut: u64,
    pub layout: Packed,
}

impl GeneticTask {
    /// `None` if cancelled.
    pub(crate) fn run(&self, problem: &Problem, cancel: &Cancel) -> Option<GeneticOutcome> {
        let swapped = |start: Option<crate::partition::Partition>, seed: u64| {
            let (looks, random) = (looks_per_swap(problem), &mut Random::new(seed));
            let end = start.and_then(|start| swap::improve(problem, &start, looks, random, cancel));
            GeneticOutcome::Swapped(
                end.map(|end| Candidate { cut: end.edge_cut(), layout: end.pack() }),
            )
        };
        let outcome = match self {
            Self::Tile(chromosomes) => {
                let tiler = Tiler::new(problem);
                let wanted = chromosomes.iter().take_while(|_| !cancel.is_cancelled());
                GeneticOutcome::Tiled(wanted.map(|genes| tiler.score(genes, cancel)).collect())
            }
            Self::Finish { chromosome, seed } => {
                swapped(Tiler::new(problem).partition(chromosome, cancel), *seed)
            }
            Self::Swap { layout, seed } => {
                swapped(layout.unpack(problem.domain(), problem.parts()), *seed)
            }
        };
        (!cancel.is_cancelled()).then_some(outcome)
    }

    /// Checks that `outcome` is well formed, and that each cut that `matters` is true.
    pub(super) fn check(
        &self,
        problem: &Problem,
        outcome: &GeneticOutcome,
        matters: impl Fn(u64) -> bool,
    ) -> Result<(), WrongOutcome> {
        let require = |holds: bool, fault| if holds { Ok(()) } else { Err(WrongOutcome(fault)) };
        match (self, outcome) {
            (Self::Tile(chromosomes), GeneticOutcome::Tiled(scores)) => {
                require(scores.len() == chromosomes.len(), "the number of scores is wrong")?;
                let tiler = std::cell::LazyCell::new(|| Tiler::new(problem));
                chromosomes.iter().zip(scores).try_for_each(|(chromosome, score)| {
                    let tags = &score.row_starts;
                    let in_range = tags.last().is_none_or(|&tag| (tag as usize) < problem.parts());
                    require(in_range && tags.is_sorted_by(|a, b| a < b), "the tags are malformed")?;
                    require(
                        !score.cut.is_some_and(&matters)
                            || tiler.score(chromosome, &Cancel::new()) == *score,
                        "a chromosome does not tile as claimed",
                    )
                })
            }
            (Self::Finish { .. } | Self::Swap { .. }, GeneticOutcome::Swapped(candidate)) => {
                let Some(Candidate { cut, layout }) =
                    candidate.as_ref().filter(|found| matters(found.cut))
                else {
                    return Ok(());
                };
                let partition = layout
                    .unpack(problem.domain(), problem.parts())
                    .ok_or(WrongOutcome("the partition does not cover the domain"))?;
                let loads = partition.loads(problem.domain());
                require(problem.is_balanced(&loads), "the partition is not balanced")?;
                require(partition.edge_cut() == *cut, "the cut is not as claimed")
            }
            _ => Err(WrongOutcome("it answers another kind of task")),
        }
    }
}

impl GeneticOutcome {
    /// A copy that falsely claims a cut of 0, to test the checks; `None` if no cut is higher.
    pub(crate) fn falsified(&self) -> Option<Self> {
        let mut lie = self.clone();
        let cut = match &mut lie {
            Self::Tiled(scores) => {
                scores.iter_mut().filter_map(|score| score.cut.as_mut()).find(|cut| **cut > 0)
            }
            Self::Swapped(candidate) => {
                candidate.as_mut().map(|found| &mut found.cut).filter(|cut| **cut > 0)
            }
        };
        *cut? = 0;
        Some(lie)
    }
}
