//! Patches: some parts of a partition, and the merging of their new layouts.

use serde::{Deserialize, Serialize};

use crate::partition::{Outline, Packed, Partition, Run};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Patch {
    /// The parts of the whole problem that the patch holds.
    pub members: Vec<u32>,
    outline: Outline,
}

impl Patch {
    /// A patch for each group of parts, in one pass over the partition.
    pub(crate) fn of_groups(partition: &Partition, groups: Vec<Vec<u32>>) -> Vec<Self> {
        const END: u32 = u32::MAX;
        // For each part, a linked list of the patches that hold it, with its place in each.
        let (mut heads, mut places) = (vec![END; partition.parts()], Vec::new());
        for (patch, group) in groups.iter().enumerate() {
            for (place, &part) in (0..).zip(group) {
                let next = std::mem::replace(&mut heads[part as usize], places.len() as u32);
                places.push((patch, place, next));
            }
        }
        let mut runs = vec![Vec::new(); groups.len()];
        for run in partition.runs() {
            let mut entry = heads[run.part as usize];
            while let Some(&(patch, place, next)) = places.get(entry as usize) {
                runs[patch].push(Run { part: place, ..*run });
                entry = next;
            }
        }
        let patch = |(members, runs): (Vec<u32>, _)| Self {
            outline: Outline(partition.with_runs(members.len(), runs)),
            members,
        };
        groups.into_iter().zip(runs).map(patch).collect()
    }

    /// The patch as it stands, labelled by place among the members.
    pub(crate) fn outline(&self) -> &Partition {
        &self.outline.0
    }
}

/// The parts of a patch that a task has changed, and their new layout. Leaving the others out lets
/// more patches that overlap be merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    /// Places among the patch's members, in rising order.
    pub places: Vec<u32>,
    pub layout: Packed,
}

impl Change {
    /// `None` if the two are the same.
    pub(crate) fn between(old: &Partition, new: &Partition) -> Option<Self> {
        let mut has_changed = vec![false; old.parts()];
        old.overlay(new, |piece, part| {
            has_changed[piece.part as usize] |= piece.part != part;
            has_changed[part as usize] |= piece.part != part;
        });
        let places: Vec<_> =
            (0..old.parts() as u32).filter(|&it| has_changed[it as usize]).collect();
        places.first()?;
        let Patch { members: places, outline } = Patch::of_groups(new, vec![places]).pop()?;
        Some(Self { places, layout: outline.0.pack() })
    }

    /// The layout that it makes of `old`. `None` unless it fits.
    pub(crate) fn applied_to(&self, old: &Partition) -> Option<Partition> {
        let exist = self.places.last().is_some_and(|&last| (last as usize) < old.parts());
        (exist && self.places.is_sorted_by(|a, b| a < b)).then_some(())?;
        let changed = Patch::of_groups(old, vec![self.places.clone()]).pop()?;
        self.layout.unpack_over(changed.outline(), self.places.len())?;
        Some(merge(old, [(&self.places[..], &self.layout)]))
    }
}

/// Puts new layouts of some parts in place, in the order given, passing over any that shares a part
/// with an earlier one.
pub(crate) fn merge<'a>(
    whole: &Partition,
    layouts: impl IntoIterator<Item = (&'a [u32], &'a Packed)>,
) -> Partition {
    const UNTOUCHED: u32 = u32::MAX;
    let mut source_of = vec![UNTOUCHED; whole.parts()];
    let mut sources = Vec::new();
    for (members, layout) in layouts {
        if members.iter().all(|&part| source_of[part as usize] == UNTOUCHED) {
            members.iter().for_each(|&part| source_of[part as usize] = sources.len() as u32);
            sources.push((members, layout.reader()));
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
    whole.with_runs(whole.parts(), runs)
}
