//! PNG, in every colour type and depth. Samples keep their stored range: 0 to 1 at one bit.

use png::{ColorType, Decoder, DecodingError, Info};

use super::colour::{Pixels, chosen_band};
use super::error::{Cause, Result};
use super::sample::{Kind, Sample, unpack_bits};
use super::sink::{BLOCK, Found, Purpose, Request, Shape, Sink, filled, reserve};
use super::source::Source;
use super::unpack::DEFLATE_RATIO;

const FORMAT: &str = "PNG";

pub(super) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let most_data = source.length.saturating_mul(DEFLATE_RATIO);
    let mut decoder = Decoder::new(source);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let info = decoder.read_header_info().map_err(damaged)?;
    let shape = Shape::new(info.height.into(), info.width.into())?;
    let row_bytes = info.raw_row_length() - 1;
    if row_bytes as u64 * shape.rows as u64 > most_data {
        let detail = format!("it is too short for {}x{} pixels", shape.rows, shape.cols);
        return Err(Cause::damaged(FORMAT, detail));
    }
    // The decoder keeps a few rows, and would abort if it could not.
    reserve::<u8>(row_bytes.saturating_mul(8))?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut rows = Rows::new(reader.info(), request)?;
    sink.start(shape)?;

    if reader.info().interlaced {
        let mut image = filled(0, row_bytes * shape.rows)?;
        reader.next_frame(&mut image).map_err(damaged)?;
        for (row, data) in image.chunks(row_bytes).enumerate() {
            rows.put(data, row, shape.cols, sink)?;
        }
    } else {
        for row in 0..shape.rows {
            let data = reader.next_row().map_err(damaged)?;
            let data = data.ok_or_else(|| Cause::damaged(FORMAT, "rows are missing"))?;
            rows.put(data.data(), row, shape.cols, sink)?;
        }
    }
    // This checks the last checksums.
    reader.finish().map_err(damaged)?;

    let mut found = Found::default();
    if matches!(rows.meaning, Meaning::Palette(_)) {
        let flag = request.purpose.flag("band");
        found.notes.push(format!("took the palette's brightness; {flag} 1 takes its indices"));
        rows.pixels.has_colour = false;
    }
    rows.pixels.report(request, &mut found)?;
    Ok(found)
}

fn damaged(error: DecodingError) -> Cause {
    Cause::damaged(FORMAT, error)
}

/// How a pixel's samples give its value.
enum Meaning {
    Band(usize),
    Rgb,
    Palette(Vec<u8>),
}

enum Transparency {
    None,
    LastSample,
    /// The samples of the one transparent colour.
    Colour(Vec<f64>),
    /// The opacity of each palette entry.
    Palette(Vec<u8>),
}

struct Rows {
    bits: usize,
    channels: usize,
    meaning: Meaning,
    transparency: Transparency,
    pixels: Pixels,
    samples: Vec<f64>,
    values: Vec<f64>,
}

impl Rows {
    fn new(info: &Info, request: Request) -> Result<Self> {
        let (bits, channels) = (info.bit_depth as usize, info.color_type.samples());
        let meaning = match (chosen_band(request, channels)?, info.color_type) {
            (Some(band), _) => Meaning::Band(band),
            (None, ColorType::Rgb | ColorType::Rgba) => Meaning::Rgb,
            (None, ColorType::Indexed) if request.purpose != Purpose::Labels => {
                Meaning::Palette(info.palette.as_deref().unwrap_or_default().to_vec())
            }
            (None, _) => Meaning::Band(0),
        };
        let transparency = match (info.color_type, info.trns.as_deref()) {
            (ColorType::GrayscaleAlpha | ColorType::Rgba, _) => Transparency::LastSample,
            (_, None) => Transparency::None,
            (ColorType::Indexed, Some(opacities)) => Transparency::Palette(opacities.to_vec()),
            (_, Some(colour)) => {
                let value = |bytes: &[u8]| bytes.iter().fold(0.0, |v, &b| v * 256.0 + f64::from(b));
                Transparency::Colour(colour.chunks(bits.div_ceil(8)).map(value).collect())
            }
        };
        let (pixels, samples, values) = Default::default();
        Ok(Self { bits, channels, meaning, transparency, pixels, samples, values })
    }

    fn put(&mut self, data: &[u8], row: usize, cols: usize, sink: &mut dyn Sink) -> Result<()> {
        let white = match self.meaning {
            Meaning::Palette(_) => 255.0,
            _ => f64::from((1 << self.bits) - 1),
        };
        for col in (0..cols).step_by(BLOCK) {
            let places = col * self.channels..cols.min(col + BLOCK) * self.channels;
            match Sample::new(Kind::Unsigned, self.bits / 8, true) {
                Some(sample) => {
                    let data = &data[places.start * sample.bytes..places.end * sample.bytes];
                    sample.decode(data, sample.bytes, &mut self.samples);
                }
                None => unpack_bits(data, self.bits, places, &mut self.samples),
            }
            self.values.clear();
            for pixel in self.samples.chunks(self.channels) {
                let value = match &self.meaning {
                    Meaning::Band(band) => pixel[*band],
                    Meaning::Rgb => self.pixels.brightness(pixel[0], pixel[1], pixel[2]),
                    Meaning::Palette(palette) => match palette.get(3 * pixel[0] as usize..) {
                        Some(&[r, g, b, ..]) => {
                            self.pixels.brightness(r.into(), g.into(), b.into())
                        }
                        _ => return Err(Cause::damaged(FORMAT, "a colour is not in its palette")),
                    },
                };
                let is_transparent = match &self.transparency {
                    Transparency::None => false,
                    Transparency::LastSample => pixel.last() == Some(&0.0),
                    Transparency::Colour(colour) => colour == pixel,
                    Transparency::Palette(opacities) => {
                        opacities.get(pixel[0] as usize) == Some(&0)
                    }
                };
                self.values.push(self.pixels.value(value, is_transparent, white));
            }
            sink.put(row * cols + col, 1, &self.values);
        }
        Ok(())
    }
}
