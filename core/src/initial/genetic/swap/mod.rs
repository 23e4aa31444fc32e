//! The swap heuristic: neighbouring parts trade cells, in pairs or round a short ring.
//!
//! A trade is kept if it leaves every part balanced and the cut no higher. Trades that change
//! nothing let fringes wander until two of them cancel.

mod board;

use crate::base::{Cancel, Random};
use crate::partition::Partition;
use crate::presets::genetic::{CANDIDATES, DEEPEST_LOSS, LONGEST_RING};
use crate::problem::Problem;
use board::{Board, Move};

/// Improves a balanced partition, looking at about `looks` cells. `None` if cancelled.
pub(crate) fn improve(
    problem: &Problem,
    partition: &Partition,
    looks: u64,
    random: &mut Random,
    cancel: &Cancel,
) -> Option<Partition> {
    let board = Board::new(problem, partition, cancel)?;
    let looks = if board.loose_cells() == 0 { 0 } else { looks };
    let mut trader = Trader { problem, board, random, ring: Vec::new(), looks: 0 };
    while trader.looks < looks {
        if cancel.is_cancelled() {
            return None;
        }
        trader.trade();
    }
    trader.board.into_partition(cancel)
}

struct Trader<'a> {
    problem: &'a Problem,
    board: Board<'a>,
    random: &'a mut Random,
    /// The moves of the trade under way.
    ring: Vec<Move>,
    looks: u64,
}

impl Trader<'_> {
    /// Passes cells on from a random part until the loads are balanced again, or takes them back.
    fn trade(&mut self) {
        self.ring.clear();
        let (mut giver, mut gain) = (self.random.below(self.problem.parts()) as u32, 0);
        let mut is_kept = false;
        while !is_kept && self.ring.len() < LONGEST_RING {
            let Some(step) = self.choose(giver, gain) else { break };
            self.board.assign(step.cell, step.to);
            self.ring.push(step);
            (giver, gain) = (step.to, gain + step.gain);
            is_kept = gain >= 0 && self.is_balanced();
        }
        if !is_kept {
            for step in self.ring.iter().rev() {
                self.board.assign(step.cell, step.from);
            }
        }
        for &step in &self.ring {
            self.board.relist(step);
        }
    }

    fn is_balanced(&self) -> bool {
        let holds =
            |part: u32| self.problem.quota(part as usize).holds(self.board.loads[part as usize]);
        self.ring.iter().all(|step| holds(step.from) && holds(step.to))
    }

    /// A move out of `giver`: one that closes the ring at no loss, or else a cheap one by lot.
    fn choose(&mut self, giver: u32, gain: i32) -> Option<Move> {
        let origin = self.ring.first().map(|step| step.from);
        let (offset, ring, random) = (self.random.bits() as u32, &self.ring, &mut *self.random);
        let mut best = None;
        let seen = self.board.moves_from(giver, offset, CANDIDATES, |step| {
            let total = gain + step.gain;
            if total < -DEEPEST_LOSS || ring.iter().any(|earlier| earlier.cell == step.cell) {
                return;
            }
            let closes = Some(step.to) == origin && total >= 0;
            let rank = (closes, 16 * step.gain + random.below(24) as i32);
            if best.is_none_or(|(highest, _)| rank > highest) {
                best = Some((rank, step));
            }
        });
        self.looks += seen as u64 + 4;
        best.map(|(_, step)| step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Domain;
    use crate::initial::genetic::tiler::samples::{problems, recount};
    use crate::initial::genetic::tiler::{Chromosome, Tiler};

    #[test]
    fn keeps_the_balance_and_never_raises_the_cut() {
        let (cancel, mut improved) = (Cancel::new(), 0);
        for (problem, mut random) in problems(600, 2) {
            let genes = (0..problem.parts()).map(|_| random.bits() as u8).collect();
            let tiled = Tiler::new(&problem).partition(&Chromosome { turn: 0, genes }, &cancel);
            let Some(start) = tiled else { continue };
            let end = improve(&problem, &start, 3000, &mut random, &cancel).unwrap();
            let (before, after) = (recount(&problem, &start), recount(&problem, &end));
            assert!(after <= before, "{before} rose to {after}");
            improved += usize::from(after < before);
        }
        assert!(improved > 150, "only {improved} improved");
    }

    #[test]
    fn straightens_a_jagged_border() {
        let problem = Problem::new(Domain::rectangle(6, 12).unwrap(), 2).unwrap();
        let jagged = |cell: usize| u32::from(cell % 12 >= [5, 7, 7, 5, 4, 8][cell / 12]);
        let start = Partition::from_fn(problem.domain(), 2, jagged);
        let end = improve(&problem, &start, 20_000, &mut Random::new(1), &Cancel::new()).unwrap();
        assert_eq!(recount(&problem, &end), 6);
    }
}
