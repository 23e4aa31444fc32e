//! Turns the chosen stripes into runs of the domain.

use std::ops::Range;

use super::Sequence;
use super::grid::{Grid, Orientation};
use super::stripe::{Border, Cut, Stripe};
use crate::grid::Domain;
use crate::partition::{Partition, Run};
use crate::problem::Problem;

pub(super) fn paint(
    problem: &Problem,
    grid: &impl Grid,
    orientation: Orientation,
    sequence: &Sequence,
    borders: &[Border],
) -> Partition {
    let cols = grid.shape().cols;
    let mut canvas = Canvas { runs: Vec::new(), cols, mirrored: orientation.mirrored };
    let mut cuts = Vec::new();
    for pair in borders.windows(2) {
        let stripe = Stripe { top: &pair[0], bottom: &pair[1] };
        cuts.clear();
        cuts.push(Cut { col: 0, row: 0 });
        grid.for_each_cut(&stripe, stripe.cut_loads(grid, &sequence.before), |cut| cuts.push(cut));
        cuts.push(Cut { col: cols - 1, row: usize::MAX });
        let parts = &sequence.parts[stripe.top.parts..];
        if orientation.transposed {
            canvas.paint_columns(&stripe, &cuts, parts);
        } else {
            canvas.paint_rows(&stripe, &cuts, parts);
        }
    }
    canvas.runs.sort_by_key(|run| (run.row, run.start));
    Partition::from_runs(problem.domain(), problem.parts(), clip(problem.domain(), canvas.runs))
}

/// Runs in the domain's own rows and columns, which cover inactive cells too.
struct Canvas {
    runs: Vec<Run>,
    cols: usize,
    mirrored: bool,
}

impl Canvas {
    fn paint_rows(&mut self, stripe: &Stripe, cuts: &[Cut], parts: &[u32]) {
        let [first, second, last] = stripe.zone_ends(self.cols);
        for row in stripe.top.row..=stripe.bottom.row {
            let zones = [0..first, first..second, second..last].into_iter();
            let inside =
                zones.filter(|zone| !zone.is_empty() && stripe.rows_at(zone.start).contains(&row));
            let Some(inside) = inside.reduce(|a, b| a.start..b.end) else { continue };
            let col_of =
                |cut: Cut| (cut.col + usize::from(row < cut.row)).clamp(inside.start, inside.end);
            for (pair, &part) in cuts.windows(2).zip(parts) {
                let (start, end) = (col_of(pair[0]), col_of(pair[1]));
                self.push(
                    row,
                    if self.mirrored { self.cols - end..self.cols - start } else { start..end },
                    part,
                );
            }
        }
    }

    fn paint_columns(&mut self, stripe: &Stripe, cuts: &[Cut], parts: &[u32]) {
        for (pair, &part) in cuts.windows(2).zip(parts) {
            for col in pair[0].col..=pair[1].col {
                let rows = stripe.rows_at(col);
                let start =
                    if col == pair[0].col { pair[0].row.max(rows.start) } else { rows.start };
                let end = if col == pair[1].col { pair[1].row.min(rows.end) } else { rows.end };
                self.push(if self.mirrored { self.cols - 1 - col } else { col }, start..end, part);
            }
        }
    }

    fn push(&mut self, row: usize, columns: Range<usize>, part: u32) {
        if !columns.is_empty() {
            self.runs.push(Run::new(row, columns, part));
        }
    }
}

/// Keeps the active cells of sorted runs that cover the whole grid.
fn clip(domain: &Domain, runs: Vec<Run>) -> Vec<Run> {
    if domain.mask().is_none() {
        return runs;
    }
    let mut clipped = Vec::with_capacity(runs.len());
    for mut line in runs.chunk_by(|a, b| a.row == b.row) {
        for span in domain.spans(line[0].row as usize) {
            let (start, end) = (span.start as u32, span.end as u32);
            line = &line[line.iter().take_while(|run| run.end <= start).count()..];
            let within = line.iter().take_while(|run| run.start < end);
            clipped.extend(within.map(|run| Run {
                start: run.start.max(start),
                end: run.end.min(end),
                ..*run
            }));
        }
    }
    clipped
}
