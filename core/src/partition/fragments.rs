//! Extra pieces: those whose part has a larger piece in the same component of the domain.
//! The small ones are fragments.

use std::collections::{HashMap, VecDeque};

use super::{Adjacency, Partition, Run};
use crate::grid::cross_section;

/// Pieces below this size are specks, whatever their shape.
const SPECK: usize = 32;

#[derive(Clone, Copy, Default)]
struct Piece {
    part: u32,
    component: u32,
    cells: usize,
    /// The edges to other pieces.
    border: usize,
}

impl Piece {
    /// Small beside its part's main piece, and not behind a bottleneck, where it is worth having
    /// apart.
    fn is_fragment(&self, main: &Self, dimensions: u32) -> bool {
        if self.cells < SPECK {
            return self.cells * 8 <= main.cells;
        }
        self.cells * 64 <= main.cells
            && (2 * self.border as u128).pow(dimensions) > (self.cells as u128).pow(dimensions - 1)
    }
}

/// Each extra piece with its part's largest. Unless `any_size`, only fragments count.
fn extras_among(pieces: &[Piece], any_size: bool, dimensions: u32) -> Vec<(usize, usize)> {
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    let home = |piece: usize| (pieces[piece].part, pieces[piece].component);
    order.sort_by_key(|&piece| (home(piece), std::cmp::Reverse(pieces[piece].cells)));
    (order.chunk_by(|&a, &b| home(a) == home(b)))
        .flat_map(|siblings| siblings[1..].iter().map(|&piece| (piece, siblings[0])))
        .filter(|&(piece, main)| any_size || pieces[piece].is_fragment(&pieces[main], dimensions))
        .collect()
}

/// The vertices of a shortest path. None, unless it is found among the `most` nearest.
fn shortest_path(graph: &Adjacency, from: u32, to: u32, most: usize) -> Vec<u32> {
    let (mut came_from, mut queue) = (HashMap::from([(from, None)]), VecDeque::from([from]));
    while let Some(vertex) = queue.pop_front().filter(|_| came_from.len() < most) {
        if vertex == to {
            return std::iter::successors(Some(to), |vertex| came_from[vertex]).collect();
        }
        for &(next, _) in graph.of(vertex) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(vertex)
            });
        }
    }
    Vec::new()
}

impl Partition {
    /// Measures the `count` pieces, or none if no part can have two.
    fn survey(&self, piece_of: &[u32], count: usize) -> Vec<Piece> {
        if count <= self.parts {
            return Vec::new();
        }
        let mut pieces = vec![Piece::default(); count];
        for ((run, &piece), component) in
            self.runs.iter().zip(piece_of).zip(self.domain_components().0)
        {
            let piece = &mut pieces[piece as usize];
            *piece =
                Piece { part: run.part, component, cells: piece.cells + run.width(), border: 0 };
        }
        self.for_each_contact(|a, b, edges| {
            if piece_of[a] != piece_of[b] {
                pieces[piece_of[a] as usize].border += edges as usize;
                pieces[piece_of[b] as usize].border += edges as usize;
            }
        });
        pieces
    }

    /// For each run, its piece; and for each piece, whether it is extra. Unless `any_size`, only
    /// fragments count.
    fn extras(&self, any_size: bool) -> (Vec<u32>, Vec<bool>) {
        let (piece_of, count) = self.pieces();
        let mut is_extra = vec![false; count];
        for (piece, _) in
            extras_among(&self.survey(&piece_of, count), any_size, self.shape.dimensions())
        {
            is_extra[piece] = true;
        }
        (piece_of, is_extra)
    }

    /// The number of pieces, and of extra ones among them.
    pub(crate) fn count_extras(&self, any_size: bool) -> (usize, usize) {
        let (_, is_extra) = self.extras(any_size);
        (is_extra.len(), is_extra.iter().filter(|&&extra| extra).count())
    }

    /// The cells in extra pieces.
    fn extra_cells(&self, any_size: bool) -> usize {
        let (piece_of, is_extra) = self.extras(any_size);
        self.runs
            .iter()
            .zip(piece_of)
            .filter(|(_, piece)| is_extra[*piece as usize])
            .map(|(run, _)| run.width())
            .sum()
    }

    /// Whether moves of single cells could make up for the extra pieces, with a few on each border.
    /// Stripes that have many cells in pieces of any size ignore the coast, and are not worth it.
    pub(crate) fn is_nearly_whole(&self, connected: bool) -> bool {
        let (cells, in_any) = (self.cells(), self.extra_cells(true));
        let few = cross_section((cells / self.parts) as u64, self.shape.dimensions()) as usize
            + self.parts;
        in_any <= few || (!connected && in_any * 100 <= cells && self.extra_cells(false) <= few)
    }

    /// For each part, whether it has an extra piece.
    pub(crate) fn parts_with_extras(&self, any_size: bool) -> Vec<bool> {
        let (piece_of, is_extra) = self.extras(any_size);
        let mut has_extra = vec![false; self.parts];
        for (run, piece) in self.runs.iter().zip(piece_of) {
            has_extra[run.part as usize] |= is_extra[piece as usize];
        }
        has_extra
    }

    /// For each extra piece, the parts that it takes to clear it: its own, those around it, and
    /// those along a shortest way to its part's largest piece, which pass its load home.
    pub(crate) fn parts_around_extras(&self, any_size: bool) -> Vec<Vec<u32>> {
        /// Bounds the search for one way.
        const MOST_VISITS: usize = 512;
        let (piece_of, count) = self.pieces();
        let pieces = self.survey(&piece_of, count);
        let extras = extras_among(&pieces, any_size, self.shape.dimensions());
        if extras.is_empty() {
            return Vec::new();
        }
        let runs = self.runs.iter().zip(piece_of).map(|(&run, part)| Run { part, ..run });
        let graph = self.with_runs(count, runs.collect()).adjacency();
        let around = |(extra, main): (usize, usize)| {
            let ends = [extra as u32, main as u32];
            let beside = ends.iter().flat_map(|&end| graph.of(end)).map(|border| border.0);
            let way = shortest_path(&graph, ends[0], ends[1], MOST_VISITS);
            let all = ends.into_iter().chain(beside).chain(way);
            all.map(|piece| pieces[piece as usize].part).collect()
        };
        extras.into_iter().map(around).collect()
    }

    /// Gives each extra piece to the piece with which it shares the most border, whatever that does to
    /// the balance. Returns whether anything changed.
    pub(crate) fn absorb_extras(&mut self, any_size: bool) -> bool {
        let mut changed = false;
        // One that touches only extra pieces waits for a later round.
        loop {
            let (piece_of, is_extra) = self.extras(any_size);
            if !is_extra.contains(&true) {
                return changed;
            }
            let mut borders = Vec::new();
            self.for_each_contact(|a, b, edges| {
                for (run, other) in [(a, b), (b, a)] {
                    if is_extra[piece_of[run] as usize] && !is_extra[piece_of[other] as usize] {
                        borders.push((piece_of[run], self.runs[other].part, edges));
                    }
                }
            });
            borders.sort_unstable();
            let mut hosts = vec![(0, 0); is_extra.len()];
            for shared in borders.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                let host = &mut hosts[shared[0].0 as usize];
                *host = (*host).max((shared.iter().map(|border| border.2).sum(), shared[0].1));
            }
            let rehouse = |(run, &piece): (&Run, &u32)| match hosts[piece as usize] {
                (0, _) => *run,
                (_, part) => Run { part, ..*run },
            };
            self.set_runs(self.runs.iter().zip(&piece_of).map(rehouse).collect());
            changed = true;
        }
    }
}
