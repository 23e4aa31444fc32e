//! Ever larger clusters of neighbouring parts, each with a spring on its total load.
//!
//! With springs on single parts alone, load diffuses from part to part, and a surplus spread over a
//! whole sea takes thousands of sweeps to drain. A cluster's spring is inversely proportional to its
//! border, so that surpluses of every extent drain at about the same rate, as in multigrid.

use super::assignment::Assignment;
use super::graph::SIDE;

/// (lower member, higher member, length of their border in cells).
type Border = (u32, u32, f32);

/// Clusters stop at this many members, since diffusion is quick among so few.
const FEW: usize = 6;

#[derive(Clone, Default)]
pub(super) struct Clusters {
    /// For each part and then each cluster, the cluster that holds it. Clusters come after their
    /// members, and are numbered on from the parts.
    parents: Vec<u32>,
    /// For each cluster, one over its border in cells.
    softness: Vec<f32>,
    sums: Vec<f32>,
}

impl Clusters {
    pub const WORK_PER_NODE: u64 = 6;

    pub fn new(state: &Assignment) -> Self {
        let mut clusters = Self::default();
        let mut members = state.loads.len();
        if members <= 2 * FEW {
            return clusters;
        }
        let side = (1u32 << state.graph.level) as f32;
        let mut borders = Vec::new();
        for (node, &own) in state.labels.iter().enumerate() {
            for (other, weight) in
                state.graph.edges(node).filter(|&(other, _)| state.labels[other] > own)
            {
                borders.push((
                    own,
                    state.labels[other],
                    side * f32::from(weight) / f32::from(SIDE),
                ));
            }
        }
        merge_repeats(&mut borders);
        while members > FEW && !borders.is_empty() {
            let (pair_of, pairs) = match_up(&mut borders, members);
            let (cluster_of, count) = if pairs > FEW / 2 {
                match_up(&mut borders, pairs)
            } else {
                ((0..pairs as u32).collect(), pairs)
            };
            let first = (clusters.parents.len() + members) as u32;
            clusters.parents.extend(pair_of.iter().map(|&pair| first + cluster_of[pair as usize]));
            // Load crosses even a bridge, once a piece has started on its far side.
            let mut lengths = vec![4.0 * side; count];
            for &(a, b, length) in &borders {
                lengths[a as usize] += length;
                lengths[b as usize] += length;
            }
            clusters.softness.extend(lengths.iter().map(|length| length.recip()));
            members = count;
        }
        clusters
    }

    /// Replaces each part's excess load with the sum, over its clusters, of their excess for each
    /// cell of border.
    pub fn spread(&mut self, excesses: &mut [f32]) {
        if self.parents.is_empty() {
            return excesses.fill(0.0);
        }
        let parts = excesses.len();
        self.sums.clear();
        self.sums.extend_from_slice(excesses);
        self.sums.resize(parts + self.softness.len(), 0.0);
        for (member, &parent) in self.parents.iter().enumerate() {
            self.sums[parent as usize] += self.sums[member];
        }
        for member in (parts..self.sums.len()).rev() {
            let inherited =
                self.parents.get(member).map_or(0.0, |&parent| self.sums[parent as usize]);
            self.sums[member] = self.sums[member] * self.softness[member - parts] + inherited;
        }
        for (excess, &parent) in excesses.iter_mut().zip(&self.parents) {
            *excess = self.sums[parent as usize];
        }
    }
}

fn merge_repeats(borders: &mut Vec<Border>) {
    borders.sort_by_key(|&(a, b, _)| (a, b));
    borders.dedup_by(|next, kept| {
        let is_repeat = (next.0, next.1) == (kept.0, kept.1);
        if is_repeat {
            kept.2 += next.2;
        }
        is_repeat
    });
}

/// Pairs members across their longest borders, and leaves the borders between the groups. A member
/// with no free neighbour joins a pair. Returns each member's group, and the number of groups.
fn match_up(borders: &mut Vec<Border>, members: usize) -> (Vec<u32>, usize) {
    const FREE: u32 = u32::MAX;
    borders.sort_by(|a, b| b.2.total_cmp(&a.2));
    let (mut group_of, mut groups) = (vec![FREE; members], 0);
    for &(a, b, _) in borders.iter() {
        if group_of[a as usize] == FREE && group_of[b as usize] == FREE {
            (group_of[a as usize], group_of[b as usize]) = (groups, groups);
            groups += 1;
        }
    }
    for &(a, b, _) in borders.iter() {
        let (a, b) = (a as usize, b as usize);
        if group_of[a].max(group_of[b]) == FREE {
            let group = group_of[a].min(group_of[b]);
            (group_of[a], group_of[b]) = (group, group);
        }
    }
    for group in group_of.iter_mut().filter(|group| **group == FREE) {
        *group = groups;
        groups += 1;
    }
    borders.retain_mut(|border| {
        let (a, b) = (group_of[border.0 as usize], group_of[border.1 as usize]);
        (border.0, border.1) = (a.min(b), a.max(b));
        a != b
    });
    merge_repeats(borders);
    (group_of, groups as usize)
}
