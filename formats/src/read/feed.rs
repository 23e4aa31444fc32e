//! Hands a sink the values of a format that has no blocks of its own.

use std::ops::Range;

use super::sink::{BLOCK, Shape, Sink};

/// Hands values to a sink one at a time, in row-major order and level after level. Those of other
/// levels, or beyond the last, are only counted.
pub(super) struct Feed<'a> {
    sink: &'a mut dyn Sink,
    shape: Shape,
    levels: Range<u64>,
    sent: usize,
    block: Vec<f64>,
}

impl<'a> Feed<'a> {
    pub(crate) fn new(sink: &'a mut dyn Sink, shape: Shape) -> Self {
        Self::of_levels(sink, shape, 0..1)
    }

    pub(crate) fn of_levels(sink: &'a mut dyn Sink, shape: Shape, levels: Range<u64>) -> Self {
        Self { sink, shape, levels, sent: 0, block: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, value: f64) {
        self.block.push(value);
        if self.block.len() == BLOCK {
            self.flush();
        }
    }

    pub(crate) fn extend(&mut self, values: &[f64]) {
        self.block.extend_from_slice(values);
        self.flush();
    }

    /// Pushes a value `count` times, in a time that depends only on how many of them are wanted.
    #[inline]
    pub(crate) fn repeat(&mut self, value: f64, count: usize) {
        if count < BLOCK {
            return (0..count).for_each(|_| self.push(value));
        }
        self.flush();
        let end = self.sent.saturating_add(count);
        let [from, to] = [self.levels.start, self.levels.end]
            .map(|level| (level as usize).saturating_mul(self.shape.cells()).clamp(self.sent, end));
        self.sent = from;
        (from..to).for_each(|_| self.push(value));
        self.flush();
        self.sent = end;
    }

    fn flush(&mut self) {
        let (mut rest, cells) = (&self.block[..], self.shape.cells());
        while !rest.is_empty() {
            let (level, first) = (self.sent / cells, self.sent % cells);
            let values;
            (values, rest) = rest.split_at(rest.len().min(cells - first));
            if self.levels.contains(&(level as u64)) {
                self.sink.put(self.shape.start_of(level as u64) + first, 1, values);
            }
            self.sent = self.sent.saturating_add(values.len());
        }
        self.block.clear();
    }

    /// The number of values pushed.
    pub(crate) fn finish(mut self) -> usize {
        self.flush();
        self.sent
    }
}
