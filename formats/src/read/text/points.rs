//! Tables with a line for each cell, such as GDAL's XYZ: `x y value`.

use super::fields::is_hollow;
use super::head::{Head, wrong_width};
use super::lattice::{Lattice, Misfit, Point};
use super::lines::first_lines;
use super::list;
use super::marks::Marks;
use super::number::Number;
use super::survey::{Line, for_each_line, not_a_number};
use crate::read::Size;
use crate::read::active::number;
use crate::read::align::fit;
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;

const ACROSS: [&str; 8] = ["x", "lon", "long", "longitude", "easting", "col", "column", "i"];
const DOWN: [&str; 6] = ["y", "lat", "latitude", "northing", "row", "j"];
/// Columns that hold no value of a cell's.
const OTHERS: [&str; 6] = ["", "unnamed: 0", "index", "id", "time", "spatial_ref"];

/// The line above the first row, if it names two coordinates and more.
fn header(source: &mut Source) -> Result<Option<(u64, String)>> {
    let mut lines = first_lines(source, 10)?;
    lines.retain(|(_, text)| !is_hollow(text));
    let names_places = |(_, text): &(u64, String)| {
        let text = text.to_lowercase();
        let names = text.split([' ', '\t', ',', ';', '|']).map(|name| name.trim_matches('"'));
        let names: Vec<&str> = names.filter(|name| !OTHERS.contains(name)).collect();
        // Letters further along are more likely to be those of a spreadsheet's columns.
        let has = |known: &[&str]| {
            names
                .iter()
                .enumerate()
                .any(|(nth, name)| known.contains(name) && (nth < 2 || name.len() > 1))
        };
        names.len() > 2
            && has(&ACROSS)
            && has(&DOWN)
            && names.iter().all(|name| name.parse::<f64>().is_err())
    };
    let is_row =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit()) || list::count(text) > 0;
    Ok(lines.into_iter().take_while(|(_, text)| !is_row(text)).last().filter(names_places))
}

pub fn has_header(source: &mut Source) -> Result<bool> {
    Ok(header(source)?.is_some())
}

/// Reads a table whose header names its columns.
pub fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (line, text) = header(source)?.unwrap_or_default();
    let options = &request.options.clone().with_skip_lines(Some(line));
    let head = Head::find(source, Request { options, ..request }, None)?;
    let mut names: Vec<&str> = head.separator.split(&text).collect();
    // R leaves its row names without a heading.
    if names.len() + 1 == head.width {
        names.insert(0, "");
    }
    let is = |name: &str, known: &[&str]| known.iter().any(|it| it.eq_ignore_ascii_case(name));
    let column = |known| names.iter().position(|name| is(name, known));
    let (Some(x), Some(y), true) = (column(&ACROSS), column(&DOWN), names.len() == head.width)
    else {
        let problem =
            format!("it names a table of points, but not the {} columns below it", head.width);
        return Err(Cause::Line { line, problem });
    };
    let spare = || (0..names.len()).filter(|&nth| nth != x && nth != y && !is(names[nth], &OTHERS));
    let is_wanted =
        |&nth: &usize| request.options.variable.as_ref().is_none_or(|name| name == names[nth]);
    let [value] = spare().filter(is_wanted).collect::<Vec<_>>()[..] else {
        let (flag, names) =
            (request.purpose.flag("var"), spare().take(40).map(|nth| quoted(names[nth])));
        return Err(Cause::Choice(format!(
            "pick the column of values with {flag}: {}",
            Vec::from_iter(names).join(", ")
        )));
    };
    let mut points = gather(source, &head, [x, y, value], request)?;
    // Ocean models count x with i, and numpy counts rows with it. Either way, rows change last.
    let is_turned =
        is(names[x], &["i"]) && points.get(1).is_some_and(|second| second[0] == points[0][0]);
    if is_turned {
        points.iter_mut().for_each(|point| point.swap(0, 1));
    }
    let lattice = Lattice::of(&points)?.map_err(|misfit| {
        Cause::Values(match misfit {
            Misfit::Scattered => {
                "its points do not lie in rows and columns; put them on a grid, as gdal_grid does"
                    .into()
            }
            Misfit::Repeated([x, y, _]) => format!(
                "it has two points at ({}, {}); keep one level and one time",
                number(x),
                number(y)
            ),
        })
    })?;
    let mut found = deliver(&lattice, points.len(), sink)?;
    if !is(names[x], &["i", "col", "column"]) {
        found.frame = lattice.frame([names[y], names[x]]);
    }
    Ok(found)
}

/// Reads three columns with no header as points, if that is what they are.
pub(super) fn read_unnamed(
    source: &mut Source,
    head: &Head,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Option<Found>> {
    // A fault is named when the file is read as a matrix.
    let points = match gather(source, head, [0, 1, 2], request) {
        Err(Cause::Line { .. }) => return Ok(None),
        points => points?,
    };
    let as_matrix = Size::new(points.len() as u64, 3);
    if request.options.size == Some(as_matrix)
        || request.domain.is_some_and(|it| fit(points.len(), 3, it).is_some())
    {
        return Ok(None);
    }
    let Some(lattice) = Lattice::of(&points)?.ok().filter(|it| it.is_convincing) else {
        return Ok(None);
    };
    let as_points = Size::new(lattice.shape.rows as u64, lattice.shape.cols as u64);
    let is_binary = points.iter().flat_map(|point| &point[..2]).all(|&it| it == 0.0 || it == 1.0);
    match request.size() {
        Some(size) if size != as_points && request.options.size.is_some() => return Ok(None),
        None if is_binary => {
            return Err(Cause::Choice(format!(
                "its lines may be rows, or points as x, y and value; for rows add --size {as_matrix}, and for points --size {as_points}"
            )));
        }
        _ => {}
    }
    let found = deliver(&lattice, points.len(), sink)?;
    Ok(Some(Found { frame: lattice.frame(["y", "x"]), ..found }))
}

fn deliver(lattice: &Lattice, count: usize, sink: &mut dyn Sink) -> Result<Found> {
    lattice.send(sink)?;
    let (rows, cols) = (lattice.shape.rows, lattice.shape.cols);
    let mut notes = vec![format!("took its {count} lines as points on a {rows}x{cols} grid")];
    if lattice.missing > 0 {
        notes.push(format!(
            "took the cells that have no point, {} in all, as nodata",
            lattice.missing
        ));
    }
    Ok(Found { declares_nodata: lattice.missing > 0, notes, ..Found::default() })
}

/// Each row's values in `columns`. There is at least one row.
fn gather(
    source: &mut Source,
    head: &Head,
    columns: [usize; 3],
    request: Request,
) -> Result<Vec<Point>> {
    let mut for_each_row = |visit: &mut dyn FnMut(u64, [&str; 3]) -> Result<()>| {
        for_each_line(source, head, |line, text| {
            let Line::Row(row, _) = text else { return Ok(()) };
            let cells: Vec<&str> = head.separator.split(row).take(head.width + 1).collect();
            if cells.len() != head.width {
                return Err(Cause::Line {
                    line,
                    problem: wrong_width(head.separator.split(row).count(), head.width),
                });
            }
            visit(line, columns.map(|column| cells[column]))
        })
    };
    let (mut marks, mut count) = (Marks::default(), 0);
    for_each_row(&mut |line, cells| {
        cells.iter().for_each(|cell| {
            Number::parse(cell).into_iter().for_each(|it| marks.see(it, line, cell))
        });
        count += 1;
        Ok(())
    })?;
    let decimal = request.options.decimal.map_or_else(|| marks.decimal(head.separator), Ok)?;
    let mut points = crate::read::sink::reserve(count)?;
    for_each_row(&mut |line, cells| {
        let value = |nth: usize| {
            let value = Number::parse(cells[nth]).and_then(|number| number.under(decimal));
            value
                .filter(|value| nth == 2 || value.is_finite())
                .ok_or_else(|| Cause::Line { line, problem: not_a_number(cells[nth]) })
        };
        points.push([value(0)?, value(1)?, value(2)?]);
        Ok(())
    })?;
    if points.is_empty() {
        Err(Cause::Unsupported("the file has no rows of numbers".into()))
    } else {
        Ok(points)
    }
}
