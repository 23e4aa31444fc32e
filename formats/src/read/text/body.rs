//! The values of an ESRI or GRASS grid, which follow its header and may be wrapped anywhere.

use super::lines::{Lines, content};
use super::number::Number;
use crate::read::error::{Cause, Result, quoted};
use crate::read::feed::Feed;
use crate::read::sink::{Shape, Sink};
use crate::read::source::Source;

/// Spreadsheets leave tabs or semicolons between the cells.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty())
}

/// ArcGIS writes decimal commas in some locales, and never groups thousands.
pub(super) fn value(word: &str, line: u64) -> Result<f64> {
    let read = |number: Number| if word.contains(',') { number.comma } else { number.point };
    Number::parse(word)
        .and_then(read)
        .ok_or_else(|| Cause::Line { line, problem: format!("{} is not a number", quoted(word)) })
}

pub(super) struct Body {
    pub format: &'static str,
    pub shape: Shape,
    /// The header's last line.
    pub header_end: u64,
}

impl Body {
    /// `value` reads a word, and is given its line.
    pub(crate) fn read(
        self,
        source: &mut Source,
        sink: &mut dyn Sink,
        notes: &mut Vec<String>,
        mut value: impl FnMut(&str, u64) -> Result<f64>,
    ) -> Result<()> {
        let Self { format, shape, header_end } = self;
        let wrong_count = |count: &str| {
            let Shape { rows, cols, .. } = shape;
            let detail =
                format!("its header calls for {rows} rows of {cols} values, but {count} follow");
            Cause::damaged(format, detail)
        };
        if shape.cells() as u64 > source.length / 2 {
            return Err(wrong_count("far fewer"));
        }
        sink.start(shape)?;

        let (mut feed, mut lines) = (Feed::new(sink, shape), Lines::new(source)?);
        let mut looks_transposed = shape.rows != shape.cols && shape.rows.min(shape.cols) > 1;
        while let Some((line, text)) = lines.next()? {
            let Some(text) = content(text).filter(|_| line > header_end) else { continue };
            let mut count = 0;
            for word in words(text) {
                feed.push(value(word, line)?);
                count += 1;
            }
            looks_transposed &= count == shape.rows;
        }
        let count = feed.finish();
        if count != shape.cells() {
            return Err(wrong_count(&format!("{count} values")));
        }
        if looks_transposed {
            notes.push(
                "each line has as many values as there are rows, not columns; are the two swapped?"
                    .into(),
            );
        }
        Ok(())
    }
}
