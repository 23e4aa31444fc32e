//! Annealing from coarse to fine, ending in exact balance.
//!
//! Coarse levels settle which parts share which basin and which straits are cut; fine levels
//! straighten the borders. Several layouts may race on the coarse levels, where they are cheap.

mod anneal;
mod assignment;
mod bisect;
mod bridges;
mod clusters;
mod graph;
mod hierarchy;
mod hops;
mod rebalance;

use anneal::{Annealer, Schedule};
use assignment::Assignment;
use hierarchy::Hierarchy;
use rebalance::rebalance;

use crate::knob;
use crate::random::Random;
use crate::score::Candidate;
use crate::work::Meter;
use crate::{Partition, Problem};

/// The work of setting up one descent, for each cell.
pub(crate) const SETUP_PER_CELL: u64 = 110;

/// Where a descent starts.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// From a partition, on the coarsest level.
    Coarse(&'a Partition),
    /// From a partition, on this level or the coarsest.
    Fine(&'a Partition, usize),
    /// From random layouts, which race if there is work enough.
    Afresh,
}

/// Refines partitions of one problem, reusing its graph.
pub(crate) struct Refiner<'a> {
    problem: &'a Problem,
    hierarchy: Option<Hierarchy>,
    pub random: &'a mut Random,
    pub meter: &'a mut Meter,
}

/// A layout on its way down the levels.
struct Runner {
    labels: Vec<u32>,
    annealer: Annealer,
    cut: f64,
}

impl<'a> Refiner<'a> {
    pub fn new(problem: &'a Problem, random: &'a mut Random, meter: &'a mut Meter) -> Self {
        Self { problem, hierarchy: None, random, meter }
    }

    fn with_hierarchy<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Hierarchy) -> Option<T>,
    ) -> Option<T> {
        let mut hierarchy =
            self.hierarchy.take().or_else(|| Hierarchy::new(self.problem.domain(), self.meter))?;
        let result = work(self, &mut hierarchy);
        self.hierarchy = Some(hierarchy);
        result
    }

    /// Anneals for about `work` beyond the setup. `None` if cancelled, or if no balance was found.
    pub fn descend(&mut self, start: Start, work: u64) -> Option<Candidate> {
        self.with_hierarchy(|this, hierarchy| {
            hierarchy.reset();
            let (top, mut runners) = this.line_up(hierarchy, start, work)?;
            // Each finer level gets a fixed fraction of the work of the one above.
            let mut shares: Vec<f64> =
                std::iter::successors(Some(1.0), |share| Some(share * knob!(RATIO, 1.0) as f64))
                    .take(top + 1)
                    .collect();
            shares[top] *= knob!(TOP, 1.0) as f64;
            let sum: f64 = shares.iter().sum();
            for level in (0..=top).rev() {
                let share = (work as f64 * shares[level] / sum) as u64 / runners.len() as u64;
                let heat = if level < top {
                    None
                } else if matches!(start, Start::Fine(..)) {
                    Some(knob!(TFINE, 0.5))
                } else {
                    Some(knob!(THOT, 0.7))
                };
                for runner in &mut runners {
                    this.run_level(hierarchy, level, runner, heat, share)?;
                }
                runners.sort_by(|a, b| a.cut.total_cmp(&b.cut));
                runners.truncate(if level > 1 { runners.len().div_ceil(4) } else { 1 });
                for runner in runners.iter_mut().filter(|_| level > 0) {
                    runner.labels = hierarchy.project(&runner.labels, level);
                }
            }
            this.finish(hierarchy, runners.pop()?)
        })
    }

    /// Clears away crumbs, or every stray piece if parts must be connected, and restores the
    /// balance with as little change as it can.
    pub fn tidy(&mut self, mut partition: Partition) -> Option<Candidate> {
        self.meter.spend_on_runs(&partition)?;
        let absorbed = partition.absorb_strays(self.problem.connected());
        if !absorbed && self.problem.is_balanced(&partition.loads(self.problem.domain())) {
            return Candidate::new(self.problem, partition);
        }
        let runner = self.runner(partition.active_labels());
        self.with_hierarchy(|this, hierarchy| this.finish(hierarchy, runner))
    }

    fn runner(&self, labels: Vec<u32>) -> Runner {
        Runner { labels, annealer: Annealer::new(self.problem.fair_loads()), cut: 0.0 }
    }

    /// The level to start on, and the layouts there.
    fn line_up(
        &mut self,
        hierarchy: &mut Hierarchy,
        start: Start,
        work: u64,
    ) -> Option<(usize, Vec<Runner>)> {
        let parts = self.problem.parts();
        let highest = if let Start::Fine(_, level) = start { level } else { usize::MAX };
        let top = hierarchy.coarsen_to(
            parts.saturating_mul(knob!(NPP, 100.0) as usize),
            highest,
            self.random,
            self.meter,
        )?;
        if let Start::Coarse(partition) | Start::Fine(partition, _) = start {
            return Some((top, vec![self.runner(hierarchy.lift(partition.active_labels(), top))]));
        }
        let targets = self.problem.fair_loads();
        let mut runners = Vec::new();
        for _ in 0..(work / (knob!(PERLAYOUT, 600.0) as u64 * 1000 * parts as u64)).clamp(1, 32) {
            let labels = bisect::bisect(&hierarchy.graphs[top], &targets, self.random, self.meter)?;
            runners.push(self.runner(labels));
        }
        Some((top, runners))
    }

    fn assign<'g>(
        &mut self,
        hierarchy: &'g Hierarchy,
        level: usize,
        labels: Vec<u32>,
    ) -> Option<Assignment<'g>> {
        self.meter.spend(Assignment::WORK_PER_NODE * labels.len() as u64)?;
        Some(Assignment::new(&hierarchy.graphs[level], labels, self.problem.parts()))
    }

    fn run_level(
        &mut self,
        hierarchy: &Hierarchy,
        level: usize,
        runner: &mut Runner,
        heat: Option<f32>,
        work: u64,
    ) -> Option<()> {
        let mut state = self.assign(hierarchy, level, std::mem::take(&mut runner.labels))?;
        let sweeps = anneal::sweeps_within(&state, work).max(knob!(MINSW, 12.0) as u32);
        let warm = (knob!(TWARM, 0.3) + knob!(TSLOPE, 0.0) * libm::log2f(sweeps as f32 / 100.0))
            .clamp(0.15, 0.6);
        let schedule = Schedule {
            sweeps,
            temperature: (
                heat.unwrap_or(warm),
                if heat.is_some() { knob!(TCOLD, 0.15) } else { knob!(TCOLD2, 0.15) },
            ),
            stiffness: (
                if heat.is_some() { knob!(L0, 0.01) } else { knob!(L0F, 0.01) },
                if level == 0 { knob!(L2, 0.04) } else { knob!(L1, 0.04) },
            ),
        };
        runner.annealer.anneal(&mut state, schedule, self.random, self.meter)?;
        if knob!(TRACE, 0.0) > 2.0 {
            let t = self.problem.fair_loads();
            eprintln!(
                "level {level} nodes {} sweeps {} cut {} excess {:.1} work {}",
                state.labels.len(),
                schedule.sweeps,
                (state.cut << level) / 256,
                state.loads.iter().zip(&t).map(|(&l, t)| (l as f64 - t).abs()).sum::<f64>()
                    / t.len() as f64,
                self.meter.spent() / 1000
            );
        }
        runner.cut = runner.annealer.settled_cut(&state);
        runner.labels = state.labels;
        if level > 0 && self.problem.connected() {
            // Here a large stray is still cheap to make up for.
            let cells =
                (1..=level).rev().fold(std::mem::take(&mut runner.labels), |labels, above| {
                    hierarchy.project(&labels, above)
                });
            let mut partition = self.partition(&cells)?;
            partition.absorb_strays(true);
            runner.labels = hierarchy.lift(partition.active_labels(), level);
        }
        Some(())
    }

    fn partition(&mut self, labels: &[u32]) -> Option<Partition> {
        let partition =
            Partition::from_active_labels(self.problem.domain(), self.problem.parts(), labels);
        self.meter.spend(2 * labels.len() as u64)?;
        self.meter.spend_on_runs(&partition)?;
        Some(partition)
    }

    /// From labels on the cells to a balanced partition without strays.
    fn finish(&mut self, hierarchy: &Hierarchy, mut runner: Runner) -> Option<Candidate> {
        /// Settling can shed new strays, but seldom twice.
        const ROUNDS: usize = 3;
        let (problem, connected) = (self.problem, self.problem.connected());
        let mut partition = self.partition(&runner.labels)?;
        partition.absorb_strays(connected);
        for round in 1..=ROUNDS {
            let mut state = self.assign(hierarchy, 0, partition.active_labels())?;
            if round == 1 {
                let settle = Schedule {
                    sweeps: knob!(FSW, 20.0) as u32,
                    temperature: (knob!(FT0, 0.15), knob!(FT1, 0.1)),
                    stiffness: (knob!(FL0, 0.04), knob!(FL1, 0.2)),
                };
                runner.annealer.anneal(&mut state, settle, self.random, self.meter)?;
            }
            if knob!(TRACE, 0.0) > 2.0 {
                let t = self.problem.fair_loads();
                eprintln!(
                    "round {round} cut {} excess {:.1} work {}",
                    state.cut / 256,
                    state.loads.iter().zip(&t).map(|(&l, t)| (l as f64 - t).abs()).sum::<f64>()
                        / t.len() as f64,
                    self.meter.spent() / 1000
                );
            }
            if !rebalance(&mut state, problem, true, self.random, self.meter)? {
                rebalance(&mut state, problem, false, self.random, self.meter)?.then_some(())?;
            }
            if knob!(TRACE, 0.0) > 2.0 {
                eprintln!("balanced cut {} work {}", state.cut / 256, self.meter.spent() / 1000);
            }
            partition = self.partition(&state.labels)?;
            if round == ROUNDS || !partition.absorb_strays(connected) {
                break;
            }
        }
        Candidate::new(problem, partition)
    }
}
