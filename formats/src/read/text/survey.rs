//! The first pass over a text matrix: checks each row, and gathers what the layout depends on.

use std::ops::Range;

use super::fields::{Separator, is_hollow};
use super::head::{Head, wrong_width};
use super::lines::{Lines, content};
use super::number::Number;
use crate::read::Decimal;
use crate::read::error::{Cause, Result, quoted};
use crate::read::source::Source;

/// A cell's line and text, for a message.
pub(super) type Sighting = Option<(u64, String)>;

/// Rows count from the head's first line, and include hollow ones.
#[derive(Default)]
pub(super) struct Survey {
    pub rows: usize,
    /// The rows from the first to the last with anything in them, and likewise the columns.
    pub filled_rows: Range<usize>,
    pub filled_cols: Range<usize>,
    /// The cells that are not empty, and the rows that have any.
    pub filled_cells: usize,
    pub solid_rows: usize,
    /// The line of the first row that is not hollow, and of the first hollow or blank one amid rows.
    pub top_line: u64,
    pub inner_hollow: Option<u64>,
    pub inner_blank: Option<u64>,
    /// The first cell of the top row; that row without it; the first column without it.
    pub corner: String,
    pub top: Series,
    pub side: Series,
    /// Whether any cell outside the top row and the first column is neither 0, 1 nor nodata.
    pub has_other_values: bool,
    /// Names in the first column, below the top row.
    pub names: usize,
    pub first_name: Sighting,
    pub marks: Marks,
    /// The text of the top row, until the next is seen.
    top_text: String,
}

/// What a row or column of values looks like.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    pub length: usize,
    pub first: f64,
    last: f64,
    steps_of_one: usize,
    rises: usize,
    falls: usize,
    pub has_other_values: bool,
    /// Whether the next row or column is the same, as in a grid of stripes.
    pub is_repeated: bool,
}

impl Series {
    fn push(&mut self, value: f64) {
        if self.length == 0 {
            self.first = value;
        } else {
            self.steps_of_one += usize::from(value == self.last + 1.0);
            self.rises += usize::from(value > self.last);
            self.falls += usize::from(value < self.last);
        }
        self.has_other_values |= is_other(value);
        self.last = value;
        self.length += 1;
    }

    /// Whether the values are `start`, `start + 1` and so on.
    pub fn counts_from(&self, start: f64) -> bool {
        self.steps_of_one + 1 == self.length && self.first == start
    }

    /// Whether the values only rise, or only fall, as coordinates do.
    pub fn is_ordered(&self) -> bool {
        self.rises.max(self.falls) + 1 == self.length && !self.first.is_nan()
    }
}

fn is_other(value: f64) -> bool {
    value != 0.0 && value != 1.0 && !value.is_nan()
}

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
    fn see(&mut self, number: Number, line: u64, cell: &str) {
        let sighting = match (number.point, number.comma) {
            (Some(point), Some(comma)) if point.to_bits() == comma.to_bits() => return,
            (Some(_), Some(_)) if cell.contains(',') => &mut self.either_with_comma,
            (Some(_), Some(_)) => &mut self.either_with_point,
            (Some(_), None) => &mut self.point,
            (None, _) => &mut self.comma,
        };
        sighting.get_or_insert_with(|| (line, quoted(cell)));
    }

    pub fn decimal(&self, separator: Separator) -> Result<Decimal> {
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

/// A line below the head.
pub(super) enum Line<'a> {
    Blank,
    /// A row with separators and no values.
    Hollow,
    Row(&'a str),
}

/// Calls `visit` with each line from the first row on, but for comments.
pub(super) fn for_each_line(
    source: &mut Source,
    head: &Head,
    mut visit: impl FnMut(u64, Line) -> Result<()>,
) -> Result<()> {
    let mut lines = Lines::new(source)?;
    while let Some((number, text)) = lines.next()? {
        let line = match content(text) {
            _ if number < head.first_line => continue,
            None if text.trim().is_empty() => Line::Blank,
            None => continue,
            Some(row) if !is_hollow(row) => Line::Row(row),
            Some(row) if head.separator.split(row).count() == head.width => Line::Hollow,
            Some(_) => Line::Blank,
        };
        visit(number, line)?;
    }
    Ok(())
}

impl Survey {
    /// The first `skip` columns may hold anything.
    pub fn take(source: &mut Source, head: &Head, skip: usize) -> Result<Self> {
        let mut survey = Self { filled_cols: head.width..0, ..Self::default() };
        let (mut hollow, mut blank) = (None, None);
        for_each_line(source, head, |number, line| {
            let is_below_top = survey.solid_rows > 0;
            match line {
                Line::Blank => blank = blank.or(is_below_top.then_some(number)),
                Line::Hollow => {
                    hollow = hollow.or(is_below_top.then_some(number));
                    survey.rows += 1;
                }
                Line::Row(row) => {
                    (survey.inner_hollow, survey.inner_blank) = (hollow, blank);
                    let added = survey.add_row(number, row, head, skip);
                    added.map_err(|problem| Cause::Line { line: number, problem })?;
                }
            }
            Ok(())
        })?;
        Ok(survey)
    }

    fn add_row(
        &mut self,
        line: u64,
        row: &str,
        head: &Head,
        skip: usize,
    ) -> std::result::Result<(), String> {
        let is_top = self.solid_rows == 0;
        let (mut width, mut gap) = (0, false);
        for (col, cell) in head.separator.split(row).enumerate() {
            width += 1;
            if col < skip {
                continue;
            }
            if !cell.is_empty() {
                self.filled_cells += 1;
                self.filled_cols = self.filled_cols.start.min(col)..self.filled_cols.end.max(width);
            }
            if is_top && col == 0 {
                self.corner = cell.chars().take(100).collect();
            }
            let Some(number) = Number::parse(cell) else {
                if col > 0 {
                    return Err(not_a_number(cell));
                } else if !is_top {
                    self.names += 1;
                    self.first_name.get_or_insert_with(|| (line, not_a_number(cell)));
                }
                continue;
            };
            self.marks.see(number, line, cell);
            match (is_top, col) {
                (true, 0) => {}
                (true, _) if cell.is_empty() => gap = true,
                (true, _) => {
                    // Empty cells at the end come of a trailing separator.
                    if std::mem::take(&mut gap) {
                        self.top.push(f64::NAN);
                    }
                    self.top.push(number.roughly());
                }
                (false, 0) => self.side.push(number.roughly()),
                (false, _) => self.has_other_values |= is_other(number.roughly()),
            }
        }
        if width != head.width {
            return Err(match &self.first_name {
                Some((at, problem)) if *at == line => problem.clone(),
                _ => wrong_width(width, head.width) + "; each row needs one line of its own",
            });
        }
        let mut cells = head.separator.split(row);
        self.side.is_repeated = (is_top || self.side.is_repeated) && cells.next() == cells.next();
        if is_top {
            (self.top_line, self.filled_rows.start) = (line, self.rows);
            self.top_text = row.to_owned();
        } else if self.solid_rows == 1 {
            self.top.is_repeated = std::mem::take(&mut self.top_text) == row;
        }
        self.rows += 1;
        self.solid_rows += 1;
        self.filled_rows.end = self.rows;
        Ok(())
    }
}

pub(super) fn not_a_number(cell: &str) -> String {
    format!("{} is not a number; correct it, or start a line of text with #", quoted(cell))
}
