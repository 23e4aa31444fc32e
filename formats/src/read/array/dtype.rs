//! The type of an array's elements, spelled as in numpy.

use std::fmt;
use std::str::FromStr;

use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};

/// The type of a binary file's values, such as `u1`, `>f4` or `float64`.
///
/// It is little-endian unless it starts with `>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dtype {
    part: Part,
    is_complex: bool,
    states_order: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Plain(Sample),
    /// `longdouble` in this many little-endian bytes.
    Long(usize),
}

impl FromStr for Dtype {
    type Err = perix_core::Error;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        // Windows' cmd.exe passes single quotes on.
        Self::parse(text.trim().trim_matches('\'')).ok_or_else(|| {
            perix_core::Error::UnknownChoice {
                what: "dtype",
                found: text.to_owned(),
                choices: "u1, i1, u2, i2, u4, i4, u8, i8, f2, f4 or f8, after > if it is big-endian",
            }
        })
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, big_endian) =
            self.sample().map_or((Kind::Float, false), |s| (s.kind, s.big_endian));
        let order = match (big_endian, self.states_order) {
            (true, _) => ">",
            (false, true) => "<",
            (false, false) => "",
        };
        let letter = match kind {
            _ if self.is_complex => 'c',
            Kind::Unsigned => 'u',
            Kind::Signed => 'i',
            Kind::Float => 'f',
        };
        write!(out, "{order}{letter}{}", self.size())
    }
}

impl Dtype {
    pub(in crate::read) fn of(sample: Sample) -> Self {
        Self { part: Part::Plain(sample), is_complex: false, states_order: true }
    }

    pub(in crate::read) fn parse(text: &str) -> Option<Self> {
        let big_endian = text.starts_with('>');
        let code = text.strip_prefix(['<', '>', '|', '=']).unwrap_or(text);
        let (name, digits) =
            code.split_at(code.find(|c: char| c.is_ascii_digit()).unwrap_or(code.len()));
        let size: usize = match (name.len(), digits.parse::<usize>()) {
            _ if ["bool", "?"].contains(&code) => 1,
            (1, Ok(bytes)) => bytes,
            (_, Ok(bits)) if bits % 8 == 0 => bits / 8,
            _ => return None,
        };
        let is_complex = ["c", "complex"].contains(&name);
        let (kind, bytes) = match name {
            "b" | "?" | "bool" | "u" | "uint" => (Kind::Unsigned, size),
            "i" | "int" => (Kind::Signed, size),
            "f" | "float" => (Kind::Float, size),
            _ if is_complex => (Kind::Float, size / 2),
            _ => return None,
        };
        let part = match (kind, bytes, big_endian) {
            (Kind::Float, 12 | 16, false) => Part::Long(bytes),
            _ => Part::Plain(Sample::new(kind, bytes, big_endian)?),
        };
        Some(Self { part, is_complex, states_order: text.starts_with(['<', '>']) })
    }

    /// The bytes in an element.
    pub(in crate::read) fn size(self) -> usize {
        let (Part::Plain(Sample { bytes, .. }) | Part::Long(bytes)) = self.part;
        bytes << usize::from(self.is_complex)
    }

    /// How the element, or each of its two parts, is stored. `None` for `longdouble`.
    pub(in crate::read) fn sample(self) -> Option<Sample> {
        match self.part {
            Part::Plain(sample) => Some(sample),
            Part::Long(_) => None,
        }
    }

    pub(in crate::read) fn is_f32(self) -> bool {
        self.sample().is_some_and(Sample::is_f32)
    }

    pub(in crate::read) fn with_big_endian(self, big_endian: bool) -> Self {
        let part =
            self.sample().map_or(self.part, |sample| Part::Plain(Sample { big_endian, ..sample }));
        Self { part, ..self }
    }

    /// Whether it was spelled with `<` or `>`.
    pub(super) fn states_order(self) -> bool {
        self.states_order
    }

    /// Replaces `values` with the elements in `data`.
    pub(in crate::read) fn decode(self, data: &[u8], values: &mut Vec<f64>) -> Result<()> {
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
