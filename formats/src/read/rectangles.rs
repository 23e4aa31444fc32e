//! Reads rectangles and their ranks, as `.boxes.json` and `.boxes.csv` hold them.

use std::path::Path;

use perix_core::Rectangle;
use serde::Deserialize;

use super::error::{Cause, Error, Result, quoted};

/// In the order of [`Rectangle::from_array`], each with its value if the column is missing.
const COLUMNS: [(&str, Option<u32>); 7] = [
    ("rank", None),
    ("layer", Some(0)),
    ("row", None),
    ("col", None),
    ("layers", Some(1)),
    ("rows", None),
    ("cols", None),
];

/// Ten million rectangles take less.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Deserialize)]
struct Listed {
    rectangles: Vec<Rectangle>,
}

/// The rectangles in a file, or `None` unless its name ends in `.boxes.json` or `.boxes.csv`.
pub fn rectangles(path: impl AsRef<Path>) -> std::result::Result<Option<Vec<Rectangle>>, Error> {
    let path = path.as_ref();
    let name = path.to_string_lossy().to_ascii_lowercase();
    let parse = match name.rsplit_once(".boxes.") {
        Some((_, "json")) => from_json,
        Some((_, "csv")) => from_csv,
        _ => return Ok(None),
    };
    let read = || match parse(&text_of(path)?)? {
        found if found.is_empty() => Err(Cause::Values("it lists no rectangle".into())),
        found => Ok(Some(found)),
    };
    read().map_err(|cause| Error::new(path, cause))
}

fn text_of(path: &Path) -> Result<String> {
    if std::fs::metadata(path)?.len() > MAX_BYTES {
        return Err(Cause::Unsupported("it is too large for a list of rectangles".into()));
    }
    let bytes = std::fs::read(path)?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(
            bytes[2..].as_chunks().0.iter().copied().map(unit),
        ))
    };
    Ok(match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into(),
    })
}

fn from_json(text: &str) -> Result<Vec<Rectangle>> {
    let listed = serde_json::from_str::<Listed>(text);
    listed.map(|it| it.rectangles).map_err(|error| Cause::damaged("JSON", error))
}

/// Columns go by their names, and lines above those are skipped.
fn from_csv(text: &str) -> Result<Vec<Rectangle>> {
    fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
        let trimmed = |it| str::trim_matches(it, |c: char| c == '"' || c.is_whitespace());
        line.split([',', ';', '\t', '|']).map(trimmed)
    }
    let column = |line: &str, name: &str| fields(line).position(|it| it.eq_ignore_ascii_case(name));
    let lines = (1..).zip(text.lines().flat_map(|line| line.split('\r')));
    let mut lines =
        lines.filter(|(_, line)| fields(line).any(|it| !it.is_empty()) && !line.starts_with('#'));
    let Some((first, header)) = lines.find(|(_, line)| column(line, "rank").is_some()) else {
        return Err(Cause::Values(
            "no line names the columns rank, row, col, rows and cols".into(),
        ));
    };
    let places = COLUMNS.map(|(name, _)| column(header, name));
    let rectangle = |(line, text): (u64, &str)| {
        let mut values = [0; 7];
        for ((value, place), (name, usual)) in values.iter_mut().zip(places).zip(COLUMNS) {
            let Some(place) = place else {
                *value = usual.ok_or_else(|| Cause::Line {
                    line: first,
                    problem: format!("no column is named {name}"),
                })?;
                continue;
            };
            let field = fields(text).nth(place).unwrap_or_default();
            let problem =
                || format!("{name} is {}; it must be a whole number, from 0", quoted(field));
            let number = field.strip_suffix(".0").unwrap_or(field).parse();
            *value = number.map_err(|_| Cause::Line { line, problem: problem() })?;
        }
        Ok(Rectangle::from_array(values))
    };
    lines.map(rectangle).collect()
}
