//! What is to be partitioned, and what counts as an answer.

mod layout;
mod objective;
mod rules;
mod score;
mod shares;
mod subproblem;

use std::sync::Arc;

pub use layout::Layout;
use layout::Shaping;
pub(crate) use layout::tensor_shapes;
pub use objective::Objective;
use rules::Nodes;
pub(crate) use rules::Rules;
pub(crate) use score::{Candidate, Score};
pub(crate) use shares::Quota;
use shares::Shares;
pub(crate) use subproblem::Subproblem;

use crate::base::{Error, MAX_CELLS, MAX_HALO_WIDTH};
use crate::grid::{Domain, Fold, Stencil, half_cut};
use crate::partition::Partition;

/// A domain, the number of parts, and the rules that the parts must keep.
#[derive(Clone, Debug)]
pub struct Problem {
    domain: Arc<Domain>,
    rules: Rules,
    given_shares: Option<Vec<f64>>,
    per_node: Option<usize>,
    tolerance: Option<f64>,
    shaping: Shaping,
    /// In a subproblem whose halo is minimised, the cells around it that its parts read.
    rim: Option<Arc<Partition>>,
}

impl Problem {
    /// Asks for `parts` parts of equal load. Fails if there are more parts than cells with work, or
    /// none, or if the domain's edges are joined in ways that rule each other out.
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
        if parts > MAX_CELLS {
            return Err(Error::PartLimit { parts });
        }
        if domain.fold() != Fold::None && domain.periodic().y() {
            return Err(Error::Incompatible("a fold", "a periodic y axis"));
        }
        if domain.periodic().z() && !domain.is_volume() {
            return Err(Error::Incompatible("a periodic z axis", "a 2-D grid"));
        }
        let rules = Rules::new(parts, Shares::equal(&domain, parts));
        Ok(Self::with_rules(domain, rules))
    }

    fn with_rules(domain: impl Into<Arc<Domain>>, rules: Rules) -> Self {
        Self {
            domain: domain.into(),
            rules,
            given_shares: None,
            per_node: None,
            tolerance: None,
            shaping: Shaping::default(),
            rim: None,
        }
    }

    /// Makes each part's load proportional to its share. Fails unless there is one for each part,
    /// above zero and large enough for a cell.
    pub fn with_shares(mut self, shares: &[f64]) -> Result<Self, Error> {
        if shares.len() != self.parts() {
            return Err(Error::ShareCount { shares: shares.len(), parts: self.parts() });
        }
        self.rules.shares = Shares::unequal(&self.domain, shares)?;
        if self.rules.joint_quota(0..shares.len() as u32).min > self.domain.total_load() {
            return Err(Error::SharesTooUnequal);
        }
        self.given_shares = Some(shares.to_vec());
        self.tolerance.into_iter().try_fold(self, Self::with_imbalance)
    }

    /// Lets a load be so many percent above its share, and anything below it but empty. 0 asks for
    /// exact balance. Fails unless `percent` is from 0 to 1000.
    pub fn with_imbalance(mut self, percent: f64) -> Result<Self, Error> {
        if !(0.0..=1000.0).contains(&percent) {
            return Err(Error::BadImbalance(percent));
        }
        self.rules.shares.set_tolerance(&self.domain, self.rules.parts, percent);
        self.rules.has_slack = percent > 0.0;
        Ok(Self { tolerance: Some(percent), ..self })
    }

    /// Sets what is minimised.
    #[must_use]
    pub fn with_objective(mut self, objective: Objective) -> Self {
        self.rules.objective = objective;
        self
    }

    /// Sets the directions in which a cell reads others, for the halo.
    #[must_use]
    pub fn with_stencil(mut self, stencil: Stencil) -> Self {
        self.rules.neighbourhood.stencil = stencil;
        self
    }

    /// Sets how deep the stencil reaches. Fails unless that is from 1 to
    /// [`MAX_HALO_WIDTH`](crate::MAX_HALO_WIDTH), and on a folded grid no more than its rows.
    pub fn with_halo_width(mut self, width: usize) -> Result<Self, Error> {
        if !(1..=MAX_HALO_WIDTH).contains(&width) {
            return Err(Error::BadHaloWidth(width));
        }
        if self.domain.fold() != Fold::None && width > self.domain.layer_rows() {
            return Err(Error::Incompatible("a fold", "a halo wider than the grid has rows"));
        }
        self.rules.neighbourhood.width = width;
        Ok(self)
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

    /// How many percent a load may be above its share; 0 for exact balance.
    pub fn imbalance(&self) -> f64 {
        self.tolerance.unwrap_or(0.0)
    }

    /// The same, if it was given. For rectangles, 0 asks for more than none does.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// What is minimised.
    pub fn objective(&self) -> Objective {
        self.rules.objective
    }

    /// The directions in which a cell reads others.
    pub fn stencil(&self) -> Stencil {
        self.rules.neighbourhood.stencil
    }

    /// How deep the stencil reaches.
    pub fn halo_width(&self) -> usize {
        self.rules.neighbourhood.width
    }

    pub(crate) fn score(&self, partition: &Partition) -> Score {
        Score::of(&self.rules, partition, self.rim.as_deref())
    }

    /// The objective alone.
    pub(crate) fn value(&self, partition: &Partition) -> u64 {
        self.rules.value(partition, self.rim.as_deref())
    }

    /// The cells around `outline` that its parts read, if they count.
    pub(crate) fn rim_of(&self, outline: &Partition) -> Option<Partition> {
        let Rules { objective, neighbourhood, .. } = self.rules;
        (objective == Objective::Halo)
            .then(|| outline.rim(&self.domain, self.rim.as_deref(), neighbourhood))
    }

    /// The axes along which parts can differ.
    pub(crate) fn dimensions(&self) -> u32 {
        self.domain.shape().dimensions()
    }

    /// Whether this is a rectangle on which stripes, found without a pass over the cells, are hard
    /// to beat.
    pub(crate) fn is_plain_rectangle(&self) -> bool {
        self.domain.is_plain() && self.dimensions() == 2 && self.rules.surrogate() == Objective::Cut
    }

    /// What rules out the genetic algorithm, whose tiler knows only the cut of a flat grid.
    pub(crate) fn beyond_tiling(&self) -> Option<&'static str> {
        let reasons = [
            (self.domain.is_volume(), "a volume"),
            (self.domain.fold() != Fold::None, "a fold"),
            (self.objective() == Objective::Halo, "the objective halo"),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// About half the cut. In 2-D, the columns that square parts would span together.
    pub(crate) fn part_widths(&self) -> u64 {
        half_cut(self.domain.cells() as u64, self.parts() as u64, self.dimensions())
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
            if self.rules.has_slack {
                // Half of the slack is left for the members.
                return Quota {
                    min: min.saturating_sub(joint.max - max).max(joint.min.midpoint(min)),
                    max: max.midpoint(joint.max),
                };
            }
            if self.domain.heaviest() == 1 { joint } else { Quota { min, max } }
        };
        let shares = Shares::of(groups.iter().zip(&sizes).map(quota).collect(), sizes);
        let rules = Rules {
            parts: groups.len(),
            shares,
            are_groups: true,
            nodes: Nodes::One,
            ..self.rules
        };
        Self { rim: self.rim.clone(), ..Self::with_rules(self.domain.clone(), rules) }
    }
}
