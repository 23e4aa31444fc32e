//! Unpacks an image's strips or tiles, refusing sizes that their bytes could not hold.

use std::io::{Cursor, Read};

use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::damaged;
use super::image::{Image, unsupported};
use super::view::View;
use crate::read::error::{Cause, Result};
use crate::read::sink::{filled, reserve};
use crate::read::source::Source;
use crate::read::unpack::{self, DEFLATE_RATIO};

pub(super) const UNCOMPRESSED: u64 = 1;
const FAX: u64 = 4;
const LZW: u64 = 5;
pub(super) const JPEG: u64 = 7;
const DEFLATE: u64 = 8;
const OLD_DEFLATE: u64 = 32946;
const PACKBITS: u64 = 32773;
const ZSTD: u64 = 50000;

pub(super) const BLACK_IS_ZERO: u64 = 1;
pub(super) const YCBCR: u64 = 6;

/// What the `tiff` crate spends on each value of a tag.
const BYTES_A_TAG_VALUE: usize = 48;

/// An image's strips or tiles.
pub(super) struct Chunks<'a> {
    decoder: Decoder<View<'a>>,
    starts: Vec<f64>,
    lengths: Vec<f64>,
    compression: u64,
    best_ratio: u64,
    bits_a_pixel: usize,
    /// Whether the samples have a width that the `tiff` crate does not take.
    is_packed: bool,
}

impl<'a> Chunks<'a> {
    pub(crate) fn open(image: &Image, source: &'a mut Source) -> Result<Self> {
        let (directory, compression) = (image.directory, image.compression);
        let best_ratio = best_ratio(compression)?;
        let (starts, lengths) = directory.extents(source)?;
        let mut patches = vec![directory.as_first()];
        if image.photometric != YCBCR {
            patches.extend(directory.with_value(Tag::PhotometricInterpretation, BLACK_IS_ZERO));
        }
        if matches!(compression, LZW | ZSTD) {
            patches.extend(directory.with_value(Tag::Compression, UNCOMPRESSED));
        }
        reserve::<[u8; BYTES_A_TAG_VALUE]>(directory.values() as usize)?;
        let decoder = Decoder::new(View::new(source, patches)?).map_err(refused)?;
        let decoder = decoder.with_limits(Limits::unlimited());
        let bits_a_pixel = image.interleaved * image.bits;
        let is_packed = image.sample.is_none() && compression != FAX;
        if is_packed && compression == JPEG {
            return Err(unsupported(&format!("{}-bit JPEG compression", image.bits)));
        }
        Ok(Self { decoder, starts, lengths, compression, best_ratio, bits_a_pixel, is_packed })
    }

    /// The width and height of a chunk, with any padding.
    pub(crate) fn size(&self) -> (u32, u32) {
        self.decoder.chunk_dimensions()
    }

    /// The samples of a chunk's rows in native byte order, or `None` if it was never written.
    pub(crate) fn read(&mut self, index: usize) -> Result<Option<Vec<u8>>> {
        let (start, length) = (self.starts[index] as u64, self.lengths[index] as u64);
        match (start, length) {
            (0, 0) => return Ok(None),
            (0, _) => return Err(damaged("a strip or tile has no position")),
            _ => {}
        }
        let bits_a_pixel = self.bits_a_pixel as u64;
        let bytes = |width: u32, height: u32| {
            (u64::from(width) * bits_a_pixel).div_ceil(8).saturating_mul(height.into())
        };
        let (width, height) = self.decoder.chunk_data_dimensions(index as u32);
        let (padded_width, padded_height) = self.decoder.chunk_dimensions();
        let stored = bytes(padded_width, height);
        if stored > length.saturating_mul(self.best_ratio) {
            return Err(damaged(format!(
                "{length} bytes cannot hold {padded_width}x{height} pixels"
            )));
        }
        if self.is_packed {
            let mut samples = self.unpacked(start, length, stored)?;
            if (samples.len() as u64) < stored {
                return Err(damaged("a strip or tile lacks some of its pixels"));
            }
            let (row, padded) = (bytes(width, 1) as usize, bytes(padded_width, 1) as usize);
            (0..height as usize)
                .for_each(|nth| samples.copy_within(nth * padded..nth * padded + row, nth * row));
            return Ok(Some(samples));
        }
        let mut samples = filled(0, bytes(width, height) as usize)?;
        // The decoder copies a row or two, and would abort if it could not.
        reserve::<u16>(bytes(padded_width, 1) as usize)?;
        if matches!(self.compression, LZW | ZSTD) {
            self.decoder.inner().unpacked =
                Some(Cursor::new(self.unpacked(start, length, stored)?));
        } else if self.compression == JPEG
            && jpeg_size(&self.stored(start, length)?)
                .is_none_or(|(w, h)| w != padded_width || h > padded_height)
        {
            return Err(damaged("a JPEG strip or tile has the wrong size"));
        }
        self.decoder.read_chunk_bytes(index as u32, &mut samples).map_err(refused)?;
        Ok(Some(samples))
    }

    fn stored(&mut self, start: u64, length: u64) -> Result<Vec<u8>> {
        let (source, mut bytes) = (&mut self.decoder.inner().source, filled(0, length as usize)?);
        source.go_to(start)?;
        source.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// At most `most` bytes of a chunk, without its compression.
    fn unpacked(&mut self, start: u64, length: u64, most: u64) -> Result<Vec<u8>> {
        let stored = self.stored(start, length)?;
        let unpack = match self.compression {
            LZW => unpack::lzw,
            ZSTD => unpack::zstd,
            DEFLATE | OLD_DEFLATE => unpack::zlib,
            PACKBITS => unpack::packbits,
            _ => return Ok(stored),
        };
        unpack(&stored, most).map_err(damaged)
    }
}

fn refused(error: TiffError) -> Cause {
    match error {
        TiffError::UnsupportedError(what) => unsupported(&format!("this layout ({what})")),
        other => damaged(other),
    }
}

/// The width and height that a JPEG stream claims, and its decoder would allocate.
fn jpeg_size(stream: &[u8]) -> Option<(u32, u32)> {
    let pair = |high, low| u32::from(u16::from_be_bytes([high, low]));
    let mut rest = stream.get(2..)?;
    loop {
        match *rest {
            [0xff, 0xc0..=0xc2, _, _, _, a, b, c, d, ..] => return Some((pair(c, d), pair(a, b))),
            [0xff, _, high, low, ..] => rest = rest.get(2 + pair(high, low) as usize..)?,
            _ => return None,
        }
    }
}

/// The most that a compression can shrink data.
fn best_ratio(compression: u64) -> Result<u64> {
    match compression {
        UNCOMPRESSED => Ok(1),
        // CCITT group 4 spends a bit on a row of up to 8 kB.
        FAX | ZSTD => Ok(1 << 16),
        LZW => Ok(4096),
        JPEG | DEFLATE | OLD_DEFLATE => Ok(DEFLATE_RATIO),
        PACKBITS => Ok(64),
        2 | 3 => Err(unsupported("CCITT group 3 compression")),
        34887 => Err(unsupported("LERC compression")),
        34925 => Err(unsupported("LZMA compression")),
        50001 => Err(unsupported("WebP compression")),
        code => Err(unsupported(&format!("compression {code}"))),
    }
}
