//! The band graph: only the cells near the borders (Chevalier and Pellegrini, 2006).

use std::ops::Range;

use super::cells::cell_graph;
use super::graph::{Graph, SIDE};
use super::virtual_edges::VirtualEdge;
use crate::base::{Meter, merge_ranges};
use crate::grid::{Domain, Shape, Stencil};
use crate::partition::{Partition, Run};
use crate::presets::memory::BAND_NODES;

/// A level needs a node that can move on each side of a border, and a pinned one behind it.
pub(super) const LEAST_DEPTH: u32 = 3;

pub(super) struct Band {
    /// The cells within about `depth` of a border, and all others.
    pub cells: Partition,
    pub rest: Partition,
    pub depth: u32,
    /// The virtual edges between parts.
    crossings: Vec<VirtualEdge>,
}

impl Band {
    /// Shallower than `depth` if it would hold too many cells, as along the rough borders in pores.
    pub(crate) fn new(
        partition: &Partition,
        virtual_edges: &[VirtualEdge],
        mut depth: u32,
        meter: &mut Meter,
    ) -> Option<Self> {
        let part_at = |spot| partition.locate(spot).map(|run| partition.runs()[run].part);
        let crossings: Vec<_> =
            virtual_edges.iter().filter(|&&[a, b]| part_at(a) != part_at(b)).copied().collect();
        let shape = partition.shape();
        loop {
            let mut windows = Windows::new(shape, depth);
            for &[row, col] in crossings.as_flattened() {
                windows.open(row, col..col + 1);
            }
            partition.for_each_halo(Stencil::Star, 1, |cells, _| {
                windows.open(cells.row, cells.start..cells.end)
            });
            windows.widen();
            meter.spend_on_runs(2 * shape.dimensions() as usize * partition.runs().len())?;
            let cells = windows.within(partition);
            let count = cells.cells() as u64;
            if count <= BAND_NODES || depth == LEAST_DEPTH {
                return Some(Self { rest: partition.without(&cells), cells, depth, crossings });
            }
            // Part of its thickness is the borders' own, so it must shrink by more than its excess.
            depth = LEAST_DEPTH.max((u64::from(depth) * (BAND_NODES * 3 / 4) / count) as u32);
        }
    }

    /// Cells that touch the rest are pinned.
    pub(crate) fn graph(&self, domain: &Domain, meter: &mut Meter) -> Option<Graph> {
        let mut graph = cell_graph(domain, &self.cells, &self.crossings, meter)?;
        let shape = domain.shape();
        let sides = 2 * shape.dimensions() as i16;
        for node in 0..graph.nodes() {
            let (degree, [z, y, col]) =
                (graph.degrees[node], graph.spots[node].map(|it| it as usize));
            let active = || domain.neighbours(z * shape.layer_rows + y, col).count() as i16;
            if degree < sides * SIDE && degree < active() * SIDE {
                graph.pin(node);
            }
        }
        Some(graph)
    }
}

/// For each strip of rows, the ranges of columns that are in the band. In a volume a strip is as
/// deep as it is high.
struct Windows<'a> {
    shape: &'a Shape,
    depth: u32,
    /// The rows in a strip.
    height: u32,
    /// The strips in a layer.
    down: usize,
    strips: Vec<Vec<Range<u32>>>,
}

impl<'a> Windows<'a> {
    fn new(shape: &'a Shape, depth: u32) -> Self {
        let height = 1 << (depth / 2).max(1).ilog2();
        let [deep, down, _] = shape.sizes().map(|size| size.div_ceil(height as usize));
        Self { shape, depth, height, down, strips: vec![Vec::new(); deep * down] }
    }

    fn strip_of(&self, row: u32) -> usize {
        let [z, y, _] = self.shape.position(row, 0).map(|along| (along / self.height) as usize);
        z * self.down + y
    }

    fn open(&mut self, row: u32, columns: Range<u32>) {
        let (strip, reach) = (self.strip_of(row), self.depth - 1);
        self.strips[strip].push(columns.start.saturating_sub(reach)..columns.end + reach);
    }

    /// Opens each strip's windows in those around it too, one axis after the other.
    fn widen(&mut self) {
        let reach = ((self.depth - 1) / self.height) as usize;
        self.strips.iter_mut().for_each(merge_ranges);
        for (stride, count) in [(1, self.down), (self.down, self.strips.len() / self.down)] {
            let widened = |strip: usize| {
                let at = strip / stride % count;
                let near = at.saturating_sub(reach)..count.min(at + reach + 1);
                let near =
                    near.flat_map(|other| &self.strips[strip + other * stride - at * stride]);
                let mut windows = near.cloned().collect();
                merge_ranges(&mut windows);
                windows.shrink_to_fit();
                windows
            };
            if count > 1 {
                self.strips = (0..self.strips.len()).map(widened).collect();
            }
        }
    }

    /// The cells inside the windows.
    fn within(self, partition: &Partition) -> Partition {
        let mut inside = Vec::new();
        for &run in partition.runs() {
            let strip = &self.strips[self.strip_of(run.row)];
            let first = strip.partition_point(|window| window.end <= run.start);
            let within = strip[first..].iter().take_while(|window| window.start < run.end);
            inside.extend(within.map(|it| Run {
                start: it.start.max(run.start),
                end: it.end.min(run.end),
                ..run
            }));
        }
        partition.with_runs(partition.parts(), inside)
    }
}
