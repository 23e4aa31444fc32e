//! Text matrices. One pass surveys the file and another reads it, so it is never held in memory.

use super::head::Head;
use super::layout::Layout;
use super::number::Number;
use super::survey::{Line, Survey, for_each_line};
use crate::read::Decimal;
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Feed, Found, Request, Shape, Sink};
use crate::read::source::Source;

pub fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let options = request.options;
    let mut head = Head::find(source, request)?;
    let survey = Survey::take(source, &head, options.skip_columns.unwrap_or(0))?;
    let mut notes = std::mem::take(&mut head.notes);
    let Layout { rows, cols, counts_hollow } = Layout::decide(&head, &survey, request, &mut notes)?;
    let decimal = options.decimal.map_or_else(|| survey.marks.decimal(head.separator), Ok)?;
    let shape = Shape::new(rows.len() as u64, cols.len() as u64)?;
    sink.start(shape)?;

    let (mut feed, mut row, mut saw_comma) = (Feed::new(sink, shape), 0, false);
    for_each_line(source, &head, |line, text| {
        let counts = matches!((&text, counts_hollow), (Line::Row(_), _) | (Line::Hollow, true));
        let is_wanted = counts && rows.contains(&row);
        row += usize::from(counts);
        match text {
            Line::Hollow if is_wanted => cols.clone().for_each(|_| feed.push(f64::NAN)),
            Line::Row(text) if is_wanted => {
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
    if saw_comma && options.decimal.is_none() {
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
