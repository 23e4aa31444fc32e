//! NetCDF, classic and NetCDF-4.

mod arrays;
mod axes;
mod choose;
mod classic;
mod coordinates;
mod decoding;
mod depth;
mod enums;
mod file;
mod variable;

pub(super) use self::arrays::{Arrays, Span, Stored};
use self::axes::Axes;
use self::coordinates::Grid;
use self::decoding::Decoding;
use self::file::{File, damaged};
pub(super) use self::variable::Variable;
use super::active::number;
use super::error::Result;
use super::sink::{BLOCK, Found, Request, Shape, Sink};
use super::source::Source;

/// About how many values to fetch at a time, unless a chunk holds more.
const BATCH: usize = 1 << 20;
/// More cells than this to a byte of the file are a false header, not compression.
const MOST_CELLS_A_BYTE: u64 = 10_000;
const ALWAYS_PLAUSIBLE: u64 = 1 << 26;

pub(super) fn read(source: &Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let file = &File::open(source)?;
    let most = source.length.saturating_mul(MOST_CELLS_A_BYTE).max(ALWAYS_PLAUSIBLE);
    read_variable(file, &file.variables()?, most, request, sink)
}

/// Reads the variable that is meant by the CF conventions. More than `most` values are damage.
pub(super) fn read_variable(
    file: &dyn Arrays,
    all: &[Variable],
    most: u64,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Found> {
    let variable = choose::choose(all, request)?;
    let mut notes = Vec::new();
    if request.options.variable.is_none() {
        notes.push(format!("took the variable {}", variable.quoted()));
    }
    let axes = Axes::of(variable, all);
    let levels = axes.select(variable, request, &mut notes)?;
    if let Some(level) = axes.level.map(|level| &variable.dimensions()[level]) {
        notes.extend(depth::warning(file, level, variable.coordinate(level, all), request)?);
    }
    let dimensions = [axes.row, axes.col].map(|axis| &variable.dimensions()[axis]);
    let decoding = Decoding::of(variable, &mut notes);
    let shape = request.stacked(Shape::new(dimensions[0].size, dimensions[1].size)?, &levels)?;
    let values = (levels.end - levels.start) * shape.cells() as u64;
    if values > most {
        return Err(damaged(format!("it is too short for {values} values")));
    }
    file.expect_room_for_chunk(variable)?;
    sink.start(shape.of_f32(decoding.packing.gives_f32()))?;

    let chunk = file.chunk_shape(variable).unwrap_or_default();
    let along = |axis: usize| chunk.get(axis).map(|&size| size.max(1) as usize);
    let (height, width) = batch(shape, along(axes.row), along(axes.col));
    let mut spans: Vec<Span> = vec![(0, 1); variable.dimensions().len()];
    let (mut block, mut invalid) = (Vec::new(), 0);
    // Levels that share a chunk are fetched together, where they come first and so lie apart.
    let depth = axes.level.filter(|&level| level < axes.row).and_then(along).unwrap_or(1);
    let depth = depth.min((16 * BATCH / (height * width)).max(1)) as u64;
    for first_level in levels.clone().step_by(depth as usize) {
        let depth = depth.min(levels.end - first_level);
        for (top, left) in corners(shape, height, width) {
            let (height, width) = (height.min(shape.rows - top), width.min(shape.cols - left));
            spans[axes.row] = (top as u64, height as u64);
            spans[axes.col] = (left as u64, width as u64);
            if let Some(level) = axes.level {
                spans[level] = (first_level, depth);
            }
            let mut stored = file.values(variable, &spans)?;
            let rows = |level| (top..top + height).map(move |row| (level, row));
            for (level, row) in (first_level..first_level + depth).flat_map(rows) {
                for col in (0..width).step_by(BLOCK) {
                    block.clear();
                    block.extend(stored.by_ref().take(BLOCK.min(width - col)));
                    invalid += decoding.apply(&mut block);
                    sink.put(shape.start_of(level) + row * shape.cols + left + col, 1, &block);
                }
            }
        }
    }
    if let Some(valid) = decoding.packing.valid.as_ref().filter(|_| invalid > 0) {
        let (least, most) = (number(*valid.start()), number(*valid.end()));
        notes.push(format!("took values outside the valid range, {least} to {most}, as nodata"));
    }
    let layers = axes.level.filter(|_| shape.layers > 1).map(|axis| &variable.dimensions()[axis]);
    let frame = Grid { file, all, variable, dimensions, layers }.frame()?;
    Ok(Found { declares_nodata: decoding.declares_nodata, frame, notes, ..Found::default() })
}

/// The rows and columns to fetch at a time: whole chunks, so that each is unpacked once.
fn batch(shape: Shape, chunk_rows: Option<usize>, chunk_cols: Option<usize>) -> (usize, usize) {
    let (rows, cols) = (chunk_rows.unwrap_or(1).min(shape.rows), chunk_cols.unwrap_or(1));
    let width = (cols * (BATCH / rows / cols).max(1)).min(shape.cols);
    ((rows * (BATCH / rows / width).max(1)).min(shape.rows), width)
}

fn corners(shape: Shape, height: usize, width: usize) -> impl Iterator<Item = (usize, usize)> {
    let lefts = move |top| (0..shape.cols).step_by(width).map(move |left| (top, left));
    (0..shape.rows).step_by(height).flat_map(lefts)
}
