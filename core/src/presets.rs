//! The annealer's constants. Energies are in a node's side and loads in a node's typical load, so
//! one set serves every level and every size of part.
//!
//! Fine levels stay cold: heat there trades straight borders for staircases, whose entropy is
//! high, and they do not straighten again.

use std::ops::Range;

use crate::base::SECOND;

/// Each pair runs from its first value to its second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    pub temperature: (f32, f32),
    pub stiffness: (f32, f32),
    /// Whether parts are expected to change their neighbours.
    pub reshapes: bool,
    pub least_sweeps: u32,
}

/// The first level of a descent from the coarsest.
pub(crate) const COARSEST: Schedule = Schedule {
    temperature: (0.58, 0.165),
    stiffness: (0.07, 0.1),
    reshapes: true,
    least_sweeps: 24,
};
/// Later levels that are still coarse.
pub(crate) const COARSE: Schedule =
    Schedule { temperature: (0.48, 0.165), least_sweeps: 12, ..COARSEST };
/// The first level of a descent that keeps the layout.
pub(crate) const REHEAT: Schedule = Schedule { temperature: (0.38, 0.165), ..COARSE };
pub(crate) const FINE: Schedule = Schedule {
    temperature: (0.26, 0.09),
    stiffness: (0.01, 0.08),
    reshapes: false,
    least_sweeps: 16,
};
/// Brings the loads to within a cell or two, before they are made exact.
pub(crate) const FINAL: Schedule =
    Schedule { temperature: (0.12, 0.08), stiffness: (0.15, 0.25), ..FINE };

/// No one setting suits every coast, so each descent draws its own: the most nodes in a part on
/// the coarsest level, and a factor on the temperatures of the levels that reshape.
pub(crate) const NODES_PER_PART: Range<f64> = 28.0..96.0;
pub(crate) const WARMTH: Range<f64> = 0.8..1.25;
/// A level with at most so many nodes in a part counts as coarse.
pub(crate) const COARSE_NODES_PER_PART: usize = 120;
/// The work of each of the two coarsest levels, over that of a finer one.
pub(crate) const COARSE_WEIGHT: f64 = 1.9;

/// The work, for each node of the coarsest level, that a racing layout deserves.
pub(crate) const WORK_PER_START_NODE: u64 = 4000;
pub(crate) const MOST_STARTS: u64 = 64;
/// One racer in so many goes on to the next level.
pub(crate) const CULL: usize = 4;

/// Bays may join far parts only in problems of so few parts, which keeps them near.
pub(crate) const MOST_PARTS_WITH_FAR_MOVES: usize = 64;

pub(crate) const POPULATION: usize = 64;

/// The genetic algorithm alone stops at whichever it reaches first.
#[derive(Clone, Copy)]
pub(crate) struct GeneticBudget {
    pub generations: u64,
    pub work: u64,
}

pub(crate) const GENETIC_FAST: GeneticBudget = GeneticBudget { generations: 20, work: SECOND / 2 };
pub(crate) const GENETIC_NORMAL: GeneticBudget =
    GeneticBudget { generations: 400, work: 8 * SECOND };
pub(crate) const GENETIC_BEST: GeneticBudget =
    GeneticBudget { generations: 4_000, work: 60 * SECOND };
