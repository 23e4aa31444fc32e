//! Decides which rows and columns of a text matrix hold the grid, or says what is ambiguous.

use std::ops::Range;

use super::head::Head;
use super::number::Number;
use super::series::Series;
use super::survey::{Survey, not_a_number};
use crate::read::align::fit;
use crate::read::error::{Cause, Result};
use crate::read::sink::Request;

/// The grid's place among the surveyed rows and columns.
pub(super) struct Layout {
    pub rows: Range<usize>,
    pub cols: Range<usize>,
    /// Whether hollow rows are among those counted. Beside an index, they cannot be.
    pub counts_hollow: bool,
}

/// Whether the top row is a header, or the first column an index.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    No,
    Maybe,
    Yes,
}
use Verdict::{Maybe, No, Yes};

impl Verdict {
    fn choices(self) -> &'static [bool] {
        match self {
            No => &[false],
            Maybe => &[false, true],
            Yes => &[true],
        }
    }
}

impl Layout {
    pub(crate) fn decide(
        head: &Head,
        survey: &Survey,
        request: Request,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if let Some((line, _)) = head.claimed_rows.filter(|&(_, rows)| rows != survey.solid_rows) {
            let size = format!("{} rows of {}", survey.solid_rows, head.width);
            let problem = format!("it is neither a row nor the size of the {size} that follow");
            return Err(Cause::Line { line, problem });
        }
        let (header, index) = judge_edges(head, survey, request)?;
        let skipped = request.options.skip_columns.unwrap_or(0);
        let layout = |header: bool, index: bool| {
            let (top, bottom) = if index {
                (0, survey.solid_rows)
            } else {
                (survey.filled_rows.start, survey.rows)
            };
            let is_named = header || head.named > 0;
            let right = if is_named { survey.filled_cols.end.max(head.named) } else { head.width };
            Self {
                rows: if header { top + 1 } else { 0 }..bottom,
                cols: skipped.max(if index { head.index_width } else { 0 })..right,
                counts_hollow: !index,
            }
        };
        let fits = |layout: &Self| {
            request.domain.and_then(|d| fit(layout.rows.len(), layout.cols.len(), d)).is_some()
        };
        let mut choices = header
            .choices()
            .iter()
            .flat_map(|&header| index.choices().iter().map(move |&index| (header, index)));
        let (has_header, has_index) = match choices.find(|&(h, i)| fits(&layout(h, i))) {
            Some(choice) => choice,
            None if request.domain.is_none() && (header == Maybe || index == Maybe) => {
                return Err(ambiguity(survey.top_line, header, index));
            }
            None => (header == Yes, index == Yes),
        };
        if has_header {
            notes.push(format!("skipped line {} as a header", survey.top_line));
        }
        if has_index {
            notes.push("skipped the first column as an index".into());
        }
        let mut layout = layout(has_header, has_index);
        if !has_index && !fits(&layout) {
            layout.trim_margins(head, survey, request, notes)?;
        }
        let edges = usize::from(has_header) * layout.cols.len()
            + usize::from(has_index) * layout.rows.len();
        let has_empty_cells = survey.filled_cells < edges + layout.rows.len() * layout.cols.len();
        if has_empty_cells {
            notes.push("took empty cells as nodata".into());
        }
        if let Some(line) = survey.inner_blank {
            notes.push(format!("joined the rows across blank lines, the first at line {line}"));
        }
        Ok(layout)
    }

    /// Empty rows and columns are a spreadsheet's margins if the rest has no empty cell.
    /// Otherwise they are nodata, like the other empty cells.
    fn trim_margins(
        &mut self,
        head: &Head,
        survey: &Survey,
        request: Request,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        if survey.filled_cells != survey.solid_rows * survey.filled_cols.len() {
            return Ok(());
        }
        if request.options.skip_lines.is_none() {
            if let Some(line) = survey.inner_hollow {
                let problem = "the row is empty; delete it, or write NaN in its cells".into();
                return Err(Cause::Line { line, problem });
            }
            let filled = self.rows.start.max(survey.filled_rows.start)..survey.filled_rows.end;
            if self.rows != filled {
                notes.push("skipped the empty rows above or below the values".into());
                self.rows = filled;
            }
        }
        if request.options.skip_columns.is_none()
            && head.named == 0
            && self.cols != survey.filled_cols
        {
            notes.push("skipped the empty columns beside the values".into());
            self.cols = survey.filled_cols.clone();
        }
        Ok(())
    }
}

/// Whether the top row is a header, and whether the first column is an index.
fn judge_edges(head: &Head, survey: &Survey, request: Request) -> Result<(Verdict, Verdict)> {
    let options = request.options;
    let Survey { top, side, .. } = survey;
    let skipped = options.skip_columns.unwrap_or(0);
    let corner = Number::parse(&survey.corner).map(Number::roughly);
    let has_names = survey.names > 0 && side.length == 0;
    if let (Some((line, problem)), false) = (&survey.first_name, has_names) {
        return Err(Cause::Line { line: *line, problem: problem.clone() });
    }

    let counts = |series: &Series| series.counts_from(0.0) || series.counts_from(1.0);
    // Among nothing but 0 and 1, a line of other numbers is not part of the mask.
    let stands_out = |series: &Series| {
        let has_body = top.length > 0 && survey.solid_rows > 1;
        has_body && series.traits.beyond_a_mask && !survey.body.beyond_a_mask
    };
    let alone = |series: &Series, start: f64| {
        let is_counting = (start == 0.0 || start == 1.0) && series.counts_from(start + 1.0);
        // pandas numbers its rows and columns with integers, whatever the values are.
        let is_unlike = !series.traits.marked && survey.body.marked && !survey.body.unmarked;
        match (is_counting, stands_out(series) || (is_counting && is_unlike)) {
            // A mask may well start with 0 and 1.
            _ if series.length == 1 && request.domain.is_none() => No,
            _ if series.is_repeated => No,
            (true, true) if request.domain.is_none() => Yes,
            (true, true) => Maybe,
            (true, false) if top.length > 0 && survey.solid_rows > 1 => Maybe,
            (false, true) if series.length > 2 && series.is_ordered() => Maybe,
            _ => No,
        }
    };
    // A header has a name for every column.
    let may_have_header = top.length + skipped.max(1) >= survey.filled_cols.end
        && options.skip_lines.is_none()
        && head.named == 0
        && !head.has_index;
    let (header, index) = match corner {
        // The corner of a header and an index is empty, or names the index.
        _ if may_have_header
            && (survey.corner.is_empty() || corner.is_none())
            && top.is_ordered()
            && (side.is_ordered() || has_names) =>
        {
            // A lone letter may be a mistyped digit.
            let is_named = survey.corner.len() > 1 || "xyij".contains(&survey.corner);
            if !is_named && !has_names {
                let problem = not_a_number(&survey.corner);
                return Err(Cause::Line { line: survey.top_line, problem });
            }
            let is_numbered = top.counts_from(0.0) || (top.length > 1 && counts(top));
            let is_sure = is_numbered || stands_out(top) || corner.is_none() != has_names;
            match (is_sure, has_names) {
                (true, _) => (Yes, Yes),
                (false, true) if top.length > 2 => (Maybe, Yes),
                (false, true) => (No, Yes),
                (false, false) if top.length > 1 && side.length > 1 => (Maybe, Maybe),
                (false, false) => (No, No),
            }
        }
        _ if has_names || head.has_index => (No, Yes),
        _ if survey.corner.is_empty() && side.length > 2 && side.counts_from(0.0) => (Maybe, Maybe),

        None => {
            let problem = not_a_number(&survey.corner);
            return Err(Cause::Line { line: survey.top_line, problem });
        }
        // Under a given --skip-columns the corner goes unseen, and so does the side.
        Some(_) if skipped > 0 && top.length > 2 && counts(top) => (Maybe, No),
        Some(corner) => (alone(top, corner), alone(side, corner)),
    };
    Ok((
        if may_have_header { header } else { No },
        if options.skip_columns.is_none() { index } else { No },
    ))
}

fn ambiguity(line: u64, header: Verdict, index: Verdict) -> Cause {
    let above = line - 1;
    let problem = match (header, index) {
        (Maybe, Maybe) => format!(
            "it may be a header, and the first column an index; if so add --skip-lines {line} --skip-columns 1, and if not --skip-lines {above} --skip-columns 0"
        ),
        (Maybe, _) => format!(
            "it may be a header that numbers the columns; if so add --skip-lines {line}, and if not --skip-lines {above}"
        ),
        _ => "the first column may be an index that numbers the rows; if so add --skip-columns 1, and if not --skip-columns 0".into(),
    };
    Cause::Line { line, problem }
}
