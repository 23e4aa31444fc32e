//! One partition laid over another.

use super::{Partition, Run};

/// Above every part's number.
const NO_PART: u32 = i32::MAX as u32;

impl Partition {
    /// Calls `visit(piece, other_part)` for the pieces of our runs that `other` covers, in order.
    pub(crate) fn overlay(&self, other: &Self, mut visit: impl FnMut(Run, u32)) {
        /// Beyond so many runs, a binary search finds the next overlap sooner than a scan.
        const NEAR: usize = 8;
        let mut rest = other.runs();
        for run in &self.runs {
            let is_before = |it: &Run| (it.row, it.end) <= (run.row, run.start);
            let passed = rest.iter().take(NEAR).take_while(|it| is_before(it)).count();
            rest = &rest[if passed < NEAR { passed } else { rest.partition_point(is_before) }..];
            for it in rest.iter().take_while(|it| it.row == run.row && it.start < run.end) {
                visit(
                    Run { start: run.start.max(it.start), end: run.end.min(it.end), ..*run },
                    it.part,
                );
            }
        }
    }

    /// Our cells, in the parts that `other` gives them.
    pub(crate) fn labelled_as(&self, other: &Self) -> Self {
        let mut runs = Vec::with_capacity(self.runs.len());
        self.overlay(other, |piece, part| runs.push(Run { part, ..piece }));
        self.with_runs(other.parts, runs)
    }

    /// Our cells that `other` does not cover.
    pub(crate) fn without(&self, other: &Self) -> Self {
        let (mut runs, mut rest) = (Vec::with_capacity(self.runs.len()), other.runs());
        for &run in &self.runs {
            rest = &rest
                [rest.iter().take_while(|it| (it.row, it.end) <= (run.row, run.start)).count()..];
            let mut start = run.start;
            for it in rest.iter().take_while(|it| it.row == run.row && it.start < run.end) {
                runs.extend((start < it.start).then_some(Run { start, end: it.start, ..run }));
                start = it.end;
            }
            runs.extend((start < run.end).then_some(Run { start, ..run }));
        }
        self.with_runs(self.parts, runs)
    }

    /// The cells of runs that may overlap and come in any order, in no part.
    pub(crate) fn with_overlapping_runs(&self, mut runs: Vec<Run>) -> Self {
        runs.iter_mut().for_each(|run| run.part = NO_PART);
        runs.sort_by_key(|run| (run.row, run.start));
        runs.dedup_by(|next, kept| {
            let joins = next.row == kept.row && next.start <= kept.end;
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        self.with_runs(NO_PART as usize + 1, runs)
    }

    /// The index of the run that holds a cell.
    pub(crate) fn locate(&self, [row, col]: [u32; 2]) -> Option<usize> {
        let index = self.runs.partition_point(|run| (run.row, run.end) <= (row, col));
        self.runs.get(index).filter(|run| run.row == row && run.start <= col).map(|_| index)
    }
}
