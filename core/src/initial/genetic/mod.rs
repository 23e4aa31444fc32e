//! PERIX-GA: breeds chromosomes of shapes for the tiler, and finishes the best by swapping cells.
//!
//! [`Evolution`] selects and breeds. The tiling and swapping are [`GeneticTask`]s, which may run
//! anywhere. See section 5 of Christou and Meyer, and docs/genetic.md.

mod breeding;
mod budget;
mod population;
mod shapes;
mod swap;
mod task;
#[cfg(test)]
mod tests;
mod tiler;
pub mod trial;

use serde::{Deserialize, Serialize};

use crate::base::{Cancel, Error, MAX_POPULATION, Random, WrongOutcome};
use crate::initial::genetic::tiler::{Chromosome, Tiler};
use crate::partition::Partition;
use crate::presets::genetic::GeneticBudget;
use crate::presets::genetic::{INDIVIDUALS_PER_SWAP, MAX_BATCHES, MIN_BATCHES, PATIENCE};
use crate::problem::Problem;
use breeding::Breeder;
pub(crate) use budget::work_per_evaluation;
use population::{Individual, Population};
use task::Candidate;
pub(crate) use task::{GeneticOutcome, GeneticTask};

/// The most genes in a generation. Each takes a few bytes, as parent, child and task.
const MAX_GENES: u64 = 1 << 27;

/// The lanes of a generation's random numbers.
const BREEDING: u64 = 0;
const SWAPPING: u64 = 1;

/// Refuses a population whose genes would not fit in memory.
pub(crate) fn check_size(population: usize, parts: usize) -> Result<(), Error> {
    if (population as u64).saturating_mul(parts as u64) > MAX_GENES {
        return Err(Error::PopulationTooLarge { population, parts });
    }
    Ok(())
}

/// The whole state of the genetic algorithm between two generations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evolution {
    seed: u64,
    generation: u64,
    population: Population,
    /// The chromosomes that this generation tiles.
    children: Vec<Chromosome>,
    /// For each child, its parent's rank. Empty for founders.
    parents: Vec<usize>,
    /// Generations since the population's best improved.
    stalled: u64,
    best: Option<Candidate>,
}

/// What a generation came to.
#[derive(Clone, Debug)]
pub(crate) struct GenerationSummary {
    /// A balanced partition with a lower cut than any before.
    pub improved: Option<Partition>,
    /// The mean cut of the population, before any swaps.
    pub mean_cut: f64,
    /// The chromosomes that this generation scored.
    pub evaluations: u64,
}

impl Evolution {
    pub(crate) fn new(problem: &Problem, population: usize, seed: u64) -> Result<Self, Error> {
        if !(2..=MAX_POPULATION).contains(&population) {
            return Err(Error::BadPopulation(population));
        }
        check_size(population, problem.parts())?;
        let mut evolution = Self {
            seed,
            generation: 0,
            population: Population::default(),
            children: Vec::new(),
            parents: Vec::new(),
            stalled: 0,
            best: None,
        };
        evolution.breed(problem, population);
        Ok(evolution)
    }

    /// This generation's work, the longest first. A batch of chromosomes is worth `least_work`, if
    /// that leaves a few batches.
    pub(crate) fn tasks(&self, problem: &Problem, least_work: u64) -> Vec<GeneticTask> {
        let size = self.children.len();
        let mut random = Random::derived(self.seed, self.generation, SWAPPING);
        let swaps = (0..size.div_ceil(INDIVIDUALS_PER_SWAP).min(MAX_BATCHES)).map(|index| {
            let seed = random.bits();
            // Turn about, one goes on from the best partition and one starts from a fit individual.
            let goes_on = (index as u64 + self.generation).is_multiple_of(2);
            if let Some(best) = self.best.as_ref().filter(|_| goes_on) {
                return GeneticTask::Swap { layout: best.layout.clone(), seed };
            }
            let rank =
                if self.stalled == 0 { index / 2 } else { self.population.select(&mut random) };
            let fit = self.population.members().get(rank).map(|member| &member.chromosome);
            GeneticTask::Finish { chromosome: fit.unwrap_or(&self.children[index]).clone(), seed }
        });
        let worthwhile = (least_work / budget::work_per_tiling(problem)) as usize;
        let each = size.div_ceil(MAX_BATCHES).max(worthwhile.min(size / MIN_BATCHES)).max(2);
        let batches = self.children.chunks(each);
        swaps.chain(batches.map(|batch| GeneticTask::Tile(batch.to_vec()))).collect()
    }

    /// Checks an outcome from a machine that may be faulty: its form, and whatever in it could
    /// become the best partition.
    pub(crate) fn verify(
        &self,
        problem: &Problem,
        task: &GeneticTask,
        outcome: &GeneticOutcome,
    ) -> Result<(), WrongOutcome> {
        let best = self.best_cut();
        let may_tie = matches!(outcome, GeneticOutcome::Swapped(_));
        task.check(problem, outcome, |cut| cut < best || cut == 0 || (may_tie && cut == best))
    }

    /// Takes the outcomes of all the tasks, in task order, and breeds the next generation.
    pub(crate) fn absorb(
        &mut self,
        problem: &Problem,
        outcomes: Vec<GeneticOutcome>,
    ) -> GenerationSummary {
        let (size, cut_before) = (self.children.len(), self.best_cut());
        let mut scores = Vec::with_capacity(size);
        for outcome in outcomes {
            match outcome {
                GeneticOutcome::Tiled(batch) => scores.extend(batch),
                // Taking ties keeps the swaps moving.
                GeneticOutcome::Swapped(Some(found)) if found.cut <= self.best_cut() => {
                    self.best = Some(found)
                }
                GeneticOutcome::Swapped(_) => {}
            }
        }
        scores.resize_with(size, Default::default);
        let children = std::mem::take(&mut self.children).into_iter().zip(scores);
        let children: Vec<_> =
            children.map(|(chromosome, score)| Individual { chromosome, score }).collect();
        if let Some(fittest) = children.iter().min_by_key(|child| child.cost())
            && fittest.cost() < self.best_cut()
            && let Some(partition) =
                Tiler::new(problem).partition(&fittest.chromosome, &Cancel::new())
        {
            self.best = Some(Candidate { cut: fittest.cost(), layout: partition.pack() });
        }

        let leading = |population: &Population| population.members().first().map(Individual::cost);
        let leading_before = leading(&self.population);
        self.population.succeed(children, &self.parents);
        self.stalled =
            if leading(&self.population) == leading_before { self.stalled + 1 } else { 0 };
        let mean_cut = self.population.mean_cut();
        if self.stalled >= PATIENCE {
            (self.population, self.stalled) = (Population::default(), 0);
        }
        self.generation += 1;
        self.breed(problem, size);

        let improved = self.best.as_ref().filter(|best| best.cut < cut_before);
        GenerationSummary {
            improved: improved
                .and_then(|best| best.layout.unpack(problem.domain(), problem.parts())),
            mean_cut,
            evaluations: size as u64,
        }
    }

    /// How much of the budget is used, from 0 to 1.
    pub(crate) fn fraction_done(&self, problem: &Problem, budget: GeneticBudget) -> f64 {
        let work = work_per_evaluation(problem) * self.children.len() as u64;
        let allowed = (budget.work / work).clamp(1, budget.generations);
        (self.generation as f64 / allowed as f64).min(1.0)
    }

    fn best_cut(&self) -> u64 {
        self.best.as_ref().map_or(u64::MAX, |best| best.cut)
    }

    fn breed(&mut self, problem: &Problem, size: usize) {
        let random = Random::derived(self.seed, self.generation, BREEDING);
        let mut breeder = Breeder::new(problem, random);
        (self.children, self.parents) = if self.population.members().is_empty() {
            ((0..size).map(|_| breeder.founder()).collect(), Vec::new())
        } else {
            (0..size).map(|_| self.population.breed(&mut breeder)).unzip()
        };
    }
}
