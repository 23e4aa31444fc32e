//! Metropolis annealing of one level.
//!
//! The energy is the cut, plus for each part a soft spring on its excess load and a pressure that
//! integrates the excess. The pressure centres the loads while the spring stays soft enough for
//! borders to move.
//!
//! Nearly every offer would be refused, so a sweep first compares each node's barrier with its
//! random threshold, sixteen at a time, and looks at the edges of only the nodes that pass.

use std::sync::LazyLock;

use wide::i16x8;

use super::assignment::{Assignment, LANES};
use super::clusters::Clusters;
use super::graph::SIDE;
use crate::knob;
use crate::random::Random;
use crate::work::Meter;

const WORK_PER_LANES: u64 = 2;
const WORK_PER_OFFER: u64 = 34;
const WORK_PER_PART: u64 = 8;

const BLOCK: usize = 2048;
/// The fixed-point scale of [`VARIATES`].
const VARIATE_ONE: f64 = 2048.0;

/// Exponential variates in random order, twice over, so that a block can start anywhere.
static VARIATES: LazyLock<Vec<i16>> = LazyLock::new(|| {
    let quantile = |rank: usize| -libm::log((rank as f64 + 0.5) / BLOCK as f64);
    let mut variates: Vec<i16> =
        (0..BLOCK).map(|rank| (quantile(rank) * VARIATE_ONE) as i16).collect();
    Random::new(0).shuffle(&mut variates);
    variates.repeat(2)
});

/// Each pair runs from its first value to its second. The units are a node's side and load.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub sweeps: u32,
    pub temperature: (f32, f32),
    pub stiffness: (f32, f32),
}

/// What a part feels of its load.
#[derive(Clone, Copy, Default)]
struct Spring {
    /// The energy of a little more load, for each unit.
    slope: f32,
    /// The energy of an excess, for each unit squared.
    stiffness: f32,
}

/// The state of the loads that carries over from level to level.
pub(super) struct Annealer {
    targets: Vec<f64>,
    /// In cut edges for each unit of load.
    pressures: Vec<f32>,
    springs: Vec<Spring>,
    clusters: Option<Clusters>,
}

impl Annealer {
    pub fn new(targets: Vec<f64>) -> Self {
        let parts = targets.len();
        Self {
            targets,
            pressures: vec![0.0; parts],
            springs: vec![Spring::default(); parts],
            clusters: None,
        }
    }

    pub fn anneal(
        &mut self,
        state: &mut Assignment,
        schedule: Schedule,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<()> {
        let scales = inverse_square_node_loads(state);
        let per_edge = f32::from(SIDE) / (1u32 << state.graph.level) as f32;
        let rate = (knob!(RATE, 6.0) / schedule.sweeps as f32)
            .clamp(knob!(RATEMIN, 0.02), knob!(RATEMAX, 0.15));
        let fixed_work = fixed_work(state);
        // By the finest level the parts have found their neighbours.
        let mut clusters = match self.clusters.take() {
            Some(clusters) if state.graph.level == 0 => clusters,
            _ => {
                meter.spend(Clusters::WORK_PER_NODE * state.labels.len() as u64)?;
                Clusters::new(state)
            }
        };
        let mean_root =
            scales.iter().map(|scale| f64::from(scale.sqrt())).sum::<f64>() / scales.len() as f64;
        let drain = knob!(DRAIN, 0.4)
            * f32::from(SIDE)
            * (1u32 << state.graph.level) as f32
            * (mean_root * mean_root) as f32;
        let mut surpluses = vec![0.0; scales.len()];
        for sweep in 0..schedule.sweeps {
            let along = |(start, end): (f32, f32)| {
                start + (end - start) * (sweep + 1) as f32 / schedule.sweeps as f32
            };
            let stiffness = along(schedule.stiffness) * f32::from(SIDE);
            let excess =
                |part: usize| (state.loads[part] as i64 as f64 - self.targets[part]) as f32;
            surpluses.iter_mut().enumerate().for_each(|(part, surplus)| *surplus = excess(part));
            clusters.spread(&mut surpluses);
            for (part, spring) in self.springs.iter_mut().enumerate() {
                spring.stiffness = stiffness * scales[part];
                let pull = spring.stiffness * excess(part);
                let shared = drain * surpluses[part];
                self.pressures[part] +=
                    (rate * pull + rate.min(knob!(CRATE, 0.02)) * shared) / per_edge;
                spring.slope = self.pressures[part] * per_edge + 2.0 * pull + shared;
            }
            let offers = self.sweep(state, along(schedule.temperature), random);
            meter.spend(fixed_work + WORK_PER_OFFER * offers)?;
        }
        self.clusters = Some(clusters);
        Some(())
    }

    /// The cut in edges, with what it would likely cost to bring the loads to their targets.
    pub fn settled_cut(&self, state: &Assignment) -> f64 {
        let per_edge = f64::from(SIDE) / f64::from(1u32 << state.graph.level);
        let strain = |part: usize| {
            let excess = state.loads[part] as f64 - self.targets[part];
            f64::from(self.pressures[part]) * excess
                + f64::from(self.springs[part].stiffness) * excess * excess / per_edge
        };
        state.cut as f64 / per_edge + (0..self.targets.len()).map(strain).sum::<f64>()
    }

    /// Returns the number of offers that passed the screen.
    fn sweep(&mut self, state: &mut Assignment, temperature: f32, random: &mut Random) -> u64 {
        let heat = (f64::from(temperature) * f64::from(SIDE) * 65536.0 / VARIATE_ONE) as i16;
        // The load's share of the energy may be negative, so the screen lets a little more through.
        let slack = (knob!(SLACK, 0.25) * f32::from(SIDE)) as i16;
        let mut offers = 0;
        for block in (0..state.barriers.len()).step_by(BLOCK) {
            let variates =
                &VARIATES[random.below(BLOCK)..][..BLOCK.min(state.barriers.len() - block)];
            for (chunk, variates) in variates.as_chunks::<LANES>().0.iter().enumerate() {
                let first = block + chunk * LANES;
                let mut passed =
                    screen(&state.barriers[first..first + LANES], variates, heat, slack);
                while passed != 0 {
                    let lane = passed.trailing_zeros() as usize;
                    passed &= passed - 1;
                    let threshold = (i32::from(variates[lane % LANES]) * i32::from(heat)) >> 16;
                    self.offer(state, first + lane, threshold as f32);
                    offers += 1;
                }
            }
        }
        offers
    }

    /// Moves a node to the better of two neighbouring parts, if that costs less than `threshold`.
    #[inline]
    fn offer(&mut self, state: &mut Assignment, node: usize, threshold: f32) {
        let from = state.labels[node];
        let (mut first, mut last) = (from, from);
        let edges = state.graph.edges(node);
        for (other, _) in edges.clone() {
            let label = state.labels[other];
            first = if first == from { label } else { first };
            last = if label == from || label == first { last } else { label };
        }
        let load = state.graph.loads[node];
        if first == from || (load > 0 && load == state.loads[from as usize]) {
            return;
        }
        let (load, source) = (load as i64 as f32, self.springs[from as usize]);
        let strain = |to: u32| {
            let sink = self.springs[to as usize];
            load * (sink.slope - source.slope + load * (sink.stiffness + source.stiffness))
        };
        let (to, energy) = if last == from {
            // With one part beside it, the barrier is the exact change in the cut.
            (first, f32::from(state.barriers[node]) + strain(first))
        } else {
            let tie = |part: u32| {
                edges
                    .clone()
                    .map(|(other, weight)| weight * i16::from(state.labels[other] == part))
                    .sum::<i16>()
            };
            let own = tie(from);
            let [a, b] = [first, last].map(|to| (to, f32::from(own - tie(to)) + strain(to)));
            if a.1 <= b.1 { a } else { b }
        };
        if energy < threshold {
            state.relabel(node, to);
            self.springs[from as usize].slope -= 2.0 * source.stiffness * load;
            let sink = &mut self.springs[to as usize];
            sink.slope += 2.0 * sink.stiffness * load;
        }
    }
}

/// A bit for each lane whose barrier is below its threshold.
#[inline]
fn screen(barriers: &[i16], variates: &[i16; LANES], heat: i16, slack: i16) -> u32 {
    let half = |at: usize| {
        let thresholds =
            i16x8::mul_keep_high(i16x8::from_slice_unaligned(&variates[at..]), i16x8::splat(heat));
        i16x8::from_slice_unaligned(&barriers[at..]).simd_lt(thresholds + i16x8::splat(slack))
    };
    wide::i8x16::from_i16x16_saturate(bytemuck::cast([half(0), half(8)])).to_bitmask()
}

/// For each part, one over the square of a typical node's load, so that one stiffness suits light
/// and heavy regions, and every level.
fn inverse_square_node_loads(state: &Assignment) -> Vec<f32> {
    let mut squares = vec![0.0; state.loads.len()];
    let mut all = 0.0;
    let mut loads = state.graph.loads.iter();
    for stretch in state.labels.chunk_by(|a, b| a == b) {
        let sum: f64 = loads
            .by_ref()
            .take(stretch.len())
            .map(|&load| load as i64 as f64)
            .map(|load| load * load)
            .sum();
        squares[stretch[0] as usize] += sum;
        all += sum;
    }
    let overall = all / state.loads.iter().sum::<u64>() as f64;
    let typical =
        |(square, &load): (f64, &u64)| if load == 0 { overall } else { square / load as f64 };
    squares
        .into_iter()
        .zip(&state.loads)
        .map(typical)
        .map(|load| (1.0 / (load * load)) as f32)
        .collect()
}

/// How many sweeps `work` pays for. A warm sweep makes about one offer for every two cut edges.
pub(super) fn sweeps_within(state: &Assignment, work: u64) -> u32 {
    let offers = (state.cut as f32 / f32::from(SIDE) * knob!(OFFERS, 0.5)) as u64;
    (work / (fixed_work(state) + WORK_PER_OFFER * offers)).min(1 << 20) as u32
}

fn fixed_work(state: &Assignment) -> u64 {
    WORK_PER_LANES * (state.barriers.len() / LANES) as u64
        + WORK_PER_PART * state.loads.len() as u64
        + WORK_PER_OFFER
}
