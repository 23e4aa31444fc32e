//! Some cells of a domain, posed as a small problem of their own.

use std::ops::Range;

use crate::grid::{Domain, Periodic};
use crate::partition::{Partition, Run};
use crate::problem::Problem;

/// Squeezes the rows or the columns in use together, leaving one empty line for each gap, so that
/// a far lake does not make the window large.
struct Axis {
    /// Each stretch in use, in order, and where it starts in the window.
    stretches: Vec<(Range<u32>, usize)>,
    size: usize,
    wraps: bool,
}

impl Axis {
    fn new(mut used: Vec<Range<u32>>, size: usize, periodic: bool) -> Self {
        used.sort_unstable_by_key(|stretch| stretch.start);
        used.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        let count = used.len();
        let crosses_seam = periodic && used[0].start == 0 && used[count - 1].end as usize == size;
        // Opening the ring at a gap puts the two sides of the seam next to each other.
        let widest_gap = (1..count).max_by_key(|&after| used[after].start - used[after - 1].end);
        let first = widest_gap.filter(|_| crosses_seam).unwrap_or(0);
        let mut stretches: Vec<_> = used.into_iter().map(|stretch| (stretch, 0)).collect();
        let mut size = 0;
        for index in (first..count).chain(0..first) {
            size += usize::from(index != first && index != 0);
            stretches[index].1 = size;
            size += stretches[index].0.len();
        }
        Self { stretches, size, wraps: crosses_seam && count == 1 }
    }

    fn place(&self, line: u32) -> usize {
        let (stretch, start) =
            &self.stretches[self.stretches.partition_point(|(stretch, _)| stretch.end <= line)];
        start + (line - stretch.start) as usize
    }
}

pub(crate) struct Subproblem<'a> {
    pub problem: Problem,
    /// The cells, in the whole domain's rows and columns.
    outline: &'a Partition,
    /// Where each of the outline's runs starts among the window's cells.
    places: Vec<usize>,
}

impl<'a> Subproblem<'a> {
    /// The cells of `outline`, to be shared among `members`. `None` if there are none.
    pub fn new(whole: &Problem, outline: &'a Partition, members: &[u32]) -> Option<Self> {
        let (domain, runs) = (whole.domain(), outline.runs());
        runs.first()?;
        let rows = Axis::new(
            runs.iter().map(|run| run.row..run.row + 1).collect(),
            domain.rows(),
            domain.periodic().y(),
        );
        let cols = Axis::new(
            runs.iter().map(|run| run.start..run.end).collect(),
            domain.cols(),
            domain.periodic().x(),
        );
        let places: Vec<usize> = runs
            .iter()
            .map(|run| rows.place(run.row) * cols.size + cols.place(run.start))
            .collect();

        let mut mask = vec![false; rows.size * cols.size];
        for (run, &place) in runs.iter().zip(&places) {
            mask[place..][..run.width()].fill(true);
        }
        let mut window = Domain::from_mask(rows.size, cols.size, mask)
            .ok()?
            .with_periodic(Periodic::along(cols.wraps, rows.wraps));
        if let Some(all) = domain.weights() {
            let mut weights = vec![0; rows.size * cols.size];
            for (run, &place) in runs.iter().zip(&places) {
                weights[place..][..run.width()].copy_from_slice(&all[run.cells(domain.cols())]);
            }
            window = window.with_scaled_weights(weights, 0).ok()?;
        }
        (window.working_cells() >= members.len()).then(|| Self {
            problem: whole.restricted(window, members),
            outline,
            places,
        })
    }

    /// The outline's own parts, seen through the window.
    pub fn present(&self) -> Partition {
        let (domain, cols) = (self.problem.domain(), self.problem.domain().cols());
        let moved = |(run, &place): (&Run, &usize)| {
            Run::new(place / cols, place % cols..place % cols + run.width(), run.part)
        };
        let mut runs: Vec<Run> = self.outline.runs().iter().zip(&self.places).map(moved).collect();
        runs.sort_by_key(|run| (run.row, run.start));
        Partition::from_runs(domain, self.problem.parts(), runs)
    }

    /// A partition of the window, in the whole domain's rows and columns.
    pub fn export(&self, partition: &Partition) -> Partition {
        self.outline.redrawn(self.exported_runs(partition))
    }

    /// Its runs, with the whole problem's numbers for the parts.
    pub fn export_as(&self, partition: &Partition, members: &[u32]) -> Vec<Run> {
        let renumbered = |run: Run| Run { part: members[run.part as usize], ..run };
        self.exported_runs(partition).into_iter().map(renumbered).collect()
    }

    fn exported_runs(&self, partition: &Partition) -> Vec<Run> {
        let (found, cols) = (partition.runs(), partition.cols());
        let mut runs = Vec::with_capacity(found.len());
        for (run, &place) in self.outline.runs().iter().zip(&self.places) {
            let end = place + run.width();
            let first = found.partition_point(|piece| piece.cells(cols).end <= place);
            for piece in found[first..].iter().take_while(|piece| piece.cells(cols).start < end) {
                let column = |cell: usize| run.start as usize + cell.clamp(place, end) - place;
                let cells = piece.cells(cols);
                runs.push(Run::new(
                    run.row as usize,
                    column(cells.start)..column(cells.end),
                    piece.part,
                ));
            }
        }
        runs
    }
}
