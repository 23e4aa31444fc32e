//! Metropolis annealing of one level. The energy is the objective, plus the balance penalty.
//!
//! Nearly every offer would be refused, so a sweep first compares each node's barrier with its
//! random threshold, sixteen at a time, and looks at the edges of only the nodes that pass.

use std::sync::LazyLock;

use wide::{i8x16, i16x8};

use super::assignment::{Assignment, LANES};
use super::graph::SIDE;
use super::penalty::BalancePenalty;
use crate::base::{Meter, Random};
use crate::presets::annealing::Schedule;
use crate::presets::balancing::FEW_PARTS;
use crate::problem::Objective;

const WORK_PER_LANES: u64 = 2;
const WORK_PER_PART: u64 = 3;

/// The penalty's share of the energy may be negative, so the screen lets this much more through.
const SLACK: i16 = SIDE / 4;

const BLOCK: usize = 2048;
/// The fixed-point scale of [`VARIATES`].
const VARIATE_ONE: f32 = 2048.0;

/// Exponential variates in random order, twice over, so that a block can start anywhere.
static VARIATES: LazyLock<Vec<i16>> = LazyLock::new(|| {
    let quantile = |rank: usize| -libm::logf((rank as f32 + 0.5) / BLOCK as f32);
    let mut variates: Vec<i16> =
        (0..BLOCK).map(|rank| (quantile(rank) * VARIATE_ONE) as i16).collect();
    Random::new(0).shuffle(&mut variates);
    variates.repeat(2)
});

/// Runs a schedule over about `work`. It follows the work done, so the cheap cold sweeps are many.
/// With `far_moves`, a weakly attached node may join a part that it does not touch.
pub(super) fn anneal(
    state: &mut Assignment,
    penalty: &mut BalancePenalty,
    schedule: Schedule,
    far_moves: bool,
    work: u64,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<()> {
    let (parts, per_offer) = (state.loads.len(), state.work_per_offer());
    let fixed_work = WORK_PER_LANES * (state.barriers.len() / LANES) as u64
        + WORK_PER_PART * parts as u64
        + per_offer;
    let sides = |state: &Assignment| (state.cut / i64::from(SIDE)) as u64 + 1;
    // A warm sweep makes about one offer for every two sides of border.
    let sweeps =
        (work / (fixed_work + per_offer * sides(state) / 2)).max(schedule.least_sweeps.into());
    let rate = (6.0 / sweeps as f32).clamp(0.008, 0.15);
    let stint = (sweeps / 5).clamp(3, 24);
    let weak_nodes =
        if far_moves && schedule.reshapes { state.graph.weakly_attached() } else { Vec::new() };

    penalty.attach(state);
    let halo_barriers =
        if state.objective == Objective::Halo { state.halo_barriers() } else { Vec::new() };
    let mut mover = Mover { state, penalty, halo_barriers, accepted: 0 };
    let (started, mut next_survey) = (meter.spent(), 0);
    for sweep in 0u64.. {
        let by_work = (meter.spent() - started + 1) as f32 / (work + 1) as f32;
        let progress = by_work.min(sweep as f32 / schedule.least_sweeps as f32);
        if progress >= 1.0 {
            break;
        }
        let along = |(start, end): (f32, f32)| start + (end - start) * progress;
        let temperature = along(schedule.temperature);
        if parts > FEW_PARTS && sweep % stint == 2 {
            // How freely borders yield to a price follows from how much they move without it.
            let moves = std::mem::take(&mut mover.accepted) as f32
                / (stint.min(sweep) * sides(mover.state)) as f32;
            let mobility = (moves / (2.0 * temperature)).max(0.1);
            // Parts change neighbours early on a level, and seldom later.
            let survey = schedule.reshapes && sweep >= next_survey;
            next_survey = if survey { 2 * sweep } else { next_survey };
            mover.penalty.diffuse(mover.state, mobility * stint as f32, survey, meter)?;
        }
        mover.penalty.update(mover.state, along(schedule.stiffness), rate);
        let mut offers = match mover.state.objective {
            Objective::Cut => mover.sweep::<false>(temperature, random),
            Objective::Halo => mover.sweep::<true>(temperature, random),
        };
        for _ in 0..if progress < 0.7 { weak_nodes.len().div_ceil(4) } else { 0 } {
            mover.offer_afar(weak_nodes[random.below(weak_nodes.len())], temperature, random);
            offers += 2;
        }
        meter.spend(fixed_work + per_offer * offers)?;
    }
    Some(())
}

struct Mover<'a, 'g> {
    state: &'a mut Assignment<'g>,
    penalty: &'a mut BalancePenalty,
    /// Empty if the cut is annealed.
    halo_barriers: Vec<i16>,
    accepted: u64,
}

impl Mover<'_, '_> {
    /// Returns the number of offers that passed the screen. Sweeps always run the same way, and each
    /// node is screened after those before it have moved. A step then runs far along a border in one
    /// sweep instead of diffusing, which lowers cuts by about 2 % for the same work.
    fn sweep<const HALO: bool>(&mut self, temperature: f32, random: &mut Random) -> u64 {
        let heat = (temperature * f32::from(SIDE) * 65536.0 / VARIATE_ONE) as i16;
        let (size, mut offers) = (self.state.barriers.len(), 0);
        for block in (0..size).step_by(BLOCK) {
            let variates = &VARIATES[random.below(BLOCK)..][..BLOCK.min(size - block)];
            for (variates, first) in
                variates.as_chunks::<LANES>().0.iter().zip((block..).step_by(LANES))
            {
                let mut passed = screen(self.lanes::<HALO>(first), variates, heat);
                while passed != 0 {
                    let lane = passed.trailing_zeros() as usize % LANES;
                    if self.offer::<HALO>(
                        first + lane,
                        ((i32::from(variates[lane]) * i32::from(heat)) >> 16) as f32,
                    ) {
                        passed = screen(self.lanes::<HALO>(first), variates, heat);
                    }
                    passed &= !1 << lane;
                    offers += 1;
                }
            }
        }
        offers
    }

    #[inline]
    fn lanes<const HALO: bool>(&self, first: usize) -> &[i16] {
        &(if HALO { &self.halo_barriers } else { &self.state.barriers })[first..first + LANES]
    }

    /// Moves a node to the better of two neighbouring parts, if that costs less than `threshold`.
    #[inline]
    fn offer<const HALO: bool>(&mut self, node: usize, threshold: f32) -> bool {
        let state = &*self.state;
        let from = state.labels[node];
        let (mut first, mut last, mut own, mut with_first) = (from, from, 0, 0);
        for (other, weight) in state.graph.edges(node) {
            let label = state.labels[other];
            first = if first == from { label } else { first };
            last = if label == from || label == first { last } else { label };
            own += weight * i16::from(label == from);
            with_first += weight * i16::from((label == first) & (label != from));
        }
        let load = state.graph.loads[node];
        if first == from || (load > 0 && load == state.loads[from as usize]) {
            return false;
        }
        let energy =
            |to: u32, rise: i16| f32::from(rise) + self.penalty.rise(from, to, load as i64 as f32);
        let mut least = if HALO { state.halo_rise(node, first) } else { own - with_first };
        let mut best = (first, energy(first, least));
        if last != from {
            let rise = if HALO {
                state.halo_rise(node, last)
            } else {
                own - state.tie(node, last).unwrap_or(0)
            };
            let other = energy(last, rise);
            (best, least) = (if other < best.1 { (last, other) } else { best }, least.min(rise));
        }
        if best.1 < threshold {
            self.accept::<HALO>(node, best.0);
        } else if HALO {
            self.halo_barriers[node] = least;
        }
        best.1 < threshold
    }

    /// Offers a node to a random part. Behind a bottleneck that costs little, and it lets regions
    /// trade load without moving the cuts between them.
    fn offer_afar(&mut self, node: usize, temperature: f32, random: &mut Random) {
        let state = &*self.state;
        let (from, to, load) =
            (state.labels[node], random.below(state.loads.len()) as u32, state.graph.loads[node]);
        let rise = state.rise(node, to);
        let threshold =
            f32::from(VARIATES[random.below(BLOCK)]) / VARIATE_ONE * temperature * f32::from(SIDE);
        if from != to
            && load < state.loads[from as usize]
            && f32::from(rise) + self.penalty.rise(from, to, load as f32) < threshold
        {
            if self.halo_barriers.is_empty() {
                self.accept::<false>(node, to)
            } else {
                self.accept::<true>(node, to)
            }
        }
    }

    #[inline]
    fn accept<const HALO: bool>(&mut self, node: usize, to: u32) {
        self.penalty.shift(self.state.labels[node], to, self.state.graph.loads[node] as i64 as f32);
        self.state.relabel(node, to);
        if HALO {
            self.state.forget_around(node, &mut self.halo_barriers);
        }
        self.accepted += 1;
    }
}

/// A bit for each lane whose barrier is below its threshold.
#[inline]
fn screen(barriers: &[i16], variates: &[i16; LANES], heat: i16) -> u32 {
    let half = |at: usize| {
        let thresholds =
            i16x8::from_slice_unaligned(&variates[at..]).mul_keep_high(i16x8::splat(heat));
        i16x8::from_slice_unaligned(&barriers[at..]).simd_lt(thresholds + i16x8::splat(SLACK))
    };
    i8x16::from_i16x16_saturate(bytemuck::cast([half(0), half(8)])).to_bitmask()
}
