//! NumPy's `.npy`. The header is parsed here, since `npyz` allocates whatever length it claims.

use std::io::Read;

use super::error::{Cause, Result, quoted};
use super::sample::{Kind, Sample};
use super::sink::{BLOCK, Found, Purpose, Request, Shape, Sink};
use super::source::Source;

const FORMAT: &str = ".npy";
const LONGEST_HEADER: usize = 1 << 20;

pub(super) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (text, data_start) = header_text(source)?;
    let header = Header::parse(&text)?;
    let (levels, shape) = header.grid(request)?;
    let step = header.element.size();
    let needed = u128::from(levels) * shape.cells() as u128 * step as u128;
    source.expect_data(FORMAT, data_start, needed)?;
    let wanted = request.levels(levels)?;
    sink.start(shape)?;

    let (mut bytes, mut values) = (Vec::new(), Vec::new());
    let mut next = |source: &mut Source, count: usize, values: &mut Vec<f64>| {
        bytes.resize(count * step, 0);
        source.read_exact(&mut bytes)?;
        header.element.decode(&bytes, values)
    };
    if header.fortran_order {
        // The levels of a cell lie together, and then the cells of a column.
        let levels = levels as usize;
        let mut level_values = Vec::new();
        if levels > BLOCK {
            return Err(Cause::Unsupported(format!("{levels} levels are too many")));
        }
        for col in 0..shape.cols {
            for row in (0..shape.rows).step_by(BLOCK / levels) {
                next(source, (BLOCK / levels).min(shape.rows - row) * levels, &mut values)?;
                for level in wanted.clone() {
                    level_values.clear();
                    level_values.extend(values[level as usize..].iter().step_by(levels));
                    sink.put(row * shape.cols + col, shape.cols, &level_values);
                }
            }
        }
    } else {
        source.go_to(data_start + wanted.start * shape.cells() as u64 * step as u64)?;
        for _ in wanted {
            for first in (0..shape.cells()).step_by(BLOCK) {
                next(source, BLOCK.min(shape.cells() - first), &mut values)?;
                sink.put(first, 1, &values);
            }
        }
    }
    Ok(Found::default())
}

/// The header, and the position of the data after it.
fn header_text(source: &mut Source) -> Result<(String, u64)> {
    let cut_short = |_| Cause::damaged(FORMAT, "it ends within its header");
    let (mut magic, mut length) = ([0; 8], [0; 4]);
    source.read_exact(&mut magic).map_err(cut_short)?;
    let width = match magic[6] {
        1 => 2,
        2 | 3 => 4,
        version => return Err(Cause::damaged(FORMAT, format!("there is no version {version}"))),
    };
    source.read_exact(&mut length[..width]).map_err(cut_short)?;
    let length = u32::from_le_bytes(length) as usize;
    if length > LONGEST_HEADER {
        return Err(Cause::damaged(FORMAT, format!("it claims a header of {length} bytes")));
    }
    let mut text = vec![0; length];
    source.read_exact(&mut text).map_err(cut_short)?;
    Ok((String::from_utf8_lossy(&text).into_owned(), (magic.len() + width + length) as u64))
}

struct Header {
    element: Element,
    fortran_order: bool,
    sizes: Vec<u64>,
}

impl Header {
    /// Parses the likes of `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }`.
    fn parse(text: &str) -> Result<Self> {
        let text: String = text.replace('"', "'").split_whitespace().collect();
        let bad = |key: &str| Cause::damaged(FORMAT, format!("its header has no valid '{key}'"));
        let value = |key| text.split_once(&format!("'{key}':")).map_or("", |(_, rest)| rest);
        let between = |key, open, close| {
            let inside = value(key).strip_prefix(open).and_then(|rest| rest.split_once(close));
            inside.map(|(inside, _)| inside).ok_or_else(|| bad(key))
        };
        if value("descr").starts_with('[') {
            return Err(Cause::Unsupported("the array holds records; save one field of it".into()));
        }
        let fortran_order = value("fortran_order").starts_with("True");
        if !fortran_order && !value("fortran_order").starts_with("False") {
            return Err(bad("fortran_order"));
        }
        // Python 2 wrote long integers as `3L`.
        let size = |size: &str| size.trim_end_matches('L').parse().map_err(|_| bad("shape"));
        Ok(Self {
            element: Element::parse(between("descr", '\'', '\'')?)?,
            fortran_order,
            sizes: between("shape", '(', ')')?
                .split_terminator(',')
                .map(size)
                .collect::<Result<_>>()?,
        })
    }

    /// The number of levels, and the shape of each.
    fn grid(&self, request: Request) -> Result<(u64, Shape)> {
        let mut sizes = self.sizes.clone();
        let mut spare = sizes.len().saturating_sub(2);
        sizes.retain(|&size| {
            let dropped = size == 1 && spare > 0;
            spare -= usize::from(dropped);
            !dropped
        });
        let has_choice = request.options.level.is_some() || request.options.wet_levels;
        let described = || quoted(&format!("{:?}", self.sizes)).replace('\'', "");
        let (levels, rows, cols) = match (&self.sizes[..], &sizes[..]) {
            (&[levels, rows, cols], _) | (_, &[levels, rows, cols]) if has_choice && levels > 0 => {
                (levels, rows, cols)
            }
            (_, &[rows, cols]) => (1, rows, cols),
            (_, &[count]) if request.purpose != Purpose::Domain => (1, count, 1),
            (_, &[1..=u64::MAX, _, _]) => {
                return Err(Cause::Choice(format!(
                    "the array's shape is {}; if its first axis is levels, pick one with {} or count them with --wet-levels",
                    described(),
                    request.purpose.flag("level")
                )));
            }
            _ => {
                let shape = described();
                let problem = format!("the array's shape is {shape}; save it as rows and columns");
                return Err(Cause::Unsupported(problem));
            }
        };
        let is_f32 = matches!(self.element.part, Part::Plain(sample) if sample.is_f32());
        Ok((levels, Shape::new(rows, cols)?.of_f32(is_f32)))
    }
}

/// An array's element: one part, or a real and an imaginary one.
struct Element {
    part: Part,
    is_complex: bool,
}

#[derive(Clone, Copy)]
enum Part {
    Plain(Sample),
    /// `longdouble` in this many little-endian bytes.
    Long(usize),
}

impl Element {
    fn parse(descr: &str) -> Result<Self> {
        let parse = || {
            let big_endian = descr.starts_with('>');
            let (letter, size) =
                descr.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
            let size: usize = size.parse().ok()?;
            let (kind, bytes) = match letter {
                "b" | "u" => (Kind::Unsigned, size),
                "i" => (Kind::Signed, size),
                "f" => (Kind::Float, size),
                "c" => (Kind::Float, size / 2),
                _ => return None,
            };
            let part = match (kind, bytes, big_endian) {
                (Kind::Float, 12 | 16, false) => Part::Long(bytes),
                _ => Part::Plain(Sample::new(kind, bytes, big_endian)?),
            };
            Some(Self { part, is_complex: letter == "c" })
        };
        parse().ok_or_else(|| {
            Cause::Unsupported(format!(
                "the array's type is {}; save it as booleans, integers or floats",
                quoted(descr)
            ))
        })
    }

    fn size(&self) -> usize {
        let (Part::Plain(Sample { bytes, .. }) | Part::Long(bytes)) = self.part;
        bytes << usize::from(self.is_complex)
    }

    fn decode(&self, data: &[u8], values: &mut Vec<f64>) -> Result<()> {
        match self.part {
            Part::Plain(sample) => sample.decode(data, sample.bytes, values),
            Part::Long(bytes) => *values = data.chunks(bytes).map(x87).collect::<Result<_>>()?,
        }
        if self.is_complex {
            if values.chunks(2).any(|pair| pair[1] != 0.0 && !pair[0].is_nan()) {
                let problem = "the array has imaginary parts; save its real part or its magnitude";
                return Err(Cause::Unsupported(problem.into()));
            }
            *values = values.iter().step_by(2).copied().collect();
        }
        Ok(())
    }
}

/// Decodes x86's 80-bit float. The header does not tell it from other machines' `longdouble`.
fn x87(bytes: &[u8]) -> Result<f64> {
    let digits = bytes[..8].iter().rev().fold(0u64, |digits, &byte| digits << 8 | u64::from(byte));
    let exponent = i32::from(u16::from_le_bytes([bytes[8], bytes[9] & 0x7f]));
    // The padding is arbitrary, but that of a 128-bit float holds a plausible exponent.
    let top = bytes.get(14..).and_then(<[u8]>::first_chunk).map(|&top| u16::from_le_bytes(top));
    let is_quad = digits == 0 && top.is_some_and(|top| (0x3ff8..0x4040).contains(&(top & 0x7fff)));
    let size = match (exponent, digits >> 63) {
        (0, _) if !is_quad => 0.0,
        (0x7fff, 1) if digits << 1 == 0 => f64::INFINITY,
        (0x7fff, 1) => f64::NAN,
        (_, 1) => libm::scalbn(digits as f64, exponent - 16383 - 63),
        _ => {
            let problem = "the array's longdouble is not that of x86; save it as float64";
            return Err(Cause::Unsupported(problem.into()));
        }
    };
    Ok(if bytes[9] & 0x80 == 0 { size } else { -size })
}
