//! Windows bitmaps. They are decoded here, since the small crates for them lack the moves and the
//! padded rows of run-length coding.

use std::io::{BufRead, Read};

use super::colour::{Pixels, chosen_band};
use super::error::{Cause, Result};
use super::sample::{Kind, Sample, unpack_bits};
use super::sink::{BLOCK, Found, Purpose, Request, Shape, Sink, filled};
use super::source::Source;

const FORMAT: &str = "BMP";
const FILE_HEADER: usize = 14;
/// The lengths of the header's versions. The first is OS/2's, with shorter fields.
const VERSIONS: [u8; 8] = [12, 16, 40, 52, 56, 64, 108, 124];

pub(super) fn is_bmp(start: &[u8]) -> bool {
    start.starts_with(b"BM")
        && matches!(start.get(FILE_HEADER..FILE_HEADER + 4), Some([length, 0, 0, 0]) if VERSIONS.contains(length))
}

struct Header {
    shape: Shape,
    is_top_down: bool,
    bits: usize,
    is_run_length: bool,
    /// The bits of red, green, blue and alpha.
    masks: [u32; 4],
    /// Blue, green and red of each index.
    palette: Vec<[u8; 3]>,
    start: u64,
}

impl Header {
    /// `top` is the start of the file.
    fn parse(top: &[u8]) -> Result<Self> {
        let length = usize::from(top[FILE_HEADER]);
        if top.len() < FILE_HEADER + length {
            return Err(Cause::damaged(FORMAT, "it ends within its header"));
        }
        let field = |kind, at: usize, bytes| {
            Sample { kind, bytes, big_endian: false }.first(top.get(at..).unwrap_or_default())
                as i64
        };
        let whole = |at, bytes| field(Kind::Unsigned, at, bytes);
        let (cols, rows, bits, method, colours) = match length {
            16 => (whole(18, 4), whole(22, 4), whole(28, 2), 0, 0),
            12 => (whole(18, 2), whole(20, 2), whole(24, 2), 0, 0),
            _ => {
                (whole(18, 4), field(Kind::Signed, 22, 4), whole(28, 2), whole(30, 4), whole(46, 4))
            }
        };
        let stated = |nth: usize| whole(54 + 4 * nth, 4) as u32;
        let masks = match (method, bits) {
            (0, 1 | 2 | 4 | 8) | (1, 8) | (2, 4) => [0; 4],
            (0, 16) => [0x7c00, 0x3e0, 0x1f, 0],
            (0, 24 | 32) => [0xff_0000, 0xff00, 0xff, 0],
            (3 | 6, 16 | 32) => [
                stated(0),
                stated(1),
                stated(2),
                if method == 6 || length >= 56 { stated(3) } else { 0 },
            ],
            _ => {
                let problem = format!(
                    "a BMP of {bits} bits with compression {method} cannot be read; save it as PNG"
                );
                return Err(Cause::Unsupported(problem));
            }
        };
        let start = whole(10, 4) as usize;
        let entries = top
            .get(FILE_HEADER + length..start.min(top.len()))
            .unwrap_or_default()
            .chunks_exact(if length == 12 { 3 } else { 4 });
        let count = if colours == 0 { 256 } else { colours as usize };
        Ok(Self {
            shape: Shape::new(rows.unsigned_abs(), cols as u64)?,
            is_top_down: rows < 0,
            bits: bits as usize,
            is_run_length: matches!(method, 1 | 2),
            masks,
            palette: entries.take(count).map(|entry| [entry[0], entry[1], entry[2]]).collect(),
            start: start as u64,
        })
    }
}

pub(super) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let header = Header::parse(source.fill_buf()?)?;
    let Header { shape, bits, mut masks, .. } = header;
    let is_indexed = bits <= 8;
    let band = chosen_band(request, if is_indexed { 1 } else { 3 })?;
    let takes_indices = is_indexed && (band.is_some() || request.purpose == Purpose::Labels);
    let row_bytes = (shape.cols * bits).div_ceil(32) * 4;
    // Two bytes of runs end a row, or fill 255 pixels.
    let least = if header.is_run_length { shape.cells() / 1024 } else { row_bytes * shape.rows };
    source.expect_data(FORMAT, header.start, least as u128)?;
    source.go_to(header.start)?;
    // Many programs declare alpha and leave it all 0.
    if masks[3] != 0 && !has_alpha(source, bits / 8, masks[3])? {
        masks[3] = 0;
    }
    source.go_to(header.start)?;
    let runs = header.is_run_length.then(|| expand_runs(source, shape, bits)).transpose()?;
    sink.start(shape)?;

    let (mut pixels, mut values) = (Pixels::default(), Vec::new());
    let mut bytes = filled(0, row_bytes)?;
    for row in 0..shape.rows {
        if runs.is_none() {
            source.read_exact(&mut bytes)?;
        }
        for col in (0..shape.cols).step_by(BLOCK) {
            let places = col..shape.cols.min(col + BLOCK);
            match &runs {
                Some(runs) => {
                    values = runs[row * shape.cols..][places].iter().map(|&it| it.into()).collect()
                }
                None if is_indexed => unpack_bits(&bytes, bits, places, &mut values),
                None => {
                    values = bytes[places.start * bits / 8..places.end * bits / 8]
                        .chunks(bits / 8)
                        .map(|pixel| word(pixel).into())
                        .collect();
                }
            }
            for value in values.iter_mut().filter(|_| !takes_indices) {
                let word = *value as u32;
                let colours = match header.palette.get(word as usize) {
                    _ if !is_indexed => [0, 1, 2].map(|nth| channel(word, masks[nth])),
                    Some(&[blue, green, red]) => [red, green, blue].map(f64::from),
                    None => return Err(Cause::damaged(FORMAT, "a colour is not in its palette")),
                };
                let shade = band.map_or_else(
                    || pixels.brightness(colours[0], colours[1], colours[2]),
                    |band| colours[band],
                );
                *value = pixels.value(shade, masks[3] != 0 && word & masks[3] == 0, 255.0);
            }
            let row = if header.is_top_down { row } else { shape.rows - 1 - row };
            sink.put(row * shape.cols + col, 1, &values);
        }
    }
    let mut found = Found::default();
    pixels.report(request, &mut found)?;
    Ok(found)
}

fn word(pixel: &[u8]) -> u32 {
    pixel.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

fn has_alpha(source: &mut Source, bytes: usize, mask: u32) -> Result<bool> {
    let pixel = &mut [0; 4][..bytes];
    for _ in 0..(source.length - source.position()?) / bytes as u64 {
        source.read_exact(pixel)?;
        if word(pixel) & mask != 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The bits of `word` under `mask`, on a scale of 0 to 255.
fn channel(word: u32, mask: u32) -> f64 {
    if mask == 0 { 0.0 } else { (u64::from(word & mask) * 255 / u64::from(mask)) as f64 }
}

/// Each pixel's index, in the order of the stored rows. Those that the runs skip are 0.
fn expand_runs(source: &mut Source, shape: Shape, bits: usize) -> Result<Vec<u8>> {
    let mut indices = filled(0, shape.cells())?;
    let mut take = |bytes: &mut [u8]| {
        source.read_exact(bytes).map_err(|_| Cause::damaged(FORMAT, "it ends within its pixels"))
    };
    let (mut row, mut col, mut code, mut run) = (0, 0, [0; 2], [0; 256]);
    while row < shape.rows {
        take(&mut code)?;
        let mut count = 0;
        match code.map(usize::from) {
            [0, 0] => (row, col) = (row + 1, 0),
            [0, 1] => break,
            [0, 2] => {
                take(&mut code)?;
                (row, col) = (row + usize::from(code[1]), col + usize::from(code[0]));
            }
            [0, literal] => {
                take(&mut run[..(literal * bits).div_ceil(16) * 2])?;
                count = literal;
            }
            [repeats, _] => (count, run) = (repeats, [code[1]; 256]),
        }
        for nth in 0..count.min(shape.cols.saturating_sub(col)) {
            indices[row * shape.cols + col + nth] =
                (run[nth * bits / 8] << (nth * bits % 8)) >> (8 - bits);
        }
        col += count;
    }
    Ok(indices)
}
