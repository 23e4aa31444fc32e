//! Reads one cell of text.

use crate::read::Decimal;

/// A cell's value under each decimal mark, where it has one. `1,234` has two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub point: Option<f64>,
    pub comma: Option<f64>,
}

const MISSING: [&str; 10] =
    ["", "na", "n/a", "#n/a", "#nv", "<na>", "null", "none", "--", "nan(ind)"];
const TRUE: [&str; 3] = ["true", "t", ".true."];
const FALSE: [&str; 3] = ["false", "f", ".false."];
/// Marks that only ever group thousands.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

impl Number {
    /// `None` if the text is no number. An empty cell, and the spellings of one, are NaN.
    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.as_bytes() {
            &[digit @ b'0'..=b'9'] => Some(Self::plain((digit - b'0').into())),
            _ => Self::parse_long(text),
        }
    }

    fn parse_long(text: &str) -> Option<Self> {
        if let Ok(value) = text.parse() {
            return Some(match text.find('.') {
                None => Self::plain(value),
                Some(at) if at + 4 != text.len() => Self { point: Some(value), comma: None },
                Some(_) => Self { point: Some(value), comma: respelled(text, ',', '.') },
            });
        }
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        if is_among(&MISSING) || text == "-nan(ind)" {
            return Some(Self::plain(f64::NAN));
        }
        if is_among(&TRUE) || is_among(&FALSE) {
            return Some(Self::plain(f64::from(is_among(&TRUE))));
        }
        let (point, comma) = (respelled(text, '.', ','), respelled(text, ',', '.'));
        point.or(comma).map(|_| Self { point, comma })
    }

    fn plain(value: f64) -> Self {
        Self { point: Some(value), comma: Some(value) }
    }

    pub(crate) fn under(self, decimal: Decimal) -> Option<f64> {
        match decimal {
            Decimal::Point => self.point,
            Decimal::Comma => self.comma,
        }
    }

    /// The value, for a judgement that either mark would serve.
    pub(crate) fn roughly(self) -> f64 {
        match (self.point, self.comma) {
            (Some(point), Some(comma)) if comma.abs() < point.abs() => comma,
            (point, comma) => point.or(comma).unwrap_or(f64::NAN),
        }
    }
}

/// Reads the spellings that `f64::from_str` does not: another decimal mark, grouped thousands,
/// a typographic minus, and Fortran's exponents.
fn respelled(text: &str, decimal: char, grouper: char) -> Option<f64> {
    // No number needs more, and a whole line may be offered as one.
    if text.len() > 400 {
        return None;
    }
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let sign = if text.starts_with(['-', '−']) { "-" } else { "" };
    let marker = unsigned.find(['e', 'E', 'd', 'D', 'q', 'Q', '+', '-']);
    let (digits, exponent) = unsigned.split_at(marker.unwrap_or(unsigned.len()));
    let exponent = match exponent.as_bytes() {
        [] => "0",
        // Fortran drops the letter before three digits: `1.0-100`.
        [b'+' | b'-', _, _, _] if digits.contains(decimal) => exponent,
        [b'+' | b'-', ..] => return None,
        _ => &exponent[1..],
    };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(|c| c == grouper || GROUPERS.contains(&c)).collect();
    let well_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    well_grouped.then(|| format!("{sign}{}.{fraction}e{exponent}", groups.concat()).parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_values() {
        let cases = [
            ("1.0D+02", Some(100.0), None),
            ("-.5d-1", Some(-0.05), None),
            ("0.1-100", Some(1e-101), None),
            ("−3", Some(-3.0), Some(-3.0)),
            ("1,5E+01", None, Some(15.0)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0.234", Some(0.234), None),
            ("1.234,5", None, Some(1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("1,234,567", Some(1234567.0), None),
            (".TRUE.", Some(1.0), Some(1.0)),
        ];
        for (text, point, comma) in cases {
            assert_eq!(Number::parse(text), Some(Number { point, comma }), "{text}");
        }
    }

    #[test]
    fn near_misses_are_not_numbers() {
        for text in
            ["1-1", "1-100", "1,2,3", "1d", "d1", "-", ".", ",", "50%", "****", "2024-01-02"]
        {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }
}
