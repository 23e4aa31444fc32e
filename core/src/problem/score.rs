//! How balanced partitions are ranked.

use serde::{Deserialize, Serialize};

use crate::partition::{Packed, Partition};
use crate::presets::planning::NODE_HALO_COST;
use crate::problem::{Problem, Rules};

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Score {
    /// Where parts must be connected, the pieces beyond one for each part in each component of the
    /// domain. An answer needs none.
    pub extras: u64,
    /// Whether such a part is in several pieces, as separate components may force.
    pub split: bool,
    /// What is minimised: the cut, and a surcharge on what crosses between nodes.
    pub cost: u64,
    pub cut: u64,
}

impl Score {
    pub fn of(rules: &Rules, partition: &Partition) -> Self {
        let (pieces, extras) = if rules.connected { partition.count_extras(true) } else { (0, 0) };
        let cut = partition.edge_cut();
        let mut cost = cut;
        if rules.has_nodes() {
            // A cell counts once for each node that reads it, so no change within a node moves this.
            let nodes = partition.relabelled(u32::MAX as usize, |part| rules.node(part));
            cost += nodes.halo_between(|node| node) * NODE_HALO_COST;
        }
        Self { extras: extras as u64, split: pieces > partition.parts(), cost, cut }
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
    pub fn new(problem: &Problem, partition: Partition) -> Option<Self> {
        let is_balanced = problem.is_balanced(&partition.loads(problem.domain()));
        is_balanced.then(|| Self { score: Score::of(problem.rules(), &partition), partition })
    }

    /// `None` unless the layout fits the domain and is balanced.
    pub fn unpack(problem: &Problem, layout: &Packed) -> Option<Self> {
        Self::new(problem, layout.unpack(problem.domain(), problem.parts())?)
    }
}
