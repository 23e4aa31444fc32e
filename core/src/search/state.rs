//! Everything that a search remembers between generations.

use serde::{Deserialize, Serialize};

use super::payoff::Payoffs;
use super::wire;
use crate::partition::Packed;
use crate::score::Candidate;
use crate::{Error, Problem};

/// The stages of a search, in order. Each of the first three is one generation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
    /// A few variants, which often settle a rectangle.
    #[default]
    FirstStripes,
    MoreStripes,
    /// Annealing the whole domain.
    Starts,
    Patches,
}

impl Stage {
    pub fn next(self) -> Self {
        match self {
            Self::FirstStripes => Self::MoreStripes,
            Self::MoreStripes => Self::Starts,
            Self::Starts | Self::Patches => Self::Patches,
        }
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
}

impl State {
    pub fn save(&self) -> Vec<u8> {
        wire::seal(&(self, self.best.as_ref().map(|best| best.partition.pack())))
    }

    pub fn load(problem: &Problem, checkpoint: &[u8]) -> Result<Self, Error> {
        let (state, layout): (Self, Option<Packed>) = wire::open("checkpoint", checkpoint)?;
        let recount = |layout: &Packed| {
            Candidate::new(problem, layout.unpack(problem.domain(), problem.parts())?)
        };
        let best = layout.as_ref().and_then(recount);
        if best.is_some() != layout.is_some() || !state.payoffs.is_well_formed() {
            return Err(Error::Undecodable("checkpoint"));
        }
        Ok(Self { best, ..state })
    }
}
