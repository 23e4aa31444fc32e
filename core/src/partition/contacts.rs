//! Where runs touch, and the counts that follow from it.

use std::ops::Range;

use super::{Partition, Run};

impl Partition {
    /// Calls `visit(a, b, edges)` with the indices of runs that touch, and how many edges join
    /// them there. Across a periodic seam a pair may come twice, and a run may touch itself.
    pub(crate) fn for_each_contact(&self, mut visit: impl FnMut(usize, usize, u32)) {
        let (runs, shape) = (&self.runs, &self.shape);
        let (mut first_row, mut above, mut at) = (0..0, 0..0, 0);
        // The runs before these lie in rows that the layer before, or the first, has no more use for.
        let (mut in_layer_before, mut in_first_layer) = (0, 0);
        for line in runs.chunk_by(|a, b| a.row == b.row) {
            let (here, row) = (at..at + line.len(), line[0].row);
            let [z, y, _] = shape.position(row, 0);
            for (offset, pair) in line.windows(2).enumerate() {
                if pair[0].end == pair[1].start {
                    visit(at + offset, at + offset + 1, 1);
                }
            }
            if shape.periodic.x()
                && line[0].start == 0
                && line[line.len() - 1].end as usize == shape.cols
            {
                visit(here.end - 1, at, 1);
            }
            if y == 0 {
                first_row = here.clone();
            } else if at > 0 && runs[at - 1].row + 1 == row {
                overlaps(runs, above, here.clone(), &mut visit);
            }
            if shape.periodic.y()
                && y as usize + 1 == shape.layer_rows
                && runs[first_row.start].row == row - y
            {
                overlaps(runs, here.clone(), first_row.clone(), &mut visit);
            }
            if shape.folded_row() == Some(y as usize) {
                across_fold(runs, here.clone(), shape.cols as u32, &mut visit);
            }
            if z > 0 {
                let before = seek(runs, &mut in_layer_before, row - shape.layer_rows as u32);
                overlaps(runs, before, here.clone(), &mut visit);
            }
            if shape.periodic.z() && z as usize + 1 == shape.layers {
                overlaps(runs, here.clone(), seek(runs, &mut in_first_layer, y), &mut visit);
            }
            at = here.end;
            above = here;
        }
    }

    /// Calls `visit(a, b, edges)` for each stretch of border between parts `a` and `b`.
    pub(crate) fn for_each_border(&self, mut visit: impl FnMut(u32, u32, u32)) {
        self.for_each_contact(|a, b, edges| {
            let (a, b) = (self.runs[a].part, self.runs[b].part);
            if a != b {
                visit(a, b, edges);
            }
        });
    }

    /// The pairs of adjacent active cells that lie in different parts.
    pub fn edge_cut(&self) -> u64 {
        let mut cut = 0;
        self.for_each_border(|_, _, edges| cut += u64::from(edges));
        cut
    }
}

/// The runs of `row`, which lie at or after `cursor`.
fn seek(runs: &[Run], cursor: &mut usize, row: u32) -> Range<usize> {
    let start = *cursor + runs[*cursor..].iter().take_while(|run| run.row < row).count();
    *cursor = start + runs[start..].iter().take_while(|run| run.row == row).count();
    start..*cursor
}

/// Visits the pairs of runs of one row that lie on each other once it is folded in the middle.
fn across_fold(
    runs: &[Run],
    mut line: Range<usize>,
    cols: u32,
    visit: &mut impl FnMut(usize, usize, u32),
) {
    while !line.is_empty() {
        let (left, right) = (runs[line.start], runs[line.end - 1]);
        let (start, end) = (cols - right.end, cols - right.start);
        let shared = left.end.min(end).min(cols / 2).saturating_sub(left.start.max(start));
        if shared > 0 {
            visit(line.start, line.end - 1, shared);
        }
        if left.end <= end { line.start += 1 } else { line.end -= 1 }
    }
}

/// Visits the pairs of runs, one from each of two rows, that share columns.
fn overlaps(
    runs: &[Run],
    mut upper: Range<usize>,
    mut lower: Range<usize>,
    visit: &mut impl FnMut(usize, usize, u32),
) {
    while !upper.is_empty() && !lower.is_empty() {
        let (a, b) = (runs[upper.start], runs[lower.start]);
        let shared = a.end.min(b.end).saturating_sub(a.start.max(b.start));
        if shared > 0 {
            visit(upper.start, lower.start, shared);
        }
        upper.start += usize::from(a.end <= b.end);
        lower.start += usize::from(b.end <= a.end);
    }
}
