//! PCRaster's maps, in version 2 of its Cross System Format.

use std::io::Read;

use super::Dtype;
use super::dense::{Dense, Order};
use crate::frame::Transform;
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{Found, Request, Shape, Sink};
use crate::read::source::Source;

pub(crate) const SIGNATURE: &[u8] = b"RUU CROSS SYSTEM MAP FORMAT";
const FORMAT: &str = "PCRaster";

/// The positions of the header's fields, and of the cells after it.
const BYTE_ORDER: usize = 46;
const CELL_TYPE: usize = 66;
const WEST: usize = 84;
const NORTH: usize = 92;
const ROWS: usize = 100;
const COLS: usize = 104;
const CELL_SIZE: usize = 108;
const ANGLE: usize = 124;
const CELLS: usize = 256;

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let mut header = [0; CELLS];
    source
        .read_exact(&mut header)
        .map_err(|_| Cause::damaged(FORMAT, "it ends within its header"))?;
    let big_endian = match header[BYTE_ORDER..][..4] {
        [1, 0, 0, 0] => false,
        [0, 0, 0, 1] => true,
        _ => return Err(Cause::damaged(FORMAT, "its header has no byte order")),
    };
    let whole = |at: usize, bytes| {
        Sample { kind: Kind::Unsigned, bytes, big_endian }.first(&header[at..]) as u64
    };
    let real = |at: usize| Sample { kind: Kind::Float, bytes: 8, big_endian }.first(&header[at..]);
    let (kind, bytes) = match whole(CELL_TYPE, 2) {
        0x00 => (Kind::Unsigned, 1),
        0x11 => (Kind::Unsigned, 2),
        0x22 => (Kind::Unsigned, 4),
        0x04 => (Kind::Signed, 1),
        0x15 => (Kind::Signed, 2),
        0x26 => (Kind::Signed, 4),
        0x5a => (Kind::Float, 4),
        0xdb => (Kind::Float, 8),
        code => return Err(Cause::damaged(FORMAT, format!("there is no cell type {code}"))),
    };
    // A missing float has every bit set, which is a NaN.
    let missing = match kind {
        Kind::Unsigned => ((1u64 << (8 * bytes)) - 1) as f64,
        Kind::Signed => -((1u64 << (8 * bytes - 1)) as f64),
        Kind::Float => f64::NAN,
    };
    let (dtype, shape) = (
        Dtype::of(Sample { kind, bytes, big_endian }),
        Shape::new(whole(ROWS, 4), whole(COLS, 4))?,
    );
    let array =
        Dense { dtype, shape, levels: 1, start: CELLS as u64, order: Order::Rows { gap: 0 } };
    source.expect_data(FORMAT, array.start, array.level_bytes().into())?;
    array.stream(
        source,
        request,
        0..1,
        sink,
        |value| if value == missing { f64::NAN } else { value },
    )?;

    let mut found = Found { declares_nodata: true, ..Found::default() };
    let size = real(CELL_SIZE);
    let transform = Transform([real(WEST), size, 0.0, real(NORTH), 0.0, -size]);
    found.frame.transform = (real(ANGLE) == 0.0 && size > 0.0).then_some(transform);
    Ok(found)
}
