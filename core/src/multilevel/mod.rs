//! Annealing from coarse to fine, ending in exact balance.
//!
//! Coarse levels settle which parts share which basin and which straits are cut; fine levels
//! straighten the borders. Several layouts may race on the coarse levels, where they are cheap.

mod anneal;
mod assignment;
mod balancer;
mod bisect;
mod coarsening;
mod diffusion;
mod graph;
mod hops;
mod penalty;
mod uncoarsening;
mod virtual_edges;

use coarsening::Hierarchy;
use uncoarsening::Uncoarsening;

use crate::base::{Meter, Random};
use crate::partition::Partition;
use crate::presets;
use crate::problem::{Candidate, Problem};

/// The work of the shortest descent, for each cell.
pub(crate) const SETUP_PER_CELL: u64 = 90;

/// Other blocks give other borders, but making them costs more than a short descent. They are
/// kept for this much work, for each cell.
const BLOCKS_KEPT_FOR: u64 = 400;

/// Where a descent starts.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// From a partition, on the coarsest level.
    Coarse(&'a Partition),
    /// From a partition, on this level or the coarsest.
    Fine(&'a Partition, usize),
    /// From random bisections, which race if there is work enough.
    Afresh,
    /// Likewise, from random variants of stripes.
    Stripes,
}

/// Refines partitions of one problem, reusing its graphs.
pub(crate) struct Refiner<'a> {
    problem: &'a Problem,
    hierarchy: Option<Hierarchy>,
    spent_at_reset: u64,
    pub random: &'a mut Random,
    pub meter: &'a mut Meter,
}

impl<'a> Refiner<'a> {
    pub fn new(problem: &'a Problem, random: &'a mut Random, meter: &'a mut Meter) -> Self {
        Self { problem, hierarchy: None, spent_at_reset: meter.spent(), random, meter }
    }

    /// Anneals for about `work` beyond the setup. `None` if cancelled, if no balance was found, or
    /// if the coarse levels leave no hope of a cut near `to_beat`.
    pub fn anneal(&mut self, start: Start, work: u64, to_beat: Option<u64>) -> Option<Candidate> {
        let (uncoarsening, top) =
            self.prepare(if let Start::Fine(_, level) = start { level } else { usize::MAX })?;
        uncoarsening.run(start, top, work, to_beat)
    }

    /// Clears away crumbs, or every stray piece if parts must be connected, and restores the
    /// balance with as little change as it can.
    pub fn repair(&mut self, mut partition: Partition) -> Option<Candidate> {
        self.meter.spend_on_runs(partition.runs().len())?;
        let absorbed = partition.absorb_extras(self.problem.connected());
        if !absorbed && self.problem.is_balanced(&partition.loads(self.problem.domain())) {
            return Candidate::new(self.problem, partition);
        }
        self.prepare(0)?.0.settle(&partition)
    }

    /// Builds the graphs up to level `highest` or the coarsest, and says which that was.
    fn prepare(&mut self, highest: usize) -> Option<(Uncoarsening<'_>, usize)> {
        let Self { problem, hierarchy, spent_at_reset, random, meter } = self;
        let hierarchy = match hierarchy {
            Some(hierarchy) => hierarchy,
            None => hierarchy.insert(Hierarchy::new(problem.domain(), meter)?),
        };
        if meter.spent() - *spent_at_reset > BLOCKS_KEPT_FOR * problem.domain().cells() as u64 {
            hierarchy.reset();
            *spent_at_reset = meter.spent();
        }
        let nodes = problem.parts().saturating_mul(random.within(presets::NODES_PER_PART) as usize);
        let top = hierarchy.coarsen_to(nodes, highest, random, meter)?;
        Some((Uncoarsening { problem, hierarchy, random, meter }, top))
    }
}
