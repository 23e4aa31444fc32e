//! The band graph: only the cells near the borders (Chevalier and Pellegrini, 2006).

use super::graph::{Graph, SIDE};
use super::virtual_edges::VirtualEdge;
use std::ops::Range;

use crate::base::{Meter, merge_ranges};
use crate::grid::Domain;
use crate::partition::{Partition, Run};

/// The graph of the cells within about `depth` of a border, those cells, and all others. Cells
/// that touch the others are pinned.
pub(super) fn band_graph(
    domain: &Domain,
    partition: &Partition,
    virtual_edges: &[VirtualEdge],
    depth: u32,
    meter: &mut Meter,
) -> Option<(Graph, Partition, Partition)> {
    let part_at = |spot| partition.locate(spot).map(|run| partition.runs()[run].part);
    let crossings: Vec<_> =
        virtual_edges.iter().filter(|&&[a, b]| part_at(a) != part_at(b)).copied().collect();
    let mut windows = Windows::new(partition, depth);
    for &[row, col] in crossings.as_flattened() {
        windows.open(row, col, col + 1);
    }
    partition.for_each_contact(|a, b, _| {
        let (a, b) = (partition.runs()[a], partition.runs()[b]);
        let (start, end) = (a.start.max(b.start), a.end.min(b.end));
        if a.part != b.part && start <= end {
            windows.open(a.row, start, end);
            windows.open(b.row, start, end);
        } else if a.part != b.part {
            // They meet across the seam.
            windows.open(a.row, a.end, a.end);
            windows.open(b.row, b.start, b.start);
        }
    });
    meter.spend_on_runs(4 * partition.runs().len())?;
    let (band, rest) = windows.divide(partition);

    let mut graph = Graph::of_cells(domain, &band, &crossings, meter)?;
    for node in 0..graph.nodes() {
        let (degree, [row, col]) = (graph.degrees[node], graph.spots[node]);
        let sides = || domain.neighbours(row as usize, col as usize).count() as i16;
        if degree < 4 * SIDE && degree < sides() * SIDE {
            graph.pin(node);
        }
    }
    Some((graph, band, rest))
}

/// For each strip of rows, the ranges of columns that are in the band.
struct Windows {
    depth: u32,
    /// The rows in a strip.
    height: u32,
    strips: Vec<Vec<Range<u32>>>,
}

impl Windows {
    fn new(partition: &Partition, depth: u32) -> Self {
        let height = 1 << (depth / 2).max(1).ilog2();
        Self { depth, height, strips: vec![Vec::new(); partition.rows().div_ceil(height as usize)] }
    }

    fn open(&mut self, row: u32, start: u32, end: u32) {
        let (start, end) = (start.saturating_sub(self.depth), end + self.depth);
        let [first, last] =
            [(row + 1).saturating_sub(self.depth), row + self.depth - 1].map(|row| row / self.height);
        for strip in self.strips.iter_mut().take(last as usize + 1).skip(first as usize) {
            if strip.last() != Some(&(start..end)) {
                strip.push(start..end);
            }
        }
    }

    /// The cells inside the windows, and those outside.
    fn divide(mut self, partition: &Partition) -> (Partition, Partition) {
        self.strips.iter_mut().for_each(merge_ranges);
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for &run in partition.runs() {
            let strip = &self.strips[(run.row / self.height) as usize];
            let first = strip.partition_point(|window| window.end <= run.start);
            let mut reached = run.start;
            for &Range { start, end } in strip[first..].iter().take_while(|window| window.start < run.end) {
                outside.extend((reached < start).then_some(Run { start: reached, end: start, ..run }));
                inside.push(Run { start: start.max(reached), end: end.min(run.end), ..run });
                reached = end;
            }
            outside.extend((reached < run.end).then_some(Run { start: reached, ..run }));
        }
        let parts = partition.parts();
        (partition.with_runs(parts, inside), partition.with_runs(parts, outside))
    }
}
