//! The ways to solve a patch again.

use super::subdivide::{SUBDIVIDE, TOUCH_UP};
use super::{Approach, Patch, Recipe};
use crate::base::{MICROSECOND, Meter, Random};
use crate::initial::stripes::{self, Variant};
use crate::multilevel::{Refiner, SETUP_PER_CELL, Start};
use crate::partition::Partition;
use crate::problem::{Candidate, Problem, Subproblem};

/// Makes attempts until the work is spent. Returns the best layout, unless all were worse than the
/// present one, and the number of attempts.
pub(crate) fn improve(
    problem: &Problem,
    patch: &Patch,
    recipe: Recipe,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<(Option<Partition>, u64)> {
    let started = meter.spent();
    let outline = patch.outline(problem)?;
    let window = Subproblem::new(problem, &outline, &patch.members)?;
    let local = &window.problem;
    meter.spend((local.domain().rows() * local.domain().cols()) as u64)?;
    let present = Candidate::new(local, window.present())?;
    let fragments = present.partition.count_extras(false).1;
    let setup = SETUP_PER_CELL * local.domain().cells() as u64;

    let (mut best, mut made) = (present.clone(), 0);
    let mut refiner = Refiner::new(local, random, meter);
    while let Some((approach, work)) =
        recipe.next_attempt(made, refiner.meter.spent() - started, setup)
    {
        made += 1;
        let found = attempt(local, &mut refiner, approach, &best, work);
        refiner.meter.spend(setup / 32 + MICROSECOND)?;
        if let Some(found) = found.filter(|found| approach.accepts(best.score, found.score))
            && (problem.connected() || found.partition.count_extras(false).1 <= fragments)
        {
            best = found;
        }
    }
    Some(((best.partition != present.partition).then(|| window.export(&best.partition)), made))
}

fn attempt(
    problem: &Problem,
    refiner: &mut Refiner,
    approach: Approach,
    best: &Candidate,
    work: u64,
) -> Option<Candidate> {
    let to_beat = (best.score.extras == 0).then_some(best.score.cut);
    match approach {
        Approach::Restripe => {
            let partition = best_stripes(problem, refiner, work / 2)?;
            if refiner.random.chance(0.3) {
                return refiner.repair(partition);
            }
            refiner.anneal(Start::Fine(&partition, 0), work / 2, to_beat)
        }
        Approach::AnnealStripes => refiner.anneal(Start::Stripes, work, to_beat),
        Approach::Afresh => refiner.anneal(Start::Afresh, work, to_beat),
        Approach::VCycle | Approach::Overhaul => {
            refiner.anneal(Start::Coarse(&best.partition), work, to_beat)
        }
        Approach::Subdivide => SUBDIVIDE.run(problem, best, work, refiner),
        Approach::TouchUp => TOUCH_UP.run(problem, best, work, refiner),
        Approach::Sweep => refiner.repair(best.partition.clone()),
        Approach::Polish => {
            let level = refiner.random.below(3);
            refiner.anneal(Start::Fine(&best.partition, level), work, to_beat)
        }
    }
}

/// The best of some random variants.
fn best_stripes(problem: &Problem, refiner: &mut Refiner, work: u64) -> Option<Partition> {
    const MOST: usize = 4;
    let until = refiner.meter.spent() + work;
    let mut tried = Vec::new();
    while tried.is_empty() || (tried.len() < MOST && refiner.meter.spent() < until) {
        let partition =
            stripes::decompose(problem, Variant::random(refiner.random), work, refiner.meter)?;
        tried.push((partition.edge_cut(), partition));
    }
    tried.into_iter().min_by_key(|(cut, _)| *cut).map(|(_, partition)| partition)
}
