//! Everything that a search remembers between generations.

use serde::{Deserialize, Serialize};

use super::bandit::Bandit;
use super::layout::Saved;
use super::wire;
use crate::base::Error;
use crate::decompose::{PackedSplit, Split};
use crate::initial::genetic::Evolution;
use crate::partition::{Packed, Partition};
use crate::problem::{Candidate, Problem, Score};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct State {
    pub generation: u64,
    /// The generations that have tried stripes, or passed them over.
    pub striped: u32,
    /// The epochs that have begun.
    pub epochs: u32,
    /// The rounds of patches since the latest epoch began.
    pub rounds: u32,
    /// The best partitions, best first. The leading ones are improved side by side, and all may
    /// lend to them.
    #[serde(skip)]
    pub population: Vec<Candidate>,
    /// The individuals that are being built, top down.
    #[serde(skip)]
    pub splits: Vec<Split>,
    pub spent: u64,
    /// What was spent when the best score last fell, or an individual was last built.
    pub spent_at_gain: u64,
    pub evaluations: u64,
    pub mean_cut: Option<f64>,
    pub bandit: Bandit,
    pub evolution: Option<Evolution>,
    pub spent_on_genetic: u64,
    /// The genetic algorithm's latest find, which the next generation repairs.
    pub challenger: Option<Packed>,
    /// The best rectangles or blocks.
    pub laid_out: Option<Saved>,
}

impl State {
    pub(crate) fn best(&self) -> Option<&Candidate> {
        self.population.first()
    }

    /// The best partition that keeps every rule of the problem.
    pub(crate) fn answer(&self) -> Option<&Candidate> {
        self.best().filter(|best| best.score.extras == 0)
    }

    /// Takes a partition in among the best `room`, unless one has the same score: it is likely
    /// the same layout.
    pub(crate) fn admit(&mut self, found: Candidate, room: usize) {
        if let Err(rank) = self.population.binary_search_by_key(&found.score, |known| known.score) {
            self.population.insert(rank, found);
            self.population.truncate(room);
        }
    }

    /// The score that a partition must beat to be among the best `room`.
    pub(crate) fn to_beat(&self, room: usize) -> Option<Score> {
        self.population.get(room - 1).map(|last| last.score)
    }

    /// Whether the individuals are in order, balanced, and as scored.
    pub(crate) fn is_consistent(&self, problem: &Problem) -> bool {
        let is_true = |known: &Candidate| {
            known.partition.fits(problem.domain())
                && Candidate::new(problem, known.partition.clone()).map(|it| it.score)
                    == Some(known.score)
        };
        self.population.is_sorted_by_key(|known| known.score)
            && self.population.iter().all(is_true)
            && self.splits.iter().all(|split| split.partition.fits(problem.domain()))
    }

    pub(crate) fn save(&self) -> Vec<u8> {
        let population: Vec<_> = self.population.iter().map(|it| it.partition.pack()).collect();
        wire::seal(&(self, population, self.splits.iter().map(Split::pack).collect::<Vec<_>>()))
    }

    pub(crate) fn load(problem: &Problem, checkpoint: &[u8]) -> Result<Self, Error> {
        let (state, layouts, splits): (Self, Vec<Packed>, Vec<PackedSplit>) =
            wire::open("checkpoint", checkpoint)?;
        let whole = (&Partition::whole(problem.domain()), problem.rules());
        let population: Option<_> =
            layouts.iter().map(|it| Candidate::unpack(problem, it)).collect();
        let splits: Option<_> =
            splits.iter().map(|it| it.unpack(problem, whole, usize::MAX)).collect();
        let (population, splits) = (population.zip(splits))
            .filter(|_| state.bandit.is_well_formed())
            .ok_or(Error::Undecodable("checkpoint"))?;
        Ok(Self { population, splits, ..state })
    }
}
