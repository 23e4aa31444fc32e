//! What the parts must keep to: all of a problem but its cells.

use serde::{Deserialize, Serialize};

use super::Objective;
use super::shares::{Quota, Shares};
use crate::base::MAX_HALO_WIDTH;
use crate::grid::{Neighbourhood, Stencil};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub parts: usize,
    pub(super) shares: Shares,
    /// Whether the quotas allow a tolerance.
    pub has_slack: bool,
    pub objective: Objective,
    pub neighbourhood: Neighbourhood,
    pub connected: bool,
    /// Whether each part stands for a group of the parts that were asked for.
    pub are_groups: bool,
    pub(super) nodes: Nodes,
}

/// Which parts share a node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Nodes {
    One,
    /// So many parts in a row.
    Of(usize),
    /// Each part's node.
    Listed(Vec<u32>),
}

impl Rules {
    pub(super) fn new(parts: usize, shares: Shares) -> Self {
        Self {
            parts,
            shares,
            has_slack: false,
            objective: Objective::Cut,
            neighbourhood: Neighbourhood::SIDES,
            connected: false,
            are_groups: false,
            nodes: Nodes::One,
        }
    }

    /// What annealing minimises in place of the objective: the cut, or the halo of a star of width
    /// one. A star sends least across diagonal borders, and a box across straight ones.
    pub(crate) fn surrogate(&self) -> Objective {
        if self.neighbourhood.stencil == Stencil::Star { self.objective } else { Objective::Cut }
    }

    /// How far beyond its cells a score looks.
    pub(crate) fn reach(&self) -> usize {
        if self.objective == Objective::Halo || self.has_nodes() {
            self.neighbourhood.width
        } else {
            0
        }
    }

    #[inline]
    pub(crate) fn quota(&self, part: usize) -> Quota {
        match &self.shares {
            Shares::Equal(quota) => *quota,
            Shares::Unequal { quotas, .. } => quotas[part],
        }
    }

    /// Whether these loads, one for each part, are balanced.
    pub(crate) fn is_balanced(&self, loads: &[u64]) -> bool {
        loads.iter().enumerate().all(|(part, &load)| self.quota(part).holds(load))
    }

    /// A part's share of the load, as a whole number.
    pub(crate) fn size(&self, part: usize) -> u64 {
        match &self.shares {
            Shares::Equal(_) => 1,
            Shares::Unequal { sizes, .. } => sizes[part],
        }
    }

    /// The loads that some parts can hold together.
    pub(crate) fn joint_quota(&self, parts: impl IntoIterator<Item = u32>) -> Quota {
        let quotas = parts.into_iter().map(|part| self.quota(part as usize));
        quotas.fold(Quota { min: 0, max: 0 }, Quota::plus)
    }

    /// Whether the parts lie on several nodes.
    pub(crate) fn has_nodes(&self) -> bool {
        self.nodes != Nodes::One
    }

    pub(crate) fn node(&self, part: u32) -> u32 {
        match &self.nodes {
            Nodes::One => 0,
            Nodes::Of(size) => (part as usize / size) as u32,
            Nodes::Listed(nodes) => nodes[part as usize],
        }
    }

    /// The rules of some of the parts, which keep their quotas and their nodes.
    pub(crate) fn restricted(&self, members: &[u32]) -> Self {
        let shares = match &self.shares {
            Shares::Equal(quota) => Shares::Equal(*quota),
            Shares::Unequal { quotas, sizes } => Shares::Unequal {
                quotas: members.iter().map(|&part| quotas[part as usize]).collect(),
                sizes: members.iter().map(|&part| sizes[part as usize]).collect(),
            },
        };
        let nodes = || members.iter().map(|&part| self.node(part));
        let nodes = if nodes().min() == nodes().max() {
            Nodes::One
        } else {
            Nodes::Listed(nodes().collect())
        };
        Self { parts: members.len(), shares, nodes, ..*self }
    }

    /// Whether rules from another machine can be used.
    pub(crate) fn is_well_formed(&self) -> bool {
        let has_nodes = match &self.nodes {
            Nodes::One => true,
            Nodes::Of(size) => *size > 0,
            Nodes::Listed(nodes) => nodes.len() == self.parts,
        };
        let has_width = (1..=MAX_HALO_WIDTH).contains(&self.neighbourhood.width);
        self.parts > 0 && has_nodes && has_width && self.shares.is_well_formed(self.parts)
    }
}
