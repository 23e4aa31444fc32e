//! Everything that a search remembers between generations.

use serde::{Deserialize, Serialize};

use super::payoff::Payoffs;
use super::wire;
use crate::genetic::Evolution;
use crate::partition::Packed;
use crate::score::Candidate;
use crate::{Error, Problem};

/// The stages of a search. `--method ga` starts at `Genetic`, and the others at `FirstStripes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
    /// A few variants, which often settle a rectangle.
    #[default]
    FirstStripes,
    MoreStripes,
    Genetic,
    /// Annealing the whole domain.
    Starts,
    Patches,
}

impl Stage {
    pub fn next(self) -> Self {
        match self {
            Self::FirstStripes => Self::MoreStripes,
            Self::MoreStripes | Self::Genetic => Self::Starts,
            Self::Starts | Self::Patches => Self::Patches,
        }
    }

    pub fn after_a_generation(self) -> Self {
        if self == Self::Genetic { self } else { self.next() }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct State {
    pub generation: u64,
    pub stage: Stage,
    #[serde(skip)]
    pub best: Option<Candidate>,
    pub spent: u64,
    /// What was spent when the best score last fell.
    pub spent_at_gain: u64,
    pub evaluations: u64,
    pub mean_cut: Option<f64>,
    pub payoffs: Payoffs,
    pub evolution: Option<Evolution>,
    pub spent_on_genetic: u64,
    /// The genetic algorithm's latest find, which the next generation finishes.
    pub challenger: Option<Packed>,
}

impl State {
    pub fn save(&self) -> Vec<u8> {
        wire::seal(&(self, self.best.as_ref().map(|best| best.partition.pack())))
    }

    pub fn load(problem: &Problem, checkpoint: &[u8]) -> Result<Self, Error> {
        let (state, layout): (Self, Option<Packed>) = wire::open("checkpoint", checkpoint)?;
        let best = layout.as_ref().and_then(|layout| Candidate::unpack(problem, layout));
        if best.is_some() != layout.is_some() || !state.payoffs.is_well_formed() {
            return Err(Error::Undecodable("checkpoint"));
        }
        Ok(Self { best, ..state })
    }
}
