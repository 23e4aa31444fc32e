//! A coarse graph made straight from the runs, for a domain whose cells are too many for one.

use super::graph::{Block, Graph, SIDE};
use super::virtual_edges::VirtualEdge;
use crate::base::Meter;
use crate::grid::Domain;
use crate::partition::{Adjacency, Partition, Run};

/// For each stretch of a row within a block.
pub(super) const WORK_PER_STRETCH: u64 = 50;

/// The pieces of a block that fill less than one part in so many share a node, so that even a mask
/// of specks has few nodes. In a volume it is the square.
const SPECK: u64 = 16;

/// A node for each connected piece of each block of side 2^level, and the cells labelled by node.
pub(super) fn block_graph(
    domain: &Domain,
    whole: &Partition,
    virtual_edges: &[VirtualEdge],
    level: u32,
    meter: &mut Meter,
) -> Option<(Graph, Partition)> {
    let (shape, block) = (domain.shape(), Block::new(domain.shape(), level));
    let nodes = label_by_node(whole, block, meter)?;
    let mut borders = nodes.borders();
    for edge in virtual_edges {
        let [a, b] = edge.map(|spot| nodes.locate(spot).map_or(0, |run| nodes.runs()[run].part));
        if a != b {
            borders.add(a, b, 0);
        }
    }
    let adjacency = Adjacency::new(nodes.parts(), borders);
    let (mut areas, mut spots) = (vec![0; nodes.parts()], vec![[0; 3]; nodes.parts()]);
    for run in nodes.runs() {
        areas[run.part as usize] += run.width() as u32;
        spots[run.part as usize] = shape.position(run.row, run.start).map(|along| along >> level);
    }
    let mut graph =
        Graph::with_capacity(nodes.parts(), 2 * block.dimensions() as usize * nodes.parts(), block);
    for (node, (load, spot)) in (0..).zip(nodes.loads(domain).into_iter().zip(spots)) {
        for &(other, edges) in adjacency.of(node) {
            graph.push_edge(other, (u64::from(edges) * SIDE as u64).div_ceil(block.face()) as i16);
        }
        graph.end_node(load, spot);
    }
    graph.areas = areas;
    Some((graph, nodes))
}

fn label_by_node(whole: &Partition, block: Block, meter: &mut Meter) -> Option<Partition> {
    let (shape, level) = (whole.shape(), block.level);
    let [_, down, across] = shape.sizes().map(|size| (size as u32 >> level) + 1);
    let mut stretches = Vec::with_capacity((whole.cells() >> level) + 2 * whole.runs().len());
    for run in whole.runs() {
        let [z, y, _] = shape.position(run.row, 0).map(|along| along >> level);
        for block in run.start >> level..=(run.end - 1) >> level {
            let (start, end) = (run.start.max(block << level), run.end.min((block + 1) << level));
            stretches.push(Run { start, end, part: (z * down + y) * across + block, ..*run });
        }
    }
    meter.spend(WORK_PER_STRETCH * stretches.len() as u64)?;
    let blocks = whole.with_runs(u32::MAX as usize, stretches);
    let (piece_of, pieces) = blocks.pieces();
    let mut areas = vec![0; pieces];
    for (run, &piece) in blocks.runs().iter().zip(&piece_of) {
        areas[piece as usize] += run.width() as u64;
    }

    const NONE: u32 = u32::MAX;
    let (mut node_of, mut nodes) = (vec![NONE; pieces], 0);
    // For each place in a layer of blocks, or in a row of a flat grid, the latest block that had a
    // speck, and its node.
    let places = if shape.layers > 1 { down * across } else { across };
    let mut specks = vec![(NONE, NONE); places as usize];
    let mut runs = blocks.into_runs();
    for (run, piece) in runs.iter_mut().zip(piece_of) {
        let node = &mut node_of[piece as usize];
        if *node == NONE {
            let is_speck =
                areas[piece as usize] * SPECK.pow(block.dimensions() - 1) < block.cells();
            let shared = &mut specks[(run.part % places) as usize];
            if is_speck && shared.0 != run.part {
                *shared = (run.part, nodes);
            }
            *node = if is_speck { shared.1 } else { nodes };
            nodes += u32::from(*node == nodes);
        }
        run.part = *node;
    }
    Some(whole.with_runs(nodes as usize, runs))
}
