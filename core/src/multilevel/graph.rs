//! The graph that annealing works on: a node for each cell, or for each merged block of cells.

use std::ops::Range;

use super::virtual_edges::VirtualEdge;
use crate::base::Meter;
use crate::grid::Domain;
use crate::partition::Partition;

/// The weight of an edge as long as a node's side, on every level.
pub(super) const SIDE: i16 = 256;

const WORK_PER_CELL: u64 = 14;
const ABSENT: u32 = u32::MAX;
/// Added to a degree, this gives a barrier that no temperature passes.
const PINNED: i16 = 32 * SIDE;

#[derive(Default)]
pub(super) struct Graph {
    /// Where each node's edges start, and then their total.
    pub first: Vec<u32>,
    pub targets: Vec<u32>,
    /// Zero on a virtual edge.
    pub weights: Vec<i16>,
    /// The weight of each node's edges together.
    pub degrees: Vec<i16>,
    /// The nodes that have a virtual edge.
    pub virtual_ends: Vec<u32>,
    /// The nodes that annealing must not move.
    pub pinned: Vec<u32>,
    pub loads: Vec<u64>,
    /// Each node's (row, column) in blocks of this level.
    pub spots: Vec<[u32; 2]>,
    /// Each node's cells; empty on the finest level, where all have one.
    pub areas: Vec<u32>,
    /// How many times the cells have been merged: a node's side is 2^level cells.
    pub level: u32,
}

impl Graph {
    /// A node for each of `cells`, in row-major order.
    pub fn of_cells(
        domain: &Domain,
        cells: &Partition,
        virtual_edges: &[VirtualEdge],
        meter: &mut Meter,
    ) -> Option<Self> {
        let (rows, cols, periodic) = (domain.rows(), domain.cols(), domain.periodic());
        let mut firsts = vec![0];
        firsts.extend(cells.runs().iter().scan(0, |count, run| {
            *count += run.width() as u32;
            Some(*count)
        }));
        let node_at = |spot: [u32; 2]| {
            cells.locate(spot).map(|run| firsts[run] + spot[1] - cells.runs()[run].start)
        };
        let mut links: Vec<_> = (virtual_edges.iter())
            .filter_map(|&[a, b]| node_at(a).zip(node_at(b)))
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .collect();
        links.sort_unstable();
        let mut links = links.into_iter().peekable();
        let nodes = cells.cells();
        let mut graph = Self::with_capacity(nodes, 4 * nodes + links.len(), 0);

        let mut row_starts = vec![0; rows + 1];
        for run in cells.runs() {
            row_starts[run.row as usize + 1] += run.width() as u32;
        }
        for row in 0..rows {
            row_starts[row + 1] += row_starts[row];
        }
        // Each line has a guard cell at both ends, which holds what lies beyond the edge.
        let number = |row: Option<usize>, line: &mut Vec<u32>| {
            line.fill(ABSENT);
            let Some(row) = row else { return };
            let columns = cells.row_runs(row).iter().flat_map(|run| run.start..run.end);
            columns.zip(row_starts[row]..).for_each(|(col, node)| line[col as usize + 1] = node);
            if periodic.x() {
                (line[0], line[cols + 1]) = (line[cols], line[1]);
            }
        };
        let mut lines = [(); 3].map(|()| vec![ABSENT; cols + 2]);
        number(periodic.y().then_some(rows - 1), &mut lines[1]);
        number(Some(0), &mut lines[2]);
        for row in 0..rows {
            lines.rotate_left(1);
            number(
                (row + 1 < rows).then_some(row + 1).or(periodic.y().then_some(0)),
                &mut lines[2],
            );
            let [above, here, below] = &lines;
            for col in
                cells.row_runs(row).iter().flat_map(|run| run.start as usize..run.end as usize)
            {
                let node = here[col + 1];
                let around = [above[col + 1], here[col], here[col + 2], below[col + 1]];
                let is_edge = |other: &u32| *other != ABSENT && *other != node;
                if around.iter().all(is_edge) && links.peek().is_none_or(|link| link.0 != node) {
                    graph.push_open_cell(
                        around,
                        domain.weight(row * cols + col),
                        [row as u32, col as u32],
                    );
                    continue;
                }
                around.into_iter().filter(is_edge).for_each(|other| graph.push_edge(other, SIDE));
                while let Some((_, other)) = links.next_if(|link| link.0 == node) {
                    graph.push_edge(other, 0);
                }
                graph.end_node(domain.weight(row * cols + col), [row as u32, col as u32]);
            }
            meter.spend(
                cols as u64 / 4 + WORK_PER_CELL * u64::from(row_starts[row + 1] - row_starts[row]),
            )?;
        }
        Some(graph)
    }

    pub fn with_capacity(nodes: usize, edges: usize, level: u32) -> Self {
        let mut first = Vec::with_capacity(nodes + 1);
        first.push(0);
        Self {
            first,
            targets: Vec::with_capacity(edges),
            weights: Vec::with_capacity(edges),
            degrees: Vec::with_capacity(nodes),
            virtual_ends: Vec::new(),
            pinned: Vec::new(),
            loads: Vec::with_capacity(nodes),
            spots: Vec::with_capacity(nodes),
            areas: Vec::new(),
            level,
        }
    }

    #[inline]
    pub fn push_edge(&mut self, target: u32, weight: i16) {
        self.targets.push(target);
        self.weights.push(weight);
    }

    /// Adds a cell with four neighbours, as nearly all are.
    #[inline]
    fn push_open_cell(&mut self, around: [u32; 4], load: u64, spot: [u32; 2]) {
        self.targets.extend_from_slice(&around);
        self.weights.extend_from_slice(&[SIDE; 4]);
        self.degrees.push(4 * SIDE);
        self.first.push(self.targets.len() as u32);
        self.loads.push(load);
        self.spots.push(spot);
    }

    /// Makes a node of the edges pushed since the last one.
    #[inline]
    pub fn end_node(&mut self, load: u64, spot: [u32; 2]) {
        let weights = &self.weights[self.first[self.nodes()] as usize..];
        self.degrees.push(weights.iter().sum());
        if weights.contains(&0) {
            self.virtual_ends.push(self.nodes() as u32);
        }
        self.first.push(self.targets.len() as u32);
        self.loads.push(load);
        self.spots.push(spot);
    }

    pub fn pin(&mut self, node: usize) {
        if self.degrees[node] < PINNED {
            self.degrees[node] += PINNED;
            self.pinned.push(node as u32);
        }
    }

    /// A node's cells, over those of a full block.
    #[inline]
    pub fn fullness(&self, node: usize) -> f32 {
        self.area(node) as f32 / (1u64 << (2 * self.level)) as f32
    }

    #[inline]
    pub fn area(&self, node: usize) -> u32 {
        self.areas.get(node).copied().unwrap_or(1)
    }

    /// The weight that one edge between cells has on this level.
    pub fn weight_per_edge(&self) -> f32 {
        f32::from(SIDE) / (1u32 << self.level) as f32
    }

    /// The nodes that hold many cells behind little border.
    pub fn weakly_attached(&self) -> Vec<usize> {
        let is_weak = |&node: &usize| {
            let (border, fullness) =
                (f32::from(self.degrees[node]) / f32::from(SIDE), self.fullness(node));
            fullness > 0.15 && border * border < 2.0 * fullness
        };
        (0..self.nodes()).filter(is_weak).collect()
    }

    pub fn nodes(&self) -> usize {
        self.loads.len()
    }

    #[inline]
    fn edge_range(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// A node's neighbours, each with the weight of the edge to it.
    #[inline]
    pub fn edges(&self, node: usize) -> impl Iterator<Item = (usize, i16)> + Clone + '_ {
        let range = self.edge_range(node);
        self.targets[range.clone()]
            .iter()
            .zip(&self.weights[range])
            .map(|(&target, &weight)| (target as usize, weight))
    }
}
