//! Decodes one image of a TIFF, a strip or tile at a time.

use std::io::{Cursor, Read};

use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::damaged;
use super::directory::Directory;
use super::view::View;
use crate::read::error::{Cause, Result};
use crate::read::png::DEFLATE_RATIO;
use crate::read::sample::{Kind, Sample, unpack_bits};
use crate::read::sink::{BLOCK, Shape, filled, reserve};
use crate::read::source::Source;
use crate::read::zstd;

const UNCOMPRESSED: u64 = 1;
const BLACK_IS_ZERO: u64 = 1;
pub(super) const JPEG: u64 = 7;
const ZSTD: u64 = 50000;
pub(super) const YCBCR: u64 = 6;

/// What the `tiff` crate spends on each value of a tag.
const BYTES_A_TAG_VALUE: usize = 48;

pub(super) struct Image<'a> {
    directory: &'a Directory,
    pub shape: Shape,
    pub bands: usize,
    pub bits: usize,
    pub compression: u64,
    pub photometric: u64,
    /// `None` for fewer than 8 bits.
    sample: Option<Sample>,
    /// The bands that lie together in a strip or tile: all of them, or one.
    interleaved: usize,
}

impl<'a> Image<'a> {
    pub fn new(source: &mut Source, directory: &'a Directory) -> Result<Self> {
        let mut whole = |tag, default| directory.whole(source, tag).map(|v| v.unwrap_or(default));
        let (bits, format) = (whole(Tag::BitsPerSample, 1)?, whole(Tag::SampleFormat, 1)?);
        let sample = |kind| Sample::new(kind, bits as usize / 8, cfg!(target_endian = "big"));
        let sample = match (format, bits) {
            (1, 1 | 2 | 4) => None,
            (1, 8 | 16 | 32 | 64) => sample(Kind::Unsigned),
            (2, 8 | 16 | 32 | 64) => sample(Kind::Signed),
            (3, 16 | 32 | 64) => sample(Kind::Float),
            _ => return Err(unsupported(&format!("{bits}-bit samples of format {format}"))),
        };
        if whole(Tag::FillOrder, 1)? != 1 {
            return Err(unsupported("reversed bits"));
        }
        let shape = Shape::new(whole(Tag::ImageLength, 0)?, whole(Tag::ImageWidth, 0)?)?;
        let bands = whole(Tag::SamplesPerPixel, 1)?.clamp(1, u16::MAX.into()) as usize;
        Ok(Self {
            directory,
            shape: shape.of_f32(sample.is_some_and(Sample::is_f32)),
            bands,
            bits: bits as usize,
            compression: whole(Tag::Compression, UNCOMPRESSED)?,
            photometric: whole(Tag::PhotometricInterpretation, BLACK_IS_ZERO)?,
            sample,
            interleaved: if whole(Tag::PlanarConfiguration, 1)? == 2 { 1 } else { bands },
        })
    }

    /// Calls `visit` with the first cell of each stretch of a row, and its values in each of
    /// `bands`. Cells of a sparse file that were never written hold `unwritten`.
    pub fn scan(
        &self,
        source: &mut Source,
        bands: &[usize],
        unwritten: f64,
        mut visit: impl FnMut(usize, &mut [Vec<f64>]),
    ) -> Result<()> {
        let mut chunks = Chunks::open(self, source)?;
        let Shape { rows, cols, .. } = self.shape;
        let (width, height) = chunks.decoder.chunk_dimensions();
        let (width, height) = (width as usize, height as usize);
        let (across, down) = (cols.div_ceil(width), rows.div_ceil(height));
        let mut planes: Vec<usize> = bands.iter().map(|band| band / self.interleaved).collect();
        planes.dedup();
        let mut values = vec![Vec::new(); bands.len()];
        for chunk in 0..across * down {
            let (top, left) = (chunk / across * height, chunk % across * width);
            let (height, width) = (height.min(rows - top), width.min(cols - left));
            let read = |plane: &usize| chunks.read(plane * across * down + chunk);
            let data: Vec<_> = planes.iter().map(read).collect::<Result<_>>()?;
            let row_bytes = (width * self.interleaved * self.bits).div_ceil(8);
            for row in 0..height {
                for col in (0..width).step_by(BLOCK) {
                    let count = BLOCK.min(width - col);
                    for (nth, (band, values)) in bands.iter().zip(&mut values).enumerate() {
                        let first = col * self.interleaved + band % self.interleaved;
                        match &data[nth.min(data.len() - 1)] {
                            Some(data) => {
                                self.decode(&data[row * row_bytes..], first, count, values)
                            }
                            None => *values = vec![unwritten; count],
                        }
                    }
                    visit((top + row) * cols + left + col, &mut values);
                }
            }
        }
        Ok(())
    }

    /// Takes one band of `count` pixels from a row, starting at its sample `first`.
    fn decode(&self, row: &[u8], first: usize, count: usize, values: &mut Vec<f64>) {
        let end = first + (count - 1) * self.interleaved + 1;
        match self.sample {
            Some(sample) => {
                let data = &row[first * sample.bytes..end * sample.bytes];
                sample.decode(data, self.interleaved * sample.bytes, values);
            }
            None => unpack_bits(row, self.bits, (first..end).step_by(self.interleaved), values),
        }
    }

    /// The most that the image's compression can shrink data.
    fn best_ratio(&self) -> Result<u64> {
        match self.compression {
            UNCOMPRESSED => Ok(1),
            // CCITT group 4 spends a bit on a row of up to 8 kB.
            4 | ZSTD => Ok(1 << 16),
            // LZW
            5 => Ok(4096),
            JPEG | 8 | 32946 => Ok(DEFLATE_RATIO),
            // PackBits
            32773 => Ok(64),
            2 | 3 => Err(unsupported("CCITT group 3 compression")),
            34887 => Err(unsupported("LERC compression")),
            34925 => Err(unsupported("LZMA compression")),
            50001 => Err(unsupported("WebP compression")),
            code => Err(unsupported(&format!("compression {code}"))),
        }
    }
}

fn unsupported(what: &str) -> Cause {
    let cure = "convert it with gdal_translate -co COMPRESS=DEFLATE";
    Cause::Unsupported(format!("a TIFF with {what} cannot be read; {cure}"))
}

/// An image's strips or tiles.
struct Chunks<'a> {
    decoder: Decoder<View<'a>>,
    starts: Vec<f64>,
    lengths: Vec<f64>,
    compression: u64,
    best_ratio: u64,
    bits_a_pixel: usize,
}

impl<'a> Chunks<'a> {
    fn open(image: &Image, source: &'a mut Source) -> Result<Self> {
        let (directory, compression) = (image.directory, image.compression);
        let best_ratio = image.best_ratio()?;
        let mut either = |strips, tiles| {
            let found = directory.numbers(source, strips)?;
            if found.is_empty() { directory.numbers(source, tiles) } else { Ok(found) }
        };
        let starts = either(Tag::StripOffsets, Tag::TileOffsets)?;
        let lengths = either(Tag::StripByteCounts, Tag::TileByteCounts)?;
        if starts.iter().zip(&lengths).any(|(start, length)| start + length > source.length as f64)
        {
            return Err(damaged("its pixels reach past the end of the file"));
        }
        let mut patches = vec![directory.as_first()];
        if image.photometric != YCBCR {
            patches.extend(directory.with_value(Tag::PhotometricInterpretation, BLACK_IS_ZERO));
        }
        if compression == ZSTD {
            patches.extend(directory.with_value(Tag::Compression, UNCOMPRESSED));
        }
        reserve::<[u8; BYTES_A_TAG_VALUE]>(directory.values() as usize)?;
        let decoder = Decoder::new(View::new(source, patches)?).map_err(damaged)?;
        let decoder = decoder.with_limits(Limits::unlimited());
        let bits_a_pixel = image.interleaved * image.bits;
        Ok(Self { decoder, starts, lengths, compression, best_ratio, bits_a_pixel })
    }

    /// The samples of a chunk's rows in native byte order, or `None` if it was never written.
    fn read(&mut self, index: usize) -> Result<Option<Vec<u8>>> {
        let (start, length) = (self.starts[index] as u64, self.lengths[index] as u64);
        match (start, length) {
            (0, 0) => return Ok(None),
            (0, _) => return Err(damaged("a strip or tile has no position")),
            _ => {}
        }
        let bytes = |width: u32, height: u32| {
            (u64::from(width) * self.bits_a_pixel as u64).div_ceil(8).saturating_mul(height.into())
        };
        let (width, height) = self.decoder.chunk_data_dimensions(index as u32);
        let (padded_width, padded_height) = self.decoder.chunk_dimensions();
        let stored = bytes(padded_width, height);
        if stored > length.saturating_mul(self.best_ratio) {
            return Err(damaged(format!(
                "{length} bytes cannot hold {padded_width}x{height} pixels"
            )));
        }
        let mut samples = filled(0, bytes(width, height) as usize)?;
        // The decoder copies a row or two, and would abort if it could not.
        reserve::<u16>(bytes(padded_width, 1) as usize)?;
        if matches!(self.compression, ZSTD | JPEG) {
            let view = self.decoder.inner();
            let mut packed = filled(0, length as usize)?;
            view.source.go_to(start)?;
            view.source.read_exact(&mut packed)?;
            if self.compression == ZSTD {
                let unpacked = zstd::unpack(&packed, stored).map_err(damaged)?;
                view.unpacked = Some(Cursor::new(unpacked));
            } else if jpeg_size(&packed).is_none_or(|(w, h)| w != padded_width || h > padded_height)
            {
                return Err(damaged("a JPEG strip or tile has the wrong size"));
            }
        }
        self.decoder.read_chunk_bytes(index as u32, &mut samples).map_err(damaged)?;
        Ok(Some(samples))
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
