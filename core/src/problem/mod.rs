//! What is to be partitioned, and what counts as an answer.

mod rules;
mod score;
mod shares;
mod subproblem;

use std::sync::Arc;

use rules::Nodes;
pub(crate) use rules::Rules;
pub(crate) use score::{Candidate, Score};
pub(crate) use shares::Quota;
use shares::Shares;
pub(crate) use subproblem::Subproblem;

use crate::base::Error;
use crate::grid::Domain;

/// A domain, the number of parts, and the rules that the parts must keep.
#[derive(Clone, Debug)]
pub struct Problem {
    domain: Arc<Domain>,
    rules: Rules,
    given_shares: Option<Vec<f64>>,
    per_node: Option<usize>,
}

impl Problem {
    /// Asks for `parts` parts of equal load.
    pub fn new(domain: Domain, parts: usize) -> Result<Self, Error> {
        if parts == 0 {
            return Err(Error::NoParts);
        }
        if parts > domain.cells() {
            return Err(Error::TooManyParts { parts, cells: domain.cells() });
        }
        if parts > domain.working_cells() {
            return Err(Error::TooFewWeighted { parts, cells: domain.working_cells() });
        }
        let shares = Shares::equal(&domain, parts);
        Ok(Self::with_rules(domain, Rules { parts, shares, connected: false, are_groups: false, nodes: Nodes::One }))
    }

    fn with_rules(domain: impl Into<Arc<Domain>>, rules: Rules) -> Self {
        Self { domain: domain.into(), rules, given_shares: None, per_node: None }
    }

    /// Makes each part's load proportional to its share.
    pub fn with_shares(mut self, shares: &[f64]) -> Result<Self, Error> {
        if shares.len() != self.parts() {
            return Err(Error::ShareCount { shares: shares.len(), parts: self.parts() });
        }
        self.rules.shares = Shares::unequal(&self.domain, shares)?;
        if self.rules.joint_quota(0..shares.len() as u32).min > self.domain.total_load() {
            return Err(Error::SharesTooUnequal);
        }
        Ok(Self { given_shares: Some(shares.to_vec()), ..self })
    }

    /// Requires each part to be one piece. Where the domain's separate pieces rule that out, a
    /// part may have one piece in each.
    #[must_use]
    pub fn with_connected(mut self, connected: bool) -> Self {
        self.rules.connected = connected;
        self
    }

    /// Says that parts 0 to `parts - 1` share a node, then the next `parts`, as MPI places ranks.
    /// The search then keeps the halo between nodes low. Fails if `parts` is 0.
    pub fn with_per_node(mut self, parts: usize) -> Result<Self, Error> {
        if parts == 0 {
            return Err(Error::EmptyNodes);
        }
        // With a part to each node, every border lies between nodes and none is dearer.
        let matters = (2..self.parts()).contains(&parts);
        self.rules.nodes = if matters { Nodes::Of(parts) } else { Nodes::One };
        Ok(Self { per_node: Some(parts), ..self })
    }

    /// The grid.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.rules.parts
    }

    /// The shares as they were given, if any were.
    pub fn shares(&self) -> Option<&[f64]> {
        self.given_shares.as_deref()
    }

    /// Whether parts must be connected.
    pub fn connected(&self) -> bool {
        self.rules.connected
    }

    /// The parts that share a node, if that was given.
    pub fn per_node(&self) -> Option<usize> {
        self.per_node
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The columns that square parts would span together, which is about half the cut.
    pub(crate) fn part_widths(&self) -> u64 {
        (self.domain.cells() as u64 * self.parts() as u64).isqrt()
    }

    pub(crate) fn has_equal_shares(&self) -> bool {
        matches!(self.rules.shares, Shares::Equal(_))
    }

    #[inline]
    pub(crate) fn quota(&self, part: usize) -> Quota {
        self.rules.quota(part)
    }

    pub(crate) fn is_balanced(&self, loads: &[u64]) -> bool {
        self.rules.is_balanced(loads)
    }

    /// Balanced loads that add up to the total. Roundings are spread evenly over the parts.
    pub(crate) fn target_loads(&self) -> Vec<u64> {
        let total = self.domain.total_load();
        let size = |part: usize| u128::from(self.rules.size(part));
        let sum: u128 = (0..self.parts()).map(size).sum();
        let (mut given, mut remainder) = (0, 0);
        let mut loads: Vec<u64> = (0..self.parts())
            .map(|part| {
                let owed = remainder + u128::from(total) * size(part);
                remainder = owed % sum;
                let quota = self.quota(part);
                let load = ((owed / sum) as u64).clamp(quota.min, quota.max);
                given += load;
                load
            })
            .collect();
        // Clamping may have moved the sum.
        for (part, load) in loads.iter_mut().enumerate() {
            let quota = self.quota(part);
            let wanted = (*load + total).saturating_sub(given).clamp(quota.min, quota.max);
            given = given + wanted - *load;
            *load = wanted;
        }
        loads
    }

    /// Each part's share of the load, unrounded where the shares are equal.
    pub(crate) fn fair_loads(&self) -> Vec<f64> {
        if self.has_equal_shares() {
            vec![self.domain.total_load() as f64 / self.parts() as f64; self.parts()]
        } else {
            self.target_loads().into_iter().map(|load| load as f64).collect()
        }
    }

    /// The problem of sharing the domain among groups of the parts, so that each group's load can
    /// then be shared among its members.
    pub(crate) fn grouped(&self, groups: &[Vec<u32>]) -> Self {
        let loads = self.target_loads();
        let share = |group: &Vec<u32>| {
            let load = group.iter().map(|&part| loads[part as usize]).sum::<u64>();
            // Equal shares are left unrounded, so that groups of as many parts are equal too.
            if self.has_equal_shares() { group.len() as u64 } else { load }
        };
        let sizes: Vec<u64> = groups.iter().map(share).collect();
        let sum = sizes.iter().map(|&size| u128::from(size)).sum();
        let quota = |(group, &size): (&Vec<u32>, &u64)| {
            let joint = self.rules.joint_quota(group.iter().copied());
            // Near the ends of the joint quota, heavy cells could not be shared out.
            let fair = Quota::around(&self.domain, size.into(), sum);
            let [min, max] = [fair.min, fair.max].map(|load| load.clamp(joint.min, joint.max));
            if self.domain.heaviest() == 1 { joint } else { Quota { min, max } }
        };
        let shares = Shares::of(groups.iter().zip(&sizes).map(quota).collect(), sizes);
        let rules = Rules { parts: groups.len(), shares, are_groups: true, nodes: Nodes::One, ..self.rules };
        Self::with_rules(self.domain.clone(), rules)
    }
}
