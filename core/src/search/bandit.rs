//! Learns which kinds of patch task are paying off, and sends the effort there.

use serde::{Deserialize, Serialize};

use crate::base::Random;
use crate::decompose::Approach;
use crate::presets::patches::{ATTEMPTS, FLOOR, INNER_SIZES, PRIOR, SIZES, STEADY_FAVOUR};

const APPROACHES: [Approach; 6] = [
    Approach::Restripe,
    Approach::AnnealStripes,
    Approach::Afresh,
    Approach::VCycle,
    Approach::Polish,
    Approach::Subdivide,
];
const ARMS: usize = APPROACHES.len() * SIZES.len() * ATTEMPTS.len();

/// A kind of patch task.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Arm(usize);

impl Arm {
    /// Its approach, size class and attempts, as indices.
    fn traits(self) -> [usize; 3] {
        [
            self.0 % APPROACHES.len(),
            self.0 / APPROACHES.len() % SIZES.len(),
            self.0 / (APPROACHES.len() * SIZES.len()),
        ]
    }

    pub(crate) fn approach(self) -> Approach {
        APPROACHES[self.traits()[0]]
    }

    pub(crate) fn least_size(self) -> usize {
        SIZES[self.traits()[1]]
    }

    /// Whether it could pay among so many parts. A large patch seldom comes out better all over,
    /// unless it is stripes on a rectangle, and a small one has no room for others within it.
    pub(crate) fn suits(self, parts: usize, is_plain: bool) -> bool {
        let is_large = self.least_size() >= INNER_SIZES.end - 1;
        let is_right_size = match self.approach() {
            Approach::Subdivide => is_large,
            Approach::Restripe if is_plain => true,
            _ => self.least_size() < 2 * INNER_SIZES.end - 2,
        };
        is_right_size && self.least_size() < 2 * parts.max(2)
    }

    pub(crate) fn attempts(self) -> u64 {
        ATTEMPTS[self.traits()[2]]
    }
}

/// For each arm, its recent gain and the recent work that it took.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Bandit(Vec<(f64, f64)>);

impl Default for Bandit {
    fn default() -> Self {
        Self(vec![(0.0, 0.0); ARMS])
    }
}

impl Bandit {
    pub(crate) fn is_well_formed(&self) -> bool {
        self.0.len() == ARMS
    }

    /// Fades the past: what paid early in a search stops paying later.
    pub(crate) fn age(&mut self, kept: f64) {
        self.0.iter_mut().for_each(|(gain, work)| (*gain, *work) = (*gain * kept, *work * kept));
    }

    pub(crate) fn record(&mut self, arm: Arm, gain: f64, work: u64) {
        let record = &mut self.0[arm.0];
        *record = (record.0 + gain, record.1 + work as f64);
    }

    /// How much better than the average the arms that share a trait with `arm` have paid. Wins are
    /// too rare to judge each arm alone. An untried trait counts as average.
    fn advantage(&self, arm: Arm, which: usize) -> f64 {
        let add = |sum: (f64, f64), record: &(f64, f64)| (sum.0 + record.0, sum.1 + record.1);
        let all = self.0.iter().fold((0.0, 1.0), add);
        let alike = (0..ARMS).filter(|&other| Arm(other).traits()[which] == arm.traits()[which]);
        let (gain, work) = alike.map(|other| &self.0[other]).fold((0.0, 0.0), add);
        let prior = PRIOR + all.0 / 50.0;
        (gain + prior) / (work * all.0 / all.1 + prior)
    }

    /// Draws arms for ever, from those allowed, each as often as its payoff deserves.
    pub(crate) fn sampler(&self, allowed: impl Fn(Arm) -> bool) -> impl Fn(&mut Random) -> Arm {
        let mut total = 0.0;
        let tickets: Vec<(f64, Arm)> = (0..ARMS)
            .map(Arm)
            .filter(|&arm| allowed(arm))
            .map(|arm| {
                let is_steady = matches!(arm.approach(), Approach::Polish | Approach::Subdivide);
                let favour = if is_steady { STEADY_FAVOUR } else { 1.0 };
                total += favour
                    * (0..3).map(|which| self.advantage(arm, which) + FLOOR).product::<f64>();
                (total, arm)
            })
            .collect();
        move |random| {
            let drawn = random.fraction() * total;
            tickets.iter().find(|ticket| drawn < ticket.0).map_or(Arm(0), |ticket| ticket.1)
        }
    }
}
