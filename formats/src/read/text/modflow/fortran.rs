//! Fortran's formats for a line of numbers, such as `(25I3)` or `(1X,10(I4,1X))`.

use std::ops::Range;

use crate::read::text::number::Number;

const MOST_FIELDS: usize = 1 << 20;
const DEEPEST: usize = 4;

/// Where each field lies in a line.
pub(super) struct Fields(Vec<Range<usize>>);

impl Fields {
    /// `None` if the format has more than numbers and spaces.
    pub(crate) fn parse(format: &str) -> Option<Self> {
        let format: String = format.split_whitespace().collect::<String>().to_uppercase();
        let mut rest = format.strip_prefix('(')?;
        let mut end = 0usize;
        let place = |(is_number, width): (bool, usize)| {
            let start = end;
            end = start.saturating_add(width);
            is_number.then_some(start..end)
        };
        let fields: Vec<_> = group(&mut rest, 0)?.into_iter().filter_map(place).collect();
        (!fields.is_empty()).then_some(Self(fields))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    /// The value of each field that the line reaches, or its text if that is none. A blank is 0.
    pub(crate) fn values<'a>(
        &'a self,
        line: &'a str,
    ) -> impl Iterator<Item = Result<f64, &'a str>> {
        let line = line.trim_end();
        self.0.iter().take_while(move |field| field.start < line.len()).map(move |field| match line
            .get(field.start..field.end.min(line.len()))
            .unwrap_or(line)
            .trim()
        {
            "" => Ok(0.0),
            text => Number::parse(text)
                .and_then(|it| it.point)
                .filter(|_| !text.contains([' ', ',']))
                .ok_or(text),
        })
    }
}

/// Reads up to a closing bracket. Each item is whether it is a number, and its width.
fn group(rest: &mut &str, depth: usize) -> Option<Vec<(bool, usize)>> {
    let mut items = Vec::new();
    loop {
        *rest = rest.trim_start_matches(',');
        let count = digits(rest).unwrap_or(1);
        let letter = rest.chars().next().filter(char::is_ascii)?;
        *rest = &rest[1..];
        let (item, count) = match letter {
            ')' => return Some(items),
            '(' if depth < DEEPEST => (group(rest, depth + 1)?, count),
            'X' => (vec![(false, count)], 1),
            // A scale factor does not change a number that has an exponent.
            'P' => continue,
            'I' | 'F' | 'E' | 'G' | 'D' => {
                *rest = rest.trim_start_matches(['S', 'N']);
                let width = digits(rest).filter(|&width| width > 0)?;
                *rest = rest.trim_start_matches(|c: char| c == '.' || c.is_ascii_digit());
                (vec![(true, width)], count)
            }
            _ => return None,
        };
        item.len().checked_mul(count).filter(|&more| more <= MOST_FIELDS - items.len())?;
        items.extend(item.repeat(count));
    }
}

fn digits(rest: &mut &str) -> Option<usize> {
    let digits;
    (digits, *rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    digits.parse().ok()
}
