//! Text matrices. One pass surveys the file and another reads it, so it is never held in memory.

use super::head::Head;
use super::layout::Layout;
use super::number::Number;
use super::survey::{Line, Survey, for_each_line};
use super::{fixed, points, wrapped};
use crate::read::error::{Cause, Result, quoted};
use crate::read::feed::Feed;
use crate::read::sink::{Found, Purpose, Request, Shape, Sink};
use crate::read::source::Source;
use crate::read::{Decimal, Size};

/// With more rows than this, a grid of up to three columns was more likely meant as something else.
const MOST_NARROW_ROWS: usize = 20;

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let head = Head::find(source, request, None);
    if let Ok(head) = &head
        && head.width == 3
        && request.purpose != Purpose::Shares
        && request.options.skip_columns.is_none()
        && !head.has_index
        && let Some(found) = points::read_unnamed(source, head, request, sink)?
    {
        return Ok(Found { notes: [head.notes.clone(), found.notes].concat(), ..found });
    }
    let mut plan = head.and_then(|head| Plan::new(source, head, request));
    // Fields that touch look like a fault, or like the names of rows.
    if plan.as_ref().map_or(true, |plan| plan.has_names)
        && let Some(width) = fixed::width(source, request.options.skip_lines.unwrap_or(0))?
        && let Ok(mut fixed) = Head::find(source, request, Some(width))
            .and_then(|head| Plan::new(source, head, request))
    {
        fixed.notes.push(format!("took each {width} characters as a cell"));
        plan = Ok(fixed);
    }
    match (plan, request.options.size) {
        (Ok(plan), Some(size)) if plan.size() == size => stream(source, plan, request, sink),
        (_, Some(size)) => wrapped::read(source, size, request, sink),
        (plan, None) => stream(source, plan?, request, sink),
    }
}

/// How to read a file that has a line for each row.
struct Plan {
    head: Head,
    layout: Layout,
    decimal: Decimal,
    has_names: bool,
    notes: Vec<String>,
}

impl Plan {
    fn new(source: &mut Source, mut head: Head, request: Request) -> Result<Self> {
        let options = request.options;
        let survey = Survey::take(source, &head, options.skip_columns.unwrap_or(0))?;
        let mut notes = std::mem::take(&mut head.notes);
        let layout = Layout::decide(&head, &survey, request, &mut notes)?;
        let decimal = options.decimal.map_or_else(|| survey.marks.decimal(head.separator), Ok)?;
        if let Some(line) = survey.first_remark {
            notes.push(format!("ignored the words after a row's numbers, first on line {line}"));
        }
        if request.purpose == Purpose::Domain
            && options.size.is_none()
            && layout.rows.len() > MOST_NARROW_ROWS
        {
            let (rows, cols) = (layout.rows.len(), layout.cols.len());
            match cols {
                1 => notes.push(format!("took it as {rows} rows of one cell; if it lists a grid's cells, add --size ROWSxCOLS")),
                3 => notes.push(format!("took it as {rows} rows of three cells, since as x, y and value they lie on no grid")),
                _ => {}
            }
        }
        Ok(Self { head, layout, decimal, has_names: survey.names > 0, notes })
    }

    fn size(&self) -> Size {
        Size::new(self.layout.rows.len() as u64, self.layout.cols.len() as u64)
    }
}

fn stream(source: &mut Source, plan: Plan, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let Plan { head, layout: Layout { rows, cols, counts_hollow }, decimal, mut notes, .. } = plan;
    let shape = Shape::new(rows.len() as u64, cols.len() as u64)?;
    sink.start(shape)?;

    let (mut feed, mut row, mut saw_comma) = (Feed::new(sink, shape), 0, false);
    for_each_line(source, &head, |line, text| {
        let counts = matches!((&text, counts_hollow), (Line::Row(..), _) | (Line::Hollow, true));
        let is_wanted = counts && rows.contains(&row);
        row += usize::from(counts);
        match text {
            Line::Hollow if is_wanted => cols.clone().for_each(|_| feed.push(f64::NAN)),
            Line::Row(text, _) if is_wanted => {
                for cell in head.separator.split(text).take(cols.end).skip(cols.start) {
                    let value = Number::parse(cell).and_then(|number| number.under(decimal));
                    feed.push(value.ok_or_else(|| wrong_mark(line, cell, decimal))?);
                    saw_comma = saw_comma || (decimal == Decimal::Comma && cell.contains(','));
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    if feed.finish() != shape.cells() {
        return Err(Cause::damaged("text", "it changed while it was being read"));
    }
    if saw_comma && request.options.decimal.is_none() {
        notes.push("took commas as decimal marks".into());
    }
    Ok(Found { notes, ..Found::default() })
}

fn wrong_mark(line: u64, cell: &str, decimal: Decimal) -> Cause {
    let mark = if decimal == Decimal::Comma { "comma" } else { "point" };
    let problem = match Number::parse(cell) {
        Some(_) => format!("{} is not a number with a decimal {mark}", quoted(cell)),
        None => format!("{} is not a number", quoted(cell)),
    };
    Cause::Line { line, problem }
}
