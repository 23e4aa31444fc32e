//! The ways to solve a small problem, from nothing or from a layout that it has.

use std::iter::repeat_with;

use serde::{Deserialize, Serialize};

use super::recombination::adopt;
use super::{Grouper, Split, merge};
use crate::base::{MICROSECOND, Meter, Random};
use crate::initial::stripes::{self, Variant};
use crate::multilevel::{Refiner, Start, setup_work};
use crate::partition::Partition;
use crate::presets::annealing::LONG_ANNEAL;
use crate::presets::patches::{
    INNER_SETUPS, INNER_SIZES, SETTLED_STRIPES, STRIPE_VARIANTS, UNPOLISHED_STRIPES,
};
use crate::problem::{Candidate, Problem, Subproblem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Approach {
    /// Lay stripes, anneal them, and keep the better.
    Stripes,
    /// Lay random stripes, and polish the best.
    Restripe,
    /// Cut in two, and stripe each side its own way.
    Bisect,
    /// Anneal random stripes from coarse to fine.
    AnnealStripes,
    /// Anneal random bisections from coarse to fine.
    Afresh,
    /// Anneal the present borders from a coarse level.
    VCycle,
    /// Anneal the present borders from a fine level.
    Polish,
    /// Solve smaller patches within, round after round.
    Subdivide,
    /// Anneal the borders that another individual has here.
    Recombine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub approach: Approach,
    pub work: u64,
    /// How many attempts the work is meant to pay for.
    pub attempts: u64,
}

/// A partition from nothing. `None` if cancelled, or if none is balanced.
pub(super) fn solve(
    problem: &Problem,
    recipe: Recipe,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Candidate> {
    let mut attempts = Attempts::new(problem, None, random, meter);
    attempts.run(recipe)?;
    attempts.best.or_else(|| Candidate::new(problem, stripes::quick(problem)))
}

/// The best layout of a patch, which may be the `present` one, and the number of attempts. `None`
/// if cancelled.
pub(crate) fn improve(
    problem: &Problem,
    present: &Candidate,
    donor: Option<&Partition>,
    recipe: Recipe,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<(Candidate, u64)> {
    let domain = problem.domain();
    meter.spend((domain.rows() * domain.cols()).min(4 * domain.cells()) as u64)?;
    let mut attempts = Attempts::new(problem, Some(present.clone()), random, meter);
    attempts.donor = donor.and_then(|donor| adopt(problem, donor));
    let made = attempts.run(recipe)?;
    Some((attempts.best?, made))
}

struct Attempts<'a> {
    problem: &'a Problem,
    refiner: Refiner<'a>,
    setup: u64,
    best: Option<Candidate>,
    donor: Option<Partition>,
}

impl<'a> Attempts<'a> {
    fn new(
        problem: &'a Problem,
        best: Option<Candidate>,
        random: &'a mut Random,
        meter: &'a mut Meter,
    ) -> Self {
        let setup = setup_work(
            problem.domain().cells() as u64,
            problem.parts() as u64,
            problem.dimensions(),
        );
        Self { problem, refiner: Refiner::new(problem, random, meter), setup, best, donor: None }
    }

    /// Makes attempts until the work is spent, and says how many.
    fn run(&mut self, Recipe { approach, work, attempts }: Recipe) -> Option<u64> {
        let fragments = |it: &Candidate| it.partition.count_extras(false).1;
        let allowed = self.best.as_ref().filter(|_| !self.problem.connected()).map(fragments);
        let (started, mut made) = (self.refiner.meter.spent(), 0);
        loop {
            let spent = self.refiner.meter.spent() - started;
            // Stopping half an attempt early keeps tasks even in length.
            if made > 0 && spent + spent / (2 * made) >= work {
                return Some(made);
            }
            let each = (work / attempts.max(1)).min(work.saturating_sub(spent));
            let found = self.attempt(approach, each.saturating_sub(self.setup).max(self.setup / 2));
            self.refiner.meter.spend(self.setup / 32 + MICROSECOND)?;
            made += 1;
            if let Some(found) = found
                && self.best.as_ref().is_none_or(|best| found.score <= best.score)
                && allowed.is_none_or(|allowed| fragments(&found) <= allowed)
            {
                // Accepting ties keeps a search moving.
                self.best = Some(found);
            }
        }
    }

    fn attempt(&mut self, approach: Approach, work: u64) -> Option<Candidate> {
        let Self { problem, refiner, best, donor, .. } = self;
        let to_beat =
            best.as_ref().filter(|best| best.score.extras == 0).map(|best| refiner.energy(best));
        let present = best.as_ref().map(|best| &best.partition);
        let can_stripe = !stripes::need_large_tables(problem);
        match approach {
            Approach::Stripes if can_stripe => self.stripe_and_anneal(work),
            Approach::Restripe if can_stripe => {
                let partition = random_stripes(problem, work / 2, refiner)?;
                if refiner.random.chance(UNPOLISHED_STRIPES) {
                    return refiner.settle(partition);
                }
                refiner.anneal(Start::Fine(&partition, 0), work / 2, to_beat)
            }
            Approach::Bisect if can_stripe && problem.parts() > 1 => {
                let partition = bisect_and_stripe(problem, work / 64, refiner)?;
                let is_hopeless = to_beat.is_some_and(|cut| partition.edge_cut() > cut);
                if is_hopeless { None } else { refiner.settle(partition) }
            }
            Approach::AnnealStripes if can_stripe => refiner.anneal(Start::Stripes, work, to_beat),
            Approach::VCycle => refiner.anneal(Start::Coarse(present?), work, to_beat),
            Approach::Polish => {
                let level = refiner.random.below(3) as u32;
                refiner.anneal(Start::Fine(present?, level), work, to_beat)
            }
            Approach::Recombine => {
                let level = refiner.random.below(4) as u32;
                refiner.anneal(Start::Fine(donor.as_ref().or(present)?, level), work, to_beat)
            }
            Approach::Subdivide => self.subdivide(work),
            _ => refiner.anneal(Start::Afresh, work, to_beat),
        }
    }

    fn stripe_and_anneal(&mut self, work: u64) -> Option<Candidate> {
        let Self { problem, refiner, .. } = self;
        let variants = Variant::all(problem);
        let limits = (work / 16, refiner.meter.spent() + work / 16);
        let stripes = stripes::best(problem, variants, limits, 0, refiner.meter)?;
        // A short anneal would melt a good layout, and end before it had set again.
        let is_long = work > LONG_ANNEAL * problem.part_widths();
        let start = if is_long { Start::Coarse(&stripes) } else { Start::Fine(&stripes, u32::MAX) };
        let annealed = refiner.anneal(start, work, None);
        let value = problem.value(&stripes) as f64;
        let could_lead = annealed.as_ref().is_none_or(|it| {
            it.score.extras > 0 || value * SETTLED_STRIPES <= it.score.value as f64
        });
        let is_worth_settling = could_lead && stripes.is_nearly_whole(problem.connected());
        let settled = is_worth_settling.then(|| refiner.settle(stripes.clone())).flatten();
        let found = [annealed, settled].into_iter().flatten();
        found.min_by_key(|found| found.score).or_else(|| Candidate::new(problem, stripes))
    }

    /// A round of small patches, which needs no word with the coordinator.
    fn subdivide(&mut self, work: u64) -> Option<Candidate> {
        use Approach::{Afresh, Polish, Restripe, VCycle};
        const APPROACHES: [Approach; 7] =
            [Polish, Polish, Polish, Polish, VCycle, Restripe, Afresh];
        let Self { problem, refiner: Refiner { random, meter, .. }, best, setup, .. } = self;
        let best = best.as_ref()?;
        let mut grouper = Grouper::new(problem, best);
        for _ in 0..problem.parts().div_ceil(INNER_SIZES.end) {
            grouper.add(INNER_SIZES.start + random.below(INNER_SIZES.len()), random);
        }
        let each = work.min(INNER_SETUPS * *setup) / problem.parts() as u64;
        let mut layouts = Vec::new();
        for patch in grouper.into_patches() {
            let recipe = Recipe {
                approach: APPROACHES[random.below(APPROACHES.len())],
                work: each * patch.members.len() as u64,
                attempts: 1,
            };
            let Some(inner) = Subproblem::of(problem, patch.outline(), &patch.members) else {
                continue;
            };
            let present = Candidate::new(&inner.problem, inner.import(patch.outline()))?;
            let (found, _) = improve(&inner.problem, &present, None, recipe, random, meter)?;
            let layout = (found.partition != present.partition)
                .then(|| inner.export(&found.partition).pack());
            layouts.extend(layout.map(|layout| (patch.members, layout)));
        }
        meter.spend_on_runs(best.partition.runs().len())?;
        let layouts = layouts.iter().map(|(members, layout)| (&members[..], layout));
        Candidate::new(problem, merge(&best.partition, layouts))
    }
}

/// The best of a few random variants.
fn random_stripes(problem: &Problem, work: u64, refiner: &mut Refiner) -> Option<Partition> {
    let variants = repeat_with(|| Variant::random(refiner.random)).take(STRIPE_VARIANTS);
    stripes::best(problem, variants, (work, refiner.meter.spent() + work), 0, refiner.meter)
}

fn bisect_and_stripe(
    problem: &Problem,
    allowance: u64,
    refiner: &mut Refiner,
) -> Option<Partition> {
    let (parts, domain) = (problem.parts() as u32, problem.domain());
    let near = 1 + refiner.random.below(parts as usize - 1) as u32;
    let groups = [(0..near).collect(), (near..parts).collect::<Vec<_>>()];
    let halves = random_stripes(&problem.grouped(&groups), 0, refiner)?;
    refiner.meter.spend(2 * (domain.rows() * domain.cols()) as u64)?;
    let stripe = |half: &Problem| {
        let variants = Variant::all(half).into_iter().take(STRIPE_VARIANTS);
        stripes::best(half, variants, (allowance, u64::MAX), 0, refiner.meter).map(Split::finished)
    };
    Some(Split::new(&groups, &halves).divide_each(problem, 1, stripe)?.partition)
}
