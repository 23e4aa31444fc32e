//! Runs the genetic algorithm, or a rival that does not breed, on one thread. This serves the
//! benchmark and the tests, and is no part of the stable interface.

use super::Evolution;
use super::breeding::Breeder;
use crate::base::{Cancel, Error, Random};
use crate::bounds::Bound;
use crate::partition::Partition;
use crate::presets;
use crate::problem::Problem;

/// Where each generation's chromosomes come from. The tiler and the swaps are the same for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Selection, crossover and mutation.
    Bred,
    /// Every gene is drawn at random.
    RandomGenes,
    /// Every row of genes is drawn at random, as for the first generation.
    RandomRows,
}

/// A search under way.
#[derive(Debug)]
pub struct Trial<'a> {
    problem: &'a Problem,
    source: Source,
    evolution: Evolution,
    best: Option<Partition>,
}

impl<'a> Trial<'a> {
    /// Starts with the default population.
    pub fn new(problem: &'a Problem, source: Source, seed: u64) -> Result<Self, Error> {
        let evolution = Evolution::new(problem, presets::genetic::POPULATION, seed)?;
        Ok(Self { problem, source, evolution, best: None })
    }

    /// Runs one generation, and gives the lowest cut so far.
    pub fn advance(&mut self) -> u64 {
        let Self { problem, evolution, .. } = self;
        let lane = u64::MAX;
        let mut breeder =
            Breeder::new(problem, Random::derived(evolution.seed, evolution.generation, lane));
        match self.source {
            Source::Bred => {}
            Source::RandomGenes => evolution.children.fill_with(|| breeder.scrambled()),
            Source::RandomRows => evolution.children.fill_with(|| breeder.founder()),
        }
        let tasks = evolution.tasks(problem, 0);
        let outcomes = tasks.iter().filter_map(|task| task.run(problem, &Cancel::new())).collect();
        self.best = evolution.absorb(problem, outcomes).improved.or(self.best.take());
        evolution.best_cut()
    }

    /// The lowest cut after this many generations. Stops early at the proven bound.
    pub fn cut_after(mut self, generations: u64) -> u64 {
        let bound = Bound::of(self.problem).edge_cut;
        while self.generations() < generations && self.advance() > bound {}
        self.evolution.best_cut()
    }

    /// The generations so far.
    pub fn generations(&self) -> u64 {
        self.evolution.generation
    }

    /// Whether the default budget is used up.
    pub fn is_spent(&self) -> bool {
        self.evolution.fraction_done(self.problem, presets::effort::NORMAL.genetic) >= 1.0
    }

    /// The best partition so far.
    pub fn best(&self) -> Option<&Partition> {
        self.best.as_ref()
    }
}
