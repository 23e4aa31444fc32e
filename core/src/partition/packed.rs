//! The compact form in which a partition travels and is stored.

use serde::{Deserialize, Serialize};

use super::{Partition, Run};
use crate::Domain;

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
        let cells: u64 = self.0.iter().map(|&(cells, _)| u64::from(cells)).sum();
        let valid = |&(cells, part): &(u32, u32)| cells > 0 && (part as usize) < parts;
        if cells != domain.cells() as u64 || !self.0.iter().all(valid) {
            return None;
        }
        let mut runs = Vec::with_capacity(self.0.len() + domain.rows());
        let (mut stretches, mut left, mut part) = (self.0.iter(), 0, 0);
        for row in 0..domain.rows() {
            for mut span in domain.spans(row) {
                while !span.is_empty() {
                    if left == 0 {
                        (left, part) = *stretches.next()?;
                    }
                    let width = span.len().min(left as usize);
                    runs.push(Run::new(row, span.start..span.start + width, part));
                    span.start += width;
                    left -= width as u32;
                }
            }
        }
        Some(Partition::from_runs(domain, parts, runs))
    }
}
