//! What the text headers of NRRD and MetaImage have in common.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::read::error::{Cause, Result, quoted};
use crate::read::source::Source;

/// Room for a list of every slice.
const LONGEST: u64 = 1 << 24;
const MOST_FILES: usize = 1 << 17;

/// The fields of a header, with their names in lower case and without spaces.
pub(super) struct Header {
    pub format: &'static str,
    fields: Vec<(String, String)>,
}

impl Header {
    pub(crate) fn new(format: &'static str) -> Self {
        Self { format, fields: Vec::new() }
    }

    /// The next line without the space round it, or `None` at the end of the file.
    pub(crate) fn line(&self, source: &mut Source) -> Result<Option<String>> {
        let (mut bytes, room) = (Vec::new(), LONGEST.saturating_sub(source.position()?));
        if source.by_ref().take(room).read_until(b'\n', &mut bytes)? as u64 == room {
            return Err(Cause::damaged(self.format, "its header does not end"));
        }
        let line = String::from_utf8_lossy(&bytes);
        Ok((!bytes.is_empty()).then(|| line.trim_start_matches('\u{feff}').trim().to_owned()))
    }

    pub(crate) fn add(&mut self, name: &str, value: &str) {
        self.fields.push((key(name), value.trim().to_owned()));
    }

    /// The value of the field that has one of these names.
    pub(crate) fn text(&self, names: &[&str]) -> Option<&str> {
        let named = |name: String| self.fields.iter().rev().find(|(own, _)| *own == name);
        names.iter().map(|name| key(name)).find_map(named).map(|(_, value)| &**value)
    }

    /// A field's numbers, between spaces, commas or brackets; none if it is absent.
    pub(crate) fn numbers<T: FromStr>(&self, names: &[&str]) -> Result<Vec<T>> {
        let text = self.text(names).unwrap_or_default();
        let words = text.split([' ', '\t', ',', '(', ')']).filter(|it| !["", "none"].contains(it));
        words.map(|word| word.parse().map_err(|_| self.invalid(names[0]))).collect()
    }

    pub(crate) fn invalid(&self, name: &str) -> Cause {
        let detail = match self.text(&[name]) {
            Some(value) => format!("its header gives {name} as {}", quoted(value)),
            None => format!("its header has no valid {name}"),
        };
        Cause::damaged(self.format, detail)
    }

    /// The files that a field names: one, a `LIST` on the lines that follow, or a pattern such as
    /// `slice%03d.raw 1 80 1`.
    pub(crate) fn data_files(&self, name: &str, source: &mut Source) -> Result<Vec<PathBuf>> {
        let value = self.text(&[name]).ok_or_else(|| self.invalid(name))?;
        let mut names = Vec::new();
        if is_list(value) {
            while let Some(line) = self.line(source)?.filter(|_| names.len() <= MOST_FILES) {
                names.extend((!line.is_empty()).then_some(line));
            }
        } else {
            names = numbered(value).unwrap_or_else(|| vec![value.to_owned()]);
        }
        if !(1..=MOST_FILES).contains(&names.len()) {
            return Err(self.invalid(name));
        }
        let folder = source.name.parent().unwrap_or(Path::new(""));
        Ok(names.iter().map(|name| folder.join(name)).collect())
    }
}

fn key(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect()
}

pub(super) fn is_list(value: &str) -> bool {
    value.split_whitespace().next() == Some("LIST")
}

/// The names that a pattern stands for, with its first number, its last, and the step.
fn numbered(value: &str) -> Option<Vec<String>> {
    const LONGEST_NAME: usize = 255;
    let (before, rest) = value.split_once('%').filter(|_| value.len() <= LONGEST_NAME)?;
    let (width, rest) = rest.split_once(['d', 'i'])?;
    let (after, numbers) = rest.split_once(' ')?;
    let width = if width.is_empty() { 0 } else { usize::from(width.parse::<u8>().ok()?) };
    let mut numbers = numbers.split_whitespace().map(|word| word.parse::<i32>().ok());
    let [first, last] = [numbers.next()??, numbers.next()??].map(i64::from);
    let step = i64::from(numbers.next().unwrap_or(Some(1))?);
    let steps = (last - first).checked_div(step)?.min(MOST_FILES as i64);
    Some((0..=steps).map(|nth| format!("{before}{:0width$}{after}", first + nth * step)).collect())
}

/// The first three of `values`, filled up with `absent`.
pub(super) fn three(values: &[f64], absent: f64) -> [f64; 3] {
    [0, 1, 2].map(|at| values.get(at).copied().unwrap_or(absent))
}

/// The first three vectors of `width` terms each, in three dimensions; filled up with the axes.
pub(super) fn vectors(terms: &[f64], width: usize) -> [f64; 9] {
    std::array::from_fn(|at| {
        let (nth, axis) = (at / 3, at % 3);
        let given = terms.get(nth * width + axis).filter(|_| axis < width);
        given.copied().unwrap_or(f64::from(nth == axis))
    })
}
