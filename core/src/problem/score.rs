//! How balanced partitions are ranked.

use serde::{Deserialize, Serialize};

use crate::partition::{Packed, Partition};
use crate::presets::planning::NODE_HALO_COST;
use crate::problem::{Objective, Problem, Rules};

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Score {
    /// Where parts must be connected, the pieces beyond one for each part in each component of the
    /// domain. An answer needs none.
    pub extras: u64,
    /// Whether such a part is in several pieces, as separate components may force.
    pub split: bool,
    /// What is minimised: the objective, and a surcharge on what crosses between nodes.
    pub cost: u64,
    /// The objective alone.
    pub value: u64,
    pub cut: u64,
}

impl Rules {
    /// The objective. With the `rim` that they read, the halo of some parts changes just as the
    /// whole's does.
    pub(crate) fn value(&self, partition: &Partition, rim: Option<&Partition>) -> u64 {
        let of_rim = || rim.map_or(0, |rim| rim.count_read_by(partition, self.neighbourhood));
        match self.objective {
            Objective::Cut => partition.edge_cut(),
            Objective::Halo => partition.halo(self.neighbourhood) + of_rim(),
        }
    }
}

impl Score {
    pub(crate) fn of(rules: &Rules, partition: &Partition, rim: Option<&Partition>) -> Self {
        let (pieces, extras) = if rules.connected { partition.count_extras(true) } else { (0, 0) };
        let cut = partition.edge_cut();
        let (value, node_cost) = match rules.objective {
            Objective::Cut => (cut, NODE_HALO_COST.0),
            Objective::Halo => (rules.value(partition, rim), NODE_HALO_COST.1),
        };
        // A cell counts once for each node that reads it, so no change within a node moves this.
        let nodes = || partition.relabelled(u32::MAX as usize, |part| rules.node(part));
        let surcharge =
            if rules.has_nodes() { nodes().halo(rules.neighbourhood) * node_cost } else { 0 };
        Self {
            extras: extras as u64,
            split: pieces > partition.parts(),
            cost: value + surcharge,
            value,
            cut,
        }
    }
}

/// A balanced partition and its score.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub partition: Partition,
    pub score: Score,
}

impl Candidate {
    /// `None` unless the partition is balanced.
    pub(crate) fn new(problem: &Problem, partition: Partition) -> Option<Self> {
        let is_balanced = problem.is_balanced(&partition.loads(problem.domain()));
        is_balanced.then(|| Self { score: problem.score(&partition), partition })
    }

    /// `None` unless the layout fits the domain and is balanced.
    pub(crate) fn unpack(problem: &Problem, layout: &Packed) -> Option<Self> {
        Self::new(problem, layout.unpack(problem.domain(), problem.parts())?)
    }
}
