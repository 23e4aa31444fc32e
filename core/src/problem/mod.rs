//! What is to be partitioned, and what counts as an answer.

mod score;
mod shares;
mod subproblem;

pub(crate) use score::{Candidate, Score};
pub(crate) use shares::Quota;
use shares::Shares;
pub(crate) use subproblem::Subproblem;

use crate::base::Error;
use crate::grid::Domain;

/// A domain, the number of parts, and the rules that the parts must keep.
#[derive(Clone, Debug)]
pub struct Problem {
    domain: Domain,
    parts: usize,
    shares: Shares,
    given_shares: Option<Vec<f64>>,
    connected: bool,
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
        Ok(Self { domain, parts, shares, given_shares: None, connected: false, per_node: None })
    }

    /// Makes each part's load proportional to its share.
    pub fn with_shares(self, shares: &[f64]) -> Result<Self, Error> {
        if shares.len() != self.parts {
            return Err(Error::ShareCount { shares: shares.len(), parts: self.parts });
        }
        let problem = Self {
            shares: Shares::unequal(&self.domain, shares)?,
            given_shares: Some(shares.to_vec()),
            ..self
        };
        let least: u128 = (0..problem.parts).map(|part| u128::from(problem.quota(part).min)).sum();
        if least > problem.domain.total_load().into() {
            return Err(Error::SharesTooUnequal);
        }
        Ok(problem)
    }

    /// Requires each part to be one piece. Where the domain's separate pieces rule that out, a
    /// part may have one piece in each.
    #[must_use]
    pub fn with_connected(self, connected: bool) -> Self {
        Self { connected, ..self }
    }

    /// Says that parts 0 to `parts - 1` share a node, then the next `parts`, as MPI places ranks.
    /// The search then keeps the halo between nodes low. Fails if `parts` is 0.
    pub fn with_per_node(self, parts: usize) -> Result<Self, Error> {
        if parts == 0 {
            return Err(Error::EmptyNodes);
        }
        Ok(Self { per_node: Some(parts), ..self })
    }

    /// The grid.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.parts
    }

    /// The shares as they were given, if any were.
    pub fn shares(&self) -> Option<&[f64]> {
        self.given_shares.as_deref()
    }

    /// Whether parts must be connected.
    pub fn connected(&self) -> bool {
        self.connected
    }

    /// The parts that share a node, if that was given.
    pub fn per_node(&self) -> Option<usize> {
        self.per_node
    }

    /// The columns that square parts would span together, which is about half the cut.
    pub(crate) fn part_widths(&self) -> u64 {
        (self.domain.cells() as u64 * self.parts as u64).isqrt()
    }

    pub(crate) fn has_equal_shares(&self) -> bool {
        matches!(self.shares, Shares::Equal(_))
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

    /// Balanced loads that add up to the total. Roundings are spread evenly over the parts.
    pub(crate) fn target_loads(&self) -> Vec<u64> {
        let total = self.domain.total_load();
        let size = |part: usize| match &self.shares {
            Shares::Equal(_) => 1,
            Shares::Unequal { sizes, .. } => u128::from(sizes[part]),
        };
        let sum: u128 = (0..self.parts).map(size).sum();
        let (mut given, mut remainder) = (0, 0);
        let mut loads: Vec<u64> = (0..self.parts)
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
            vec![self.domain.total_load() as f64 / self.parts as f64; self.parts]
        } else {
            self.target_loads().into_iter().map(|load| load as f64).collect()
        }
    }

    /// The problem of sharing `domain` among some of the parts, which keep their quotas.
    pub(crate) fn restricted(&self, domain: Domain, members: &[u32]) -> Self {
        let shares = match &self.shares {
            Shares::Equal(quota) => Shares::Equal(*quota),
            Shares::Unequal { quotas, sizes } => Shares::Unequal {
                quotas: members.iter().map(|&part| quotas[part as usize]).collect(),
                sizes: members.iter().map(|&part| sizes[part as usize]).collect(),
            },
        };
        Self { domain, parts: members.len(), shares, given_shares: None, per_node: None, ..*self }
    }
}
