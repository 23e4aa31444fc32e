//! Pieces that have come loose from their part.

use super::{Partition, Run};

/// Pieces below this size are specks, whatever their shape.
const SPECK: usize = 32;

#[derive(Clone, Copy, Default)]
struct Piece {
    part: u32,
    sea: u32,
    cells: usize,
    /// The edges to other pieces.
    border: usize,
}

impl Piece {
    /// Small beside its part's main piece, and not a bay behind a narrow mouth, which is worth
    /// having apart.
    fn is_crumb(&self, main: &Self) -> bool {
        if self.cells < SPECK {
            return self.cells * 8 <= main.cells;
        }
        self.cells * 64 <= main.cells && 4 * self.border * self.border > self.cells
    }
}

impl Partition {
    /// For each run, its piece; and for each piece, whether it is a stray: one whose part has a
    /// larger piece in the same sea. Unless `any_size`, only crumbs count.
    fn strays(&self, any_size: bool) -> (Vec<u32>, Vec<bool>) {
        let (piece_of, count) = self.pieces();
        let mut is_stray = vec![false; count];
        if count <= self.parts {
            return (piece_of, is_stray);
        }
        let mut pieces = vec![Piece::default(); count];
        for ((run, &piece), sea) in self.runs.iter().zip(&piece_of).zip(self.seas().0) {
            let piece = &mut pieces[piece as usize];
            *piece = Piece { part: run.part, sea, cells: piece.cells + run.width(), border: 0 };
        }
        self.for_each_contact(|a, b, edges| {
            if piece_of[a] != piece_of[b] {
                pieces[piece_of[a] as usize].border += edges as usize;
                pieces[piece_of[b] as usize].border += edges as usize;
            }
        });
        let mut order: Vec<usize> = (0..count).collect();
        let home = |piece: usize| (pieces[piece].part, pieces[piece].sea);
        order.sort_by_key(|&piece| (home(piece), std::cmp::Reverse(pieces[piece].cells)));
        for siblings in order.chunk_by(|&a, &b| home(a) == home(b)) {
            for &piece in &siblings[1..] {
                is_stray[piece] = any_size || pieces[piece].is_crumb(&pieces[siblings[0]]);
            }
        }
        (piece_of, is_stray)
    }

    /// The number of pieces, and of strays among them.
    pub(crate) fn count_strays(&self, any_size: bool) -> (usize, usize) {
        let (_, is_stray) = self.strays(any_size);
        (is_stray.len(), is_stray.iter().filter(|&&stray| stray).count())
    }

    /// The cells in strays.
    pub(crate) fn stray_cells(&self, any_size: bool) -> usize {
        let (piece_of, is_stray) = self.strays(any_size);
        self.runs
            .iter()
            .zip(piece_of)
            .filter(|(_, piece)| is_stray[*piece as usize])
            .map(|(run, _)| run.width())
            .sum()
    }

    /// For each part, whether it has a stray.
    pub(crate) fn parts_with_strays(&self, any_size: bool) -> Vec<bool> {
        let (piece_of, is_stray) = self.strays(any_size);
        let mut has_stray = vec![false; self.parts];
        for (run, piece) in self.runs.iter().zip(piece_of) {
            has_stray[run.part as usize] |= is_stray[piece as usize];
        }
        has_stray
    }

    /// Gives each stray to the piece with which it shares the most border, whatever that does to
    /// the balance. Returns whether anything changed.
    pub(crate) fn absorb_strays(&mut self, any_size: bool) -> bool {
        let mut changed = false;
        // A stray that touches only strays waits for a later round.
        loop {
            let (piece_of, is_stray) = self.strays(any_size);
            if !is_stray.contains(&true) {
                return changed;
            }
            let mut borders = Vec::new();
            self.for_each_contact(|a, b, edges| {
                for (run, other) in [(a, b), (b, a)] {
                    if is_stray[piece_of[run] as usize] && !is_stray[piece_of[other] as usize] {
                        borders.push((piece_of[run], self.runs[other].part, edges));
                    }
                }
            });
            borders.sort_unstable();
            let mut hosts = vec![(0, 0); is_stray.len()];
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
