//! Gives inactive cells a part, so that the parts' bounding boxes grow little.
//!
//! A cell inside a box is free. The rest are covered greedily: the box side that gains the most
//! uncovered cells for its length moves out by one. Sides that later moves made useless move back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use perix_core::Partition;

/// The first and one past the last row, then the same for columns. A side is an index into this.
type Bounds = [usize; 4];

/// A side's gain for its length, in fixed point; then the smaller box first; then which side.
type Move = (u64, Reverse<usize>, Reverse<(usize, usize)>);

pub(super) fn labels(partition: &Partition) -> Vec<i32> {
    let (rows, cols) = (partition.rows(), partition.cols());
    let (parts, own): (Vec<i32>, Vec<Bounds>) = own_boxes(partition).unzip();
    let mut cover = Cover::new(rows, cols, own.clone());
    cover.grow();
    cover.trim(&own);

    // Painting from left to right touches each cell once, however much the boxes overlap.
    let Cover { depth: mut labels, boxes, .. } = cover;
    let mut boxes: Vec<_> = boxes.into_iter().zip(parts).collect();
    boxes.sort_by_key(|([_, _, left, _], _)| *left);
    let mut reached = vec![0u32; rows];
    for ([top, bottom, left, right], part) in boxes {
        for (row, reached) in (top..).zip(&mut reached[top..bottom]) {
            if (*reached as usize) < right {
                labels[row * cols..][left.max(*reached as usize)..right].fill(part);
                *reached = right as u32;
            }
        }
    }
    for run in partition.runs() {
        labels[run.row as usize * cols..][run.start as usize..run.end as usize]
            .fill(run.part as i32);
    }
    labels
}

/// Each part that has cells, with their box.
fn own_boxes(partition: &Partition) -> impl Iterator<Item = (i32, Bounds)> {
    let mut boxes = vec![[usize::MAX, 0, usize::MAX, 0]; partition.parts()];
    for run in partition.runs() {
        let [top, _, left, right] = boxes[run.part as usize];
        let (row, start, end) = (run.row as usize, run.start as usize, run.end as usize);
        boxes[run.part as usize] = [top.min(row), row + 1, left.min(start), right.max(end)];
    }
    (0..).zip(boxes).filter(|(_, [_, bottom, ..])| *bottom > 0)
}

struct Cover {
    rows: usize,
    cols: usize,
    boxes: Vec<Bounds>,
    /// How many boxes hold each cell.
    depth: Vec<i32>,
}

impl Cover {
    fn new(rows: usize, cols: usize, boxes: Vec<Bounds>) -> Self {
        // Marks at the corners become depths by running sums.
        let mut depth = vec![0; rows * cols];
        for &[top, bottom, left, right] in &boxes {
            let corners =
                [(top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1)];
            for (row, col, mark) in corners {
                if row < rows && col < cols {
                    depth[row * cols + col] += mark;
                }
            }
        }
        for line in depth.chunks_mut(cols) {
            (1..cols).for_each(|col| line[col] += line[col - 1]);
        }
        (cols..rows * cols).for_each(|cell| depth[cell] += depth[cell - cols]);
        Self { rows, cols, boxes, depth }
    }

    /// The cells just outside a side; none at the edge of the grid.
    fn beyond(
        &self,
        bounds: Bounds,
        side: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let [top, bottom, left, right] = bounds;
        let (first, count, step) = match side {
            0 if top > 0 => ((top - 1) * self.cols + left, right - left, 1),
            1 if bottom < self.rows => (bottom * self.cols + left, right - left, 1),
            2 if left > 0 => (top * self.cols + left - 1, bottom - top, self.cols),
            3 if right < self.cols => (top * self.cols + right, bottom - top, self.cols),
            _ => (0, 0, 1),
        };
        (0..count).map(move |along| first + along * step)
    }

    fn uncovered(&self, cells: impl Iterator<Item = usize>) -> usize {
        cells.filter(|&cell| self.depth[cell] == 0).count()
    }

    fn rank(&self, part: usize, side: usize, gain: usize) -> Option<Move> {
        let [top, bottom, left, right] = self.boxes[part];
        let length = if side < 2 { right - left } else { bottom - top };
        let worth = ((gain as u64) << 32) / length as u64;
        (gain > 0).then_some((
            worth,
            Reverse((bottom - top) * (right - left)),
            Reverse((part, side)),
        ))
    }

    /// Ends with every cell covered: otherwise one would lie just outside some side.
    fn grow(&mut self) {
        // A gain here is never too low. Other boxes may have taken some, so it is recounted in use.
        let mut gains = vec![[0; 4]; self.boxes.len()];
        let mut moves = BinaryHeap::new();
        for (part, gains) in gains.iter_mut().enumerate() {
            for (side, gain) in gains.iter_mut().enumerate() {
                *gain = self.uncovered(self.beyond(self.boxes[part], side));
                moves.extend(self.rank(part, side, *gain));
            }
        }
        while let Some(best @ (_, _, Reverse((part, side)))) = moves.pop() {
            let gains = &mut gains[part];
            if self.rank(part, side, gains[side]) != Some(best) {
                continue;
            }
            let gain = self.uncovered(self.beyond(self.boxes[part], side));
            if gain < std::mem::replace(&mut gains[side], gain) {
                moves.extend(self.rank(part, side, gain));
                continue;
            }
            self.beyond(self.boxes[part], side).for_each(|cell| self.depth[cell] += 1);
            self.boxes[part] = moved(self.boxes[part], side, 1);
            gains[side] = self.uncovered(self.beyond(self.boxes[part], side));
            for flank in [side ^ 2, side ^ 3] {
                let mut line = self.beyond(self.boxes[part], flank);
                let corner = if side % 2 == 0 { line.next() } else { line.next_back() };
                gains[flank] += self.uncovered(corner.into_iter());
            }
            moves.extend((0..4).filter_map(|side| self.rank(part, side, gains[side])));
        }
    }

    fn trim(&mut self, own: &[Bounds]) {
        for (part, own) in own.iter().enumerate() {
            while let Some(side) = (0..4).find(|&side| {
                let bounds = self.boxes[part];
                bounds[side] != own[side]
                    && self.beyond(moved(bounds, side, -1), side).all(|cell| self.depth[cell] > 1)
            }) {
                self.boxes[part] = moved(self.boxes[part], side, -1);
                self.beyond(self.boxes[part], side).for_each(|cell| self.depth[cell] -= 1);
            }
        }
    }
}

fn moved(mut bounds: Bounds, side: usize, outwards: isize) -> Bounds {
    let step = if side.is_multiple_of(2) { -outwards } else { outwards };
    bounds[side] = bounds[side].wrapping_add_signed(step);
    bounds
}
