//! HYCOM's pairs of files: records of big-endian floats in `.a`, and their description in `.b`.

use std::path::Path;

use super::Dtype;
use super::dense::{Dense, Order};
use crate::read::Size;
use crate::read::active::number;
use crate::read::beside;
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{Found, Request, Shape, Sink};
use crate::read::source::Source;

/// Each record is padded to a multiple of this many values.
const PADDING: u64 = 4096;
const REAL: Sample = Sample { kind: Kind::Float, bytes: 4, big_endian: true };
/// Land holds 2^100, and HYCOM takes anything above half of that as land.
const VOID: f64 = (1u128 << 99) as f64;
const GRID_FILE: &str = "regional.grid.b";

/// Whether the file is named as HYCOM's are, and holds whole records.
pub(crate) fn is_hycom(source: &Source) -> bool {
    source.has_extension(&["a"]) && source.length.is_multiple_of(PADDING * REAL.bytes as u64)
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let header = beside::text(&source.name.with_extension("b")).unwrap_or_default();
    let (size, origin) = size(&source.name, &header, request)?;
    let shape = Shape::new(size.rows, size.cols)?;
    let record = (shape.cells() as u64).next_multiple_of(PADDING) * REAL.bytes as u64;
    if !source.length.is_multiple_of(record) {
        return Err(Cause::Choice(format!(
            "a HYCOM record of {size} cells, as {origin} has it, takes {record} bytes, but the file has {}; is it for another grid, or cut short?",
            source.length
        )));
    }
    let mut found = Found { declares_nodata: true, ..Found::default() };
    found.frame.south_first = true;
    found.notes.push(format!("took the size, {size}, from {origin}"));
    let (levels, gap) = (source.length / record, record - (shape.cells() * REAL.bytes) as u64);
    let wanted = request.levels_or_first(levels, "records", &mut found.notes)?;
    let array =
        Dense { dtype: Dtype::of(REAL), shape, levels, start: 0, order: Order::Rows { gap } };

    let stated = depth_range(&header).filter(|_| levels == 1);
    let mut deepest = f64::NEG_INFINITY;
    array.stream(source, request, wanted, sink, |value| {
        // In a depth file, HYCOM takes only positive values as sea.
        if value > VOID || (stated.is_some() && value <= 0.0) {
            return f64::NAN;
        }
        deepest = deepest.max(value);
        value
    })?;
    if let Some([_, most]) =
        stated.filter(|[_, most]| (deepest - most).abs() > 1e-3 * most.abs() + 0.01)
    {
        found.notes.push(format!(
            "its greatest depth is {}, but its .b file says {}; do the two belong together?",
            number(deepest),
            number(most)
        ));
    }
    Ok(found)
}

/// The grid's size, and where that was found.
fn size(name: &Path, header: &str, request: Request) -> Result<(Size, String)> {
    let flag = request.purpose.flag("size");
    let of_grid = || {
        // A region keeps its grid in topo/, and its forcing in folders up to three deep beside that.
        let regions = std::path::absolute(name).ok()?;
        let regions =
            regions.ancestors().skip(1).take(4).map(|region| region.join("topo").join(GRID_FILE));
        let path = [name.with_file_name(GRID_FILE)]
            .into_iter()
            .chain(regions)
            .find(|path| path.is_file())?;
        Some((stated_size(&beside::text(&path)?)?, GRID_FILE.into()))
    };
    let given = request.options.size.map(|size| (size, flag.clone()));
    given
        .or_else(|| Some((stated_size(header)?, "its .b file".into())))
        .or_else(of_grid)
        .or_else(|| Some((request.size()?, "the domain".into())))
        .ok_or_else(|| {
            Cause::Choice(format!(
                "a HYCOM .a file does not hold its size; put {GRID_FILE} beside it, or add {flag} JDMxIDM"
            ))
        })
}

/// Reads `i/jdm = 400 380`, or the two lines `400 'idm   '` and `380 'jdm   '`.
fn stated_size(header: &str) -> Option<Size> {
    let quoted = |key: &str| {
        let mut pairs = header.lines().filter_map(|line| line.split_once('\''));
        let (value, _) =
            pairs.find(|(_, name)| name.split('\'').next().map(str::trim) == Some(key))?;
        value.trim().parse().ok()
    };
    match after_equals(header, "i/jdm") {
        Some([cols, rows]) => Some(Size::new(rows as u64, cols as u64)),
        None => Some(Size::new(quoted("jdm")?, quoted("idm")?)),
    }
}

fn depth_range(header: &str) -> Option<[f64; 2]> {
    after_equals(header, "min,max depth")
}

/// The first two numbers in a line such as `KEY = 1 2`.
fn after_equals(header: &str, key: &str) -> Option<[f64; 2]> {
    let mut pairs = header.lines().filter_map(|line| line.split_once('='));
    let (_, values) = pairs.find(|(name, _)| name.trim() == key)?;
    let mut words = values.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
    Some([words.next()?.parse().ok()?, words.next()?.parse().ok()?])
}
