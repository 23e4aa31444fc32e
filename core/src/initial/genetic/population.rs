//! Selection and survival.

use serde::{Deserialize, Serialize};

use super::breeding::Breeder;
use crate::base::Random;
use crate::initial::genetic::tiler::{Chromosome, Score};
use crate::presets::genetic::{CROSSOVER, MUTATION};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Individual {
    pub chromosome: Chromosome,
    pub score: Score,
}

impl Individual {
    /// The cut, with unbalanced individuals last.
    pub(crate) fn cost(&self) -> u64 {
        self.score.cut.unwrap_or(u64::MAX)
    }
}

/// Individuals that have been tiled, the fittest first. Empty until the founders are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Population(Vec<Individual>);

impl Population {
    pub(crate) fn members(&self) -> &[Individual] {
        &self.0
    }

    /// The fitter of two, by rank.
    pub(crate) fn select(&self, random: &mut Random) -> usize {
        random.below(self.0.len()).min(random.below(self.0.len()))
    }

    /// A child, and the rank of the parent that may replace it.
    pub(crate) fn breed(&self, breeder: &mut Breeder) -> (Chromosome, usize) {
        let rank = self.select(&mut breeder.random);
        let (mother, father) = (&self.0[rank], &self.0[self.select(&mut breeder.random)]);
        let crossed = breeder.random.chance(CROSSOVER).then(|| breeder.cross(mother, father));
        let Some((mut child, row_starts)) = crossed.flatten() else {
            let mut child = mother.chromosome.clone();
            breeder.mutate(&mut child, &mother.score.row_starts);
            return (child, rank);
        };
        if breeder.random.chance(MUTATION) {
            breeder.mutate(&mut child, &row_starts);
        }
        (child, rank)
    }

    /// The paper's elitist rule. A parent replaces a child that is worse than the whole of the
    /// parents' generation, and the best individual survives. So neither the best nor the worst
    /// fitness ever gets worse.
    pub(crate) fn succeed(&mut self, mut children: Vec<Individual>, parents: &[usize]) {
        if let Some(worst) = self.0.last().map(Individual::cost) {
            for (child, &parent) in children.iter_mut().zip(parents) {
                if child.cost() > worst {
                    child.clone_from(&self.0[parent]);
                }
            }
        }
        children.sort_by_key(Individual::cost);
        if let Some(best) = self.0.first().filter(|best| best.cost() < children[0].cost()) {
            children.pop();
            children.insert(0, best.clone());
        }
        self.0 = children;
    }

    /// The mean cut of the balanced individuals; 0 if there are none.
    pub(crate) fn mean_cut(&self) -> f64 {
        let cuts = || self.0.iter().filter_map(|individual| individual.score.cut);
        cuts().map(|cut| cut as f64).sum::<f64>() / cuts().count().max(1) as f64
    }
}
