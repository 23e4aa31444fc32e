//! Cutting a line into pieces.

use std::collections::VecDeque;
use std::ops::Range;

use crate::base::Meter;

/// The last of `low..=high` that `holds`, which is true up to some point and false beyond it.
/// `low` is taken to hold. The search is quick near `guess`.
#[inline]
pub(super) fn last_where(low: u32, high: u32, guess: u32, holds: impl Fn(u32) -> bool) -> u32 {
    let (mut low, mut high, mut step) = (low, high, 1);
    let guess = guess.clamp(low, high);
    if guess == low || holds(guess) {
        low = guess;
        while step <= high - low {
            if !holds(low + step) {
                high = low + step - 1;
                break;
            }
            low += step;
            step *= 2;
        }
    } else {
        high = guess - 1;
        while step <= high - low {
            if holds(high + 1 - step) {
                low = high + 1 - step;
                break;
            }
            high -= step;
            step *= 2;
        }
    }
    while low < high {
        let middle = high - (high - low) / 2;
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

/// A line to cut. Piece number `j` may take a span if it is light, and large.
pub(super) struct Chain<Light, Large> {
    pub span: Range<u32>,
    pub pieces: usize,
    /// Stays true as the span shrinks.
    pub is_light: Light,
    /// Stays true as the span grows.
    pub is_large: Large,
}

impl<Light: Fn(usize, Range<u32>) -> bool, Large: Fn(Range<u32>) -> bool> Chain<Light, Large> {
    /// The cuts, with both ends of the line, whose `cost(cut, position)` has the least sum.
    pub(crate) fn cheapest(
        &self,
        cost: impl Fn(usize, u32) -> f64,
        meter: &mut Meter,
    ) -> Option<Vec<u32>> {
        let windows = self.windows()?;
        // For each cut and position in its window: the least cost so far, and the cut before.
        let mut table = vec![vec![(0.0, 0)]];
        for piece in 0..self.pieces {
            let (starts, ends) = (&windows[piece], &windows[piece + 1]);
            meter.spend(40 * (starts.len() + ends.len()) as u64)?;
            let so_far = |start: u32| table[piece][(start - starts.start) as usize].0;
            let (mut rising, mut next) = (VecDeque::new(), starts.start);
            let best_start = |end: u32| {
                while next < starts.end.min(end) && (self.is_large)(next..end) {
                    while rising.back().is_some_and(|&it| so_far(it) >= so_far(next)) {
                        rising.pop_back();
                    }
                    rising.push_back(next);
                    next += 1;
                }
                while rising.front().is_some_and(|&it| !(self.is_light)(piece, it..end)) {
                    rising.pop_front();
                }
                let here = if piece + 1 < self.pieces { cost(piece + 1, end) } else { 0.0 };
                rising.front().map_or((f64::INFINITY, 0), |&start| (so_far(start) + here, start))
            };
            let row = ends.clone().map(best_start).collect();
            table.push(row);
        }
        let mut cuts = vec![self.span.end; self.pieces + 1];
        for cut in (1..=self.pieces).rev() {
            let (cost, before) = table[cut][(cuts[cut] - windows[cut].start) as usize];
            cuts[cut - 1] = cost.is_finite().then_some(before)?;
        }
        Some(cuts)
    }

    /// Where each cut can be, if the pieces on both sides of it are to be light.
    fn windows(&self) -> Option<Vec<Range<u32>>> {
        let Range { start, end } = self.span;
        let mut windows = vec![start..start + 1; self.pieces + 1];
        windows[self.pieces] = end..end + 1;
        for cut in 1..self.pieces {
            let from = windows[cut - 1].end - 1;
            let reach = last_where(from, end - 1, from, |to| (self.is_light)(cut - 1, from..to));
            windows[cut].end = reach + 1;
        }
        for cut in (1..self.pieces).rev() {
            let to = windows[cut + 1].start;
            let length = last_where(0, to - start, 0, |it| (self.is_light)(cut, to - it..to));
            windows[cut].start = to - length;
        }
        windows.iter().all(|window| !window.is_empty()).then_some(windows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_is_found_from_any_guess() {
        for (last, guess) in (3..=20).flat_map(|last| (0..25).map(move |guess| (last, guess))) {
            assert_eq!(last_where(3, 20, guess, |it| it <= last), last);
        }
    }
}
