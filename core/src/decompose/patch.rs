//! Patches: a few neighbouring parts, and the merging of their new layouts.

use serde::{Deserialize, Serialize};

use crate::partition::{Packed, Partition, Run};
use crate::problem::{Candidate, Problem, Score};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Patch {
    /// The parts of the whole problem that the patch holds.
    pub members: Vec<u32>,
    /// (row, start, end, index into `members`), in row-major order.
    runs: Vec<[u32; 4]>,
}

impl Patch {
    /// A patch for each group of parts, in one pass over the partition.
    pub fn of_groups(partition: &Partition, groups: Vec<Vec<u32>>) -> Vec<Self> {
        // For each part, the patches that hold it, with its place in each.
        let mut places = vec![Vec::new(); partition.parts()];
        for (patch, group) in groups.iter().enumerate() {
            for (place, &part) in group.iter().enumerate() {
                places[part as usize].push((patch, place as u32));
            }
        }
        let mut patches: Vec<Self> =
            groups.into_iter().map(|members| Self { members, runs: Vec::new() }).collect();
        for run in partition.runs() {
            for &(patch, place) in &places[run.part as usize] {
                patches[patch].runs.push([run.row, run.start, run.end, place]);
            }
        }
        patches
    }

    /// The patch as it stands. `None` if it does not lie within the problem.
    pub(super) fn outline(&self, problem: &Problem) -> Option<Partition> {
        let domain = problem.domain();
        let mut reached = (0, 0);
        let mut runs = Vec::with_capacity(self.runs.len());
        for &[row, start, end, part] in &self.runs {
            let inside =
                (row as usize) < domain.rows() && start < end && end as usize <= domain.cols();
            if !inside || (row, start) < reached || part as usize >= self.members.len() {
                return None;
            }
            reached = (row, end);
            runs.push(Run { row, start, end, part });
        }
        let members_exist = self.members.iter().all(|&part| (part as usize) < problem.parts());
        members_exist.then(|| Partition::from_runs(domain, self.members.len(), runs))
    }

    /// The patch's score as it stands.
    pub fn score(&self, problem: &Problem) -> Option<Score> {
        Some(Score::of(problem, &self.outline(problem)?))
    }

    /// A new layout of the patch, recounted. `None` unless it fits the outline and is balanced.
    pub fn recount(&self, problem: &Problem, layout: &Packed) -> Option<Candidate> {
        let partition = layout.unpack_over(&self.outline(problem)?, self.members.len())?;
        let loads = partition.loads(problem.domain());
        let is_balanced = self
            .members
            .iter()
            .zip(loads)
            .all(|(&part, load)| problem.quota(part as usize).holds(load));
        is_balanced.then(|| Candidate { score: Score::of(problem, &partition), partition })
    }
}

/// Puts new layouts in place, in the order given, passing over any whose patch shares a part with
/// an earlier one.
pub(crate) fn merge<'a>(
    problem: &Problem,
    whole: &Partition,
    layouts: impl IntoIterator<Item = (&'a Patch, &'a Packed)>,
) -> Partition {
    const UNTOUCHED: u32 = u32::MAX;
    let mut source_of = vec![UNTOUCHED; problem.parts()];
    let mut sources = Vec::new();
    for (patch, layout) in layouts {
        if patch.members.iter().all(|&part| source_of[part as usize] == UNTOUCHED) {
            patch.members.iter().for_each(|&part| source_of[part as usize] = sources.len() as u32);
            sources.push((&patch.members, layout.reader()));
        }
    }
    // Each layout lists its cells in the order that a pass over the whole meets them.
    let mut runs = Vec::with_capacity(whole.runs().len() * 5 / 4);
    for &run in whole.runs() {
        match sources.get_mut(source_of[run.part as usize] as usize) {
            Some((members, reader)) => {
                reader.cover(run, |piece| {
                    runs.push(Run { part: members[piece.part as usize], ..piece })
                });
            }
            None => runs.push(run),
        }
    }
    Partition::from_runs(problem.domain(), problem.parts(), runs)
}
