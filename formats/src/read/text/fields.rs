//! Splits a line into cells.

use super::list::repeated;
use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Separator {
    /// One of these between each two cells, which may be empty.
    Mark(u8),
    /// Any run of white space.
    Space,
    /// None: each digit is a cell.
    Digits,
    /// None: each cell is this wide, and ends in its number.
    Fixed(u8),
}

/// A longer repeat than this is no part of one row.
const MOST_REPEATS: usize = 100_000;

impl Separator {
    /// In order of preference, where several split a file equally well.
    pub(crate) const USUAL: [Self; 5] =
        [Self::Mark(b';'), Self::Mark(b'\t'), Self::Mark(b','), Self::Mark(b'|'), Self::Space];

    /// The cells, without their padding and quotes. Fortran's `3*1` is three cells.
    pub(crate) fn split(self, line: &str) -> impl Iterator<Item = &str> {
        let has_repeats = line.contains('*');
        self.split_as_written(line).flat_map(move |cell| {
            let repeat = has_repeats.then(|| repeated(cell)).flatten();
            let (count, cell) =
                repeat.filter(|(count, _)| *count <= MOST_REPEATS).unwrap_or((1, cell));
            std::iter::repeat_n(cell, count)
        })
    }

    fn split_as_written(self, line: &str) -> impl Iterator<Item = &str> {
        let mut line = without_brackets(line);
        if self == Self::Space {
            // MATLAB ends a row with a semicolon.
            line = line.trim_end().trim_end_matches(';').trim();
        }
        let mut rest = (!line.is_empty()).then_some(line);
        std::iter::from_fn(move || {
            let text = rest?;
            let (cell, after) = self.first_cell(text);
            rest = after;
            let cell = cell.trim();
            Some(cell.strip_prefix('"').and_then(|c| c.strip_suffix('"')).map_or(cell, str::trim))
        })
    }

    #[inline]
    fn first_cell(self, text: &str) -> (&str, Option<&str>) {
        let opening = text.bytes().position(|byte| byte != b' ').unwrap_or(0);
        let quoted = match text.as_bytes().get(opening) {
            Some(b'"') => text[opening + 1..].find('"').map_or(0, |length| opening + length + 2),
            _ => 0,
        };
        let unquoted = &text[quoted..];
        let (end, gap) = match self {
            Self::Mark(mark) => (unquoted.bytes().position(|byte| byte == mark), 1),
            Self::Space => (unquoted.find(char::is_whitespace), 0),
            // The line has lost its first cell's padding, so the cells are counted from its end.
            Self::Fixed(width) => {
                let end = unquoted.len().saturating_sub(1) % usize::from(width) + 1;
                (Some(end).filter(|&end| end < unquoted.len() && unquoted.is_char_boundary(end)), 0)
            }
            Self::Digits => (unquoted.char_indices().nth(1).map(|(at, _)| at), 0),
        };
        match end.map(|end| text.split_at(quoted + end)) {
            None => (text, None),
            Some((cell, after)) if self == Self::Space => (cell, Some(after.trim_start())),
            Some((cell, after)) => (cell, Some(&after[gap..])),
        }
    }
}

/// A row as NumPy prints it or JSON holds it.
fn without_brackets(line: &str) -> &str {
    let closed = line.trim_end_matches([',', ';']);
    let line = if closed.ends_with(']') { closed.trim_end_matches(']') } else { line };
    line.trim_start_matches('[')
}

/// Whether a cell that is no number could name a row, as a word or a date does.
pub(super) fn is_name(cell: &str) -> bool {
    let is_number = |piece: &str| Number::parse(piece).is_some();
    !cell.split([' ', '\t', ',', ';', '|']).all(is_number)
}

/// Whether a line has nothing but separators, as a spreadsheet's empty row does.
pub(super) fn is_hollow(line: &str) -> bool {
    line.bytes().all(|byte| b" \t,;|\"[]".contains(&byte))
}
