//! Virtual edges: weightless ones that tie each component of a domain to the nearest.
//!
//! They cost nothing to cut, but make the graph connected: load can flow between components, and
//! a small one follows a part that lies close by.

use crate::base::DisjointSets;
use crate::partition::Partition;

/// The (row, column) of both ends.
pub(super) type VirtualEdge = [[u32; 2]; 2];

/// A spanning tree over the components of a domain, from the shortest gaps along rows and between
/// consecutive rows of runs.
pub(super) fn virtual_edges(whole: &Partition) -> Vec<VirtualEdge> {
    let (component_of, components) = whole.domain_components();
    if components == 1 {
        return Vec::new();
    }
    let runs = whole.runs();
    let mut gaps = Vec::new();
    let mut offer = |a: usize, a_col: u32, b: usize, b_col: u32| {
        if component_of[a] != component_of[b] {
            let [from, to] = [(a, a_col), (b, b_col)]
                .map(|(run, col)| whole.shape().position(runs[run].row, col));
            let length: u32 = (0..3).map(|axis| from[axis].abs_diff(to[axis])).sum();
            gaps.push((length, [a as u32, a_col], [b as u32, b_col]));
        }
    };
    let mut latest_in_column = vec![u32::MAX; whole.cols()];
    for (index, run) in runs.iter().enumerate() {
        if index > 0 {
            offer(index - 1, runs[index - 1].end - 1, index, run.start);
        }
        let mut previous = u32::MAX;
        for col in run.start..run.end {
            let above = std::mem::replace(&mut latest_in_column[col as usize], index as u32);
            if above != previous && above != u32::MAX {
                offer(above as usize, col, index, col);
            }
            previous = above;
        }
    }

    gaps.sort_unstable();
    let mut joined = DisjointSets::new(components);
    let mut edges = Vec::with_capacity(components);
    for (_, a, b) in gaps {
        let [first, second] = [a, b].map(|[run, _]| component_of[run as usize] as usize);
        if joined.root(first) != joined.root(second) {
            joined.join(first, second);
            edges.push([a, b].map(|[run, col]| [runs[run as usize].row, col]));
        }
    }
    edges
}
