//! A stack of ever coarser graphs, and the way between their labels and a partition.

use super::band::Band;
use super::blocks::block_graph;
use super::cells::cell_graph;
use super::coarsening::coarsen;
use super::graph::Graph;
use super::virtual_edges::VirtualEdge;
use crate::base::{Meter, Random};
use crate::grid::Domain;
use crate::partition::Partition;

const WORK_PER_TWO_SIDES: u64 = 15;

/// Keeps edge weights, which round up on the highest levels, and areas within their types.
pub(super) fn highest_level(dimensions: u32) -> u32 {
    if dimensions == 2 { 11 } else { 8 }
}

/// What the nodes of the finest graph stand for.
enum Nodes {
    /// Each is one of these cells.
    Cells(Partition),
    /// Likewise, and the `rest` stay in their parts.
    Band { cells: Partition, rest: Partition, rest_loads: Vec<u64> },
    /// Each is the cells that bear its number here.
    Blocks(Partition),
}

pub(super) struct Hierarchy {
    nodes: Nodes,
    /// The finest first.
    pub graphs: Vec<Graph>,
    /// For each graph but the last, the node of the next that each of its nodes joined.
    parents: Vec<Vec<u32>>,
}

impl Hierarchy {
    /// The whole domain, from blocks of side 2^level up.
    pub(crate) fn of_domain(
        domain: &Domain,
        whole: Partition,
        virtual_edges: &[VirtualEdge],
        level: u32,
        meter: &mut Meter,
    ) -> Option<Self> {
        let (graph, nodes) = if level == 0 {
            (cell_graph(domain, &whole, virtual_edges, meter)?, Nodes::Cells(whole))
        } else {
            let (graph, nodes) = block_graph(domain, &whole, virtual_edges, level, meter)?;
            (graph, Nodes::Blocks(nodes))
        };
        Some(Self { nodes, graphs: vec![graph], parents: Vec::new() })
    }

    pub(crate) fn of_band(domain: &Domain, band: Band, meter: &mut Meter) -> Option<Self> {
        let (graph, Band { cells, rest, .. }) = (band.graph(domain, meter)?, band);
        let nodes = Nodes::Band { rest_loads: rest.loads(domain), cells, rest };
        Some(Self { nodes, graphs: vec![graph], parents: Vec::new() })
    }

    /// Forgets the coarse graphs, so that the next ones have other blocks.
    pub(crate) fn reset(&mut self) {
        self.graphs.truncate(1);
        self.parents.clear();
    }

    /// The index of the first graph with at most so many attached `nodes`; or of that on level
    /// `highest`, or of the coarsest that can be made.
    pub(crate) fn coarsen_to(
        &mut self,
        nodes: usize,
        highest: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<usize> {
        for index in 0.. {
            let fine = &self.graphs[index];
            if fine.attached_nodes() <= nodes
                || fine.level() >= highest.min(highest_level(fine.block.dimensions()))
            {
                return Some(index);
            }
            if index + 1 == self.graphs.len() {
                meter.spend(
                    WORK_PER_TWO_SIDES * u64::from(fine.block.dimensions()) * fine.nodes() as u64,
                )?;
                // A band follows borders that were drawn between blocks, so it keeps to their grid.
                let offsets = if matches!(self.nodes, Nodes::Band { .. }) { 1 } else { 2 };
                let [y, x] = [(); 2].map(|()| random.below(offsets) as u32);
                // A shifted block would keep the layers of a thin volume apart.
                let z = if fine.block.doubled().dimensions() == 3 {
                    random.below(offsets) as u32
                } else {
                    0
                };
                let (coarse, parents) = coarsen(fine, [z, y, x]);
                // On a mask of specks little merges, and another level would only cost time.
                if coarse.nodes() * 10 >= fine.nodes() * 9 {
                    return Some(index);
                }
                self.graphs.push(coarse);
                self.parents.push(parents);
            }
        }
        None
    }

    /// For each node of a graph, the node of the next that it joined.
    pub(crate) fn parents(&self, index: usize) -> &[u32] {
        &self.parents[index]
    }

    /// Each part's load outside the graphs; empty if there is none.
    pub(crate) fn outside_loads(&self) -> &[u64] {
        if let Nodes::Band { rest_loads, .. } = &self.nodes { rest_loads } else { &[] }
    }

    /// A partition as labels on a graph: each node takes its heaviest member's.
    pub(crate) fn labels(&self, partition: &Partition, index: usize) -> Vec<u32> {
        let mut labels = self.finest_labels(partition);
        for (below, parents) in self.parents[..index].iter().enumerate() {
            let mut heaviest = vec![(0, 0); self.graphs[below + 1].nodes()];
            for ((&parent, &load), &label) in
                parents.iter().zip(&self.graphs[below].loads).zip(&labels)
            {
                // Alternating the tie-break keeps borders from drifting one way.
                let held = &mut heaviest[parent as usize];
                if load + (below as u64 & 1) > held.0 || held.0 == 0 {
                    *held = (load, label);
                }
            }
            labels = heaviest.into_iter().map(|(_, label)| label).collect();
        }
        labels
    }

    fn finest_labels(&self, partition: &Partition) -> Vec<u32> {
        let count = self.graphs[0].nodes();
        match &self.nodes {
            Nodes::Cells(cells) | Nodes::Band { cells, .. } => {
                let mut labels = Vec::with_capacity(count);
                cells.overlay(partition, |piece, part| {
                    labels.resize(labels.len() + piece.width(), part)
                });
                labels
            }
            Nodes::Blocks(nodes) => {
                // Boyer and Moore's vote finds the part that has most of a block.
                let mut leads = vec![(0, 0); count];
                nodes.overlay(partition, |piece, part| {
                    let (leader, lead) = &mut leads[piece.part as usize];
                    *lead += if *leader == part { 1 } else { -1 } * piece.width() as i64;
                    (*leader, *lead) = if *lead < 0 { (part, -*lead) } else { (*leader, *lead) };
                });
                leads.into_iter().map(|(leader, _)| leader).collect()
            }
        }
    }

    /// The partition that labels on a graph stand for.
    pub(crate) fn partition(&self, labels: &[u32], index: usize, parts: usize) -> Partition {
        let mut finer = Vec::new();
        for (step, parents) in self.parents[..index].iter().rev().enumerate() {
            let coarser = if step == 0 { labels } else { &finer };
            finer = parents.iter().map(|&parent| coarser[parent as usize]).collect();
        }
        let labels = if index == 0 { labels } else { &finer };
        match &self.nodes {
            Nodes::Cells(cells) => cells.with_runs(parts, cells.runs_of_labels(labels)),
            Nodes::Band { cells, rest, .. } => {
                let mut runs = cells.runs_of_labels(labels);
                runs.extend(rest.runs());
                runs.sort_by_key(|run| (run.row, run.start));
                cells.with_runs(parts, runs)
            }
            Nodes::Blocks(nodes) => nodes.relabelled(parts, |node| labels[node as usize]),
        }
    }
}
