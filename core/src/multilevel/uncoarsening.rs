//! One pass from a coarse graph of a hierarchy down to its finest.

use super::Start;
use super::anneal::anneal;
use super::assignment::Assignment;
use super::balancer::rebalance;
use super::bisect::bisect;
use super::hierarchy::Hierarchy;
use super::penalty::BalancePenalty;
use crate::base::{Meter, Random};
use crate::initial::stripes::{self, Variant};
use crate::partition::Partition;
use crate::presets::annealing::*;
use crate::problem::{Objective, Problem};

/// Laying thin stripes and lifting them, for each cell.
const STRIPES_PER_CELL: u64 = 25;
/// Turning labels into runs, or runs into coarse labels, for each node of the finest graph.
const CONVERSION_PER_NODE: u64 = 2;

pub(super) struct Uncoarsening<'a> {
    pub problem: &'a Problem,
    pub hierarchy: &'a Hierarchy,
    /// The index of the graph that the pass starts on.
    pub top: usize,
    pub random: &'a mut Random,
    pub meter: &'a mut Meter,
}

/// A layout on its way down the levels.
pub(super) struct Layout<'a> {
    pub state: Assignment<'a>,
    pub penalty: BalancePenalty,
}

impl Layout<'_> {
    fn expected_energy(&self) -> f64 {
        self.penalty.settled_energy(&self.state)
    }
}

/// The work of a level, over that of a fine one, in a pass that starts on level `top`.
pub(super) fn weight(level: u32, top: u32) -> f64 {
    if level + 2 > top { COARSE_WEIGHT } else { 1.0 }
}

/// A schedule for the cut in 2-D, made to suit another energy.
fn scaled(schedule: Schedule, dimensions: u32, objective: Objective) -> Schedule {
    let Scaling { coarse, fine, end, stiffness } =
        SCALINGS[dimensions as usize - 2][objective as usize];
    let (hot, cold) = schedule.temperature;
    let temperature = (hot * if schedule.reshapes { coarse } else { fine }, cold * end);
    Schedule {
        temperature,
        stiffness: (schedule.stiffness.0 * stiffness, schedule.stiffness.1 * stiffness),
        ..schedule
    }
}

impl<'a> Uncoarsening<'a> {
    /// The layouts that start the pass: as many as `work` on the first level does justice to.
    pub(crate) fn multistart(&mut self, start: Start, work: u64) -> Option<Vec<Layout<'a>>> {
        let (problem, graph) = (self.problem, &self.hierarchy.graphs[self.top]);
        let per_start = WORK_PER_START_NODE
            * graph.nodes() as u64
            * (1 + problem.parts() as u64 / PARTS_PER_START);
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
                    self.assign(partition, self.top)?
                }
                Start::Afresh => {
                    let labels = bisect(graph, &targets, self.random, self.meter)?;
                    Assignment::new(graph, labels, problem.parts(), &[], self.meter)?
                }
                Start::Stripes => {
                    let stripes =
                        stripes::decompose(problem, Variant::random(self.random), 0, self.meter)?;
                    self.assign(&stripes, self.top)?
                }
            };
            Some(Layout { state, penalty: BalancePenalty::new(problem) })
        };
        (0..count.clamp(1, MOST_STARTS)).map(layout).collect()
    }

    /// Anneals on each graph in turn, from the `first` schedule, and drops the worse layouts as it
    /// goes. `None` if cancelled, or if a level leaves no hope of an energy near `to_beat`.
    pub(crate) fn descend(
        &mut self,
        mut layouts: Vec<Layout<'a>>,
        first: Schedule,
        work_on: impl Fn(u32) -> u64,
        to_beat: Option<u64>,
    ) -> Option<Layout<'a>> {
        let warmth = self.random.within(WARMTH) as f32;
        let (parts, objective) = (self.problem.parts(), self.problem.rules().surrogate());
        for index in (0..=self.top).rev() {
            let graph = &self.hierarchy.graphs[index];
            let each = work_on(graph.level()) / layouts.len() as u64;
            let (if_long, if_short) = COARSE_NODES_PER_PART[graph.block.dimensions() as usize - 2];
            let most = if each > WORK_TO_COOL * graph.nodes() as u64 { if_long } else { if_short };
            let is_coarse = first.reshapes && graph.attached_nodes() <= parts * most;
            let later = if is_coarse { COARSE } else { FINE };
            let mut schedule = if index == self.top { first } else { later };
            schedule.temperature.0 *= if schedule.reshapes { warmth } else { 1.0 };
            let schedule = scaled(schedule, graph.block.dimensions(), objective);
            let far_moves = graph.level() > 1
                && !self.problem.connected()
                && !self.problem.rules().are_groups
                && parts <= MOST_PARTS_WITH_FAR_MOVES;
            for Layout { state, penalty } in &mut layouts {
                if index < self.top {
                    *state = self.project(state, index)?;
                    if graph.level() > 0 {
                        // The penalty cannot start a piece beyond a virtual edge, and here a few moves do.
                        rebalance(state, self.problem, true, self.random, self.meter)?;
                    }
                }
                state.objective = objective;
                anneal(state, penalty, schedule, far_moves, each, self.random, self.meter)?;
            }
            layouts.sort_by_cached_key(|layout| (layout.expected_energy() * 1024.0) as i64);
            layouts.truncate(layouts.len().div_ceil(CULL));
            let hope = 1.0 + HOPE.0 + HOPE.1 * f64::from(graph.level() * graph.level());
            if (index < self.top || index == 0)
                && to_beat.is_some_and(|cut| layouts[0].expected_energy() > hope * cut as f64 + 2.0)
            {
                return None;
            }
        }
        layouts.into_iter().next()
    }

    pub(crate) fn assign(&mut self, partition: &Partition, index: usize) -> Option<Assignment<'a>> {
        let Self { problem, hierarchy, meter, .. } = self;
        meter.spend(CONVERSION_PER_NODE * hierarchy.graphs[0].nodes() as u64)?;
        let (graph, labels) = (&hierarchy.graphs[index], hierarchy.labels(partition, index));
        Assignment::new(graph, labels, problem.parts(), hierarchy.outside_loads(), meter)
    }

    /// Takes labels on the graph above `index` down to it.
    fn project(&mut self, coarse: &Assignment, index: usize) -> Option<Assignment<'a>> {
        if self.problem.connected() {
            // On a coarse level a large extra piece is still cheap to make up for.
            let mut partition = self.partition(coarse, index + 1)?;
            if partition.absorb_extras(true) {
                return self.assign(&partition, index);
            }
        }
        coarse.project(&self.hierarchy.graphs[index], self.hierarchy.parents(index), self.meter)
    }

    pub(crate) fn partition(&mut self, state: &Assignment, index: usize) -> Option<Partition> {
        let partition = self.hierarchy.partition(&state.labels, index, self.problem.parts());
        self.meter.spend(CONVERSION_PER_NODE * self.hierarchy.graphs[0].nodes() as u64)?;
        self.meter.spend_on_runs(partition.runs().len())?;
        Some(partition)
    }

    /// Clears away the fragments that annealing left on the cells, and settles the loads.
    pub(crate) fn finish(&mut self, mut layout: Layout<'a>) -> Option<Partition> {
        let mut partition = self.partition(&layout.state, 0)?;
        if partition.absorb_extras(self.problem.connected()) {
            layout.state = self.assign(&partition, 0)?;
        }
        self.settle(layout)
    }

    /// From labels on the cells to a partition without fragments, balanced if that can be done.
    pub(crate) fn settle(
        &mut self,
        Layout { mut state, mut penalty }: Layout<'a>,
    ) -> Option<Partition> {
        /// Balancing can shed new fragments, but seldom twice.
        const RETRIES: usize = 2;
        state.objective = self.problem.rules().surrogate();
        let last = scaled(FINAL, state.graph.block.dimensions(), state.objective);
        anneal(&mut state, &mut penalty, last, false, 0, self.random, self.meter)?;
        let mut retries = 0;
        loop {
            let is_balanced = rebalance(&mut state, self.problem, true, self.random, self.meter)?
                || rebalance(&mut state, self.problem, false, self.random, self.meter)?;
            debug_assert!(state.is_consistent());
            let mut partition = self.partition(&state, 0)?;
            if !is_balanced
                || retries == RETRIES
                || !partition.absorb_extras(self.problem.connected())
            {
                return Some(partition);
            }
            state = Assignment { objective: state.objective, ..self.assign(&partition, 0)? };
            retries += 1;
        }
    }
}
