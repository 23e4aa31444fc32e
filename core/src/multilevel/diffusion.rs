//! Diffusion potentials on the graph of parts (Hu, Blake and Emerson, 1998).
//!
//! Under the penalty alone, load creeps from part to part, and a surplus spread over a wide region
//! takes thousands of sweeps to drain. The potentials drain it at once.

use super::assignment::Assignment;
use super::graph::SIDE;
use crate::base::Meter;
use crate::partition::Borders;
use crate::presets::balancing::{MOST_ITERATIONS, NARROWEST_BORDER};

const WORK_PER_NODE: u64 = 8;
const WORK_PER_BORDER: u64 = 5;

#[derive(Clone)]
pub(super) struct Diffusion {
    /// Two parts, and the load that a unit step of their border moves, over a node's typical load.
    borders: Vec<(u32, u32, f32)>,
    /// The face of a block on the level where the borders were measured.
    pub face: u64,
}

impl Diffusion {
    pub(crate) fn new(state: &Assignment, meter: &mut Meter) -> Option<Self> {
        meter.spend(WORK_PER_NODE * state.labels.len() as u64)?;
        let mut borders = Borders::new(state.loads.len());
        for node in state.border() {
            let own = state.labels[node];
            for (other, weight) in
                state.graph.edges(node).filter(|&(other, _)| state.labels[other] > own)
            {
                borders.add(own, state.labels[other], weight as u32);
            }
        }
        let in_sides = |(a, b, weight)| (a, b, weight as f32 / f32::from(SIDE));
        let mut borders: Vec<_> = borders.into_sorted().into_iter().map(in_sides).collect();
        let narrowest = NARROWEST_BORDER * borders.iter().map(|border| border.2).sum::<f32>()
            / borders.len() as f32;
        borders.iter_mut().for_each(|border| border.2 = border.2.max(narrowest).max(0.5));
        Some(Self { borders, face: state.graph.block.face() })
    }

    /// Potentials whose differences, times the borders' lengths, carry every excess away: conjugate
    /// gradients on the graph's Laplacian, with a slight leak that keeps it definite.
    pub(crate) fn potentials(&self, excesses: &[f32], meter: &mut Meter) -> Option<Vec<f32>> {
        const LEAK: f32 = 1e-4;
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        let leak = LEAK * self.borders.first().map_or(1.0, |border| border.2);
        let mean = excesses.iter().sum::<f32>() / excesses.len() as f32;
        let mut residual: Vec<f32> = excesses.iter().map(|excess| excess - mean).collect();
        let (mut potentials, mut direction, mut outflow) =
            (vec![0.0; residual.len()], residual.clone(), residual.clone());
        let mut error = dot(&residual, &residual);
        let good_enough = error / 400.0;
        for _ in 0..MOST_ITERATIONS {
            outflow
                .iter_mut()
                .zip(&direction)
                .for_each(|(outflow, potential)| *outflow = leak * potential);
            for &(a, b, width) in &self.borders {
                let flow = width * (direction[a as usize] - direction[b as usize]);
                outflow[a as usize] += flow;
                outflow[b as usize] -= flow;
            }
            let curvature = dot(&direction, &outflow);
            if error <= good_enough || curvature <= 0.0 {
                break;
            }
            let step = error / curvature;
            potentials
                .iter_mut()
                .zip(&direction)
                .for_each(|(potential, direction)| *potential += step * direction);
            residual
                .iter_mut()
                .zip(&outflow)
                .for_each(|(residual, outflow)| *residual -= step * outflow);
            let previous = std::mem::replace(&mut error, dot(&residual, &residual));
            direction.iter_mut().zip(&residual).for_each(|(direction, residual)| {
                *direction = residual + error / previous * *direction
            });
            meter.spend(WORK_PER_BORDER * self.borders.len() as u64)?;
        }
        Some(potentials)
    }
}
