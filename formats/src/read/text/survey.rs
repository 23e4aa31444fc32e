//! The first pass over a text matrix: checks each row, and gathers what the layout depends on.

use std::ops::Range;

use super::fields::is_hollow;
use super::head::{Head, wrong_width};
use super::lines::{Lines, content};
use super::marks::{Marks, Sighting};
use super::number::Number;
use super::remark::without_remark;
use super::series::{Series, Traits};
use crate::read::error::{Cause, Result, quoted};
use crate::read::source::Source;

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
    /// The cells outside the top row and the first column.
    pub body: Traits,
    /// Names in the first column, below the top row.
    pub names: usize,
    pub first_name: Sighting,
    /// The first line with words after its numbers.
    pub first_remark: Option<u64>,
    pub marks: Marks,
    /// The text of the top row, until the next is seen.
    top_text: String,
}

/// A line below the head.
pub(super) enum Line<'a> {
    Blank,
    /// A row with separators and no values.
    Hollow,
    /// The row without any remark after its numbers, and with it.
    Row(&'a str, &'a str),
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
            Some(text) if !is_hollow(text) => Line::Row(without_remark(text).unwrap_or(text), text),
            Some(row) if head.separator.split(row).count() == head.width => Line::Hollow,
            Some(_) => Line::Blank,
        };
        visit(number, line)?;
    }
    Ok(())
}

impl Survey {
    /// The first `skip` columns may hold anything.
    pub(crate) fn take(source: &mut Source, head: &Head, skip: usize) -> Result<Self> {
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
                Line::Row(row, whole) => {
                    let remark = &whole[row.len()..];
                    let word =
                        remark.split([' ', '\t', ',', ';', '|']).find(|word| !word.is_empty());
                    // A word amid a short row is a fault in that row, not a remark.
                    if let Some(word) =
                        word.filter(|_| head.separator.split(row).count() < head.width)
                    {
                        return Err(Cause::Line { line: number, problem: not_a_number(word) });
                    }
                    survey.first_remark = survey.first_remark.or(word.map(|_| number));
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
                        self.top.push(f64::NAN, "");
                    }
                    self.top.push(number.roughly(), cell);
                }
                (false, 0) => self.side.push(number.roughly(), cell),
                (false, _) => self.body.see(number.roughly(), cell),
            }
        }
        if width != head.width {
            return Err(match &self.first_name {
                Some((at, problem)) if *at == line => problem.clone(),
                _ => {
                    wrong_width(width, head.width)
                        + &format!("; if the rows are wrapped, add {} ROWSxCOLS", head.size_flag)
                }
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
