//! The record before each of MODFLOW's arrays, which says where its values are and in what form.

use super::words;
use crate::read::text::number::Number;

pub(super) struct Control {
    pub place: Place,
    /// What each value is multiplied by; for a constant array, the value.
    pub factor: f64,
    pub form: Form,
}

#[derive(PartialEq)]
pub(super) enum Place {
    Constant,
    /// In the lines that follow.
    Internal,
    /// In the file that the name file gives this number.
    Unit(i64),
    /// Likewise, or in the lines that follow if the number is the package's own.
    UnitOrInternal(i64),
    File(String),
}

#[derive(PartialEq)]
pub(super) enum Form {
    Free,
    /// A Fortran format.
    Fixed(String),
    Binary,
}

impl Control {
    /// Two bare numbers are a record only where one `is_expected`.
    pub(crate) fn parse(line: &str, is_expected: bool) -> Option<Self> {
        let (before, form) =
            match line.split_once('(').filter(|(before, _)| !before.contains(['#', '!'])) {
                Some((before, _)) => (before, form(&line[before.len()..])),
                None => (line, None),
            };
        let (all, leading) = (words(line), words(before));
        let number = |word: Option<&&str>| Number::parse(word?)?.point.filter(|it| it.is_finite());
        let (place, factor_at) = match &*all.first()?.to_lowercase() {
            "constant" => {
                return Some(Self {
                    place: Place::Constant,
                    factor: number(all.get(1))?,
                    form: Form::Free,
                });
            }
            "internal"
                if is_expected
                    || form.is_some()
                    || all.get(1).is_some_and(|it| it.eq_ignore_ascii_case("factor")) =>
            {
                (Place::Internal, 1)
            }
            "external" => (Place::Unit(all.get(1)?.parse().ok()?), 2),
            "open/close" => (Place::File((*all.get(1)?).to_owned()), 2),
            _ => return Self::by_columns(&leading, form, is_expected),
        };
        let named = all.iter().position(|word| word.eq_ignore_ascii_case("factor"));
        let factor = match named {
            Some(at) => number(all.get(at + 1))?,
            None => number(leading.get(factor_at)).filter(|&factor| factor != 0.0).unwrap_or(1.0),
        };
        let is_binary = all.iter().any(|word| word.eq_ignore_ascii_case("(binary)"));
        Some(Self {
            place,
            factor,
            form: if is_binary { Form::Binary } else { form.unwrap_or(Form::Free) },
        })
    }

    /// The older form: a unit, a factor and a format.
    fn by_columns(words: &[&str], form: Option<Form>, is_expected: bool) -> Option<Self> {
        let (unit, factor): (i64, _) =
            (words.first()?.parse().ok()?, Number::parse(words.get(1)?)?.point?);
        let is_pair = words.get(2).is_none_or(|word| Number::parse(word).is_none());
        match (unit, form) {
            (0, form) if is_pair && (is_expected || form.is_some()) => {
                Some(Self { place: Place::Constant, factor, form: Form::Free })
            }
            (_, Some(form)) if words.len() == 2 => {
                let factor = if factor == 0.0 { 1.0 } else { factor };
                Some(Self {
                    place: Place::UnitOrInternal(unit.saturating_abs()),
                    factor,
                    form: if unit < 0 { Form::Binary } else { form },
                })
            }
            _ => None,
        }
    }
}

/// Reads the format at the start of `text`. Brackets with no field in them are a remark.
fn form(text: &str) -> Option<Form> {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    let format = text[..=end].to_uppercase();
    let has_field = format
        .as_bytes()
        .windows(2)
        .any(|pair| b"IFEGDSN".contains(&pair[0]) && pair[1].is_ascii_digit());
    match format[1..format.len() - 1].trim() {
        "FREE" | "*" => Some(Form::Free),
        "BINARY" => Some(Form::Binary),
        _ => has_field.then_some(Form::Fixed(format)),
    }
}
