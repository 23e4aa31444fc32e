//! Checks outcomes that come from other machines.

use super::state::State;
use super::task::{Finding, Outcome, Task, TaskKind};
use crate::base::WrongOutcome;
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
    let (claimed, recounted) = match (&task.job, &outcome.finding, &state.evolution) {
        (TaskKind::Genetic(task), Finding::Genetic(outcome), Some(evolution)) => {
            return evolution.verify(problem, task, outcome);
        }
        (TaskKind::Whole { .. } | TaskKind::Patch { .. }, Finding::Nothing, _) => return Ok(()),
        (TaskKind::Whole { to_beat: Some(best), .. }, Finding::Worse(score), _)
            if score >= best =>
        {
            return Ok(());
        }
        (TaskKind::Whole { .. }, Finding::Layout(score, layout), _) => {
            (score, Candidate::unpack(problem, layout))
        }
        (TaskKind::Patch { patch, recipe, .. }, Finding::Patched { old, new, layout }, _)
            if recipe.approach.accepts(*old, *new) && Some(*old) == patch.score(problem) =>
        {
            (new, patch.recount(problem, layout))
        }
        _ => return Err(WrongOutcome("it is not what its task can give")),
    };
    match recounted {
        Some(found) if found.score == *claimed => Ok(()),
        Some(_) => Err(WrongOutcome("its cut is not as claimed")),
        None => Err(WrongOutcome("its partition is not balanced, or does not fit")),
    }
}
