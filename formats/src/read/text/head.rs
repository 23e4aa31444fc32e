//! Finds, from the top of a text matrix, its separator, its width, and where its rows start.

use std::collections::BTreeMap;

use super::fields::{Separator, is_hollow, is_name};
use super::lines::{Lines, content};
use super::list;
use super::number::Number;
use super::remark::without_remark;
use super::survey::not_a_number;
use crate::read::Decimal;
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Purpose, Request, reserve};
use crate::read::source::Source;

const MOST_LINES: usize = 200;
const MOST_BYTES: usize = 1 << 18;

pub(super) struct Head {
    pub separator: Separator,
    /// The cells in a row, with any index.
    pub width: usize,
    /// The line of the first row, which may yet turn out to be a header of numbers.
    pub first_line: u64,
    /// The columns that a header names; 0 if there is none.
    pub named: usize,
    /// Whether that header shows the first column to be an index.
    pub has_index: bool,
    /// The columns that such an index takes: pandas adds one each time a table is saved again.
    pub index_width: usize,
    /// A line above the rows that gives their number: its own number, and that claim.
    pub claimed_rows: Option<(u64, usize)>,
    /// The flag that gives this file's size.
    pub size_flag: String,
    pub notes: Vec<String>,
}

impl Head {
    pub(crate) fn new(
        separator: Separator,
        width: usize,
        first_line: u64,
        request: Request,
    ) -> Self {
        Self {
            separator,
            width,
            first_line,
            named: 0,
            has_index: false,
            index_width: 1,
            claimed_rows: None,
            size_flag: request.purpose.flag("size"),
            notes: Vec::new(),
        }
    }

    /// `fixed` is the width of the fields, if they are known to have one.
    pub(crate) fn find(source: &mut Source, request: Request, fixed: Option<u8>) -> Result<Self> {
        let options = request.options;
        let top = top_lines(source, options.skip_lines.unwrap_or(0))?;
        let Some((separator, width)) = likeliest_form(&top, request, fixed) else {
            return Err(no_rows(&top));
        };
        let mut head = Self::new(separator, width, options.skip_lines.unwrap_or(0) + 1, request);
        if separator == Separator::Digits {
            head.notes.push("took each digit as a cell".into());
        }
        if options.skip_lines.is_none() {
            // Above rows of two, `3 2 rows and columns` is no row with a remark.
            let is_size = |line: &str| {
                without_remark(line).is_some()
                    && width == 2
                    && list::sizes(line) == [top.len() as u64 - 1, 2]
            };
            let is_row = |(_, line): &(u64, String)| {
                row_width(line, separator) == Some(width) && !is_size(line)
            };
            let above = top.iter().take_while(|line| !is_row(line));
            head.skip_titles(source, &above.collect::<Vec<_>>(), request.purpose)?;
        }
        Ok(head)
    }
}

pub(super) fn wrong_width(found: usize, width: usize) -> String {
    let values = if found == 1 { "value" } else { "values" };
    format!("it has {found} {values}, but other rows have {width}")
}

fn top_lines(source: &mut Source, skip: u64) -> Result<Vec<(u64, String)>> {
    let (mut lines, mut top, mut bytes) = (Lines::new(source)?, Vec::new(), 0);
    while top.len() < MOST_LINES && (bytes < MOST_BYTES || top.len() < 4) {
        let Some((number, line)) = lines.next()? else { break };
        if let Some(line) = content(line).filter(|line| number > skip && !is_hollow(line)) {
            reserve::<u8>(line.len())?;
            bytes += line.len();
            top.push((number, line.to_owned()));
        }
    }
    Ok(top)
}

/// The number of cells, if the line is a row of numbers. The first cell may be a name.
fn row_width(line: &str, separator: Separator) -> Option<usize> {
    let (mut width, mut numbers) = (0, 0);
    for cell in separator.split(without_remark(line).unwrap_or(line)) {
        match Number::parse(cell) {
            Some(_) => numbers += usize::from(!cell.is_empty()),
            None if width == 0 && is_name(cell) => {}
            None => return None,
        }
        width += 1;
    }
    (numbers > 0).then_some(width)
}

/// The separator and width under which the most lines are rows.
fn likeliest_form(
    top: &[(u64, String)],
    request: Request,
    fixed: Option<u8>,
) -> Option<(Separator, usize)> {
    let mut best = None;
    let mut most = 0;
    for separator in fixed.map_or(Separator::USUAL.to_vec(), |width| vec![Separator::Fixed(width)])
    {
        let mut counts = BTreeMap::new();
        for width in top.iter().filter_map(|(_, line)| row_width(line, separator)) {
            *counts.entry(width).or_insert(0) += 1;
        }
        if separator != Separator::Space {
            counts.remove(&1);
        }
        // Under decimal commas, `1,5` is one cell.
        if separator == Separator::Mark(b',') && request.options.decimal == Some(Decimal::Comma) {
            counts.remove(&2);
        }
        if let Some((width, count)) = counts.into_iter().max_by_key(|&(_, count)| count)
            && count > most
        {
            (best, most) = (Some((separator, width)), count);
        }
    }
    // Fortran's `(80I1)` leaves no gap between cells.
    if best == Some((Separator::Space, 1)) && request.purpose == Purpose::Domain {
        let rows = || top.iter().filter(|(_, line)| row_width(line, Separator::Space) == Some(1));
        let width = rows().next()?.1.len();
        let is_bits = |line: &str| line.len() == width && line.bytes().all(|b| b"01".contains(&b));
        if width > 1 && rows().all(|(_, line)| is_bits(line)) {
            return Some((Separator::Digits, width));
        }
    }
    best
}

fn no_rows(top: &[(u64, String)]) -> Cause {
    // If lines start as rows do, the fault is in the first of them.
    let fault = |(line, text): &(u64, String)| {
        let word = list::values(text, None)
            .find_map(std::result::Result::err)
            .filter(|_| list::count(text) > 0)?;
        Some(Cause::Line { line: *line, problem: not_a_number(word) })
    };
    if let Some(fault) = top.iter().find_map(fault).filter(|_| {
        !top.iter().any(|(_, text)| text.contains(|c: char| c.is_control() && c != '\t'))
    }) {
        return fault;
    }
    match top.last() {
        None => Cause::Unsupported("the file has no rows of numbers".into()),
        Some((_, text)) if text.contains(|c: char| c.is_control() && c != '\t') => {
            Cause::unknown_format()
        }
        Some((line, text)) => Cause::Line {
            line: *line,
            problem: format!("{} is not a row of numbers, nor is any line above it", quoted(text)),
        },
    }
}
