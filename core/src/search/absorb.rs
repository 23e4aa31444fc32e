//! Checks outcomes, and folds a generation's into the state.

use super::WrongOutcome;
use super::payoff::Arm;
use super::state::State;
use super::task::{Finding, Job, Outcome, Task};
use crate::knob;
use crate::partition::Packed;
use crate::score::{Candidate, Score};
use crate::work::{MICROSECOND, PER_RUN};
use crate::{Problem, patch};

/// No honest task does this much work or makes this many attempts, and sums of it cannot overflow.
const ABSURD: u64 = 1 << 46;

pub(super) fn verify(
    problem: &Problem,
    task: &Task,
    outcome: &Outcome,
) -> Result<(), WrongOutcome> {
    if outcome.seed != task.seed {
        return Err(WrongOutcome("it answers another task"));
    }
    if outcome.work.max(outcome.evaluations) > ABSURD {
        return Err(WrongOutcome("it claims an impossible amount of work"));
    }
    let (claimed, recounted) = match (&task.job, &outcome.finding) {
        (_, Finding::Nothing) => return Ok(()),
        (Job::Patch { patch, .. }, Finding::Layout(score, layout)) => {
            if Some(*score) > patch.score(problem) {
                return Err(WrongOutcome("its patch is worse than before"));
            }
            (score, patch.recount(problem, layout))
        }
        (Job::Patch { .. }, _) => return Err(WrongOutcome("it is of the wrong kind")),
        (_, Finding::Worse(score)) if task.to_beat.is_some_and(|best| *score >= best) => {
            return Ok(());
        }
        (_, Finding::Worse(_)) => return Err(WrongOutcome("it withholds a better partition")),
        (_, Finding::Layout(score, layout)) => (score, recount(problem, layout)),
    };
    match recounted {
        Some(found) if found.score == *claimed => Ok(()),
        Some(_) => Err(WrongOutcome("its cut is not as claimed")),
        None => Err(WrongOutcome("its partition is not balanced, or does not fit")),
    }
}

fn recount(problem: &Problem, layout: &Packed) -> Option<Candidate> {
    Candidate::new(problem, layout.unpack(problem.domain(), problem.parts())?)
}

impl State {
    pub(super) fn absorb(&mut self, problem: &Problem, tasks: &[Task], outcomes: Vec<Outcome>) {
        let before = self.best.as_ref().map(|best| best.score);
        let work: u64 = outcomes.iter().map(|outcome| outcome.work + 20 * MICROSECOND).sum();
        // Payoffs fade with work, so that memory reaches over a fixed share of the search.
        self.payoffs.age(
            1.0 - (knob!(FADE, 2.0) as f64 * work as f64 / (self.spent + work) as f64).min(0.5),
        );
        self.spent = self.spent.saturating_add(work);
        self.evaluations = outcomes
            .iter()
            .fold(self.evaluations, |sum, outcome| sum.saturating_add(outcome.evaluations));

        let mut cuts = self.merge_patches(problem, tasks, &outcomes);
        let of_whole =
            tasks.iter().zip(&outcomes).filter(|(task, _)| !matches!(task.job, Job::Patch { .. }));
        let mut winner: Option<(Score, &Packed)> = None;
        for (_, outcome) in of_whole {
            match &outcome.finding {
                Finding::Layout(score, layout) => {
                    cuts.push(score.cut);
                    winner = winner.filter(|winner| winner.0 <= *score).or(Some((*score, layout)));
                }
                Finding::Worse(score) => cuts.push(score.cut),
                Finding::Nothing => {}
            }
        }
        if let Some(found) = winner.and_then(|(_, layout)| recount(problem, layout)) {
            found.challenge(&mut self.best);
        }
        if knob!(TRACE, 0.0) > 0.0 {
            eprintln!(
                "gen {} {:?} tasks {} spent {}ms best {:?} {:?}",
                self.generation,
                self.stage,
                tasks.len(),
                self.spent / 1000000,
                self.best.as_ref().map(|b| b.score),
                if matches!(tasks[0].job, Job::Patch { .. }) { &cuts[..0] } else { &cuts }
            );
        }

        if !cuts.is_empty() {
            self.mean_cut =
                Some(cuts.iter().map(|&cut| cut as f64).sum::<f64>() / cuts.len() as f64);
        }
        if self.best.as_ref().map(|best| best.score) != before {
            self.spent_at_gain = self.spent;
        }
        self.generation += 1;
        self.stage = self.stage.next();
    }

    /// Applies the patches that gain most. Returns the whole's cut with each patch alone.
    fn merge_patches(
        &mut self,
        problem: &Problem,
        tasks: &[Task],
        outcomes: &[Outcome],
    ) -> Vec<u64> {
        /// What removing a stray piece is worth, in edges, when approaches are compared.
        const STRAY: i64 = 1000;
        let Some(best) = &self.best else { return Vec::new() };
        let (mut cuts, mut layouts) = (Vec::new(), Vec::new());
        for (task, outcome) in tasks.iter().zip(outcomes) {
            let Job::Patch { patch, arm, .. } = &task.job else { continue };
            let (mut gain, mut cut) = (0, best.score.cut);
            if let Finding::Layout(new, layout) = &outcome.finding
                && let Some(old) = patch.score(problem)
            {
                gain = (STRAY * (old.strays as i64 - new.strays as i64) + old.cut as i64
                    - new.cut as i64)
                    .max(0);
                cut = cut + new.cut - old.cut;
                // Of two patches that overlap, the smaller leaves more room for others.
                layouts.push((-gain * 1024 / (patch.members.len() as i64 + 16), patch, layout));
            }
            if knob!(TRACE, 0.0) > 1.0 {
                eprintln!(
                    "ARM {} {:?} {} {} {gain} {}",
                    self.spent / 1000000,
                    Arm(*arm).approach(),
                    Arm(*arm).least_size(),
                    Arm(*arm).attempts(),
                    outcome.work
                );
            }
            self.payoffs.record(Arm(*arm), gain as f64, outcome.work);
            cuts.push(cut);
        }
        if !cuts.is_empty() {
            self.spent = self.spent.saturating_add(PER_RUN * best.partition.runs().len() as u64);
        }
        if !layouts.is_empty() {
            layouts.sort_by_key(|(rank, ..)| *rank);
            let partition = patch::merge(
                problem,
                &best.partition,
                layouts.into_iter().map(|(_, patch, layout)| (patch, layout)),
            );
            // A patch cannot see that two of its seas are one outside it, so the whole is judged again.
            if let Some(merged) = Candidate::new(problem, partition) {
                merged.challenge(&mut self.best);
            }
        }
        cuts
    }
}
