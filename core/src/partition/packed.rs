//! The compact form in which a partition travels and is stored.

use serde::{Deserialize, Serialize};

use super::{Partition, Run};
use crate::grid::Domain;

/// (cells, part) for each stretch of one part, over the active cells in row-major order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Packed(Vec<(u32, u32)>);

impl Partition {
    pub(crate) fn pack(&self) -> Packed {
        let stretches = self.runs.chunk_by(|a, b| a.part == b.part);
        Packed(
            stretches
                .map(|runs| (runs.iter().map(|run| run.width() as u32).sum(), runs[0].part))
                .collect(),
        )
    }
}

impl Packed {
    /// `None` unless the stretches name valid parts and cover the active cells exactly.
    pub fn unpack(&self, domain: &Domain, parts: usize) -> Option<Partition> {
        self.unpack_over(&Partition::whole(domain), parts)
    }

    /// The same, over the cells that `outline` covers.
    pub fn unpack_over(&self, outline: &Partition, parts: usize) -> Option<Partition> {
        let cells: u64 = self.0.iter().map(|&(cells, _)| u64::from(cells)).sum();
        let valid = |&(cells, part): &(u32, u32)| cells > 0 && (part as usize) < parts;
        if cells != outline.runs.iter().map(|run| run.width() as u64).sum()
            || !self.0.iter().all(valid)
        {
            return None;
        }
        let mut runs = Vec::with_capacity(self.0.len() + outline.runs.len());
        let mut reader = self.reader();
        for &run in &outline.runs {
            reader.cover(run, |piece| runs.push(piece));
        }
        Some(Partition { parts, ..outline.redrawn(runs) })
    }

    pub fn reader(&self) -> Reader<'_> {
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
    pub fn cover(&mut self, mut run: Run, mut emit: impl FnMut(Run)) {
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
