//! Values as Fortran lists them: between any separators, with repeat counts such as `3*1`.

use super::number::Number;
use crate::read::Decimal;

/// A cell's count and what is repeated, if it is the likes of `3*1`.
pub(super) fn repeated(cell: &str) -> Option<(usize, &str)> {
    let (count, value) = cell.split_once('*')?;
    Some((count.parse().ok().filter(|&count| count > 0 && !value.is_empty())?, value))
}

/// Each value in a line with its count, or the word that is not one.
pub(super) fn values(
    line: &str,
    decimal: Option<Decimal>,
) -> impl Iterator<Item = Result<(f64, usize), &str>> {
    let decimal = decimal.unwrap_or(Decimal::Point);
    let separates = move |c: char| {
        c.is_whitespace() || ";|[]\"".contains(c) || (c == ',' && decimal == Decimal::Point)
    };
    let value = move |word| {
        let (count, number) = repeated(word).unwrap_or((1, word));
        Number::parse(number)
            .and_then(|number| number.under(decimal))
            .map(|value| (value, count))
            .ok_or(word)
    };
    line.split(separates).flat_map(signed_pieces).map(value)
}

/// Fields of a fixed width touch where a sign fills one, as in `-1-1`.
fn signed_pieces(mut word: &str) -> impl Iterator<Item = &str> {
    let is_whole = word.len() < 3 || Number::parse(word).is_some();
    std::iter::from_fn(move || {
        let touches =
            |pair: &[u8]| (pair[0].is_ascii_digit() || pair[0] == b'.') && pair[1] == b'-';
        let end = (!is_whole).then(|| word.as_bytes().windows(2).position(touches)).flatten();
        let piece;
        (piece, word) = word.split_at(end.map_or(word.len(), |end| end + 1));
        (!piece.is_empty()).then_some(piece)
    })
}

/// How many values a line starts with.
pub(super) fn count(line: &str) -> usize {
    values(line, None)
        .map_while(Result::ok)
        .fold(0, |total, (_, count)| total.saturating_add(count))
}

/// The positive whole numbers that a line starts with, if no other number follows them.
pub(super) fn sizes(line: &str) -> Vec<u64> {
    let words = line
        .split([' ', '\t', ',', ';'])
        .map(|word| word.trim_matches('"'))
        .filter(|word| !word.is_empty());
    let numbers = words.take_while(|word| Number::parse(word).is_some()).take(4);
    numbers
        .map(|word| word.parse().ok().filter(|&size| size > 0))
        .collect::<Option<_>>()
        .unwrap_or_default()
}
