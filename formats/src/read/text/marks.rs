//! Tells a file's decimal mark from its numbers.

use super::fields::Separator;
use super::number::Number;
use crate::read::Decimal;
use crate::read::error::{Cause, Result, quoted};

/// A cell's line and text, for a message.
pub(super) type Sighting = Option<(u64, String)>;

/// The first cells that show a decimal point, a decimal comma, or either.
#[derive(Default)]
pub(super) struct Marks {
    point: Sighting,
    comma: Sighting,
    either_with_point: Sighting,
    either_with_comma: Sighting,
}

impl Marks {
    #[inline]
    pub(crate) fn see(&mut self, number: Number, line: u64, cell: &str) {
        let sighting = match (number.point, number.comma) {
            (Some(point), Some(comma)) if point.to_bits() == comma.to_bits() => return,
            (Some(_), Some(_)) if cell.contains(',') => &mut self.either_with_comma,
            (Some(_), Some(_)) => &mut self.either_with_point,
            (Some(_), None) => &mut self.point,
            (None, _) => &mut self.comma,
        };
        sighting.get_or_insert_with(|| (line, quoted(cell)));
    }

    pub(crate) fn decimal(&self, separator: Separator) -> Result<Decimal> {
        let unsure = match (&self.point, &self.comma) {
            (Some((other, point)), Some((line, comma))) => {
                let problem =
                    format!("{comma} has a decimal comma, but {point} on line {other} has a point");
                return Err(Cause::Line { line: *line, problem });
            }
            (Some(_), None) => return Ok(Decimal::Point),
            (None, Some(_)) => return Ok(Decimal::Comma),
            // Semicolons go with decimal commas, and all else with points.
            (None, None) if separator == Separator::Mark(b';') => {
                self.either_with_point.as_ref().ok_or(Decimal::Comma)
            }
            (None, None) => self.either_with_comma.as_ref().ok_or(Decimal::Point),
        };
        match unsure {
            Err(usual) => Ok(usual),
            Ok((line, cell)) => Err(Cause::Line {
                line: *line,
                problem: format!(
                    "{cell} is ambiguous, as its mark may be decimal or group thousands; add --decimal point or --decimal comma"
                ),
            }),
        }
    }
}
