//! The balance penalty, which keeps loads near their targets while borders move.
//!
//! It is an augmented Lagrangian: each part pays for the square of its excess load, and for the
//! load itself at a price (a multiplier) that integrates the excess. The price centres the load, so
//! the square can stay soft enough for borders to move. Diffusion potentials add to the prices now
//! and then, to carry surpluses across many parts.

use super::assignment::Assignment;
use super::diffusion::Diffusion;
use super::graph::SIDE;
use crate::base::Meter;
use crate::presets::balancing::{DRAINED, KEPT};
use crate::problem::Problem;

/// A part's term of the penalty, in the level's edge weights.
#[derive(Clone, Copy, Default)]
struct Term {
    /// The energy of a little more load, for each unit.
    slope: f32,
    /// The energy of an excess, for each unit squared.
    stiffness: f32,
}

#[derive(Clone)]
pub(super) struct BalancePenalty {
    targets: Vec<f64>,
    /// Under a tolerance, the most that each target may be; otherwise empty.
    caps: Vec<f64>,
    floors: Vec<f64>,
    /// In cut edges for each unit of load, so that they carry over from level to level.
    prices: Vec<f32>,
    /// For each part, one over the square of a typical node's load, so that one stiffness suits
    /// light and heavy regions.
    scales: Vec<f32>,
    potentials: Vec<f32>,
    terms: Vec<Term>,
    diffusion: Option<Diffusion>,
    /// The level that `scales` are for.
    level: Option<u32>,
}

impl BalancePenalty {
    pub(crate) fn new(problem: &Problem) -> Self {
        let targets = problem.fair_loads();
        let cap = |part: usize| {
            // The loads scatter around their targets, and those above a quota must be moved.
            let margin = problem.domain().heaviest() as f64 / 2.0;
            (problem.quota(part).max as f64 - margin).max(targets[part])
        };
        let caps =
            (0..if problem.rules().has_slack { targets.len() } else { 0 }).map(cap).collect();
        let floors = (0..if problem.rules().has_slack { targets.len() } else { 0 })
            .map(|part| (problem.quota(part).min as f64).min(targets[part]))
            .collect();
        let zeros = vec![0.0; targets.len()];
        let terms = vec![Term::default(); targets.len()];
        Self {
            targets,
            caps,
            floors,
            prices: zeros.clone(),
            scales: Vec::new(),
            potentials: zeros,
            terms,
            diffusion: None,
            level: None,
        }
    }

    /// Gets ready to act on this assignment's level.
    pub(crate) fn attach(&mut self, state: &Assignment) {
        self.potentials.fill(0.0);
        if self.level.replace(state.graph.level()) == Some(state.graph.level()) {
            return;
        }
        // For each part, the sum of a sample of its nodes' loads, and of their squares.
        let mut sums = vec![(0.0, 0.0); state.loads.len()];
        // Among blocks a sample could miss the few nodes that hold most of the load.
        let stride =
            if state.graph.level() > 0 { 1 } else { 1 + state.labels.len() / (256 * sums.len()) };
        for (&label, &load) in state.labels.iter().zip(&state.graph.loads).step_by(stride) {
            let (sum, load) = (&mut sums[label as usize], load as i64 as f64);
            *sum = (sum.0 + load, sum.1 + load * load);
        }
        let all = sums.iter().fold((1.0, 1.0), |all, sum| (all.0 + sum.0, all.1 + sum.1));
        let typical = |sum: &(f64, f64)| if sum.0 > 0.0 { sum.1 / sum.0 } else { all.1 / all.0 };
        self.scales = sums.iter().map(typical).map(|load| (load * load).recip() as f32).collect();
    }

    fn excess(&self, state: &Assignment, part: usize) -> f32 {
        (state.loads[part] as i64 as f64 - self.targets[part]) as f32
    }

    /// Sets the terms for a sweep, and adds `rate` of their pull to the prices.
    pub(crate) fn update(&mut self, state: &Assignment, stiffness: f32, rate: f32) {
        let per_edge = state.graph.weight_per_edge();
        for part in 0..self.terms.len() {
            let stiffness = stiffness * f32::from(SIDE) * self.scales[part];
            if let Some(&cap) = self.caps.get(part) {
                // The target at which the term is least, so that a load with room to spare is free.
                let free = state.loads[part] as f64
                    + f64::from(self.prices[part] * per_edge / (2.0 * stiffness));
                self.targets[part] = free.clamp(self.floors[part], cap);
            }
            let pull = stiffness * self.excess(state, part);
            self.prices[part] += rate * pull / per_edge;
            let slope = self.prices[part] * per_edge + 2.0 * pull + self.potentials[part];
            self.terms[part] = Term { slope, stiffness };
        }
    }

    /// Sets the potentials that drain every excess, if a unit of border lets `flow` nodes through for
    /// each unit of slope until the next call. With `survey`, the borders are measured afresh.
    pub(crate) fn diffuse(
        &mut self,
        state: &Assignment,
        flow: f32,
        survey: bool,
        meter: &mut Meter,
    ) -> Option<()> {
        let per_edge = state.graph.weight_per_edge();
        self.prices
            .iter_mut()
            .zip(&self.potentials)
            .for_each(|(price, potential)| *price += KEPT * potential / per_edge);
        let diffusion =
            self.diffusion.take().filter(|_| !survey).or_else(|| Diffusion::new(state, meter))?;
        // Where nodes are heavy a step moves more load, and the heaviest would overshoot first.
        let scale =
            self.scales.len() as f32 / self.scales.iter().map(|scale| scale.recip()).sum::<f32>();
        let widening = diffusion.face as f32 / state.graph.block.face() as f32;
        let gain = DRAINED * scale * f32::from(SIDE) / (flow * widening);
        let excesses: Vec<f32> =
            (0..self.terms.len()).map(|part| gain * self.excess(state, part)).collect();
        self.potentials = diffusion.potentials(&excesses, meter)?;
        self.diffusion = Some(diffusion);
        Some(())
    }

    /// The change in energy when `load` moves between two parts.
    #[inline]
    pub(crate) fn rise(&self, from: u32, to: u32, load: f32) -> f32 {
        let (source, sink) = (self.terms[from as usize], self.terms[to as usize]);
        load * (sink.slope - source.slope + load * (sink.stiffness + source.stiffness))
    }

    #[inline]
    pub(crate) fn shift(&mut self, from: u32, to: u32, load: f32) {
        for (part, change) in [(from, -load), (to, load)] {
            let term = &mut self.terms[part as usize];
            term.slope += 2.0 * term.stiffness * change;
        }
    }

    /// The energy in edges, with what it would likely cost to bring the loads to their targets.
    pub(crate) fn settled_energy(&self, state: &Assignment) -> f64 {
        let per_edge = state.graph.weight_per_edge();
        let cost = |part: usize| {
            let excess = self.excess(state, part);
            f64::from(excess * (self.prices[part] + self.terms[part].stiffness * excess / per_edge))
        };
        state.energy() as f64 / f64::from(per_edge) + (0..self.terms.len()).map(cost).sum::<f64>()
    }
}
