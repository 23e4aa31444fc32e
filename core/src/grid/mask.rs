//! Which cells are active: a flag for each, or the stretches along each row.

use std::ops::Range;
use std::sync::OnceLock;

use crate::base::Error;

#[derive(Clone, Debug)]
pub(super) enum Mask {
    Flags(Vec<bool>),
    /// A volume's size then follows its surface. The flags are made only if a caller asks.
    Spans {
        firsts: Vec<usize>,
        spans: Vec<Range<u32>>,
        flags: OnceLock<Vec<bool>>,
    },
}

impl Mask {
    /// Takes each stretch with its row, in row-major order.
    pub(crate) fn of_spans(
        rows: usize,
        cols: usize,
        given: impl IntoIterator<Item = (usize, Range<usize>)>,
    ) -> Result<Self, Error> {
        let (mut firsts, mut spans, mut reached) = (vec![0], Vec::<Range<u32>>::new(), (0, 0));
        for (row, span) in given.into_iter().filter(|(_, span)| !span.is_empty()) {
            if row >= rows || span.end > cols || (row, span.start) < reached {
                return Err(Error::BadSpan { row });
            }
            firsts.resize(row + 1, spans.len());
            match spans.last_mut().filter(|_| reached == (row, span.start)) {
                Some(last) => last.end = span.end as u32,
                None => spans.push(span.start as u32..span.end as u32),
            }
            reached = (row, span.end);
        }
        firsts.resize(rows + 1, spans.len());
        spans.shrink_to_fit();
        Ok(Self::Spans { firsts, spans, flags: OnceLock::new() })
    }

    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Flags(flags) => flags.iter().filter(|&&active| active).count(),
            Self::Spans { spans, .. } => spans.iter().map(Range::len).sum(),
        }
    }

    pub(crate) fn flags(&self, cols: usize) -> &[bool] {
        match self {
            Self::Flags(flags) => flags,
            Self::Spans { flags, .. } => flags.get_or_init(|| self.to_flags(cols)),
        }
    }

    pub(crate) fn to_flags(&self, cols: usize) -> Vec<bool> {
        let Self::Spans { firsts, spans, .. } = self else { return self.flags(cols).to_vec() };
        let mut flags = vec![false; (firsts.len() - 1) * cols];
        for (line, ends) in flags.chunks_mut(cols).zip(firsts.windows(2)) {
            for span in &spans[ends[0]..ends[1]] {
                line[span.start as usize..span.end as usize].fill(true);
            }
        }
        flags
    }

    #[inline]
    pub(crate) fn holds(&self, cell: usize, cols: usize) -> bool {
        match self {
            Self::Flags(flags) => flags[cell],
            Self::Spans { .. } => {
                self.next_span(cell / cols, cell % cols, cols).start == cell % cols
            }
        }
    }

    /// The first active columns of a row from `from` on, or `cols..cols`.
    pub(crate) fn next_span(&self, row: usize, from: usize, cols: usize) -> Range<usize> {
        match self {
            Self::Flags(flags) => {
                let line: &[u8] = bytemuck::cast_slice(&flags[row * cols..][..cols]);
                let find =
                    |from, wanted| memchr::memchr(wanted, &line[from..]).map_or(cols, |n| from + n);
                let start = find(from, 1);
                start..find(start, 0)
            }
            Self::Spans { firsts, spans, .. } => {
                let line = &spans[firsts[row]..firsts[row + 1]];
                let next = line.get(line.partition_point(|span| span.end as usize <= from));
                next.map_or(cols..cols, |span| from.max(span.start as usize)..span.end as usize)
            }
        }
    }
}
