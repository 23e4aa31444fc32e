//! Groups neighbouring parts into patches.

use super::Patch;
use crate::base::Random;
use crate::bounds::semi_perimeter;
use crate::partition::Partition;
use crate::problem::{Candidate, Problem};

/// The widths of boxes, over their heights.
const ASPECTS: [f32; 6] = [0.01, 0.3, 1.0, 1.0, 3.0, 100.0];

/// Deals out patches of a partition. They are disjoint until the parts run out; then a new round
/// starts, whose patches race those of the earlier ones.
pub(crate) struct Grouper<'a> {
    partition: &'a Partition,
    /// For each part, the parts that it touches, with lengths of border. One may come twice.
    neighbours: Vec<Vec<(u32, u32)>>,
    /// Each part's mean row and column.
    centres: Vec<[f32; 2]>,
    /// The parts that could be better, which patches grow from.
    seeds: Vec<u32>,
    next_seed: usize,
    round: u32,
    /// The last round that used each part.
    used_in: Vec<u32>,
    groups: Vec<Vec<u32>>,
}

impl<'a> Grouper<'a> {
    pub fn new(problem: &Problem, best: &'a Candidate) -> Self {
        /// A row meets few of a part's neighbours, so a border is looked for among the latest.
        const RECENT: usize = 8;
        let partition = &best.partition;
        let (runs, parts) = (partition.runs(), partition.parts());
        let mut neighbours: Vec<Vec<(u32, u32)>> = vec![Vec::new(); parts];
        let (mut cells, mut inner_edges) = (vec![0; parts], vec![0; parts]);
        let mut sums = vec![[0u64; 2]; parts];
        for run in runs {
            let (sum, width) = (&mut sums[run.part as usize], run.width() as u64);
            *sum = [
                sum[0] + width * u64::from(run.row),
                sum[1] + width * u64::from(run.start + run.end) / 2,
            ];
            cells[run.part as usize] += run.width() as u64;
            inner_edges[run.part as usize] += run.width() as u64 - 1;
        }
        partition.for_each_contact(|a, b, edges| {
            let (a, b) = (runs[a].part, runs[b].part);
            if a == b {
                inner_edges[a as usize] += u64::from(edges);
                return;
            }
            for (part, other) in [(a, b), (b, a)] {
                let known = &mut neighbours[part as usize];
                match known.iter_mut().rev().take(RECENT).find(|border| border.0 == other) {
                    Some(border) => border.1 += edges,
                    None => known.push((other, edges)),
                }
            }
        });

        let has_extra = (best.score.extras > 0).then(|| partition.parts_with_extras(true));
        let is_ideal =
            |part: usize| 2 * cells[part] - inner_edges[part] <= semi_perimeter(cells[part]);
        let touching = (0..parts).filter(|&part| !neighbours[part].is_empty());
        let could_improve = |&part: &usize| match &has_extra {
            Some(has_extra) => has_extra[part],
            None => problem.domain().weights().is_some() || !is_ideal(part),
        };
        let mut seeds: Vec<u32> =
            touching.clone().filter(could_improve).map(|part| part as u32).collect();
        if seeds.is_empty() {
            seeds = touching.map(|part| part as u32).collect();
        }
        let centres = sums
            .iter()
            .zip(&cells)
            .map(|(sum, &cells)| sum.map(|sum| sum as f32 / cells as f32))
            .collect();
        let next_seed = seeds.len();
        Self {
            partition,
            neighbours,
            centres,
            seeds,
            next_seed,
            round: 0,
            used_in: vec![0; parts],
            groups: Vec::new(),
        }
    }

    /// The number of parts that patches may grow from.
    pub fn seeds(&self) -> usize {
        self.seeds.len()
    }

    /// Adds a patch of `size` parts, or fewer where no more are within reach.
    pub fn add(&mut self, size: usize, random: &mut Random) {
        if size >= self.partition.parts() || self.seeds.is_empty() {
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

    /// Tiles the parts but `spared` with at most `count` compact patches, the largest first. Their
    /// sizes fall evenly from `largest` to a few parts.
    pub fn cover(&mut self, largest: usize, count: usize, spared: &[u32], random: &mut Random) {
        const SMALLEST: usize = 4;
        let (parts, mut seeds) = (self.partition.parts(), self.seeds.clone());
        random.shuffle(&mut seeds);
        self.round += 1;
        spared.iter().for_each(|&part| self.used_in[part as usize] = self.round);
        let mut free = parts - spared.len();
        for seed in seeds {
            if self.used_in[seed as usize] != self.round && self.groups.len() < count {
                let size = (largest * largest * free / parts).isqrt().max(SMALLEST).min(largest);
                let group = self.grow(seed, size, None, random);
                free -= group.len();
                self.groups.extend((group.len() > 1).then_some(group));
            }
        }
        self.groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    }

    /// Adds a patch of a part and all its neighbours, unless another patch has one of them.
    pub fn add_around(&mut self, part: usize) {
        let mut group: Vec<u32> =
            self.neighbours[part].iter().map(|border| border.0).chain([part as u32]).collect();
        group.sort_unstable();
        group.dedup();
        if group.iter().all(|&member| self.used_in[member as usize] != u32::MAX) {
            group.iter().for_each(|&member| self.used_in[member as usize] = u32::MAX);
            self.groups.push(group);
        }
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
                let [down, across] = [0, 1].map(|axis| {
                    (self.centres[part as usize][axis] - self.centres[seed as usize][axis]).abs()
                });
                (
                    aspect.map_or_else(
                        || border as f32 * random.within(1.0..4.0) as f32,
                        |aspect: f32| -across.max(down * aspect),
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
            let free = self.neighbours[part as usize]
                .iter()
                .filter(|border| self.used_in[border.0 as usize] != self.round);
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
    pub fn into_patches(self) -> Vec<Patch> {
        Patch::of_groups(self.partition, self.groups)
    }
}
