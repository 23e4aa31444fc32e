//! Text of a known size, whose values may be wrapped anywhere.

use std::ops::Range;

use super::fields::is_hollow;
use super::lines::{Lines, content};
use super::list;
use super::remark::without_remark;
use super::survey::not_a_number;
use crate::read::Size;
use crate::read::error::{Cause, Result, quoted};
use crate::read::feed::Feed;
use crate::read::sink::{Found, Request, Shape, Sink};
use crate::read::source::Source;

/// Reads a matrix whose size the user gave.
pub(super) fn read(
    source: &mut Source,
    size: Size,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Found> {
    let mut found = Found::default();
    if request.options.skip_columns.is_some_and(|count| count > 0) {
        return Err(Cause::Choice(format!(
            "with --skip-columns each line is a row, and the lines do not make {size}"
        )));
    }
    let skip = match request.options.skip_lines {
        Some(skip) => skip,
        None => titles(source, &mut found.notes)?,
    };
    let levels = request.levels_or_first(size.levels.unwrap_or(1), "levels", &mut found.notes)?;
    let count = stream(source, skip, size, levels, request, sink)?;
    if count as u128 != size.cells() {
        let flag = request.purpose.flag("size");
        return Err(Cause::Choice(format!(
            "{flag} {size} calls for {} values, but it has {count}; check that, any numbers above the grid (--skip-lines) and the decimal mark (--decimal)",
            size.cells()
        )));
    }
    Ok(found)
}

/// The lines at the top that start with a word.
fn titles(source: &mut Source, notes: &mut Vec<String>) -> Result<u64> {
    let mut lines = Lines::new(source)?;
    while let Some((number, line)) = lines.next()? {
        match content(line).filter(|line| !is_hollow(line)) {
            Some(row) if list::count(row) > 0 => return Ok(number - 1),
            Some(title) => {
                notes.push(format!("skipped line {number} as a title: {}", quoted(title)))
            }
            None => {}
        }
    }
    Ok(0)
}

/// Sends `levels` of the values below line `skip` to `sink`, and counts all of them.
pub(super) fn stream(
    source: &mut Source,
    skip: u64,
    size: Size,
    levels: Range<u64>,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<usize> {
    let shape = request.stacked(Shape::new(size.rows, size.cols)?, &levels)?;
    sink.start(shape)?;
    let (mut feed, mut lines) = (Feed::of_levels(sink, shape, levels), Lines::new(source)?);
    while let Some((line, text)) = lines.next()? {
        let Some(text) = content(text).filter(|_| line > skip) else { continue };
        for value in list::values(without_remark(text).unwrap_or(text), request.options.decimal) {
            let (value, count) =
                value.map_err(|word| Cause::Line { line, problem: not_a_number(word) })?;
            feed.repeat(value, count);
        }
    }
    Ok(feed.finish())
}

/// How many values there are below line `skip`.
pub(super) fn count_below(source: &mut Source, skip: u64) -> Result<u128> {
    let (mut lines, mut total) = (Lines::new(source)?, 0);
    while let Some((line, text)) = lines.next()? {
        total += content(text).filter(|_| line > skip).map_or(0, list::count) as u128;
    }
    Ok(total)
}
