//! The halo: the cells that each part reads from the others.

use super::{Partition, Run};
use crate::grid::{Domain, Neighbourhood, Stencil};

/// The columns of one row that a run of `part` reads. They may lie beyond the grid.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    part: u32,
    start: i64,
    end: i64,
}

impl Partition {
    /// Calls `visit(cells, reader)` for the cells that `reader` receives from their own part, with
    /// a stencil `width` deep. A cell comes once for each other part that reads it, and each
    /// reader's come in row-major order.
    pub fn for_each_halo(&self, stencil: Stencil, width: usize, visit: impl FnMut(Run, u32)) {
        self.for_each_read_by(self, Neighbourhood { stencil, width }, visit);
    }

    /// The cells that the parts send in one exchange.
    pub(crate) fn halo(&self, neighbourhood: Neighbourhood) -> u64 {
        self.count_read_by(self, neighbourhood)
    }

    /// Our cells, each counted once for each part of `readers` that reads it and is not its own.
    pub(crate) fn count_read_by(&self, readers: &Self, neighbourhood: Neighbourhood) -> u64 {
        let mut count = 0;
        self.for_each_read_by(readers, neighbourhood, |cells, _| count += cells.width() as u64);
        count
    }

    fn for_each_read_by(
        &self,
        readers: &Self,
        neighbourhood: Neighbourhood,
        mut visit: impl FnMut(Run, u32),
    ) {
        let steps = neighbourhood.lines(&self.shape);
        // For each row in reach: its readings, those that are passed, and where its runs were.
        let (mut lines, mut of_run) = (vec![(Vec::new(), 0, 0); steps.len()], Vec::new());
        for runs in self.runs.chunk_by(|a, b| a.row == b.row) {
            for ((line, passed, cursor), &(step, reach)) in lines.iter_mut().zip(&steps) {
                line.clear();
                *passed = 0;
                if let Some((row, is_mirrored)) = self.shape.step(runs[0].row as usize, step) {
                    readers.list_readings(
                        readers.row_runs_from(row, cursor),
                        is_mirrored,
                        reach,
                        line,
                    );
                }
            }
            for run in runs {
                let (start, end) = (i64::from(run.start), i64::from(run.end));
                of_run.clear();
                for (line, passed, _) in &mut lines {
                    *passed += line[*passed..].iter().take_while(|it| it.end <= start).count();
                    let within = line[*passed..].iter().take_while(|it| it.start < end);
                    of_run.extend(within.filter(|it| it.part != run.part).copied());
                }
                of_run.sort_unstable();
                for of_part in of_run.chunk_by(|a, b| a.part == b.part) {
                    let mut reached = start;
                    for reading in of_part {
                        let (from, to) = (reading.start.max(reached), reading.end.min(end));
                        if from < to {
                            visit(Run { start: from as u32, end: to as u32, ..*run }, reading.part);
                            reached = to;
                        }
                    }
                }
            }
        }
    }

    /// As [`row_runs`](Self::row_runs), but quick if the row starts where the last one ended.
    pub(crate) fn row_runs_from(&self, row: usize, cursor: &mut usize) -> &[Run] {
        let is_before = |run: &Run| (run.row as usize) < row;
        let (passed, rest) = self.runs.split_at(*cursor);
        let is_there = passed.last().is_none_or(is_before) && !rest.first().is_some_and(is_before);
        let first = if is_there { *cursor } else { self.runs.partition_point(is_before) };
        *cursor =
            first + self.runs[first..].iter().take_while(|run| run.row as usize == row).count();
        &self.runs[first..*cursor]
    }

    /// What the runs of a row read, `reach` to each side of them, from left to right.
    fn list_readings(
        &self,
        runs: &[Run],
        is_mirrored: bool,
        reach: i64,
        readings: &mut Vec<Reading>,
    ) {
        let cols = self.shape.cols as i64;
        let laps = if self.shape.periodic.x() { (reach + cols - 1) / cols } else { 0 };
        for shift in (-laps..=laps).map(|lap| lap * cols) {
            let shifted = runs.iter().map(|run| Reading {
                part: run.part,
                start: i64::from(run.start) + shift - reach,
                end: i64::from(run.end) + shift + reach,
            });
            readings.extend(shifted.filter(|it| it.end > 0 && it.start < cols));
        }
        if is_mirrored {
            readings.reverse();
            readings
                .iter_mut()
                .for_each(|it| (it.start, it.end) = (cols - it.end, cols - it.start));
        }
    }

    /// The rim: the other cells that ours read, among those of `domain` and of its `own_rim`. They
    /// are in no part.
    pub(crate) fn rim(
        &self,
        domain: &Domain,
        own_rim: Option<&Self>,
        neighbourhood: Neighbourhood,
    ) -> Self {
        let (ours, steps) = (self.relabelled(1, |_| 0), neighbourhood.lines(&self.shape));
        let (mut read, mut line) = (Vec::new(), Vec::new());
        for runs in ours.runs.chunk_by(|a, b| a.row == b.row) {
            for &(step, reach) in &steps {
                let Some((row, is_mirrored)) = self.shape.step(runs[0].row as usize, step) else {
                    continue;
                };
                line.clear();
                self.list_readings(runs, is_mirrored, reach, &mut line);
                let columns =
                    |it: &Reading| it.start.max(0) as usize..self.cols().min(it.end as usize);
                read.extend(line.iter().map(|it| Run::new(row, columns(it), 0)));
            }
        }
        let around = self.with_overlapping_runs(read).without(&ours);
        let mut runs = Vec::new();
        for run in &around.runs {
            let spans = domain.spans_within(run.row as usize, run.start as usize..run.end as usize);
            runs.extend(spans.map(|span| Run::new(run.row as usize, span, 0)));
        }
        own_rim.into_iter().for_each(|rim| around.overlay(rim, |piece, _| runs.push(piece)));
        self.with_overlapping_runs(runs)
    }
}
