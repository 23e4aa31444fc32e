//! The halo: the cells that each part reads from the others.

use super::Partition;

/// For each row that a cell reads, its offset and how far to each side it is read.
const STAR: [(i64, i64); 3] = [(-1, 0), (0, 1), (1, 0)];

/// The columns of one row that a run of `part` reads. They may lie beyond the grid.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    part: u32,
    start: i64,
    end: i64,
}

impl Partition {
    /// Calls `visit(owner, reader, cells)` for stretches of cells that `reader` receives from
    /// `owner`. A cell comes once for each other part that reads it.
    pub(crate) fn for_each_halo(&self, mut visit: impl FnMut(u32, u32, u32)) {
        let (mut lines, mut of_run) = (STAR.map(|_| Vec::new()), Vec::new());
        for runs in self.runs.chunk_by(|a, b| a.row == b.row) {
            for (line, (offset, reach)) in lines.iter_mut().zip(STAR) {
                self.list_readings(i64::from(runs[0].row) + offset, reach, line);
            }
            let mut unread = lines.each_ref().map(Vec::as_slice);
            for run in runs {
                let (start, end) = (i64::from(run.start), i64::from(run.end));
                of_run.clear();
                for line in &mut unread {
                    *line = &line[line.iter().take_while(|it| it.end <= start).count()..];
                    let within = line.iter().take_while(|it| it.start < end);
                    of_run.extend(within.filter(|it| it.part != run.part).copied());
                }
                of_run.sort_unstable();
                for of_part in of_run.chunk_by(|a, b| a.part == b.part) {
                    let (mut reached, mut cells) = (start, 0);
                    for reading in of_part {
                        cells += (reading.end.min(end) - reading.start.max(reached)).max(0);
                        reached = reached.max(reading.end);
                    }
                    visit(run.part, of_part[0].part, cells as u32);
                }
            }
        }
    }

    /// The halo cells that pass between two groups of parts.
    pub(crate) fn halo_between(&self, group_of: impl Fn(u32) -> u32) -> u64 {
        let mut halo = 0;
        self.for_each_halo(|owner, reader, cells| {
            halo += if group_of(owner) == group_of(reader) { 0 } else { u64::from(cells) };
        });
        halo
    }

    /// What the runs of `row` read, `reach` to each side of them, from left to right.
    fn list_readings(&self, row: i64, reach: i64, readings: &mut Vec<Reading>) {
        readings.clear();
        let (rows, cols) = (self.rows as i64, self.cols as i64);
        if !self.periodic.y() && !(0..rows).contains(&row) {
            return;
        }
        let runs = self.row_runs(row.rem_euclid(rows) as usize);
        let laps = if self.periodic.x() { (reach + cols - 1) / cols } else { 0 };
        for shift in (-laps..=laps).map(|lap| lap * cols) {
            let shifted = runs.iter().map(|run| Reading {
                part: run.part,
                start: i64::from(run.start) + shift - reach,
                end: i64::from(run.end) + shift + reach,
            });
            readings.extend(shifted.filter(|it| it.end > 0 && it.start < cols));
        }
    }
}
