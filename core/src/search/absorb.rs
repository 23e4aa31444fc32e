//! Folds a generation's outcomes into the state.

use super::state::State;
use super::task::{Finding, Outcome, Task, TaskKind};
use crate::base::{MICROSECOND, PER_RUN};
use crate::decompose::{self, PackedSplit, Patch};
use crate::initial::genetic;
use crate::partition::Packed;
use crate::presets::genetic::REACH_PERCENT;
use crate::presets::patches::EXTRA_PIECE;
use crate::problem::{Candidate, Problem, Score};
use crate::search::{Method, Options};

/// Handing out a task, and taking its outcome in.
const WORK_PER_TASK: u64 = 20 * MICROSECOND;

impl State {
    /// `room` is the most individuals that are kept.
    pub(super) fn absorb(
        &mut self,
        problem: &Problem,
        options: &Options,
        room: usize,
        tasks: &[Task],
        outcomes: Vec<Outcome>,
    ) {
        let before = self.best().map(|best| best.score);
        let work: u64 = outcomes.iter().map(|outcome| outcome.work + WORK_PER_TASK).sum();
        self.spent = self.spent.saturating_add(work);
        // Payoffs fade with work, so that memory reaches over a fixed share of the search.
        self.bandit.age(1.0 - (2.0 * work as f64 / self.spent.max(1) as f64).min(0.5));
        self.evaluations = outcomes
            .iter()
            .fold(self.evaluations, |sum, outcome| sum.saturating_add(outcome.evaluations));

        let (done, mut cuts) = (Vec::from_iter(tasks.iter().zip(&outcomes)), Vec::new());
        for individual in 0..self.population.len() {
            self.merge_patches(problem, individual, &done, &mut cuts);
        }
        self.rounds += u32::from(!cuts.is_empty());
        self.population.sort_by_key(|known| known.score);
        let was_building = !self.splits.is_empty();
        self.merge_splits(problem, room, &done, &mut cuts);
        self.admit_wholes(problem, room, &outcomes, &mut cuts);
        let genetic_mean = self.evolve(problem, options, outcomes);
        let mean = (!cuts.is_empty())
            .then(|| cuts.iter().map(|&cut| cut as f64).sum::<f64>() / cuts.len() as f64);
        self.mean_cut = if options.method == Method::Ga { genetic_mean.or(mean) } else { mean }
            .or(self.mean_cut);

        if self.best().map(|best| best.score) != before || was_building {
            self.spent_at_gain = self.spent;
        }
        self.generation += 1;
        self.striped = self.striped.saturating_add(1);
        debug_assert!(self.is_consistent(problem));
    }

    /// Applies an individual's patches that gain most, and lists the whole's cut with each alone.
    fn merge_patches(
        &mut self,
        problem: &Problem,
        individual: usize,
        done: &[(&Task, &Outcome)],
        cuts: &mut Vec<u64>,
    ) {
        let best = &self.population[individual];
        let (mut layouts, listed) = (Vec::new(), cuts.len());
        for (task, outcome) in done {
            let TaskKind::Patch { excerpt, arm, individual: of, .. } = &task.kind else { continue };
            if *of != individual {
                continue;
            }
            let (mut gain, mut cut) = (0, best.score.cut);
            if let Finding::Patched { old, new, change } = &outcome.finding {
                let worth = |score: &Score| (EXTRA_PIECE * score.extras + score.cost) as i64;
                gain = (worth(old) - worth(new)).max(0);
                cut = cut + new.cut - old.cut;
                let part = |&place: &u32| excerpt.patch.members[place as usize];
                let members: Vec<u32> = change.places.iter().map(part).collect();
                // Of two changes that overlap, the smaller leaves more room for others.
                layouts.push((-gain * 1024 / (members.len() as i64 + 16), members, &change.layout));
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
        if !layouts.is_empty() {
            let layouts = layouts.iter().map(|(_, members, layout)| (&members[..], *layout));
            // A patch cannot see that two of its components are one outside it, so the whole is
            // judged again.
            let merged = Candidate::new(problem, decompose::merge(&best.partition, layouts));
            if let Some(merged) = merged.filter(|merged| merged.score <= best.score) {
                self.population[individual] = merged;
            }
        }
    }

    /// Takes the best division of each group. A split that is finished becomes an individual, and
    /// one with a group that nobody could divide is dropped.
    fn merge_splits(
        &mut self,
        problem: &Problem,
        room: usize,
        done: &[(&Task, &Outcome)],
        cuts: &mut Vec<u64>,
    ) {
        for (index, split) in std::mem::take(&mut self.splits).into_iter().enumerate() {
            let groups = split.groups_above(1);
            let mut best: Vec<Option<(&Score, &PackedSplit)>> = vec![None; groups.len()];
            for (task, outcome) in done {
                if let TaskKind::Divide { group, split: of, .. } = &task.kind
                    && let Finding::Divided(score, found) = &outcome.finding
                    && *of == index
                {
                    let leader = group.as_ref().map_or(0, |group| group.patch.members[0]);
                    let best = &mut best[groups.partition_point(|it| it.members[0] < leader)];
                    *best = best.filter(|best| best.0 <= score).or(Some((score, found)));
                }
            }
            let divisions: Option<Vec<(&Patch, _)>> =
                groups.iter().zip(best).map(|(group, best)| Some((group, best?.1))).collect();
            let Some(split) = divisions.map(|divisions| split.merged(&divisions)) else { continue };
            if !split.is_finished() {
                self.splits.push(split);
            } else if let Some(found) = Candidate::new(problem, split.partition) {
                cuts.push(found.score.cut);
                self.admit(found, room);
            }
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
                found.score.cut * 100 <= best_cut * (100 + REACH_PERCENT)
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
