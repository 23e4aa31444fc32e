//! The connected pieces of parts, and of the domain.

use super::Partition;
use crate::base::DisjointSets;

impl Partition {
    /// For each run, the connected piece of its part that it lies in; and the number of pieces.
    pub(crate) fn pieces(&self) -> (Vec<u32>, usize) {
        self.label_components(|a, b| self.runs[a].part == self.runs[b].part)
    }

    /// For each run, the connected piece of the domain that it lies in; and the number of those.
    pub(crate) fn domain_components(&self) -> (Vec<u32>, usize) {
        self.label_components(|_, _| true)
    }

    fn label_components(&self, joins: impl Fn(usize, usize) -> bool) -> (Vec<u32>, usize) {
        let mut sets = DisjointSets::new(self.runs.len());
        self.for_each_contact(|a, b, _| {
            if joins(a, b) {
                sets.join(a, b);
            }
        });
        sets.into_numbers()
    }
}
