//! A partition in the making: the cells are shared among groups of parts.

use serde::{Deserialize, Serialize};

use super::{Patch, merge};
use crate::partition::{Packed, Partition};
use crate::problem::{Problem, Quota, Rules, Subproblem};

#[derive(Clone, Debug)]
pub(crate) struct Split {
    /// For each part, the lowest of its group.
    leaders: Vec<u32>,
    /// A group's cells bear its leader's number.
    pub partition: Partition,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedSplit {
    leaders: Vec<u32>,
    layout: Packed,
}

impl Split {
    /// All parts in one group.
    pub(crate) fn root(problem: &Problem) -> Self {
        let whole = Partition::whole(problem.domain());
        Self {
            leaders: vec![0; problem.parts()],
            partition: whole.relabelled(problem.parts(), |_| 0),
        }
    }

    /// `partition` is labelled by place among the `groups`, whose members are in rising order.
    pub(super) fn new(groups: &[Vec<u32>], partition: &Partition) -> Self {
        let mut leaders = vec![0; groups.iter().map(Vec::len).sum()];
        for group in groups {
            group.iter().for_each(|&part| leaders[part as usize] = group[0]);
        }
        let partition = partition.relabelled(leaders.len(), |group| groups[group as usize][0]);
        Self { leaders, partition }
    }

    /// Each part in a group of its own.
    pub(super) fn finished(partition: Partition) -> Self {
        Self { leaders: (0..partition.parts() as u32).collect(), partition }
    }

    pub(crate) fn is_finished(&self) -> bool {
        (0..).zip(&self.leaders).all(|(part, &leader)| part == leader)
    }

    /// The groups of more than `size` parts.
    pub(crate) fn groups_above(&self, size: usize) -> Vec<Patch> {
        let mut parts: Vec<u32> = (0..self.leaders.len() as u32).collect();
        parts.sort_by_key(|&part| self.leaders[part as usize]);
        let groups = parts.chunk_by(|&a, &b| self.leaders[a as usize] == self.leaders[b as usize]);
        let large = groups.filter(|group| group.len() > size).map(<[u32]>::to_vec).collect();
        Patch::of_groups(&self.partition, large)
    }

    /// Puts a split of its own in the place of each of some groups.
    pub(crate) fn merged(mut self, splits: &[(&Patch, &PackedSplit)]) -> Self {
        for (Patch { members, .. }, split) in splits {
            for (&part, &leader) in members.iter().zip(&split.leaders) {
                self.leaders[part as usize] = members[leader as usize];
            }
        }
        let layouts = splits.iter().map(|&(patch, split)| (&patch.members[..], &split.layout));
        Self { partition: merge(&self.partition, layouts), ..self }
    }

    /// Has `divide` split each group of more than `size` parts, as a problem of its own.
    pub(super) fn divide_each(
        self,
        problem: &Problem,
        size: usize,
        mut divide: impl FnMut(&Problem) -> Option<Self>,
    ) -> Option<Self> {
        let groups = self.groups_above(size);
        let split = |group: &Patch| {
            let subproblem = Subproblem::of(problem, group.outline(), &group.members)?;
            Some(divide(&subproblem.problem)?.exported(&subproblem).pack())
        };
        let splits: Vec<_> = groups.iter().map(split).collect::<Option<_>>()?;
        Some(self.merged(&groups.iter().zip(&splits).collect::<Vec<_>>()))
    }

    /// A split of a subproblem, in the whole domain's rows and columns.
    pub(crate) fn exported(self, subproblem: &Subproblem) -> Self {
        Self { partition: subproblem.export(&self.partition), ..self }
    }

    pub(crate) fn pack(&self) -> PackedSplit {
        PackedSplit { leaders: self.leaders.clone(), layout: self.partition.pack() }
    }
}

impl PackedSplit {
    /// `None` unless this shares `outline` among groups of at most `largest` parts, each of which
    /// can hold its load.
    pub(crate) fn unpack(
        &self,
        problem: &Problem,
        (outline, rules): (&Partition, &Rules),
        largest: usize,
    ) -> Option<Split> {
        let leaders = (self.leaders.len() == rules.parts).then(|| self.leaders.clone())?;
        let partition = self.layout.unpack_over(outline, rules.parts)?;
        let mut groups = vec![(0, Quota { min: 0, max: 0 }); rules.parts];
        for (part, &leader) in leaders.iter().enumerate() {
            if leader as usize > part || leaders[leader as usize] != leader {
                return None;
            }
            let (size, quota) = &mut groups[leader as usize];
            (*size, *quota) = (*size + 1, quota.plus(rules.quota(part)));
        }
        (groups.into_iter().zip(partition.loads(problem.domain())))
            .all(|((size, quota), load)| size <= largest && quota.holds(load))
            .then_some(Split { leaders, partition })
    }
}
