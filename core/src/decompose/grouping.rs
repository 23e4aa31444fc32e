//! Groups neighbouring parts into patches.

use super::Patch;
use crate::base::Random;
use crate::bounds::semi_perimeter;
use crate::partition::{Adjacency, Borders, Partition};
use crate::presets::patches::ASPECTS;
use crate::problem::{Candidate, Objective, Problem, Rules};

/// Deals out patches of a partition. They are disjoint until the parts run out; then a new round
/// starts, whose patches race those of the earlier ones.
pub(crate) struct Grouper<'a> {
    partition: &'a Partition,
    /// Given where a patch must stay within one node.
    nodes: Option<&'a Rules>,
    pub adjacency: Adjacency,
    centres: Vec<[f32; 3]>,
    /// The parts that could be better, which patches grow from.
    seeds: Vec<u32>,
    next_seed: usize,
    round: u32,
    /// The last round that used each part.
    used_in: Vec<u32>,
    groups: Vec<Vec<u32>>,
}

impl<'a> Grouper<'a> {
    pub(crate) fn new(problem: &'a Problem, best: &'a Candidate) -> Self {
        let partition = &best.partition;
        let (runs, parts) = (partition.runs(), partition.parts());
        let (mut cells, mut inner_edges) = (vec![0; parts], vec![0; parts]);
        for run in runs {
            cells[run.part as usize] += run.width() as u64;
            inner_edges[run.part as usize] += run.width() as u64 - 1;
        }
        let mut borders = Borders::new(parts);
        partition.for_each_contact(|a, b, edges| match (runs[a].part, runs[b].part) {
            (a, b) if a == b => inner_edges[a as usize] += u64::from(edges),
            (a, b) => borders.add(a, b, edges),
        });
        let adjacency = Adjacency::new(parts, borders);

        let has_extra = (best.score.extras > 0).then(|| partition.parts_with_extras(true));
        let is_ideal =
            |part: usize| 2 * cells[part] - inner_edges[part] <= semi_perimeter(cells[part]);
        let squares_are_ideal = problem.domain().weights().is_none()
            && problem.dimensions() == 2
            && problem.objective() == Objective::Cut
            && !problem.rules().has_slack;
        let touching = (0..parts as u32).filter(|&part| !adjacency.of(part).is_empty());
        let could_improve = |&part: &u32| match &has_extra {
            Some(has_extra) => has_extra[part as usize],
            None => !squares_are_ideal || !is_ideal(part as usize),
        };
        let mut seeds: Vec<u32> = touching.clone().filter(could_improve).collect();
        if seeds.is_empty() {
            seeds = touching.collect();
        }
        Self {
            partition,
            nodes: Some(problem.rules()).filter(|rules| rules.has_nodes() && has_extra.is_none()),
            adjacency,
            centres: partition.centres(),
            next_seed: seeds.len(),
            seeds,
            round: 0,
            used_in: vec![0; parts],
            groups: Vec::new(),
        }
    }

    /// The number of parts that patches may grow from.
    pub(crate) fn seeds(&self) -> usize {
        self.seeds.len()
    }

    /// Adds a patch of `size` parts, or fewer where no more are within reach.
    pub(crate) fn add(&mut self, size: usize, random: &mut Random) {
        if (size >= self.partition.parts() && self.nodes.is_none()) || self.seeds.is_empty() {
            return self.groups.push((0..self.partition.parts() as u32).collect());
        }
        let mut is_new_round = false;
        loop {
            let Some(&seed) = self.seeds.get(self.next_seed) else {
                random.shuffle(&mut self.seeds);
                (self.next_seed, self.round, is_new_round) = (0, self.round + 1, true);
                continue;
            };
            self.next_seed += 1;
            if self.used_in[seed as usize] == self.round {
                continue;
            }
            let aspect = random.chance(0.5).then(|| ASPECTS[random.below(ASPECTS.len())]);
            let group = self.grow(seed, size, aspect, random);
            // A part hemmed in by other patches gives too small a one to be worth a task.
            if is_new_round || (group.len() > 1 && 2 * group.len() >= size) {
                return self.groups.push(group);
            }
        }
    }

    /// Adds a patch of these parts.
    pub(crate) fn add_group(&mut self, group: Vec<u32>) {
        self.groups.push(group);
    }

    /// Takes in neighbours: either those with the most border in common, which keeps the patch
    /// compact, or those within a growing box of this `aspect`, whose straight sides suit stripes.
    fn grow(
        &mut self,
        seed: u32,
        size: usize,
        aspect: Option<f32>,
        random: &mut Random,
    ) -> Vec<u32> {
        let (mut group, mut frontier) = (Vec::new(), vec![(seed, 1)]);
        while group.len() < size {
            let appeal = |index: usize| {
                let (part, border) = frontier[index];
                let [deep, down, across] = [0, 1, 2].map(|axis| {
                    (self.centres[part as usize][axis] - self.centres[seed as usize][axis]).abs()
                });
                (
                    aspect.map_or_else(
                        || border as f32 * random.within(1.0..4.0) as f32,
                        |aspect: f32| -across.max(deep).max(down * aspect),
                    ),
                    index,
                )
            };
            let Some((_, chosen)) =
                (0..frontier.len()).map(appeal).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            let (part, _) = frontier.swap_remove(chosen);
            group.push(part);
            self.used_in[part as usize] = self.round;
            let free = self.adjacency.of(part).iter().filter(|&&(other, _)| {
                self.used_in[other as usize] != self.round
                    && self.nodes.is_none_or(|rules| rules.node(other) == rules.node(seed))
            });
            for &(other, edges) in free.take(16 * size) {
                match frontier.iter_mut().find(|border| border.0 == other) {
                    Some(border) => border.1 += edges,
                    None => frontier.push((other, edges)),
                }
            }
        }
        group
    }

    /// The patches, in the order that they were added.
    pub(crate) fn into_patches(self) -> Vec<Patch> {
        Patch::of_groups(self.partition, self.groups)
    }
}
