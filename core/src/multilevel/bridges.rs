//! Weightless edges that tie each lake to the water nearest it.
//!
//! They cost nothing to cut, but make the graph connected: load can flow between separate seas,
//! and a lake follows a part that lies close by.

use crate::base::DisjointSets;
use crate::partition::Partition;

/// A spanning tree over the pieces of a domain, from the shortest gaps along rows and between
/// consecutive rows of runs. Each bridge is a pair of active cells' numbers, listed both ways, sorted.
pub(super) fn bridges(whole: &Partition) -> Vec<(u32, u32)> {
    let (sea_of, seas) = whole.seas();
    if seas == 1 {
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
        if sea_of[a] != sea_of[b] {
            let length = runs[a].row.abs_diff(runs[b].row) + a_col.abs_diff(b_col);
            let ends = (firsts[a] + a_col - runs[a].start, firsts[b] + b_col - runs[b].start);
            gaps.push((length, ends, sea_of[a], sea_of[b]));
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
    let mut joined = DisjointSets::new(seas);
    let mut bridges = Vec::with_capacity(2 * seas);
    for (_, (a, b), sea_a, sea_b) in gaps {
        if joined.root(sea_a as usize) != joined.root(sea_b as usize) {
            joined.join(sea_a as usize, sea_b as usize);
            bridges.extend([(a, b), (b, a)]);
        }
    }
    bridges.sort_unstable();
    bridges
}
