//! What each kind of task does.

use super::layout::rectangles;
use super::task::{Finding, Source, TaskKind};
use crate::base::{Cancel, Meter, Random};
use crate::decompose::{self, Change, divide, improve};
use crate::initial::stripes;
use crate::problem::{Candidate, Problem, Score};

impl TaskKind {
    /// The finding, and the number of candidates built. `None` if cancelled, or if there is none.
    pub(super) fn run(
        &self,
        problem: Option<&Problem>,
        cancel: &Cancel,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<(Finding, u64)> {
        match self {
            Self::Whole { source, repairs, to_beat } => {
                let found = individual(problem?, source, *repairs, *to_beat, random, meter)?;
                Some(if to_beat.is_none_or(|best| found.score < best) {
                    (Finding::Layout(found.score, found.partition.pack()), 1)
                } else {
                    (Finding::Worse(found.score), 1)
                })
            }
            Self::Divide { group, largest, recipe, .. } => {
                let inner = match group {
                    Some(group) => Some(group.subproblem(problem)?),
                    None => None,
                };
                let problem = inner.as_ref().map(|inner| &inner.problem).or(problem)?;
                let mut split = divide(problem, (*largest).max(1), *recipe, random, meter)?;
                let score = problem.score(&split.partition);
                if let Some(inner) = &inner {
                    split = split.exported(inner);
                }
                Some((Finding::Divided(score, split.pack()), 1))
            }
            Self::Patch { excerpt, recipe, donor, .. } => {
                let (inner, outline) = (excerpt.subproblem(problem)?, excerpt.patch.outline());
                let present = Candidate::new(&inner.problem, inner.import(outline))?;
                let donor =
                    donor.as_ref().and_then(|it| it.unpack_over(outline, u32::MAX as usize));
                let donor = donor.map(|donor| inner.import(&donor));
                let (found, attempts) =
                    improve(&inner.problem, &present, donor.as_ref(), *recipe, random, meter)?;
                let (old, new) = (present.score, found.score);
                let change = Change::between(outline, &inner.export(&found.partition));
                let patched = change.map(|change| Finding::Patched { old, new, change });
                Some((patched.unwrap_or(Finding::Nothing), attempts))
            }
            Self::Rectangles { work, varies } => {
                let seed = if *varies { random.bits() } else { 0 };
                let found = rectangles::search(problem?, *work, seed, meter)?;
                Some((Finding::Rectangles(found.score, found.pack()), 1))
            }
            Self::Genetic(task) => Some((Finding::Genetic(task.run(problem?, cancel)?), 0)),
        }
    }
}

fn individual(
    problem: &Problem,
    source: &Source,
    repairs: bool,
    to_beat: Option<Score>,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    let mut partition = match source {
        Source::Stripes { variants, allowance, least } => {
            let limits = (*allowance, u64::MAX);
            stripes::best(problem, variants.iter().copied(), limits, *least, meter)?
        }
        Source::Given(layout) => layout.unpack(problem.domain(), problem.parts())?,
    };
    if problem.rules().has_nodes() {
        partition = decompose::renumber(problem, &partition, meter.spent());
    }
    let found = Candidate::new(problem, partition)?;
    // Repair raises the cut, so it is wasted on one that trails.
    let trails = to_beat.is_some_and(|best| {
        best.extras == 0 && !best.split && found.score.cost > best.cost + best.cost / 200
    });
    if repairs && !trails && found.partition.is_nearly_whole(problem.connected()) {
        return decompose::repair(problem, found, random, meter);
    }
    Some(found)
}
