//! Everything that a search remembers between generations.

use serde::{Deserialize, Serialize};

use super::bandit::Bandit;
use super::budget::Budget;
use super::wire;
use crate::base::Error;
use crate::initial::genetic::Evolution;
use crate::partition::Packed;
use crate::problem::{Candidate, Problem, Score};

/// The stages of a search. `--method ga` starts at `Genetic`, and the others at `FirstStripes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
    /// A few variants, which often settle a rectangle.
    #[default]
    FirstStripes,
    MoreStripes,
    Genetic,
    /// Annealing the whole domain, or large patches of it.
    LongAnneals,
    Patches,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct State {
    pub generation: u64,
    pub stage: Stage,
    /// The best partitions, best first. With few parts, several are improved side by side, since
    /// their layouts decide more than their first cuts tell.
    #[serde(skip)]
    pub population: Vec<Candidate>,
    /// The generations of long anneals that were run or passed over.
    pub long_anneals: u32,
    pub spent: u64,
    /// What was spent when the best score last fell.
    pub spent_at_gain: u64,
    pub evaluations: u64,
    pub mean_cut: Option<f64>,
    pub bandit: Bandit,
    pub evolution: Option<Evolution>,
    pub spent_on_genetic: u64,
    /// The genetic algorithm's latest find, which the next generation finishes.
    pub challenger: Option<Packed>,
}

impl State {
    /// Moves on from a stage that has run a generation, or had nothing to do.
    pub fn advance(&mut self, budget: &Budget) {
        self.long_anneals += u32::from(self.stage == Stage::LongAnneals);
        self.stage = match self.stage {
            Stage::FirstStripes => Stage::MoreStripes,
            _ if budget.long_anneal(self.long_anneals, self.spent).is_some() => Stage::LongAnneals,
            _ => Stage::Patches,
        };
    }

    pub fn best(&self) -> Option<&Candidate> {
        self.population.first()
    }

    /// Takes a partition in among the best `room`, unless one has the same score: it is likely
    /// the same layout.
    pub fn admit(&mut self, found: Candidate, room: usize) {
        if let Err(rank) = self.population.binary_search_by_key(&found.score, |known| known.score) {
            self.population.insert(rank, found);
            self.population.truncate(room);
        }
    }

    /// The score that a partition must beat to be among the best `room`.
    pub fn to_beat(&self, room: usize) -> Option<Score> {
        self.population.get(room - 1).map(|last| last.score)
    }

    pub fn save(&self) -> Vec<u8> {
        wire::seal(&(
            self,
            self.population.iter().map(|known| known.partition.pack()).collect::<Vec<_>>(),
        ))
    }

    pub fn load(problem: &Problem, checkpoint: &[u8]) -> Result<Self, Error> {
        let (state, layouts): (Self, Vec<Packed>) = wire::open("checkpoint", checkpoint)?;
        let population: Option<Vec<_>> =
            layouts.iter().map(|layout| Candidate::unpack(problem, layout)).collect();
        let population = population
            .filter(|_| state.bandit.is_well_formed())
            .ok_or(Error::Undecodable("checkpoint"))?;
        Ok(Self { population, ..state })
    }
}
