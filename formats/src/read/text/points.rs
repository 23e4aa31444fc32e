//! Tables with a line for each cell, such as GDAL's XYZ: `x y value`.

use super::fields::{Separator, is_hollow};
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
use crate::read::sink::{Found, Request, Sink, reserve};
use crate::read::source::Source;

const ACROSS: [&str; 8] = ["x", "lon", "long", "longitude", "easting", "col", "column", "i"];
const DOWN: [&str; 6] = ["y", "lat", "latitude", "northing", "row", "j"];
/// Columns that hold no value of a cell's.
const OTHERS: [&str; 7] = ["", "unnamed: 0", "index", "id", "name", "time", "spatial_ref"];

/// The header of a table of points.
struct Header {
    line: u64,
    separator: Separator,
    names: Vec<String>,
    /// The columns of x and y.
    places: [usize; 2],
    first_row: Vec<String>,
}

fn is(name: &str, known: &[&str]) -> bool {
    known.iter().any(|it| it.eq_ignore_ascii_case(name))
}

impl Header {
    /// The first line that names two coordinates, if no row of numbers comes before it.
    fn find(source: &mut Source) -> Result<Option<Self>> {
        let mut lines = first_lines(source, 10)?;
        lines.retain(|(_, text)| !is_hollow(text));
        let mut pairs = lines.windows(2).take_while(|pair| list::count(&pair[0].1) == 0);
        Ok(pairs.find_map(|pair| {
            Separator::USUAL.into_iter().find_map(|it| Self::parse(&pair[0], &pair[1].1, it))
        }))
    }

    fn parse((line, text): &(u64, String), first_row: &str, separator: Separator) -> Option<Self> {
        // Units may follow a name, as in `lon (deg)`.
        let names = separator.split(text).filter(|name| !name.starts_with(['(', '[']));
        let mut names: Vec<String> = names
            .map(|name| name.split(['(', '[']).next().unwrap_or(name).trim().to_owned())
            .collect();
        let first_row: Vec<String> =
            separator.split(first_row).take(names.len() + 2).map(str::to_owned).collect();
        // R leaves its row names without a heading.
        if names.len() + 1 == first_row.len() && !first_row[names.len()].is_empty() {
            names.insert(0, String::new());
        }
        let column = |known| {
            let mut named =
                names.iter().enumerate().filter(|(_, name)| !is(name, &OTHERS)).enumerate();
            // Letters further along are more likely to be those of a spreadsheet's columns.
            named
                .find(|(nth, (_, name))| is(name, known) && (*nth < 2 || name.len() > 1))
                .map(|(_, (column, _))| column)
        };
        let places = [column(&ACROSS)?, column(&DOWN)?];
        let is_named =
            names.len() == first_row.len() && names.iter().all(|name| name.parse::<f64>().is_err());
        is_named.then_some(Self { line: *line, separator, names, places, first_row })
    }

    /// The column of values. With none, the points are a list of the active cells.
    fn values(&self, request: Request) -> Result<Option<usize>> {
        let is_spare = |&nth: &usize| {
            !self.places.contains(&nth)
                && !is(&self.names[nth], &OTHERS)
                && Number::parse(&self.first_row[nth]).is_some()
        };
        let spare: Vec<usize> = (0..self.names.len()).filter(is_spare).collect();
        let chosen = match (&request.options.variable, &spare[..]) {
            (Some(name), _) => self.names.iter().position(|it| it == name),
            (None, []) if self.names.len() == 2 => return Ok(None),
            // What is wrong with the cell is named when it is read.
            (None, []) => (0..self.names.len()).rfind(|nth| !self.places.contains(nth)),
            (None, &[only]) => Some(only),
            (None, _) => None,
        };
        chosen.map(Some).ok_or_else(|| {
            let (flag, names) = (
                request.purpose.flag("var"),
                spare.iter().take(40).map(|&nth| quoted(&self.names[nth])),
            );
            Cause::Choice(format!(
                "pick the column of values with {flag}: {}",
                Vec::from_iter(names).join(", ")
            ))
        })
    }
}

pub(crate) fn has_header(source: &mut Source) -> Result<bool> {
    Ok(Header::find(source)?.is_some())
}

/// Reads a table whose header names its columns.
pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let header = Header::find(source)?
        .ok_or_else(|| Cause::damaged("text", "it changed while it was being read"))?;
    let (names, [x, y], value) = (&header.names, header.places, header.values(request)?);
    let head = Head::new(header.separator, names.len(), header.line + 1, request);
    let mut points = gather(source, &head, [x, y, value.unwrap_or(x)], request)?;
    if value.is_none() {
        points.iter_mut().for_each(|point| point[2] = 1.0);
    }
    // Ocean models count x with i, and numpy counts rows with it. Either way, rows change last.
    let is_turned =
        is(&names[x], &["i"]) && points.get(1).is_some_and(|second| second[0] == points[0][0]);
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
    if !is(&names[x], &["i", "col", "column"]) {
        found.frame = lattice.frame([&names[y], &names[x]]);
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
            let Line::Row(row, whole) = text else { return Ok(()) };
            // What looks like a remark may be a column of text.
            let row = if head.separator.split(row).count() < head.width { whole } else { row };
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
    let mut points = reserve(count)?;
    for_each_row(&mut |line, cells| {
        let value = |nth: usize| {
            let value = Number::parse(cells[nth]).and_then(|number| number.under(decimal));
            let problem = match value {
                Some(value) if nth == 2 || value.is_finite() => return Ok(value),
                Some(_) => format!("{} is not a coordinate", quoted(cells[nth])),
                None => not_a_number(cells[nth]),
            };
            Err(Cause::Line { line, problem })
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
