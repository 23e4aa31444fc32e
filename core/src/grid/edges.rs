//! The pairs of active cells that share a side.

use std::ops::Range;

use super::{Domain, Shape};

impl Domain {
    /// The other active cells that share a side with a cell, as `row * cols + col`. Across a seam
    /// one may come twice.
    pub fn neighbours(&self, row: usize, col: usize) -> impl Iterator<Item = usize> + '_ {
        let (shape, cols) = (self.shape(), self.cols());
        let in_other_rows = shape.side_steps().iter().filter_map(move |&step| {
            let (row, is_mirrored) = shape.step(row, step)?;
            Some(row * cols + if is_mirrored { cols - 1 - col } else { col })
        });
        let beside = [(col > 0, col + cols - 1), (col + 1 < cols, col + 1)].into_iter();
        let beside = beside.filter(|&(is_inside, _)| is_inside || shape.periodic.x());
        let cells = in_other_rows.chain(beside.map(move |(_, col)| row * cols + col % cols));
        cells.filter(move |&cell| cell != row * cols + col && self.is_active(cell))
    }

    /// The cell sides that face no active cell, if the edges are joined as in `shape`.
    pub(crate) fn own_perimeter(&self, shape: Shape) -> u64 {
        let (rows, cols) = (self.rows(), self.cols());
        let mut edges = 0;
        if self.is_full() {
            let axes = shape.sizes().into_iter().zip(shape.wraps());
            edges += axes
                .map(|(size, wraps)| rows * cols / size * (size - usize::from(!wraps)))
                .sum::<usize>();
            edges += shape.folded_row().map_or(0, |_| shape.layers * (cols / 2));
        }
        let mut line = Vec::new();
        for row in 0..if self.is_full() { 0 } else { rows } {
            line.clear();
            line.extend(self.spans(row));
            let (Some(first), Some(last)) = (line.first(), line.last()) else { continue };
            edges += line.iter().map(|span| span.len() - 1).sum::<usize>();
            edges += usize::from(shape.periodic.x() && first.start == 0 && last.end == cols);
            for step in [[0, 1], [1, 0]] {
                if let Some((next, false)) = shape.step(row, step) {
                    edges += shared(&line, self.spans(next));
                }
            }
            if shape.folded_row() == Some(row % shape.layer_rows) {
                // The middle cell of an odd row faces itself, and the halving drops it.
                edges +=
                    shared(&line, line.iter().rev().map(|it| cols - it.end..cols - it.start)) / 2;
            }
        }
        shape.sides() * self.cells() as u64 - 2 * edges as u64
    }
}

/// The columns that two rows have in common.
fn shared(mut line: &[Range<usize>], other: impl Iterator<Item = Range<usize>>) -> usize {
    let with_span = |span: Range<usize>| {
        line = &line[line.iter().take_while(|it| it.end <= span.start).count()..];
        let overlapping = line.iter().take_while(|it| it.start < span.end);
        overlapping.map(|it| it.end.min(span.end) - it.start.max(span.start)).sum::<usize>()
    };
    other.map(with_span).sum()
}
