//! Some cells of a domain, posed as a small problem of their own.

use std::ops::Range;

use crate::base::merge_ranges;
use crate::grid::{Domain, Fold, Periodic, Shape};
use crate::partition::{Partition, Run};
use crate::problem::{Problem, Rules};

/// Squeezes the layers, rows or columns in use together, leaving one empty line for each gap, so
/// that a far lake does not make the grid large.
struct Axis {
    /// Each stretch in use, in order, and where it starts once squeezed.
    stretches: Vec<(Range<u32>, usize)>,
    size: usize,
    wraps: bool,
}

impl Axis {
    /// Lines within `margin` of those in use are kept too, so that a stencil reads what it did.
    /// Beside a fold the axis stays symmetric.
    fn new(
        mut given: Vec<Range<u32>>,
        size: usize,
        periodic: bool,
        margin: usize,
        is_folded: bool,
    ) -> Self {
        merge_ranges(&mut given);
        let (length, margin, mut used) = (size as i64, margin as i64, Vec::new());
        for range in given {
            for shift in [0, -length, length].into_iter().take(if periodic { 3 } else { 1 }) {
                let ends = [i64::from(range.start) - margin, i64::from(range.end) + margin];
                let [start, end] = ends.map(|end| (end + shift).clamp(0, length) as u32);
                used.push(start..end);
                used.extend(is_folded.then_some(size as u32 - end..size as u32 - start));
            }
        }
        used.retain(|range| !range.is_empty());
        merge_ranges(&mut used);
        let count = used.len();
        let crosses_seam = periodic && used[0].start == 0 && used[count - 1].end as usize == size;
        // Opening the ring at a gap puts the two sides of the seam next to each other.
        let widest_gap = (1..count).max_by_key(|&after| used[after].start - used[after - 1].end);
        let first = widest_gap.filter(|_| crosses_seam && !is_folded).unwrap_or(0);
        let mut stretches: Vec<_> = used.into_iter().map(|stretch| (stretch, 0)).collect();
        let mut size = 0;
        for index in (first..count).chain(0..first) {
            size += usize::from(index != first && index != 0);
            stretches[index].1 = size;
            size += stretches[index].0.len();
        }
        Self { stretches, size, wraps: crosses_seam && first == 0 }
    }

    fn holds(&self, line: usize) -> bool {
        self.stretches.iter().any(|(stretch, _)| stretch.contains(&(line as u32)))
    }

    fn place(&self, line: u32) -> usize {
        let stretch = self.stretches.get(self.stretches.partition_point(|(it, _)| it.end <= line));
        stretch.map_or(0, |(stretch, start)| start + line.saturating_sub(stretch.start) as usize)
    }
}

/// The way from a grid to the small one that holds an outline.
struct Squeeze {
    from: Shape,
    to: Shape,
    axes: [Axis; 3],
}

impl Squeeze {
    fn new(outline: &Partition, margin: usize) -> Self {
        let (from, runs) = (*outline.shape(), outline.runs());
        let axis = |axis: usize, used, is_folded| {
            Axis::new(used, from.sizes()[axis], from.wraps()[axis], margin, is_folded)
        };
        let [layers, rows] = [0, 1].map(|along| {
            let lines = runs
                .chunk_by(|a, b| a.row == b.row)
                .map(|line| from.position(line[0].row, 0)[along]);
            axis(along, lines.map(|line| line..line + 1).collect(), false)
        });
        let is_folded = from.folded_row().is_some_and(|row| rows.holds(row));
        let cols = axis(2, runs.iter().map(|run| run.start..run.end).collect(), is_folded);
        let to = Shape {
            layers: layers.size,
            layer_rows: rows.size,
            cols: cols.size,
            periodic: Periodic::along_xyz(cols.wraps, rows.wraps, layers.wraps),
            fold: if is_folded { from.fold } else { Fold::None },
            ..from
        };
        Self { from, to, axes: [layers, rows, cols] }
    }

    fn run(&self, run: &Run) -> Run {
        let position = self.from.position(run.row, run.start);
        let [z, y, x] = [0, 1, 2].map(|axis| self.axes[axis].place(position[axis]));
        Run::new(z * self.to.layer_rows + y, x..x + run.width(), run.part)
    }

    /// In row-major order.
    fn runs(&self, partition: &Partition) -> Vec<Run> {
        let mut runs: Vec<Run> = partition.runs().iter().map(|run| self.run(run)).collect();
        runs.sort_by_key(|run| (run.row, run.start));
        runs
    }
}

pub(crate) struct Subproblem<'a> {
    pub problem: Problem,
    /// The cells, in the whole domain's rows and columns.
    outline: &'a Partition,
    squeeze: Squeeze,
}

impl<'a> Subproblem<'a> {
    /// The cells of `outline`, to be shared among `members` of the whole problem. `None` if they
    /// cannot hold the load.
    pub(crate) fn of(whole: &Problem, outline: &'a Partition, members: &[u32]) -> Option<Self> {
        let (weights, rim) = (outline.weights(whole.domain()), whole.rim_of(outline));
        Self::new(outline, rim.as_ref(), whole.rules().restricted(members), weights.as_deref())
    }

    /// `weights` has one for each cell of the outline, in order.
    pub(crate) fn new(
        outline: &'a Partition,
        rim: Option<&Partition>,
        rules: Rules,
        weights: Option<&[u64]>,
    ) -> Option<Self> {
        outline.runs().first()?;
        let squeeze = Squeeze::new(outline, rules.reach());
        let span = |run: Run| (run.row as usize, run.start as usize..run.end as usize);
        let spans = squeeze.runs(outline).into_iter().map(span);
        let mut domain = Domain::full(squeeze.to).ok()?.with_spans(spans).ok()?;
        if let Some(mut listed) = weights {
            let mut weights = vec![0; domain.rows() * domain.cols()];
            for run in outline.runs() {
                let cells = squeeze.run(run).cells(domain.cols());
                weights[cells].copy_from_slice(listed.split_off(..run.width())?);
            }
            domain = domain.with_scaled_weights(weights, 0).ok()?;
        }
        let fits = domain.working_cells() >= rules.parts
            && rules.joint_quota(0..rules.parts as u32).holds(domain.total_load());
        let rim =
            rim.map(|rim| Partition::from_runs(&domain, rim.parts(), squeeze.runs(rim)).into());
        fits.then(|| Self {
            problem: Problem { rim, ..Problem::with_rules(domain, rules) },
            outline,
            squeeze,
        })
    }

    /// A partition of the outline, in the subproblem's rows and columns.
    pub(crate) fn import(&self, partition: &Partition) -> Partition {
        Partition::from_runs(self.problem.domain(), partition.parts(), self.squeeze.runs(partition))
    }

    /// A partition of the subproblem, in the whole domain's rows and columns.
    pub(crate) fn export(&self, partition: &Partition) -> Partition {
        self.outline.with_runs(partition.parts(), self.exported_runs(partition))
    }

    fn exported_runs(&self, partition: &Partition) -> Vec<Run> {
        let (found, cols) = (partition.runs(), partition.cols());
        let mut runs = Vec::with_capacity(found.len());
        for run in self.outline.runs() {
            let Range { start: place, end } = self.squeeze.run(run).cells(cols);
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
