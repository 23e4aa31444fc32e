//! Tells the titles, size and header above a matrix from rows that are at fault.

use super::head::{Head, wrong_width};
use super::number::Number;
use super::remark::without_remark;
use super::{list, wrapped};
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::Purpose;
use crate::read::source::Source;

/// What the first column is called when it is an index, in lower case.
const INDEX_NAMES: [&str; 8] = ["", "unnamed: 0", "index", "id", "row", "i", "j", "#"];
const UNNAMED: &str = "Unnamed: 0";

impl Head {
    pub(crate) fn skip_titles(
        &mut self,
        source: &mut Source,
        titles: &[&(u64, String)],
        purpose: Purpose,
    ) -> Result<()> {
        let Some((last, header)) = titles.last() else { return Ok(()) };
        let cells = |line| self.separator.split(line);
        // R and pandas leave the index unnamed, so their header is one short.
        let is_short_header = |line: &str| {
            let count = |from: usize| (from..from + self.width - 1).map(|n| Some(n as f64));
            let values = || self.separator.split(line).map(|cell| cell.parse().ok());
            self.width > 2 && (values().eq(count(0)) || values().eq(count(1)))
        };
        for (line, title) in titles {
            let filled = || cells(title).filter(|cell| !cell.is_empty());
            let words = filled().filter(|cell| Number::parse(cell).is_none()).count();
            let is_like_a_row = title.bytes().any(|byte| byte.is_ascii_digit())
                && (!title.contains(char::is_alphabetic)
                    || (filled().count() > 2 * words && cells(title).count() == self.width)
                    || filled().count() > 5 * words);
            let numbers = without_remark(title).map_or(0, |row| cells(row).count());
            let is_like_a_row = is_like_a_row || (numbers >= 2 && 2 * numbers >= self.width);
            let sizes = list::sizes(title);
            let is_size_of = |width: usize| matches!(sizes[..], [a, b] if a == width as u64 || b == width as u64);
            if is_size_of(self.width) {
                self.claimed_rows =
                    Some((*line, sizes[usize::from(sizes[1] != self.width as u64)] as usize));
            } else if let [a, b] | [a, b, 1] | [1, a, b] = sizes[..]
                && ![a, b].contains(&(self.width as u64))
                && u128::from(a) * u128::from(b) == wrapped::count_below(source, *last)?
            {
                let skip = if purpose == Purpose::Domain {
                    format!("add --skip-lines {last} and")
                } else {
                    "start it with # and add".into()
                };
                let flag = &self.size_flag;
                let problem = format!(
                    "it seems to give the size of wrapped rows; {skip} {flag} {a}x{b} if it gives the rows first, or {flag} {b}x{a} if the columns"
                );
                return Err(Cause::Line { line: *line, problem });
            } else if is_like_a_row
                && !(line == last && (is_short_header(title) || title.contains(UNNAMED)))
            {
                let word = filled().find(|cell| Number::parse(cell).is_none());
                let fault = word.map_or_else(
                    || wrong_width(cells(title).count(), self.width),
                    |word| format!("{} is not a number", quoted(word)),
                );
                let skip = if purpose == Purpose::Domain {
                    format!("add --skip-lines {last}")
                } else {
                    "start it with #".into()
                };
                let size = format!("{} ROWSxCOLS", self.size_flag);
                let problem = match self.width {
                    1 if purpose == Purpose::Domain => {
                        format!("{fault}; if it is a header, {skip} and {size}")
                    }
                    _ if word.is_some() => {
                        format!("{fault}; correct it, or if it is a header, {skip}")
                    }
                    _ => format!(
                        "{fault}; if it is a header, {skip}, and if the rows are wrapped, add {size}"
                    ),
                };
                return Err(Cause::Line { line: *line, problem });
            }
        }

        let count = cells(header).count();
        let names: Vec<String> = cells(header).take(3).map(str::to_lowercase).collect();
        let named = 1 + cells(header).skip(1).take_while(|name| !name.is_empty()).count();
        // A trailing separator leaves the last name empty, but a title leaves all but the first.
        let has_names = count == self.width && named >= (count - 1).max(2).min(count);
        self.named = if has_names { named } else { 0 };
        self.has_index = is_short_header(header)
            || (has_names && count > 1 && INDEX_NAMES.contains(&&*names[0]))
            || (count > 1 && count + 1 == self.width && header.starts_with("\"V1\""));
        self.index_width +=
            cells(header).skip(1).take_while(|name| name.starts_with(UNNAMED)).count();
        self.first_line = last + 1;
        self.notes.push(match titles {
            [_] => format!("skipped line {last} as a title or header: {}", quoted(header)),
            _ => format!("skipped lines {} to {last} as a title or header", titles[0].0),
        });
        Ok(())
    }
}
