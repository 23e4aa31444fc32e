//! ParFlow's simple ASCII, `.sa`: the line `nx ny nz`, then the values with x fastest, from the
//! south and from the bottom.

use super::fields::is_hollow;
use super::lines::first_lines;
use super::{list, wrapped};
use crate::read::Size;
use crate::read::error::{Cause, Result};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;

/// The line that gives the size, that size, and the number of values on the next line.
fn header(source: &mut Source) -> Result<Option<(u64, Size, usize)>> {
    let lines = first_lines(source, 8)?;
    let mut lines = lines
        .iter()
        .filter(|(_, text)| !is_hollow(text))
        .skip_while(|(_, text)| list::count(text) == 0);
    let (Some((line, first)), Some((_, second))) = (lines.next(), lines.next()) else {
        return Ok(None);
    };
    let [cols, rows, levels] = list::sizes(first)[..] else { return Ok(None) };
    Ok(Some((*line, Size { levels: Some(levels), rows, cols }, list::count(second))))
}

/// Above longer lines, three numbers could be a row, or a size in another order.
pub(crate) fn is_parflow(source: &mut Source) -> Result<bool> {
    let Some((line, size, width)) = header(source)? else { return Ok(false) };
    Ok(source.has_extension(&["sa"])
        || (width == 1 && wrapped::count_below(source, line)? == size.cells()))
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let damaged = |detail: String| Cause::damaged("ParFlow", detail);
    let (line, size, _) = header(source)?.ok_or_else(|| damaged("it has no size".into()))?;
    let (mut found, levels) = (Found::default(), size.levels.unwrap_or(1));
    found.frame.south_first = true;
    found.notes.push(format!("took line {line} as ParFlow's nx, ny and nz"));
    if levels > 1 && request.takes_first() {
        let flag = request.purpose.flag("level");
        found.notes.push(format!("warning: the first of its {levels} levels is the deepest; for the surface, add {flag} {}", levels - 1));
    }
    let count = wrapped::stream(source, line, size, request.levels(levels)?, request, sink)?;
    if count as u128 != size.cells() {
        return Err(damaged(format!(
            "line {line} calls for {} values, but {count} follow",
            size.cells()
        )));
    }
    Ok(found)
}
