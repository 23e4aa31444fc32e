//! A grid of labels, streamed as runs so that no writer holds the whole of it.

use std::io::{self, Write};

use perix_core::{Domain, Partition};

use crate::Progress;

/// The label of an inactive cell.
pub(super) const INACTIVE: i32 = -1;

#[derive(Clone, Copy)]
pub(super) struct Labels<'a> {
    pub layers: usize,
    /// In all the layers.
    pub rows: usize,
    pub cols: usize,
    /// Whether any label is [`INACTIVE`].
    pub has_inactive: bool,
    partition: &'a Partition,
    filled: Option<&'a [i32]>,
    progress: &'a Progress,
}

impl<'a> Labels<'a> {
    /// The partition's own labels, unless `filled` replaces them.
    pub(crate) fn new(
        domain: &Domain,
        partition: &'a Partition,
        filled: Option<&'a [i32]>,
        progress: &'a Progress,
    ) -> Self {
        let (layers, rows, cols) = (domain.layers(), domain.rows(), domain.cols());
        let has_inactive = !domain.is_full() && filled.is_none();
        Self { layers, rows, cols, has_inactive, partition, filled, progress }
    }

    pub(crate) fn layer_rows(&self) -> usize {
        self.rows / self.layers
    }

    /// Two sides, or a volume's three.
    pub(crate) fn shape(&self) -> Vec<usize> {
        [self.layers, self.layer_rows(), self.cols][usize::from(!self.partition.is_volume())..]
            .to_vec()
    }

    fn report(&self, row: usize) {
        let [before, done, all] = [row, row + 1, self.rows].map(|it| (it * self.cols) as u64);
        self.progress.advance("writing", before, done, all);
    }

    /// Writes a line for each active cell.
    pub(crate) fn write_list(&self, out: &mut impl Write) -> io::Result<()> {
        (0..self.rows).try_for_each(|row| {
            self.report(row);
            let mut runs = self.partition.row_runs(row).iter();
            runs.try_for_each(|it| repeat(it.part as i32, b'\n', (it.end - it.start) as usize, out))
        })
    }

    /// Calls `visit(label, count)` for each stretch of equal labels in a row, left to right.
    fn for_each_stretch(
        &self,
        row: usize,
        mut visit: impl FnMut(i32, usize) -> io::Result<()>,
    ) -> io::Result<()> {
        self.report(row);
        if let Some(filled) = self.filled {
            let mut stretches = filled[row * self.cols..][..self.cols].chunk_by(|a, b| a == b);
            return stretches.try_for_each(|stretch| visit(stretch[0], stretch.len()));
        }
        let mut at = 0;
        for run in self.partition.row_runs(row) {
            if run.start > at {
                visit(INACTIVE, (run.start - at) as usize)?;
            }
            visit(run.part as i32, (run.end - run.start) as usize)?;
            at = run.end;
        }
        if (at as usize) < self.cols { visit(INACTIVE, self.cols - at as usize) } else { Ok(()) }
    }

    /// Writes rows of 32-bit integers, in the byte order that `encode` gives.
    pub(crate) fn write_binary(
        &self,
        mut rows: std::ops::Range<usize>,
        encode: impl Fn(i32) -> [u8; 4],
        out: &mut impl Write,
    ) -> io::Result<()> {
        const BLOCK: usize = 256;
        let mut block = [[0; 4]; BLOCK];
        rows.try_for_each(|row| {
            self.for_each_stretch(row, |label, count| {
                block[..count.min(BLOCK)].fill(encode(label));
                (0..count).step_by(BLOCK).try_for_each(|done| {
                    out.write_all(block[..BLOCK.min(count - done)].as_flattened())
                })
            })
        })
    }

    /// Writes a line of text for each of `rows`.
    pub(crate) fn write_text(
        &self,
        rows: impl Iterator<Item = usize>,
        separator: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        for row in rows {
            let mut left = self.cols;
            self.for_each_stretch(row, |label, count| {
                left -= count;
                let ends_row = usize::from(left == 0);
                repeat(label, separator, count - ends_row, out)?;
                repeat(label, b'\n', ends_row, out)
            })?;
        }
        Ok(())
    }
}

/// Writes `label` and `ending`, `count` times.
fn repeat(label: i32, ending: u8, count: usize, out: &mut impl Write) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    let digits = digits.format(label).as_bytes();
    let mut text = [ending; 12];
    text[..digits.len()].copy_from_slice(digits);
    (0..count).try_for_each(|_| out.write_all(&text[..=digits.len()]))
}
