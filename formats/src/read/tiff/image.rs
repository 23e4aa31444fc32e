//! Decodes one image of a TIFF, a strip or tile at a time.

use tiff::tags::Tag;

use super::chunks::{BLACK_IS_ZERO, Chunks, UNCOMPRESSED};
use super::directory::Directory;
use super::packed::Packed;
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample, unpack_bits};
use crate::read::sink::{BLOCK, Shape};
use crate::read::source::Source;

pub(super) struct Image<'a> {
    pub directory: &'a Directory,
    pub shape: Shape,
    pub bands: usize,
    pub bits: usize,
    pub compression: u64,
    pub photometric: u64,
    kind: Kind,
    /// `None` if the samples are [`Packed`].
    pub sample: Option<Sample>,
    /// The bands that lie together in a strip or tile: all of them, or one.
    pub interleaved: usize,
}

impl<'a> Image<'a> {
    pub(crate) fn new(source: &mut Source, directory: &'a Directory) -> Result<Self> {
        let mut whole = |tag, default| directory.whole(source, tag).map(|v| v.unwrap_or(default));
        let (bits, format) = (whole(Tag::BitsPerSample, 1)?, whole(Tag::SampleFormat, 1)?);
        let kind = match (format, bits) {
            (1 | 4, 1..=64) => Kind::Unsigned,
            (2, 1..=64) => Kind::Signed,
            (3, 16 | 24 | 32 | 64) => Kind::Float,
            (5 | 6, _) => return Err(unsupported("complex samples")),
            _ => return Err(unsupported(&format!("{bits}-bit samples of format {format}"))),
        };
        let sample = Sample::new(kind, bits as usize / 8, cfg!(target_endian = "big"));
        let sample = sample.filter(|_| bits.is_multiple_of(8));
        if sample.is_none() && whole(Tag::Predictor, 1)? != 1 {
            return Err(unsupported(&format!("a predictor on {bits}-bit samples")));
        }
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
            kind,
            sample,
            interleaved: if whole(Tag::PlanarConfiguration, 1)? == 2 { 1 } else { bands },
        })
    }

    /// Calls `visit` with the first cell of each stretch of a row, and its values in each of
    /// `bands`. Cells of a sparse file that were never written hold `unwritten`.
    pub(crate) fn scan(
        &self,
        source: &mut Source,
        bands: &[usize],
        unwritten: f64,
        mut visit: impl FnMut(usize, &mut [Vec<f64>]),
    ) -> Result<()> {
        let mut chunks = Chunks::open(self, source)?;
        let Shape { rows, cols, .. } = self.shape;
        let (width, height) = chunks.size();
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
            None if self.kind == Kind::Unsigned && 8 % self.bits == 0 => {
                unpack_bits(row, self.bits, (first..end).step_by(self.interleaved), values);
            }
            None => {
                let big_endian = self.directory.is_big_endian();
                let packed = Packed { kind: self.kind, bits: self.bits, big_endian };
                values.clear();
                values.extend(
                    (first..end).step_by(self.interleaved).map(|nth| packed.value(row, nth)),
                );
            }
        }
    }
}

pub(super) fn unsupported(what: &str) -> Cause {
    let cure = "convert it with gdal_translate -ot Float64 -co COMPRESS=DEFLATE IN OUT.tif";
    Cause::Unsupported(format!("a TIFF with {what} cannot be read; {cure}"))
}
