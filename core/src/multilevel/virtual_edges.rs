//! Virtual edges: weightless ones that tie each component of a domain to the nearest.
//!
//! They cost nothing to cut, but make the graph connected: load can flow between components, and
//! a small one follows a part that lies close by.

use crate::base::DisjointSets;
use crate::partition::Partition;

/// A spanning tree over the components of a domain, from the shortest gaps along rows and between
/// consecutive rows of runs. Each edge is a pair of active cells' numbers, listed both ways, sorted.
pub(super) fn virtual_edges(whole: &Partition) -> Vec<(u32, u32)> {
    let (component_of, components) = whole.domain_components();
    if components == 1 {
        return Vec::new();
    }
    let runs = whole.runs();
    let mut firsts = Vec::with_capacity(runs.len());
    runs.iter().fold(0, |cells, run| {
        firsts.push(cells);
        cells + run.width() as u32
    });

    let mut gaps = Vec::new();
    let mut offer = |a: usize, a_col: u32, b: usize, b_col: u32| {
        if component_of[a] != component_of[b] {
            let length = runs[a].row.abs_diff(runs[b].row) + a_col.abs_diff(b_col);
            let ends = (firsts[a] + a_col - runs[a].start, firsts[b] + b_col - runs[b].start);
            gaps.push((length, ends, component_of[a], component_of[b]));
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
    let mut links = Vec::with_capacity(2 * components);
    for (_, (a, b), first, second) in gaps {
        if joined.root(first as usize) != joined.root(second as usize) {
            joined.join(first as usize, second as usize);
            links.extend([(a, b), (b, a)]);
        }
    }
    links.sort_unstable();
    links
}
