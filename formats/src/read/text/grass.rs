//! GRASS's ASCII rasters: the edges and the size, then the values from north to south.

use std::collections::BTreeMap;

use super::body::{Body, value, words};
use super::lines::first_lines;
use crate::frame::Transform;
use crate::read::error::{Cause, Result};
use crate::read::packing::{Packing, Scale};
use crate::read::sink::{Found, Shape, Sink};
use crate::read::source::Source;

const FORMAT: &str = "GRASS ASCII";
const KEYS: [&str; 13] = [
    "north",
    "south",
    "east",
    "west",
    "rows",
    "cols",
    "null",
    "type",
    "multiplier",
    "proj",
    "zone",
    "e-w resol",
    "n-s resol",
];

/// Each key's line and value.
fn header(source: &mut Source) -> Result<BTreeMap<&'static str, (u64, String)>> {
    let entry = |(line, text): (u64, String)| {
        let (key, rest) = text.trim_start_matches('"').split_once(':')?;
        let key = KEYS.iter().find(|known| known.eq_ignore_ascii_case(key.trim()))?;
        Some((*key, (line, words(rest).next().unwrap_or_default().trim_matches('"').to_owned())))
    };
    Ok(first_lines(source, KEYS.len() + 5)?.into_iter().filter_map(entry).collect())
}

pub(crate) fn is_grass(source: &mut Source) -> Result<bool> {
    let header = header(source)?;
    Ok(["north", "south", "east", "west"].iter().filter(|edge| header.contains_key(*edge)).count()
        > 2)
}

pub(crate) fn read(source: &mut Source, sink: &mut dyn Sink) -> Result<Found> {
    let header = header(source)?;
    let number = |key| header.get(key).map(|(line, word)| value(word, *line)).transpose();
    let size = |key| match number(key)? {
        Some(size) if size >= 0.0 && size.fract() == 0.0 => Ok(size as u64),
        _ => Err(Cause::damaged(FORMAT, format!("its header lacks a whole number of {key}"))),
    };
    let shape = Shape::new(size("rows")?, size("cols")?)?;
    let null = header.get("null").map_or("*", |(_, word)| word);
    let mut packing = Packing::default().with_nodata(value(null, 0).ok());
    packing.scale = Scale::of_gdal(number("multiplier")?, None);

    let mut found = Found { declares_nodata: header.contains_key("null"), ..Found::default() };
    let header_end = header.values().map(|(line, _)| *line).max().unwrap_or(0);
    Body { format: FORMAT, shape, header_end }.read(
        source,
        sink,
        &mut found.notes,
        |word, line| {
            found.declares_nodata |= word == "*";
            if word == null || word == "*" {
                Ok(f64::NAN)
            } else {
                Ok(packing.unpack(value(word, line)?))
            }
        },
    )?;
    let edge = |key| coordinate(&header.get(key)?.1);
    if let [Some(north), Some(south), Some(east), Some(west)] =
        ["north", "south", "east", "west"].map(edge)
    {
        let east = if east <= west { east + 360.0 } else { east };
        let (width, height) =
            ((east - west) / shape.cols as f64, (north - south) / shape.rows as f64);
        found.frame.transform = Some(Transform([west, width, 0.0, north, 0.0, -height]));
    }
    Ok(found)
}

/// A number, or degrees, minutes and seconds such as `45:30:15.5N`.
fn coordinate(word: &str) -> Option<f64> {
    let sign = if word.ends_with(['S', 's', 'W', 'w']) { -1.0 } else { 1.0 };
    let parts = word.trim_end_matches(['N', 'n', 'S', 's', 'E', 'e', 'W', 'w']).split(':');
    let size =
        parts.rev().try_fold(0.0, |smaller, part| Some(value(part, 0).ok()? + smaller / 60.0))?;
    Some(sign * size)
}
