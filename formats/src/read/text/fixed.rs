//! Finds the width of Fortran's fixed fields, which may touch: `-1-1 1 0`.

use super::lines::{Lines, content};
use super::number::Number;
use super::remark::without_remark;
use crate::read::error::Result;
use crate::read::source::Source;

const WIDEST: u8 = 30;

/// The least width at which every line of numbers after the first `skip` lines is the same number
/// of right-aligned fields.
pub(super) fn width(source: &mut Source, skip: u64) -> Result<Option<u8>> {
    let (mut lines, mut widths, mut length) =
        (Lines::new(source)?, Vec::from_iter(2..=WIDEST), None);
    while !widths.is_empty()
        && let Some((number, line)) = lines.next()?
    {
        let Some(row) = content(line).filter(|_| number > skip) else { continue };
        let row = without_remark(row).unwrap_or(row).trim_start();
        if !row.bytes().all(|byte| b"0123456789 +-.eEdD".contains(&byte)) {
            continue;
        }
        let padded = line.find(row).unwrap_or(0) + row.len();
        let is_as_long = *length.get_or_insert(padded) == padded;
        widths.retain(|&width| {
            is_as_long
                && row.len() > width.into()
                && row.as_bytes().rchunks(width.into()).all(is_field)
        });
    }
    Ok(widths.first().copied().filter(|_| length.is_some()))
}

fn is_field(field: &[u8]) -> bool {
    let field = str::from_utf8(field).unwrap_or_default().trim_start();
    let is_padded_with_zeros =
        matches!(field.trim_start_matches('-').as_bytes(), [b'0', b'0'..=b'9', ..]);
    !field.is_empty()
        && !field.contains(' ')
        && !is_padded_with_zeros
        && Number::parse(field).is_some()
}
