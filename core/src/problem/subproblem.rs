//! Some cells of a domain, posed as a small problem of their own.

use std::ops::Range;

use crate::base::merge_ranges;
use crate::grid::{Domain, Periodic};
use crate::partition::{Partition, Run};
use crate::problem::{Problem, Rules};

/// Squeezes the rows or the columns in use together, leaving one empty line for each gap, so that
/// a far lake does not make the grid large.
struct Axis {
    /// Each stretch in use, in order, and where it starts once squeezed.
    stretches: Vec<(Range<u32>, usize)>,
    size: usize,
    wraps: bool,
}

impl Axis {
    fn new(mut used: Vec<Range<u32>>, size: usize, periodic: bool) -> Self {
        merge_ranges(&mut used);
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
    rows: Axis,
    cols: Axis,
}

impl<'a> Subproblem<'a> {
    /// The cells of `outline`, to be shared among `members` of the whole problem. `None` if they
    /// cannot hold the load.
    pub fn of(whole: &Problem, outline: &'a Partition, members: &[u32]) -> Option<Self> {
        let weights = outline.weights(whole.domain());
        Self::new(outline, whole.rules().restricted(members), weights.as_deref())
    }

    /// `weights` has one for each cell of the outline, in order.
    pub fn new(outline: &'a Partition, rules: Rules, weights: Option<&[u64]>) -> Option<Self> {
        let (runs, periodic) = (outline.runs(), outline.periodic());
        runs.first()?;
        let rows = runs.iter().map(|run| run.row..run.row + 1).collect();
        let rows = Axis::new(rows, outline.rows(), periodic.y());
        let cols = runs.iter().map(|run| run.start..run.end).collect();
        let cols = Axis::new(cols, outline.cols(), periodic.x());
        let cells = |run: &Run| squeezed(&rows, &cols, run).cells(cols.size);

        let mut mask = vec![false; rows.size * cols.size];
        runs.iter().for_each(|run| mask[cells(run)].fill(true));
        let mut domain = Domain::from_mask(rows.size, cols.size, mask)
            .ok()?
            .with_periodic(Periodic::along(cols.wraps, rows.wraps));
        if let Some(mut listed) = weights {
            let mut weights = vec![0; rows.size * cols.size];
            for run in runs {
                weights[cells(run)].copy_from_slice(listed.split_off(..run.width())?);
            }
            domain = domain.with_scaled_weights(weights, 0).ok()?;
        }
        let fits = domain.working_cells() >= rules.parts
            && rules.joint_quota(0..rules.parts as u32).holds(domain.total_load());
        fits.then(|| Self { problem: Problem::with_rules(domain, rules), outline, rows, cols })
    }

    /// A partition of the outline, in the subproblem's rows and columns.
    pub fn import(&self, partition: &Partition) -> Partition {
        let runs = partition.runs().iter().map(|run| squeezed(&self.rows, &self.cols, run));
        let mut runs: Vec<Run> = runs.collect();
        runs.sort_by_key(|run| (run.row, run.start));
        Partition::from_runs(self.problem.domain(), partition.parts(), runs)
    }

    /// A partition of the subproblem, in the whole domain's rows and columns.
    pub fn export(&self, partition: &Partition) -> Partition {
        self.outline.with_runs(partition.parts(), self.exported_runs(partition))
    }

    fn exported_runs(&self, partition: &Partition) -> Vec<Run> {
        let (found, cols) = (partition.runs(), partition.cols());
        let mut runs = Vec::with_capacity(found.len());
        for run in self.outline.runs() {
            let Range { start: place, end } = squeezed(&self.rows, &self.cols, run).cells(cols);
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

fn squeezed(rows: &Axis, cols: &Axis, run: &Run) -> Run {
    let start = cols.place(run.start);
    Run::new(rows.place(run.row), start..start + run.width(), run.part)
}
