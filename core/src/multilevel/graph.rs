//! The graph that annealing works on: a node for each cell, or for each merged block of cells.

use std::ops::Range;

use crate::grid::Shape;

/// The weight of an edge as large as a node's side, on every level.
pub(super) const SIDE: i16 = 256;

/// Added to a degree, this gives a barrier that no temperature passes.
const PINNED: i16 = 32 * SIDE;

/// The blocks of one level: squares or cubes, which a thin volume cuts short.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// How many times the cells have been merged: a block's side is 2^level cells.
    pub level: u32,
    layers: u64,
}

impl Block {
    pub(crate) fn new(shape: &Shape, level: u32) -> Self {
        Self { level, layers: shape.layers as u64 }
    }

    pub(crate) fn doubled(self) -> Self {
        Self { level: self.level + 1, ..self }
    }

    /// The edges between two blocks that lie side by side.
    pub(crate) fn face(self) -> u64 {
        self.layers.min(1 << self.level) << self.level
    }

    pub(crate) fn cells(self) -> u64 {
        self.face() << self.level
    }

    /// 2 once a block spans all layers.
    pub(crate) fn dimensions(self) -> u32 {
        if self.layers > 1 << self.level { 3 } else { 2 }
    }
}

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
    /// Each node's layer, row and column, in blocks of this level.
    pub spots: Vec<[u32; 3]>,
    /// Each node's cells; empty on the finest level, where all have one.
    pub areas: Vec<u32>,
    pub block: Block,
}

impl Graph {
    pub(crate) fn with_capacity(nodes: usize, edges: usize, block: Block) -> Self {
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
            block,
        }
    }

    #[inline]
    pub(crate) fn push_edge(&mut self, target: u32, weight: i16) {
        self.targets.push(target);
        self.weights.push(weight);
    }

    /// Adds a cell that has a neighbour on every side, as nearly all do.
    #[inline]
    pub(crate) fn push_open_cell<const SIDES: usize>(
        &mut self,
        around: [u32; SIDES],
        load: u64,
        spot: [u32; 3],
    ) {
        self.targets.extend_from_slice(&around);
        self.weights.extend_from_slice(&[SIDE; SIDES]);
        self.degrees.push(SIDES as i16 * SIDE);
        self.first.push(self.targets.len() as u32);
        self.loads.push(load);
        self.spots.push(spot);
    }

    /// Makes a node of the edges pushed since the last one.
    #[inline]
    pub(crate) fn end_node(&mut self, load: u64, spot: [u32; 3]) {
        let weights = &self.weights[self.first[self.nodes()] as usize..];
        self.degrees.push(weights.iter().sum());
        if weights.contains(&0) {
            self.virtual_ends.push(self.nodes() as u32);
        }
        self.first.push(self.targets.len() as u32);
        self.loads.push(load);
        self.spots.push(spot);
    }

    #[inline]
    pub(crate) fn is_pinned(&self, node: usize) -> bool {
        self.degrees[node] >= PINNED
    }

    pub(crate) fn pin(&mut self, node: usize) {
        if !self.is_pinned(node) {
            self.degrees[node] += PINNED;
            self.pinned.push(node as u32);
        }
    }

    /// A node's cells, over those of a full block.
    #[inline]
    pub(crate) fn fullness(&self, node: usize) -> f32 {
        self.area(node) as f32 / self.block.cells() as f32
    }

    #[inline]
    pub(crate) fn area(&self, node: usize) -> u32 {
        self.areas.get(node).copied().unwrap_or(1)
    }

    /// The weight that one edge between cells has on this level.
    pub(crate) fn weight_per_edge(&self) -> f32 {
        f32::from(SIDE) / self.block.face() as f32
    }

    /// The square of a border, over that of one side of a compact node this full.
    #[inline]
    pub(crate) fn narrowness(&self, border: f32, fullness: f32) -> f32 {
        let ratio = border * border / fullness;
        if self.block.dimensions() == 2 { ratio } else { ratio / libm::cbrtf(fullness) }
    }

    pub(crate) fn level(&self) -> u32 {
        self.block.level
    }

    /// The nodes that hold many cells behind little border.
    pub(crate) fn weakly_attached(&self) -> Vec<usize> {
        let is_weak = |&node: &usize| {
            let (border, fullness) =
                (f32::from(self.degrees[node]) / f32::from(SIDE), self.fullness(node));
            fullness > 0.15 && self.narrowness(border, fullness) < 2.0
        };
        (0..self.nodes()).filter(is_weak).collect()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.loads.len()
    }

    /// The nodes that share a side with another. Closed pores never merge, however many they are.
    pub(crate) fn attached_nodes(&self) -> usize {
        self.degrees.iter().filter(|&&degree| degree != 0).count()
    }

    #[inline]
    fn edge_range(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// A node's neighbours, each with the weight of the edge to it.
    #[inline]
    pub(crate) fn edges(&self, node: usize) -> impl Iterator<Item = (usize, i16)> + Clone + '_ {
        let range = self.edge_range(node);
        self.targets[range.clone()]
            .iter()
            .zip(&self.weights[range])
            .map(|(&target, &weight)| (target as usize, weight))
    }
}
