//! The finest graph, which has a node for each cell.

use super::graph::{Block, Graph, SIDE};
use super::virtual_edges::VirtualEdge;
use crate::base::Meter;
use crate::grid::Domain;
use crate::partition::Partition;

const WORK_PER_TWO_SIDES: u64 = 7;
const ABSENT: u32 = u32::MAX;

/// A node for each of `cells`, in row-major order.
pub(super) fn cell_graph(
    domain: &Domain,
    cells: &Partition,
    virtual_edges: &[VirtualEdge],
    meter: &mut Meter,
) -> Option<Graph> {
    let (shape, runs) = (domain.shape(), cells.runs());
    let mut firsts = vec![0];
    firsts.extend(runs.iter().scan(0, |count, run| {
        *count += run.width() as u32;
        Some(*count)
    }));
    let node_at =
        |spot: [u32; 2]| cells.locate(spot).map(|run| firsts[run] + spot[1] - runs[run].start);
    let mut links: Vec<_> = (virtual_edges.iter())
        .filter_map(|&[a, b]| node_at(a).zip(node_at(b)))
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .collect();
    links.sort_unstable();
    let mut links = links.into_iter().peekable();
    let (nodes, sides) = (cells.cells(), 2 * shape.dimensions() as usize);
    let mut graph = Graph::with_capacity(nodes, sides * nodes + links.len(), Block::new(shape, 0));

    let (mut lines, mut cursors) = ([(); 4].map(|()| Vec::new()), [0; 4]);
    for here in runs.chunk_by(|a, b| a.row == b.row) {
        let (row, [z, y, _]) = (here[0].row as usize, shape.position(here[0].row, 0));
        let (left, right) = (here[0].start, here[here.len() - 1].end);
        // The nodes of each neighbouring row. Only the columns of our own runs are kept true.
        for ((line, cursor), &step) in lines.iter_mut().zip(&mut cursors).zip(shape.side_steps()) {
            line.resize(line.len().max((right - left) as usize), ABSENT);
            here.iter()
                .for_each(|run| line[(run.start - left) as usize..][..run.width()].fill(ABSENT));
            let Some((other, is_mirrored)) = shape.step(row, step) else { continue };
            let there = cells.row_runs_from(other, cursor);
            for (run, &first) in there.iter().zip(&firsts[*cursor - there.len()..]) {
                if is_mirrored {
                    let columns =
                        (run.start..run.end).map(|col| shape.cols as u32 - 1 - col).zip(first..);
                    let within = columns.filter(|(col, _)| (left..right).contains(col));
                    within.for_each(|(col, node)| line[(col - left) as usize] = node);
                } else if let (start, end) = (run.start.max(left), run.end.min(right))
                    && start < end
                {
                    let slots = &mut line[(start - left) as usize..(end - left) as usize];
                    slots
                        .iter_mut()
                        .zip(first + start - run.start..)
                        .for_each(|(slot, node)| *slot = node);
                }
            }
        }
        let count: u32 = here.iter().map(|run| run.end - run.start).sum();
        let wraps = shape.periodic.x() && left == 0 && right as usize == shape.cols;
        let first = graph.nodes() as u32;
        let [before_row, after_row] = if wraps { [first + count - 1, first] } else { [ABSENT; 2] };
        for (index, run) in here.iter().enumerate() {
            let start = graph.nodes() as u32;
            let joined = |touches: bool, node| if touches { node } else { ABSENT };
            let before = index
                .checked_sub(1)
                .map_or(before_row, |it| joined(here[it].end == run.start, start - 1));
            let after = here
                .get(index + 1)
                .map_or(after_row, |it| joined(it.start == run.end, start + run.end - run.start));
            for (col, node) in (run.start..run.end).zip(start..) {
                let beside = |line: usize| lines[line][(col - left) as usize];
                let west = if col == run.start { before } else { node - 1 };
                let east = if col + 1 == run.end { after } else { node + 1 };
                let load =
                    domain.weights().map_or(1, |weights| weights[row * shape.cols + col as usize]);
                let mut cell =
                    Cell { graph: &mut graph, links: &mut links, load, spot: [z, y, col] };
                match sides {
                    4 => cell.push([beside(0), west, east, beside(1)]),
                    _ => cell.push([beside(2), beside(0), west, east, beside(1), beside(3)]),
                }
            }
        }
        meter.spend(WORK_PER_TWO_SIDES * (sides / 2) as u64 * u64::from(count + 4))?;
    }
    Some(graph)
}

/// A cell about to become the graph's next node.
struct Cell<'a> {
    graph: &'a mut Graph,
    /// The virtual edges that are left, sorted by their first end.
    links: &'a mut std::iter::Peekable<std::vec::IntoIter<(u32, u32)>>,
    load: u64,
    spot: [u32; 3],
}

impl Cell<'_> {
    #[inline]
    fn push<const SIDES: usize>(&mut self, around: [u32; SIDES]) {
        let node = self.graph.nodes() as u32;
        let is_edge = |other: &u32| *other != ABSENT && *other != node;
        if around.iter().all(is_edge) && self.links.peek().is_none_or(|link| link.0 != node) {
            return self.graph.push_open_cell(around, self.load, self.spot);
        }
        around.into_iter().filter(is_edge).for_each(|other| self.graph.push_edge(other, SIDE));
        while let Some((_, other)) = self.links.next_if(|link| link.0 == node) {
            self.graph.push_edge(other, 0);
        }
        self.graph.end_node(self.load, self.spot);
    }
}
