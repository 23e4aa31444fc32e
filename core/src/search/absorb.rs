//! Folds a generation's outcomes into the state.

use super::budget::Budget;
use super::state::{Stage, State};
use super::task::{Finding, Outcome, Task, TaskKind};
use crate::base::{MICROSECOND, PER_RUN};
use crate::decompose::{self, Approach};
use crate::initial::genetic;
use crate::partition::Packed;
use crate::problem::{Candidate, Problem, Score};
use crate::search::{Method, Options};

/// Handing out a task, and taking its outcome in.
const WORK_PER_TASK: u64 = 20 * MICROSECOND;

/// The least percent that the first cover gains on a coast that is worth annealing.
const ROUGH: u64 = 1;

impl State {
    pub(super) fn absorb(
        &mut self,
        problem: &Problem,
        options: &Options,
        budget: Budget,
        tasks: &[Task],
        outcomes: Vec<Outcome>,
    ) {
        let before = self.best().map(|best| best.score);
        let room = if options.method == Method::Auto { budget.population(self.spent) } else { 1 };
        let work: u64 = outcomes.iter().map(|outcome| outcome.work + WORK_PER_TASK).sum();
        self.spent = self.spent.saturating_add(work);
        // Payoffs fade with work, so that memory reaches over a fixed share of the search.
        self.bandit.age(1.0 - (2.0 * work as f64 / self.spent.max(1) as f64).min(0.5));
        self.evaluations = outcomes
            .iter()
            .fold(self.evaluations, |sum, outcome| sum.saturating_add(outcome.evaluations));

        let mut cuts = Vec::new();
        for individual in 0..self.population.len() {
            self.merge_patches(problem, individual, tasks, &outcomes, &mut cuts);
        }
        self.population.sort_by_key(|known| known.score);
        self.population.truncate(room);
        self.admit_wholes(problem, room, &outcomes, &mut cuts);
        let genetic_mean = self.evolve(problem, options, outcomes);
        let mean = (!cuts.is_empty())
            .then(|| cuts.iter().map(|&cut| cut as f64).sum::<f64>() / cuts.len() as f64);
        self.mean_cut = if options.method == Method::Ga { genetic_mean.or(mean) } else { mean }
            .or(self.mean_cut);

        if self.best().map(|best| best.score) != before || self.stage == Stage::LongAnneals {
            self.spent_at_gain = self.spent;
        }
        self.generation += 1;
        if budget.starts_from_sketch && self.has_proved_smooth(before) {
            (self.stage, self.long_anneals) = (Stage::MoreStripes, budget.rounds());
        } else if self.stage != Stage::Genetic {
            self.advance(&budget);
        }
    }

    /// Whether the first cover gained little on the sketch. With no straits for annealing to find,
    /// better stripes and small patches gain more than the other covers would. A search that was
    /// resumed from a partition is past its second generation, and has no sketch to judge by.
    fn has_proved_smooth(&self, sketch: Option<Score>) -> bool {
        (self.generation, self.stage, self.long_anneals) == (2, Stage::LongAnneals, 0)
            && (sketch.zip(self.best()))
                .is_some_and(|(sketch, best)| best.score.cut * 100 > sketch.cut * (100 - ROUGH))
    }

    /// Applies a lineage's patches that gain most, and lists the whole's cut with each alone.
    fn merge_patches(
        &mut self,
        problem: &Problem,
        individual: usize,
        tasks: &[Task],
        outcomes: &[Outcome],
        cuts: &mut Vec<u64>,
    ) {
        /// What removing a stray piece is worth, in edges, when approaches are compared.
        const STRAY: i64 = 1000;
        /// The rank of a sweep, which goes in before all others.
        const SWEEP: i64 = i64::MIN;
        let best = &self.population[individual];
        let (mut layouts, listed) = (Vec::new(), cuts.len());
        for (task, outcome) in tasks.iter().zip(outcomes) {
            let TaskKind::Patch { patch, recipe, arm, individual: of } = &task.job else {
                continue;
            };
            if *of != individual {
                continue;
            }
            let (mut gain, mut cut) = (0, best.score.cut);
            if let Finding::Patched { old, new, layout } = &outcome.finding {
                gain = (STRAY * (old.extras as i64 - new.extras as i64) + old.cut as i64
                    - new.cut as i64)
                    .max(0);
                cut = cut + new.cut - old.cut;
                // Of two patches that overlap, the smaller leaves more room for others.
                let rank = -gain * 1024 / (patch.members.len() as i64 + 16);
                let rank = if recipe.approach == Approach::Sweep { SWEEP } else { rank };
                layouts.push((rank, patch, layout));
            }
            if let Some(arm) = arm {
                self.bandit.record(*arm, gain as f64, outcome.work);
            }
            cuts.push(cut);
        }
        if cuts.len() > listed {
            self.spent = self.spent.saturating_add(PER_RUN * best.partition.runs().len() as u64);
        }
        layouts.sort_by_key(|(rank, ..)| *rank);
        let merge = |skipped: usize| {
            let rest = layouts.get(skipped..).filter(|rest| !rest.is_empty())?;
            let rest = rest.iter().map(|&(_, patch, layout)| (patch, layout));
            // A patch cannot see that two of its seas are one outside it, so the whole is judged again.
            Candidate::new(problem, decompose::merge(problem, &best.partition, rest))
                .filter(|merged| merged.score <= best.score)
        };
        // A sweep waits for a generation whose gains pay for it.
        let sweeps = layouts.first().is_some_and(|(rank, ..)| *rank == SWEEP);
        if let Some(merged) = merge(0).or_else(|| sweeps.then(|| merge(1))?) {
            self.population[individual] = merged;
        }
    }

    fn admit_wholes(
        &mut self,
        problem: &Problem,
        room: usize,
        outcomes: &[Outcome],
        cuts: &mut Vec<u64>,
    ) {
        let mut layouts: Vec<(Score, &Packed)> = Vec::new();
        for outcome in outcomes {
            match &outcome.finding {
                Finding::Layout(score, layout) => layouts.push((*score, layout)),
                Finding::Worse(score) => cuts.push(score.cut),
                _ => {}
            }
        }
        layouts.sort_by_key(|(score, _)| *score);
        for (score, layout) in layouts {
            cuts.push(score.cut);
            if self.to_beat(room).is_none_or(|last| score < last)
                && let Some(found) = Candidate::unpack(problem, layout)
            {
                self.admit(found, room);
            }
        }
    }

    /// Lets the genetic algorithm breed, if it ran. Returns its population's mean cut.
    fn evolve(
        &mut self,
        problem: &Problem,
        options: &Options,
        outcomes: Vec<Outcome>,
    ) -> Option<f64> {
        /// In `auto`, an individual within this many percent of the best is worth annealing.
        const WITHIN_REACH: u64 = 10;
        self.challenger = None;
        let genetic = |outcome: Outcome| {
            if let Finding::Genetic(outcome) = outcome.finding { Some(outcome) } else { None }
        };
        let outcomes: Vec<_> = outcomes.into_iter().filter_map(genetic).collect();
        let summary =
            self.evolution.as_mut().filter(|_| !outcomes.is_empty())?.absorb(problem, outcomes);
        let work = genetic::work_per_evaluation(problem).saturating_mul(summary.evaluations);
        self.spent = self.spent.saturating_add(work);
        self.spent_on_genetic = self.spent_on_genetic.saturating_add(work);
        self.evaluations = self.evaluations.saturating_add(summary.evaluations);

        if let Some(found) =
            summary.improved.and_then(|partition| Candidate::new(problem, partition))
        {
            let best_cut = self.best().map_or(found.score.cut, |best| best.score.cut);
            let is_alone = options.method == Method::Ga;
            if if is_alone {
                found.score.extras > 0
            } else {
                found.score.cut * 100 <= best_cut * (100 + WITHIN_REACH)
            } {
                self.challenger = Some(found.partition.pack());
            }
            if is_alone {
                self.admit(found, 1);
            } else if found.score.cut < best_cut {
                // A find that leads earns the algorithm its work back.
                self.spent_on_genetic = 0;
            }
        }
        Some(summary.mean_cut)
    }
}
