//! Attempts on the whole domain: a starting layout, and what is done with it.

use serde::{Deserialize, Serialize};

use crate::base::{Meter, Random};
use crate::decompose;
use crate::initial::small_areas;
use crate::initial::stripes::{self, Variant};
use crate::multilevel::{Refiner, Start};
use crate::partition::{Packed, Partition};
use crate::problem::{Candidate, Problem, Score};

/// For each unit of √(cells × parts), which the cut is about twice.
const LONG_ANNEAL: u64 = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Attempt {
    /// The best stripes of some variants, each with a search of about `allowance` work.
    Stripes {
        variants: Vec<Variant>,
        allowance: u64,
        finish: Finish,
    },
    Given {
        layout: Packed,
        finish: Finish,
    },
    /// Anneals random layouts.
    Afresh {
        work: u64,
    },
    /// Anneals random variants of stripes.
    Restriped {
        work: u64,
    },
    /// Stripes in two directions, on a plain rectangle.
    TwoBlocks {
        work: u64,
    },
    SeaBySea {
        work: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Finish {
    AsItIs,
    /// Clears away stray pieces, each with the help of its neighbours alone.
    RepairLocally,
    /// Clears away stray pieces; if there are many, by annealing for this much work.
    Repair(u64),
    /// Also anneals for this much work, and keeps the better.
    Anneal(u64),
}

impl Attempt {
    /// `None` if cancelled, or if nothing balanced was found.
    pub fn run(
        &self,
        problem: &Problem,
        to_beat: Option<Score>,
        least_cut: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Candidate> {
        match self {
            Self::Stripes { variants, allowance, finish } => {
                let found = best_stripes(problem, variants, *allowance, least_cut, meter)?;
                // Stripes that trail an annealed partition are not worth tidying.
                let trails = to_beat.is_some_and(|best| {
                    best.extras == 0 && !best.split && found.edge_cut() > best.cut + best.cut / 200
                });
                if trails { Finish::AsItIs } else { *finish }
                    .apply(problem, found, least_cut, random, meter)
            }
            Self::Given { layout, finish } => finish.apply(
                problem,
                layout.unpack(problem.domain(), problem.parts())?,
                least_cut,
                random,
                meter,
            ),
            Self::Afresh { work } => {
                Refiner::new(problem, random, meter).anneal(Start::Afresh, *work, None)
            }
            Self::Restriped { work } => {
                Refiner::new(problem, random, meter).anneal(Start::Stripes, *work, None)
            }
            Self::TwoBlocks { work } if problem.domain().is_plain() => {
                let found = decompose::stripe_two_blocks(problem, *work, random, meter)?;
                Finish::RepairLocally.apply(problem, found, least_cut, random, meter)
            }
            Self::TwoBlocks { .. } => None,
            Self::SeaBySea { work } => decompose::solve_sea_by_sea(problem, *work, random, meter),
        }
    }
}

impl Finish {
    fn apply(
        self,
        problem: &Problem,
        start: Partition,
        least_cut: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Candidate> {
        match self {
            Self::AsItIs => Candidate::new(problem, start),
            Self::RepairLocally => {
                decompose::repair_locally(problem, Candidate::new(problem, start)?, random, meter)
            }
            Self::Repair(work) | Self::Anneal(work) => {
                self.refine(problem, start, least_cut, work, Refiner::new(problem, random, meter))
            }
        }
    }

    fn refine(
        self,
        problem: &Problem,
        start: Partition,
        least_cut: u64,
        work: u64,
        mut refiner: Refiner,
    ) -> Option<Candidate> {
        // Fine moves can make up for a few cells on each border, and no more.
        let few = (problem.domain().cells() / problem.parts()).isqrt() + problem.parts();
        let is_smooth = || start.extra_cells(true) * 100 <= problem.domain().cells();
        let needs_little = start.extra_cells(problem.connected()) <= few
            && (matches!(self, Self::Repair(_)) || is_smooth());
        // A short anneal would melt a good layout, and end before it had set again.
        let is_long = work > LONG_ANNEAL * problem.part_widths();
        let mut best = if needs_little { refiner.repair(start.clone()) } else { None };
        let is_optimal = best.as_ref().is_some_and(|best| best.score.cut <= least_cut);
        if (best.is_none() || (self == Self::Anneal(work) && !is_optimal))
            && let Some(annealed) = refiner.anneal(
                if is_long { Start::Coarse(&start) } else { Start::Fine(&start, usize::MAX) },
                work,
                None,
            )
        {
            annealed.challenge(&mut best);
        }
        best.or_else(|| Candidate::new(problem, start))
    }
}

fn best_stripes(
    problem: &Problem,
    variants: &[Variant],
    allowance: u64,
    least_cut: u64,
    meter: &mut Meter,
) -> Option<Partition> {
    let mut best =
        small_areas::construct(problem).map(|partition| (partition.edge_cut(), partition));
    for &variant in variants {
        if best.as_ref().is_some_and(|best| best.0 <= least_cut) {
            break;
        }
        let partition = stripes::decompose(problem, variant, allowance, meter)?;
        let cut = partition.edge_cut();
        if best.as_ref().is_none_or(|best| cut < best.0)
            && problem.is_balanced(&partition.loads(problem.domain()))
        {
            best = Some((cut, partition));
        }
    }
    Some(best.map_or_else(|| stripes::snake(problem), |best| best.1))
}
