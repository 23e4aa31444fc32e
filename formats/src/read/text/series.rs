//! What tells a header or an index from a row or column of values.

/// What a row or column of values looks like.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    pub length: usize,
    pub first: f64,
    last: f64,
    steps_of_one: usize,
    rises: usize,
    falls: usize,
    pub traits: Traits,
    /// Whether the next row or column is the same, as in a grid of stripes.
    pub is_repeated: bool,
}

impl Series {
    pub(crate) fn push(&mut self, value: f64, cell: &str) {
        if self.length == 0 {
            self.first = value;
        } else {
            self.steps_of_one += usize::from(value == self.last + 1.0);
            self.rises += usize::from(value > self.last);
            self.falls += usize::from(value < self.last);
        }
        self.traits.see(value, cell);
        self.last = value;
        self.length += 1;
    }

    /// Whether the values are `start`, `start + 1` and so on.
    pub(crate) fn counts_from(&self, start: f64) -> bool {
        self.steps_of_one + 1 == self.length && self.first == start
    }

    /// Whether the values only rise, or only fall, as coordinates do.
    pub(crate) fn is_ordered(&self) -> bool {
        self.rises.max(self.falls) + 1 == self.length && !self.first.is_nan()
    }
}

/// What sets a header or an index apart from the values beside it.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// Whether any value is neither 0, 1 nor nodata.
    pub beyond_a_mask: bool,
    /// Whether any number is written with a decimal mark, and whether any is without one.
    pub marked: bool,
    pub unmarked: bool,
}

impl Traits {
    #[inline]
    pub(crate) fn see(&mut self, value: f64, cell: &str) {
        if !value.is_nan() {
            self.beyond_a_mask |= value != 0.0 && value != 1.0;
            let is_marked = cell.bytes().any(|byte| matches!(byte, b'.' | b','));
            self.marked |= is_marked;
            self.unmarked |= !is_marked;
        }
    }
}
