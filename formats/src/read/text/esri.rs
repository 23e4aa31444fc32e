//! ESRI ASCII grids: a header of keys, then the values from north to south, wrapped anywhere.

use super::body::{Body, value, words};
use super::lines::{Lines, content, first_lines};
use crate::frame::Transform;
use crate::read::error::{Cause, Result, quoted};
use crate::read::packing::Packing;
use crate::read::sink::{Found, Shape, Sink};
use crate::read::source::Source;

const FORMAT: &str = "ESRI ASCII";

#[derive(Clone, Copy)]
enum Key {
    Cols,
    Rows,
    West,
    South,
    WestCentre,
    SouthCentre,
    Size,
    Width,
    Height,
    Nodata,
}

const KEYS: [(&str, Key); 13] = [
    ("ncols", Key::Cols),
    ("nrows", Key::Rows),
    ("xllcorner", Key::West),
    ("yllcorner", Key::South),
    ("xllcenter", Key::WestCentre),
    ("yllcenter", Key::SouthCentre),
    ("xllcentre", Key::WestCentre),
    ("yllcentre", Key::SouthCentre),
    ("cellsize", Key::Size),
    ("dx", Key::Width),
    ("dy", Key::Height),
    ("nodata_value", Key::Nodata),
    ("nodata", Key::Nodata),
];

fn key(line: &str) -> Option<Key> {
    let word = words(line).next()?.split([',', ':', '=']).next()?.trim_matches('"');
    KEYS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, key)| key)
}

/// Whether the file's first lines give the size of a grid.
pub(crate) fn is_esri(source: &mut Source) -> Result<bool> {
    Ok(first_lines(source, 10)?
        .iter()
        .any(|(_, line)| matches!(key(line), Some(Key::Cols | Key::Rows))))
}

pub(crate) fn read(source: &mut Source, sink: &mut dyn Sink) -> Result<Found> {
    let mut found = Found::default();
    let header = Header::read(source, &mut found.notes)?;
    let shape = Shape::new(header.size(Key::Rows, "nrows")?, header.size(Key::Cols, "ncols")?)?;
    let packing = Packing::default().with_nodata(header.get(Key::Nodata));
    let body = Body { format: FORMAT, shape, header_end: header.last_line };
    body.read(source, sink, &mut found.notes, |word, line| Ok(packing.unpack(value(word, line)?)))?;
    found.declares_nodata = header.get(Key::Nodata).is_some();
    found.frame.transform = header.transform(shape.rows);
    Ok(found)
}

#[derive(Default)]
struct Header {
    values: [Option<f64>; KEYS.len()],
    last_line: u64,
}

impl Header {
    fn read(source: &mut Source, notes: &mut Vec<String>) -> Result<Self> {
        let (mut header, mut lines) = (Self::default(), Lines::new(source)?);
        while let Some((line, text)) = lines.next()? {
            let Some(text) = content(text) else { continue };
            match key(text) {
                Some(key) => {
                    let fault = |problem: &str| Cause::Line {
                        line,
                        problem: format!("{} {problem}", quoted(text)),
                    };
                    let mut rest = words(text).skip(1).filter(|word| !["=", ":"].contains(word));
                    let (Some(word), None) = (rest.next(), rest.next()) else {
                        return Err(fault("should be a key, a space and one number"));
                    };
                    if header.values[key as usize].replace(value(word, line)?).is_some() {
                        return Err(fault("repeats a key"));
                    }
                    header.last_line = line;
                }
                None if header.last_line == 0 => {
                    notes.push(format!("skipped line {line} as a title: {}", quoted(text)));
                }
                None => break,
            }
        }
        Ok(header)
    }

    fn get(&self, key: Key) -> Option<f64> {
        self.values[key as usize]
    }

    fn size(&self, key: Key, name: &str) -> Result<u64> {
        match self.get(key) {
            Some(size) if size >= 0.0 && size.fract() == 0.0 => Ok(size as u64),
            Some(size) => Err(Cause::damaged(FORMAT, format!("{name} is {size}"))),
            None => Err(Cause::damaged(FORMAT, format!("its header lacks {name}"))),
        }
    }

    fn transform(&self, rows: usize) -> Option<Transform> {
        let width = self.get(Key::Width).or(self.get(Key::Size))?;
        let height = self.get(Key::Height).or(self.get(Key::Size))?;
        let west = self.get(Key::West).or(self.get(Key::WestCentre).map(|x| x - width / 2.0))?;
        let south =
            self.get(Key::South).or(self.get(Key::SouthCentre).map(|y| y - height / 2.0))?;
        Some(Transform([west, width, 0.0, south + rows as f64 * height, 0.0, -height]))
    }
}
