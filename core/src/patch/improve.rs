//! The ways to solve a patch again.

use serde::{Deserialize, Serialize};

use super::window::Window;
use super::{Grouper, Patch, merge};
use crate::random::Random;
use crate::refine::{Refiner, SETUP_PER_CELL, Start};
use crate::score::{Candidate, Score};
use crate::stripes::{self, Variant};
use crate::work::{MICROSECOND, Meter};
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
    /// Solve smaller patches within it, round after round.
    Subdivide,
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
    let started = meter.spent();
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
    while made == 0 || (refiner.meter.spent() - started) * (2 * made + 1) / (2 * made) < work {
        made += 1;
        let found = attempt(
            local,
            &mut refiner,
            approach,
            &best,
            if approach == Approach::Subdivide {
                each.min(setup * if attempts > 1 { 6 } else { 24 })
            } else {
                each
            },
        );
        refiner.meter.spend(setup / 32 + MICROSECOND)?;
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
    let to_beat = (best.score.strays == 0).then_some(best.score.cut);
    match approach {
        Approach::Restripe => {
            let partition = best_stripes(problem, refiner, work / 2)?;
            if refiner.random.chance(0.3) {
                return refiner.tidy(partition);
            }
            refiner.descend(Start::Fine(&partition, 0), work / 2, to_beat)
        }
        Approach::AnnealStripes => refiner.descend(Start::Stripes, work, to_beat),
        Approach::Afresh => refiner.descend(Start::Afresh, work, to_beat),
        Approach::Stir => refiner.descend(Start::Coarse(&best.partition), work, to_beat),
        Approach::Subdivide => subdivide(problem, best, work, refiner.random, refiner.meter),
        Approach::Polish => {
            let level = refiner.random.below(3);
            refiner.descend(Start::Fine(&best.partition, level), work, to_beat)
        }
    }
}

/// One round of small patches over about half of the parts, each with its share of `work`.
fn subdivide(
    problem: &Problem,
    best: &Candidate,
    work: u64,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    const APPROACHES: [Approach; 6] = [
        Approach::Restripe,
        Approach::AnnealStripes,
        Approach::Afresh,
        Approach::Stir,
        Approach::Polish,
        Approach::Polish,
    ];
    let mut grouper = Grouper::new(problem, best);
    for _ in 0..problem.parts().div_ceil(8) {
        grouper.add(2 + random.below(5), random);
    }
    let mut layouts = Vec::new();
    for patch in grouper.into_patches() {
        let work = work * patch.members.len() as u64 / problem.parts() as u64;
        let recipe =
            Recipe { approach: APPROACHES[random.below(APPROACHES.len())], work, attempts: 2 };
        if let Some((Some(found), _)) = improve(problem, &patch, recipe, random, meter) {
            layouts.push((patch, found.partition.pack()));
        }
    }
    meter.spend_on_runs(&best.partition)?;
    Candidate::new(
        problem,
        merge(problem, &best.partition, layouts.iter().map(|(patch, layout)| (patch, layout))),
    )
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
