//! Samples that are not 8, 16, 32 or 64 bits wide, read as GDAL writes them.

use crate::read::sample::Kind;

/// Samples that follow one another with no padding, from the top of each byte.
#[derive(Clone, Copy)]
pub(super) struct Packed {
    pub kind: Kind,
    pub bits: usize,
    pub big_endian: bool,
}

impl Packed {
    /// The sample with this number in a row.
    pub(crate) fn value(self, row: &[u8], nth: usize) -> f64 {
        let (start, end) = (nth * self.bits, (nth + 1) * self.bits);
        let bytes = &row[start / 8..end.div_ceil(8)];
        let window = bytes.iter().fold(0u128, |window, &byte| window << 8 | u128::from(byte));
        let mut stored =
            (window >> (end.wrapping_neg() % 8)) as u64 & (u64::MAX >> (64 - self.bits));
        // libtiff swaps 24-bit samples to the machine's order, after which GDAL unpacks integers
        // from the top byte, and floats from the bottom one.
        if self.bits == 24 && self.big_endian != (self.kind == Kind::Float) {
            stored = stored.swap_bytes() >> 40;
        }
        match self.kind {
            Kind::Unsigned => stored as f64,
            Kind::Signed => ((stored << (64 - self.bits)) as i64 >> (64 - self.bits)) as f64,
            Kind::Float => float24(stored),
        }
    }
}

/// A sign, 7 bits of exponent and 16 of fraction.
fn float24(stored: u64) -> f64 {
    let (exponent, fraction) = ((stored >> 16 & 0x7f) as i32, (stored & 0xffff) as f64 / 65536.0);
    let size = match exponent {
        0 => libm::scalbn(fraction, -62),
        0x7f if fraction == 0.0 => f64::INFINITY,
        0x7f => f64::NAN,
        _ => libm::scalbn(1.0 + fraction, exponent - 63),
    };
    if stored >> 23 == 0 { size } else { -size }
}
