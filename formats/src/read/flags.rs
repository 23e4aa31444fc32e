//! A mask while it is read: two bits for each cell, until the rule is known.

use std::ops::Range;

use perix_core::Domain;

use super::active::RuleUsed;
use super::census::Class;
use super::error::Result;
use super::sink::{Shape, reserve};

const WORD: usize = u64::BITS as usize;

/// Memory is reserved at the start but touched only as values come, so a false size costs little.
#[derive(Default)]
pub(super) struct Flags {
    /// For each 64 cells: those that are not nodata, and those that are on.
    words: Vec<[u64; 2]>,
    /// Room for a plane's mask, so that its lack shows before the file is read.
    mask: Vec<bool>,
}

impl Flags {
    pub(crate) fn new(shape: Shape) -> Result<Self> {
        let mask = reserve(if shape.layers == 1 { shape.cells() } else { 0 })?;
        Ok(Self { words: reserve(shape.all_cells().div_ceil(WORD))?, mask })
    }

    #[inline]
    pub(crate) fn set(&mut self, cell: usize, class: Class) {
        if self.words.len() <= cell / WORD {
            self.words.resize(cell / WORD + 1, [0; 2]);
        }
        let [valid, on] = &mut self.words[cell / WORD];
        *valid |= u64::from(class != Class::Nodata) << (cell % WORD);
        *on |= u64::from(class == Class::On) << (cell % WORD);
    }

    /// `None` if no cell is active.
    pub(crate) fn into_domain(self, shape: Shape, rule: RuleUsed) -> Result<Option<Domain>> {
        let Shape { layers, rows, cols, .. } = shape;
        let active = Active { words: &self.words, which: usize::from(rule != RuleUsed::NotNodata) };
        let spans = || {
            let of_row = |row| active.spans(row * cols, cols).map(move |span| (row, span));
            (0..layers * rows).flat_map(of_row)
        };
        if spans().next().is_none() {
            return Ok(None);
        } else if layers > 1 {
            // The domain's growing lists would abort if they had no room.
            reserve::<[u64; 2]>(spans().count() + layers * rows)?;
            return Ok(Some(Domain::volume(layers, rows, cols)?.with_spans(spans())?));
        }
        let mut mask = self.mask;
        mask.resize(shape.cells(), false);
        spans().for_each(|(row, span)| mask[row * cols..][span].fill(true));
        Ok(Some(Domain::from_mask(rows, cols, mask)?))
    }
}

#[derive(Clone, Copy)]
struct Active<'a> {
    words: &'a [[u64; 2]],
    which: usize,
}

impl Active<'_> {
    /// The stretches of active cells among `count` from `first`, counted from there.
    fn spans(self, first: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
        let (mut at, end) = (first, first + count);
        std::iter::from_fn(move || {
            let start = self.find(at..end, true);
            at = self.find(start..end, false);
            (start < end).then(|| start - first..at - first)
        })
    }

    /// The first of these cells that is `wanted`, or their end.
    fn find(self, Range { start: mut at, end }: Range<usize>, wanted: bool) -> usize {
        while at < end {
            let word = self.words.get(at / WORD).map_or(0, |pair| pair[self.which]);
            match (if wanted { word } else { !word }) >> (at % WORD) {
                0 => at += WORD - at % WORD,
                rest => return end.min(at + rest.trailing_zeros() as usize),
            }
        }
        end
    }
}
