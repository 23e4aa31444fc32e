//! What the parts must keep to: all of a problem but its cells.

use serde::{Deserialize, Serialize};

use super::shares::{Quota, Shares};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub parts: usize,
    pub(super) shares: Shares,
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
    #[inline]
    pub fn quota(&self, part: usize) -> Quota {
        match &self.shares {
            Shares::Equal(quota) => *quota,
            Shares::Unequal { quotas, .. } => quotas[part],
        }
    }

    /// Whether these loads, one for each part, are balanced.
    pub fn is_balanced(&self, loads: &[u64]) -> bool {
        loads.iter().enumerate().all(|(part, &load)| self.quota(part).holds(load))
    }

    /// A part's share of the load, as a whole number.
    pub fn size(&self, part: usize) -> u64 {
        match &self.shares {
            Shares::Equal(_) => 1,
            Shares::Unequal { sizes, .. } => sizes[part],
        }
    }

    /// The loads that some parts can hold together.
    pub fn joint_quota(&self, parts: impl IntoIterator<Item = u32>) -> Quota {
        let quotas = parts.into_iter().map(|part| self.quota(part as usize));
        quotas.fold(Quota { min: 0, max: 0 }, Quota::plus)
    }

    /// Whether the parts lie on several nodes.
    pub fn has_nodes(&self) -> bool {
        self.nodes != Nodes::One
    }

    pub fn node(&self, part: u32) -> u32 {
        match &self.nodes {
            Nodes::One => 0,
            Nodes::Of(size) => (part as usize / size) as u32,
            Nodes::Listed(nodes) => nodes[part as usize],
        }
    }

    /// The rules of some of the parts, which keep their quotas and their nodes.
    pub fn restricted(&self, members: &[u32]) -> Self {
        let shares = match &self.shares {
            Shares::Equal(quota) => Shares::Equal(*quota),
            Shares::Unequal { quotas, sizes } => Shares::Unequal {
                quotas: members.iter().map(|&part| quotas[part as usize]).collect(),
                sizes: members.iter().map(|&part| sizes[part as usize]).collect(),
            },
        };
        let nodes = || members.iter().map(|&part| self.node(part));
        let nodes =
            if nodes().min() == nodes().max() { Nodes::One } else { Nodes::Listed(nodes().collect()) };
        Self { parts: members.len(), shares, nodes, ..*self }
    }

    /// Whether rules from another machine can be used.
    pub fn is_well_formed(&self) -> bool {
        let has_nodes = match &self.nodes {
            Nodes::One => true,
            Nodes::Of(size) => *size > 0,
            Nodes::Listed(nodes) => nodes.len() == self.parts,
        };
        self.parts > 0 && has_nodes && self.shares.is_well_formed(self.parts)
    }
}
