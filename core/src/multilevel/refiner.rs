//! Builds the graphs of a problem, and runs the passes over them.

use super::band::{Band, LEAST_DEPTH};
use super::blocks::WORK_PER_STRETCH;
use super::hierarchy::{Hierarchy, highest_level};
use super::penalty::BalancePenalty;
use super::uncoarsening::{Layout, Uncoarsening, weight};
use super::virtual_edges::{VirtualEdge, virtual_edges};
use crate::base::{Meter, Random};
use crate::grid::{Neighbourhood, half_cut};
use crate::partition::Partition;
use crate::presets::annealing::*;
use crate::presets::memory::{MOST_BAND_NODES, MOST_KEPT_NODES, most_nodes};
use crate::problem::{Candidate, Objective, Problem};

/// The work of the shortest pass, for each node of the finest graph, in 2-D and 3-D.
const SETUP_PER_NODE: [u64; 2] = [90, 160];

/// A band may be too narrow for the load that must cross it. Then the next is laid along the
/// borders as they have moved.
const MOST_BANDS: usize = 4;

/// Where a pass starts.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// From a partition, on the coarsest level.
    Coarse(&'a Partition),
    /// From a partition, on this level or the coarsest.
    Fine(&'a Partition, u32),
    /// From random bisections, as many as the work pays for.
    Afresh,
    /// Likewise, from random variants of stripes.
    Stripes,
}

/// The finest level on which a graph covers the whole domain.
fn base_level(cells: u64, parts: u64, dimensions: u32) -> u32 {
    let spared = (cells / parts / NODES_PER_PART_AT_BASE).max(1).ilog(1 << dimensions);
    // A band must be deep enough to undo the steps that the blocks leave in a border.
    let depth = most_nodes(dimensions) / (4 * half_cut(cells, parts, dimensions) + 1);
    let undone = (depth / u64::from(LEAST_DEPTH)).max(2).ilog2() + 1;
    // Blocks of 2×2 save too little to pay for a band.
    let lowest = if spared > 1 || cells > most_nodes(dimensions) {
        spared.clamp(2, undone)
    } else {
        return 0;
    };
    // A volume's runs are about as many as its stretches, whatever the level.
    let fits = |level: &u32| cells >> (level * (dimensions - 1)) <= 4 * most_nodes(dimensions);
    let highest = highest_level(dimensions);
    (lowest..highest).find(fits).unwrap_or(highest)
}

/// How far a band reaches to each side of the borders, which cut so many edges.
fn band_depth(base_level: u32, cut: u64, dimensions: u32) -> u32 {
    ((most_nodes(dimensions) / (2 * cut + 1)) as u32)
        .clamp(LEAST_DEPTH, LEAST_DEPTH << (base_level - 1))
}

/// The work of the shortest pass.
pub(crate) fn setup_work(cells: u64, parts: u64, dimensions: u32) -> u64 {
    let per_node = SETUP_PER_NODE[dimensions as usize - 2];
    match base_level(cells, parts, dimensions) {
        0 => per_node * cells,
        level => {
            let cut = 2 * half_cut(cells, parts, dimensions);
            let band = 2 * cut * u64::from(band_depth(level, cut, dimensions));
            WORK_PER_STRETCH * (cells >> level)
                + per_node * ((cells >> (dimensions * level)) + band.min(cells))
        }
    }
}

/// Refines partitions of one problem, reusing its graphs.
pub(crate) struct Refiner<'a> {
    problem: &'a Problem,
    base_level: u32,
    virtual_edges: Option<Vec<VirtualEdge>>,
    hierarchy: Option<Hierarchy>,
    spent_at_reset: u64,
    pub random: &'a mut Random,
    pub meter: &'a mut Meter,
}

impl<'a> Refiner<'a> {
    pub(crate) fn new(problem: &'a Problem, random: &'a mut Random, meter: &'a mut Meter) -> Self {
        Self {
            problem,
            base_level: base_level(
                problem.domain().cells() as u64,
                problem.parts() as u64,
                problem.dimensions(),
            ),
            virtual_edges: None,
            hierarchy: None,
            spent_at_reset: meter.spent(),
            random,
            meter,
        }
    }

    /// Anneals for about `work` beyond the setup. `None` if cancelled, if no balance was found, or
    /// if the coarse levels leave no hope of an energy near `to_beat`.
    pub(crate) fn anneal(
        &mut self,
        start: Start,
        work: u64,
        to_beat: Option<u64>,
    ) -> Option<Candidate> {
        let (problem, base_level) = (self.problem, self.base_level);
        let (highest, first) = match start {
            Start::Fine(partition, level) if level < base_level => {
                let penalty = BalancePenalty::new(problem);
                let pass = (REHEAT, level, work / u64::from(level + 1));
                return self.refine_band(partition.clone(), penalty, pass, to_beat);
            }
            Start::Fine(_, level) => (level, REHEAT),
            _ => (u32::MAX, COARSEST),
        };
        let mut pass = self.prepare(highest)?;
        let top = pass.hierarchy.graphs[pass.top].level();
        let unit = work as f64 / (0..=top).map(|level| weight(level, top)).sum::<f64>();
        let share = |level| (unit * weight(level, top)) as u64;
        let until = pass.meter.spent() + share(top);
        let layouts = pass.multistart(start, share(top))?;
        let left_for_top = until.saturating_sub(pass.meter.spent()).max(share(top) / 2);
        let work_on = |level| if level == top { left_for_top } else { share(level) };
        let layout = pass.descend(layouts, first, work_on, to_beat)?;
        if base_level == 0 {
            return Candidate::new(problem, pass.finish(layout)?);
        }
        let (partition, penalty) = (pass.partition(&layout.state, 0)?, layout.penalty);
        self.refine_band(partition, penalty, (FINE, base_level - 1, unit as u64), to_beat)
    }

    /// What annealing would make of a partition, in cut edges.
    pub(crate) fn energy(&self, found: &Candidate) -> u64 {
        match self.problem.rules().surrogate() {
            Objective::Cut => found.score.cut,
            Objective::Halo => found.partition.halo(Neighbourhood::SIDES) / 2,
        }
    }

    /// Clears away fragments, or every extra piece if parts must be connected, and restores the
    /// balance with as little change as it can.
    pub(crate) fn settle(&mut self, mut partition: Partition) -> Option<Candidate> {
        let problem = self.problem;
        self.meter.spend_on_runs(partition.runs().len())?;
        let absorbed = partition.absorb_extras(problem.connected());
        if !absorbed && problem.is_balanced(&partition.loads(problem.domain())) {
            return Candidate::new(problem, partition);
        }
        let penalty = BalancePenalty::new(problem);
        if self.base_level > 0 {
            return self.refine_band(partition, penalty, (FINAL, 0, 0), None);
        }
        let mut pass = self.prepare(0)?;
        let state = pass.assign(&partition, 0)?;
        Candidate::new(problem, pass.settle(Layout { state, penalty })?)
    }

    /// Builds the graphs of the whole domain, up to level `highest` or the coarsest.
    fn prepare(&mut self, highest: u32) -> Option<Uncoarsening<'_>> {
        let Self { problem, base_level, hierarchy, spent_at_reset, random, meter, .. } = self;
        let domain = problem.domain();
        let hierarchy = match hierarchy {
            Some(hierarchy) => hierarchy,
            None => {
                let whole = Partition::whole(domain);
                let edges = self.virtual_edges.get_or_insert_with(|| virtual_edges(&whole));
                hierarchy.insert(Hierarchy::of_domain(domain, whole, edges, *base_level, meter)?)
            }
        };
        let kept_for = COARSE_GRAPHS_KEPT_FOR * hierarchy.graphs[0].nodes() as u64;
        if meter.spent() - *spent_at_reset > kept_for {
            hierarchy.reset();
            *spent_at_reset = meter.spent();
        }
        let nodes = problem.parts().saturating_mul(
            random.within(NODES_PER_PART[problem.dimensions() as usize - 2].clone()) as usize,
        );
        let top = hierarchy.coarsen_to(nodes, highest, random, meter)?;
        Some(Uncoarsening { problem, hierarchy, top, random, meter })
    }

    /// Anneals a band along the borders, from a schedule and a level, with `work` on each level.
    fn refine_band(
        &mut self,
        mut partition: Partition,
        penalty: BalancePenalty,
        (first, highest, work): (Schedule, u32, u64),
        to_beat: Option<u64>,
    ) -> Option<Candidate> {
        self.hierarchy.take_if(|it| it.graphs[0].nodes() > MOST_KEPT_NODES);
        let Self { problem, base_level, random, meter, .. } = self;
        let domain = problem.domain();
        let edges =
            self.virtual_edges.get_or_insert_with(|| virtual_edges(&Partition::whole(domain)));
        let cut = partition.edge_cut();
        let mut depth = band_depth(*base_level, cut, problem.dimensions());
        if problem.dimensions() == 3 && 2 * cut * u64::from(depth) > MOST_BAND_NODES {
            return None;
        }
        for _ in 0..MOST_BANDS {
            partition.absorb_extras(problem.connected());
            let band = Band::new(&partition, edges, depth, meter)?;
            depth = band.depth;
            let highest = highest.min((depth / LEAST_DEPTH).ilog2());
            let hierarchy = &mut Hierarchy::of_band(domain, band, meter)?;
            let top = hierarchy.coarsen_to(0, highest, random, meter)?;
            let mut pass = Uncoarsening { problem, hierarchy, top, random, meter };
            let layout = Layout { state: pass.assign(&partition, top)?, penalty: penalty.clone() };
            let layout = pass.descend(vec![layout], first, |_| work, to_beat)?;
            partition = pass.finish(layout)?;
            if problem.is_balanced(&partition.loads(domain)) {
                break;
            }
        }
        Candidate::new(problem, partition)
    }
}
