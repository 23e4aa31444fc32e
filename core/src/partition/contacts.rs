//! Where runs touch, and the counts that follow from it.

use super::{Partition, Run};

impl Partition {
    /// Calls `visit(a, b, edges)` with the indices of runs that touch, and how many edges join
    /// them there. Across a periodic seam a pair may come twice, and a run may touch itself.
    pub(crate) fn for_each_contact(&self, mut visit: impl FnMut(usize, usize, u32)) {
        let runs = &self.runs;
        let (mut first_row, mut above, mut at) = (0..0, 0..0, 0);
        for line in runs.chunk_by(|a, b| a.row == b.row) {
            let here = at..at + line.len();
            for (offset, pair) in line.windows(2).enumerate() {
                if pair[0].end == pair[1].start {
                    visit(at + offset, at + offset + 1, 1);
                }
            }
            if self.periodic.x()
                && line[0].start == 0
                && line[line.len() - 1].end as usize == self.cols
            {
                visit(here.end - 1, at, 1);
            }
            if line[0].row == 0 {
                first_row = here.clone();
            } else if at > 0 && runs[at - 1].row + 1 == line[0].row {
                overlaps(runs, above, here.clone(), &mut visit);
            }
            if self.periodic.y() && line[0].row as usize + 1 == self.rows {
                overlaps(runs, here.clone(), first_row.clone(), &mut visit);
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

/// Visits the pairs of runs, one from each of two rows, that share columns.
fn overlaps(
    runs: &[Run],
    mut upper: std::ops::Range<usize>,
    mut lower: std::ops::Range<usize>,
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
