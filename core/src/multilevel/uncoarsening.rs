//! One pass from a coarse level down to a balanced partition of the cells.

use super::Start;
use super::anneal::anneal;
use super::assignment::Assignment;
use super::balancer::rebalance;
use super::bisect::bisect;
use super::coarsening::Hierarchy;
use super::penalty::BalancePenalty;
use crate::base::{Meter, Random};
use crate::initial::stripes::{self, Variant};
use crate::partition::Partition;
use crate::presets::{self, Schedule};
use crate::problem::{Candidate, Problem};

/// Laying thin stripes and lifting them, for each cell.
const STRIPES_PER_CELL: u64 = 25;
/// Turning labels into runs, or runs into coarse labels, for each cell.
const CONVERSION_PER_CELL: u64 = 2;

pub(super) struct Uncoarsening<'a> {
    pub problem: &'a Problem,
    pub hierarchy: &'a Hierarchy,
    pub random: &'a mut Random,
    pub meter: &'a mut Meter,
}

/// A layout on its way down the levels.
struct Layout<'a> {
    state: Assignment<'a>,
    penalty: BalancePenalty,
}

impl Layout<'_> {
    fn expected_cut(&self) -> f64 {
        self.penalty.settled_cut(&self.state)
    }
}

impl<'a> Uncoarsening<'a> {
    pub fn run(
        mut self,
        start: Start,
        top: usize,
        work: u64,
        to_beat: Option<u64>,
    ) -> Option<Candidate> {
        let weight = |level: usize| {
            if level + 2 > top { presets::COARSE_WEIGHT } else { 1.0 }
        };
        let work_on = |level: usize| {
            (work as f64 * weight(level) / (0..=top).map(weight).sum::<f64>()) as u64
        };
        let until = self.meter.spent() + work_on(top);
        let mut layouts = self.multistart(start, top, work_on(top))?;
        let left_for_top = until.saturating_sub(self.meter.spent()).max(work_on(top) / 2);
        let warmth = self.random.within(presets::WARMTH) as f32;

        for level in (0..=top).rev() {
            let mut schedule = self.schedule(start, top, level);
            schedule.temperature.0 *= if schedule.reshapes { warmth } else { 1.0 };
            let far_moves = level > 1
                && !self.problem.connected()
                && self.problem.parts() <= presets::MOST_PARTS_WITH_FAR_MOVES;
            let each =
                if level == top { left_for_top } else { work_on(level) } / layouts.len() as u64;
            for Layout { state, penalty } in &mut layouts {
                if level < top {
                    *state = self.project(state)?;
                    if level > 0 {
                        // The penalty cannot start a piece beyond a virtual edge, and here a few moves do.
                        rebalance(state, self.problem, true, self.random, self.meter)?;
                    }
                }
                anneal(state, penalty, schedule, far_moves, each, self.random, self.meter)?;
            }
            layouts.sort_by(|a, b| a.expected_cut().total_cmp(&b.expected_cut()));
            layouts.truncate(layouts.len().div_ceil(presets::CULL));
            // The coarser the level, the more the finer ones may still gain.
            let hope = 1.003 + 0.005 * (level * level) as f64;
            if (level < top || top == 0)
                && to_beat.is_some_and(|cut| layouts[0].expected_cut() > hope * cut as f64 + 2.0)
            {
                return None;
            }
        }
        let Layout { mut state, penalty } = layouts.into_iter().next()?;
        let mut partition = self.partition(&state.labels)?;
        if partition.absorb_extras(self.problem.connected()) {
            state = self.assign(&partition, 0)?;
        }
        self.finish(Layout { state, penalty })
    }

    /// Balances a partition that is nearly so.
    pub fn settle(mut self, partition: &Partition) -> Option<Candidate> {
        let state = self.assign(partition, 0)?;
        let penalty = BalancePenalty::new(self.problem.fair_loads());
        self.finish(Layout { state, penalty })
    }

    fn schedule(&self, start: Start, top: usize, level: usize) -> Schedule {
        let is_coarse = self.hierarchy.graphs[level].nodes()
            <= self.problem.parts() * presets::COARSE_NODES_PER_PART;
        match start {
            Start::Fine(..) if level == top => presets::REHEAT,
            _ if level == top => presets::COARSEST,
            _ if is_coarse => presets::COARSE,
            _ => presets::FINE,
        }
    }

    /// The layouts that start on level `top`: as many as `work` there does justice to.
    fn multistart(&mut self, start: Start, top: usize, work: u64) -> Option<Vec<Layout<'a>>> {
        let (problem, graph) = (self.problem, &self.hierarchy.graphs[top]);
        let per_start = presets::WORK_PER_START_NODE * graph.nodes() as u64;
        let count = match start {
            Start::Afresh => work / per_start,
            Start::Stripes => {
                work / (per_start + STRIPES_PER_CELL * problem.domain().cells() as u64)
            }
            Start::Coarse(_) | Start::Fine(..) => 1,
        };
        let targets = problem.fair_loads();
        let layout = |_| {
            let state = match start {
                Start::Coarse(partition) | Start::Fine(partition, _) => {
                    self.assign(partition, top)?
                }
                Start::Afresh => {
                    let labels = bisect(graph, &targets, self.random, self.meter)?;
                    Assignment::new(graph, labels, problem.parts(), self.meter)?
                }
                Start::Stripes => {
                    let stripes =
                        stripes::decompose(problem, Variant::random(self.random), 0, self.meter)?;
                    self.assign(&stripes, top)?
                }
            };
            Some(Layout { state, penalty: BalancePenalty::new(targets.clone()) })
        };
        (0..count.clamp(1, presets::MOST_STARTS)).map(layout).collect()
    }

    fn assign(&mut self, partition: &Partition, level: usize) -> Option<Assignment<'a>> {
        self.meter.spend(CONVERSION_PER_CELL * self.problem.domain().cells() as u64)?;
        let labels = self.hierarchy.lift(partition.active_labels(), level);
        Assignment::new(&self.hierarchy.graphs[level], labels, self.problem.parts(), self.meter)
    }

    fn project(&mut self, coarse: &Assignment) -> Option<Assignment<'a>> {
        let level = coarse.graph.level as usize;
        if self.problem.connected() {
            // On a coarse level a large extra piece is still cheap to make up for.
            let mut partition =
                self.partition(&self.hierarchy.cell_labels(&coarse.labels, level))?;
            if partition.absorb_extras(true) {
                return self.assign(&partition, level - 1);
            }
        }
        coarse.project(
            &self.hierarchy.graphs[level - 1],
            self.hierarchy.parents(level - 1),
            self.meter,
        )
    }

    fn partition(&mut self, labels: &[u32]) -> Option<Partition> {
        let partition =
            Partition::from_active_labels(self.problem.domain(), self.problem.parts(), labels);
        self.meter.spend(CONVERSION_PER_CELL * labels.len() as u64)?;
        self.meter.spend_on_runs(partition.runs().len())?;
        Some(partition)
    }

    /// From labels on the cells to a balanced partition without fragments.
    fn finish(mut self, Layout { mut state, mut penalty }: Layout<'a>) -> Option<Candidate> {
        /// Balancing can shed new fragments, but seldom twice.
        const RETRIES: usize = 2;
        anneal(&mut state, &mut penalty, presets::FINAL, false, 0, self.random, self.meter)?;
        let mut retries = 0;
        loop {
            if !rebalance(&mut state, self.problem, true, self.random, self.meter)? {
                rebalance(&mut state, self.problem, false, self.random, self.meter)?
                    .then_some(())?;
            }
            let mut partition = self.partition(&state.labels)?;
            if retries == RETRIES || !partition.absorb_extras(self.problem.connected()) {
                return Candidate::new(self.problem, partition);
            }
            state = self.assign(&partition, 0)?;
            retries += 1;
        }
    }
}
