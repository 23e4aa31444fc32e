//! Halves a set of parts along the shortest border, by the moves of Fiduccia and Mattheyses (1982).

use std::collections::BinaryHeap;

use crate::partition::Adjacency;

/// A pass ends after so many moves that found nothing better, and one more for every 16 parts.
const PATIENCE: usize = 10;

/// Neither side: the part is not in the set.
const OUTSIDE: u8 = 2;

pub(super) struct Bisector {
    graph: Adjacency,
    sides: Vec<u8>,
    /// How much shorter the border would be if the part changed sides.
    gains: Vec<i64>,
    is_locked: Vec<bool>,
    /// For each side, its parts by gain. An entry whose gain has changed is stale.
    queues: [BinaryHeap<(i64, u32)>; 2],
}

impl Bisector {
    pub(crate) fn new(graph: Adjacency, parts: usize) -> Self {
        let (sides, gains, is_locked) = (vec![OUTSIDE; parts], vec![0; parts], vec![false; parts]);
        Self { graph, sides, gains, is_locked, queues: Default::default() }
    }

    /// Starts from the first `given` of `parts` as one side, grows that to `wanted`, and shortens
    /// the border. Puts that side first, and returns the border's length.
    pub(crate) fn bisect(&mut self, parts: &mut [u32], given: usize, wanted: usize) -> i64 {
        for (place, &part) in parts.iter().enumerate() {
            self.sides[part as usize] = u8::from(place >= given);
        }
        let mut cut = self.start_pass(parts);
        let mut unreached = parts.iter().copied();
        for _ in given..wanted {
            let next =
                self.best_on(1).or_else(|| unreached.find(|&it| self.sides[it as usize] == 1));
            cut -= next.map_or(0, |part| self.flip(part));
        }
        if given < wanted {
            self.start_pass(parts);
        }
        while self.pass(PATIENCE + parts.len() / 16) > 0 {
            cut = self.start_pass(parts);
        }
        parts.sort_by_key(|&part| self.sides[part as usize]);
        parts.iter().for_each(|&part| self.sides[part as usize] = OUTSIDE);
        cut
    }

    /// Counts the gains afresh, and returns the border's length.
    fn start_pass(&mut self, parts: &[u32]) -> i64 {
        self.queues.iter_mut().for_each(BinaryHeap::clear);
        let mut twice_cut = 0;
        for &part in parts {
            let (side, mut lengths) = (self.sides[part as usize] as usize, [0; 3]);
            for &(other, length) in self.graph.of(part) {
                lengths[self.sides[other as usize] as usize] += i64::from(length);
            }
            let (across, gain) = (lengths[1 - side], lengths[1 - side] - lengths[side]);
            (self.gains[part as usize], self.is_locked[part as usize]) = (gain, false);
            if across > 0 || gain == 0 {
                self.queues[side].push((gain, part));
            }
            twice_cut += across;
        }
        twice_cut / 2
    }

    /// Moves each part at most once, then goes back to the best even state. Returns its gain.
    fn pass(&mut self, patience: usize) -> i64 {
        /// The sides may be this many parts from even on the way.
        const LEEWAY: i32 = 2;
        let (mut moved, mut gain, mut best, mut surplus) = (Vec::new(), 0, (0, 0), 0);
        while moved.len() < best.1 + patience {
            let offers = [(0, surplus > -LEEWAY), (1, surplus < LEEWAY)];
            let offers = offers.map(|(side, may_give)| self.best_on(side).filter(|_| may_give));
            let Some(part) = offers.into_iter().flatten().max_by_key(|&it| self.gains[it as usize])
            else {
                break;
            };
            surplus += 2 * i32::from(self.sides[part as usize]) - 1;
            gain += self.flip(part);
            moved.push(part);
            if surplus == 0 && gain > best.0 {
                best = (gain, moved.len());
            }
        }
        moved[best.1..].iter().for_each(|&part| self.sides[part as usize] ^= 1);
        best.0
    }

    fn best_on(&mut self, side: usize) -> Option<u32> {
        loop {
            let &(gain, part) = self.queues[side].peek()?;
            if !self.is_locked[part as usize] && self.gains[part as usize] == gain {
                return Some(part);
            }
            self.queues[side].pop();
        }
    }

    /// Moves a part to the other side, for the rest of the pass. Returns the gain.
    fn flip(&mut self, part: u32) -> i64 {
        let left = self.sides[part as usize];
        (self.sides[part as usize], self.is_locked[part as usize]) = (1 - left, true);
        for &(other, length) in self.graph.of(part) {
            let (side, gain) = (self.sides[other as usize], &mut self.gains[other as usize]);
            if side != OUTSIDE && !self.is_locked[other as usize] {
                *gain += i64::from(length) * if side == left { 2 } else { -2 };
                self.queues[side as usize].push((*gain, other));
            }
        }
        self.gains[part as usize]
    }
}
