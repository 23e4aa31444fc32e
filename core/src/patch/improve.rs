//! The ways to solve a patch again.

use serde::{Deserialize, Serialize};

use super::Patch;
use super::window::Window;
use crate::random::Random;
use crate::refine::{Refiner, SETUP_PER_CELL, Start};
use crate::score::{Candidate, Score};
use crate::stripes::{self, Variant};
use crate::work::Meter;
use crate::{Partition, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Approach {
    /// Lay new stripes, and polish the best.
    Restripe,
    /// Lay new stripes, and anneal from coarse to fine.
    AnnealStripes,
    /// Anneal random layouts from coarse to fine.
    Afresh,
    /// Anneal the present borders from a coarse level.
    Stir,
    /// Anneal the present borders from a fine level.
    Polish,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub approach: Approach,
    pub work: u64,
    /// How many attempts the work is meant to pay for.
    pub attempts: u64,
}

/// Makes attempts until `work` is spent. Returns the best layout, unless all were worse than the
/// present one, and the number of attempts.
pub(crate) fn improve(
    problem: &Problem,
    patch: &Patch,
    Recipe { approach, work, attempts }: Recipe,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<(Option<Candidate>, u64)> {
    let outline = patch.outline(problem)?;
    let window = Window::new(problem, &outline, &patch.members)?;
    let local = &window.problem;
    meter.spend((local.domain().rows() * local.domain().cols()) as u64)?;
    let present = Candidate::new(local, window.present())?;
    let crumbs = present.partition.count_strays(false).1;
    let setup = SETUP_PER_CELL * local.domain().cells() as u64;
    let each = (work / attempts.max(1)).saturating_sub(setup).max(setup / 2);

    let (mut best, mut made) = (present.clone(), 0);
    let mut refiner = Refiner::new(local, random, meter);
    // Stopping half an attempt early keeps tasks even in length.
    while made == 0 || refiner.meter.spent() + refiner.meter.spent() / (2 * made) < work {
        made += 1;
        let found = attempt(local, &mut refiner, approach, &best, each);
        refiner.meter.spend(each / 16)?;
        if let Some(found) = found.filter(|found| found.score <= best.score)
            && (problem.connected() || found.partition.count_strays(false).1 <= crumbs)
        {
            best = found;
        }
    }
    let exported = (best.partition != present.partition).then(|| {
        let partition = Partition::from_runs(
            problem.domain(),
            patch.members.len(),
            window.export(&best.partition),
        );
        Candidate { score: Score::of(problem, &partition), partition }
    });
    Some((exported, made))
}

fn attempt(
    problem: &Problem,
    refiner: &mut Refiner,
    approach: Approach,
    best: &Candidate,
    work: u64,
) -> Option<Candidate> {
    match approach {
        Approach::Restripe => {
            let partition = best_stripes(problem, refiner, work / 2)?;
            if refiner.random.chance(0.3) {
                return refiner.tidy(partition);
            }
            refiner.descend(Start::Fine(&partition, 0), work / 2)
        }
        Approach::AnnealStripes => {
            let partition = best_stripes(problem, refiner, work / 8)?;
            refiner.descend(Start::Coarse(&partition), work)
        }
        Approach::Afresh => refiner.descend(Start::Afresh, work),
        Approach::Stir => refiner.descend(Start::Coarse(&best.partition), work),
        Approach::Polish => {
            let level = refiner.random.below(3);
            refiner.descend(Start::Fine(&best.partition, level), work)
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
