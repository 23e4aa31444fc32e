//! Checks outcomes that come from other machines.

use super::state::State;
use super::task::{Finding, Outcome, Task, TaskKind};
use crate::base::WrongOutcome;
use crate::decompose::Split;
use crate::partition::Partition;
use crate::problem::{Candidate, Problem};

/// No honest task does this much work or makes this many attempts, and sums of it cannot overflow.
const ABSURD: u64 = 1 << 46;

pub(super) fn verify(
    problem: &Problem,
    state: &State,
    task: &Task,
    outcome: &Outcome,
) -> Result<(), WrongOutcome> {
    if outcome.seed != task.seed {
        return Err(WrongOutcome("it answers another task"));
    }
    if outcome.work.max(outcome.evaluations) > ABSURD {
        return Err(WrongOutcome("it claims an impossible amount of work"));
    }
    let (claimed, recounted) = match (&task.kind, &outcome.finding, &state.evolution) {
        (TaskKind::Genetic(task), Finding::Genetic(outcome), Some(evolution)) => {
            return evolution.verify(problem, task, outcome);
        }
        (kind, Finding::Nothing, _) if !matches!(kind, TaskKind::Genetic(_)) => return Ok(()),
        (TaskKind::Whole { to_beat: Some(best), .. }, Finding::Worse(score), _)
            if score >= best =>
        {
            return Ok(());
        }
        (TaskKind::Whole { .. }, Finding::Layout(score, layout), _) => {
            (score, Candidate::unpack(problem, layout).map(|found| found.score))
        }
        (TaskKind::Divide { group, largest, .. }, Finding::Divided(score, split), _) => {
            let (outline, rules) = match group {
                Some(group) => (group.patch.outline(), group.rules()),
                None => (&Partition::whole(problem.domain()), problem.rules()),
            };
            let split = split.unpack(problem, (outline, rules), *largest);
            (
                score,
                split.map(|Split { partition, .. }| {
                    group
                        .as_ref()
                        .map_or_else(|| problem.score(&partition), |it| it.score(&partition))
                }),
            )
        }
        (TaskKind::Patch { excerpt, .. }, Finding::Patched { old, new, change }, _)
            if new <= old && *old == excerpt.score(excerpt.patch.outline()) =>
        {
            (new, excerpt.recount(problem, change))
        }
        (TaskKind::Rectangles { .. }, Finding::Rectangles(score, rects), _) => {
            (score, rects.recount(problem).map(|found| found.score))
        }
        _ => return Err(WrongOutcome("it is not what its task can give")),
    };
    match recounted {
        Some(score) if score == *claimed => Ok(()),
        Some(_) => Err(WrongOutcome("its cut is not as claimed")),
        None => Err(WrongOutcome("its partition is not balanced, or does not fit")),
    }
}
