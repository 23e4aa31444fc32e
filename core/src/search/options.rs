//! How a search runs, as opposed to what it solves.

use std::time::Duration;

use crate::base::{Error, MAX_POPULATION, spellings};
use crate::initial::genetic;
use crate::presets;
use crate::problem::{Layout, Problem};

/// Which stages of the search run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every stage, keeping the best answer.
    #[default]
    Auto,
    /// Stripe decomposition alone.
    Stripes,
    /// The genetic algorithm alone.
    Ga,
}
spellings!(Method, "method", "auto, stripes or ga", Auto = "auto", Stripes = "stripes", Ga = "ga");

/// How much work a search does. It is counted in steps, not seconds, so runs repeat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A good answer at once.
    Fast,
    /// A few percent better, in a second or so.
    #[default]
    Normal,
    /// The lowest cut, in tens of seconds.
    Best,
}
spellings!(
    Effort,
    "effort",
    "fast, normal or best",
    Fast = "fast",
    Normal = "normal",
    Best = "best"
);

/// The settings of a search. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which stages run.
    pub method: Method,
    /// How much work they do.
    pub effort: Effort,
    /// The seed of every random choice.
    pub seed: u64,
    /// Run this many generations, in place of the effort's own budget.
    pub generations: Option<u64>,
    /// The individuals in the genetic algorithm.
    pub population: usize,
    /// Search for this long, in place of the effort's own budget. Whoever drives the
    /// [`Search`](super::Search) keeps the clock.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            effort: Effort::default(),
            seed: 1,
            generations: None,
            population: presets::genetic::POPULATION,
            time_limit: None,
        }
    }
}

impl Options {
    /// Refuses settings that are out of range.
    pub fn validate(&self) -> Result<(), Error> {
        if (2..=MAX_POPULATION).contains(&self.population) {
            Ok(())
        } else {
            Err(Error::BadPopulation(self.population))
        }
    }

    /// Also refuses those that do not suit the problem: the genetic algorithm knows only the cut of a
    /// 2-D grid without a fold.
    pub fn validate_with(&self, problem: &Problem) -> Result<(), Error> {
        problem.validate()?;
        if problem.layout() != Layout::Free && self.method != Method::Auto {
            return Err(Error::Incompatible("a layout of rectangles", "any method but auto"));
        }
        match problem.beyond_tiling().filter(|_| self.method == Method::Ga) {
            Some(reason) => Err(Error::Incompatible("the method ga", reason)),
            None => self.validate_for(problem.parts()),
        }
    }

    /// Also refuses those that would need too much memory for so many parts.
    pub fn validate_for(&self, parts: usize) -> Result<(), Error> {
        self.validate()?;
        if self.method == Method::Ga { genetic::check_size(self.population, parts) } else { Ok(()) }
    }
}
