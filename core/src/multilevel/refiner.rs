//! Builds the graphs of a problem, and runs the passes over them.

use super::blocks::WORK_PER_STRETCH;
use super::hierarchy::{HIGHEST_LEVEL, Hierarchy};
use super::penalty::BalancePenalty;
use super::uncoarsening::{Layout, Uncoarsening, weight};
use super::virtual_edges::{VirtualEdge, virtual_edges};
use crate::base::{Meter, Random};
use crate::partition::Partition;
use crate::presets::annealing::*;
use crate::presets::memory::MOST_NODES;
use crate::problem::{Candidate, Problem};

/// The work of the shortest pass, for each node of the finest graph.
const SETUP_PER_NODE: u64 = 90;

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
fn base_level(cells: u64, parts: u64) -> u32 {
    let spared = (cells / parts / NODES_PER_PART_AT_BASE).max(1).ilog(4);
    // Blocks of 2×2 save too little to pay for a band.
    let lowest = if spared > 1 || cells > MOST_NODES { spared.max(2) } else { return 0 };
    let fits = |level: &u32| cells >> level <= 4 * MOST_NODES;
    (lowest..HIGHEST_LEVEL).find(fits).unwrap_or(HIGHEST_LEVEL)
}

/// How far a band reaches to each side of the borders, which cut so many edges.
fn band_depth(base_level: u32, cut: u64) -> u32 {
    (MOST_NODES / (2 * cut + 1)).clamp(3, 3 << (base_level - 1)) as u32
}

/// The work of the shortest pass.
pub(crate) fn setup_work(cells: u64, parts: u64) -> u64 {
    match base_level(cells, parts) {
        0 => SETUP_PER_NODE * cells,
        level => {
            let cut = 2 * (cells * parts).isqrt();
            let nodes = (cells >> (2 * level)) + 2 * cut * u64::from(band_depth(level, cut));
            WORK_PER_STRETCH * (cells >> level) + SETUP_PER_NODE * nodes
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
    pub fn new(problem: &'a Problem, random: &'a mut Random, meter: &'a mut Meter) -> Self {
        Self {
            problem,
            base_level: base_level(problem.domain().cells() as u64, problem.parts() as u64),
            virtual_edges: None,
            hierarchy: None,
            spent_at_reset: meter.spent(),
            random,
            meter,
        }
    }

    /// Anneals for about `work` beyond the setup. `None` if cancelled, if no balance was found, or
    /// if the coarse levels leave no hope of a cut near `to_beat`.
    pub fn anneal(&mut self, start: Start, work: u64, to_beat: Option<u64>) -> Option<Candidate> {
        let (problem, base_level) = (self.problem, self.base_level);
        let (highest, first) = match start {
            Start::Fine(partition, level) if level < base_level => {
                let penalty = BalancePenalty::new(problem.fair_loads());
                let pass = (REHEAT, level, work / u64::from(level + 1));
                return self.refine_band(partition.clone(), penalty, pass, to_beat);
            }
            Start::Fine(_, level) => (level, REHEAT),
            _ => (HIGHEST_LEVEL, COARSEST),
        };
        let mut pass = self.prepare(highest)?;
        let top = pass.hierarchy.graphs[pass.top].level;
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

    /// Clears away fragments, or every extra piece if parts must be connected, and restores the
    /// balance with as little change as it can.
    pub fn settle(&mut self, mut partition: Partition) -> Option<Candidate> {
        let problem = self.problem;
        self.meter.spend_on_runs(partition.runs().len())?;
        let absorbed = partition.absorb_extras(problem.connected());
        if !absorbed && problem.is_balanced(&partition.loads(problem.domain())) {
            return Candidate::new(problem, partition);
        }
        let penalty = BalancePenalty::new(problem.fair_loads());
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
        let nodes = problem.parts().saturating_mul(random.within(NODES_PER_PART) as usize);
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
        let Self { problem, base_level, random, meter, .. } = self;
        let domain = problem.domain();
        let edges = self.virtual_edges.get_or_insert_with(|| virtual_edges(&Partition::whole(domain)));
        let depth = band_depth(*base_level, partition.edge_cut());
        // A level needs a node that can move, and a pinned one behind it.
        let highest = highest.min((depth / 3).ilog2());
        for _ in 0..MOST_BANDS {
            partition.absorb_extras(problem.connected());
            let hierarchy = &mut Hierarchy::of_band(domain, &partition, edges, depth, meter)?;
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
