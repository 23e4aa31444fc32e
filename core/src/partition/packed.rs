//! The compact forms in which a partition travels and is stored.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Partition, Run, Shapes};
use crate::grid::{Domain, Shape};

/// (cells, part) for each stretch of one part, over the active cells in row-major order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Packed(Vec<(u32, u32)>);

impl Partition {
    pub(crate) fn pack(&self) -> Packed {
        let mut stretches: Vec<(u32, u32)> = Vec::new();
        for run in &self.runs {
            let width = run.end - run.start;
            match stretches.last_mut() {
                Some((cells, part)) if *part == run.part && *cells <= u32::MAX - width => {
                    *cells += width
                }
                _ => stretches.push((width, run.part)),
            }
        }
        Packed(stretches)
    }
}

impl Packed {
    /// `None` unless the stretches name valid parts and cover the active cells exactly.
    pub(crate) fn unpack(&self, domain: &Domain, parts: usize) -> Option<Partition> {
        self.unpack_over(&Partition::whole(domain), parts)
    }

    /// The same, over the cells that `outline` covers.
    pub(crate) fn unpack_over(&self, outline: &Partition, parts: usize) -> Option<Partition> {
        let cells: u64 = self.0.iter().map(|&(cells, _)| u64::from(cells)).sum();
        let valid = |&(cells, part): &(u32, u32)| cells > 0 && (part as usize) < parts;
        if cells != outline.cells() as u64 || !self.0.iter().all(valid) {
            return None;
        }
        let mut runs = Vec::with_capacity(self.0.len() + outline.runs.len());
        let mut reader = self.reader();
        for &run in &outline.runs {
            reader.cover(run, |piece| runs.push(piece));
        }
        Some(outline.with_runs(parts, runs))
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader { stretches: self.0.iter(), left: 0, part: 0 }
    }
}

/// Deals a packed partition's stretches out over runs of cells.
pub(crate) struct Reader<'a> {
    stretches: std::slice::Iter<'a, (u32, u32)>,
    left: u32,
    part: u32,
}

impl Reader<'_> {
    /// Emits the next cells' parts, as pieces of `run`.
    pub(crate) fn cover(&mut self, mut run: Run, mut emit: impl FnMut(Run)) {
        while run.start < run.end {
            if self.left == 0 {
                let Some(&next) = self.stretches.next() else { return };
                (self.left, self.part) = next;
            }
            let width = self.left.min(run.end - run.start);
            emit(Run { end: run.start + width, part: self.part, ..run });
            run.start += width;
            self.left -= width;
        }
    }
}

/// Some cells of a grid and their parts, which can be read without the domain.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outline(pub Partition);

impl Serialize for Outline {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Partition { shape, parts, runs, .. } = &self.0;
        let runs = runs.iter().map(|run| [run.row, run.start, run.end - run.start, run.part]);
        (shape, parts, runs.collect::<Vec<_>>()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Outline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (shape, parts, runs): (Shape, usize, Vec<[u32; 4]>) =
            Deserialize::deserialize(deserializer)?;
        let run = |[row, start, width, part]: [u32; 4]| Run {
            row,
            start,
            end: start.saturating_add(width),
            part,
        };
        let partition = Partition {
            shape,
            parts,
            runs: runs.into_iter().map(run).collect(),
            shapes: Shapes::Free,
        };
        let is_valid = shape.checked_size().is_ok()
            && partition.is_well_formed()
            && partition.runs.iter().all(|run| (run.part as usize) < parts);
        is_valid.then_some(Self(partition)).ok_or_else(|| D::Error::custom("not an outline"))
    }
}
