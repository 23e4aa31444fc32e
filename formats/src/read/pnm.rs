//! Netpbm's bitmaps and grey maps, PBM and PGM, in their plain and raw forms.

use std::io::{BufRead, Read};

use super::error::{Cause, Result};
use super::feed::Feed;
use super::sample::{Kind, Sample, unpack_bits};
use super::sink::{BLOCK, Found, Shape, Sink};
use super::source::Source;

pub(super) fn read(source: &mut Source, sink: &mut dyn Sink) -> Result<Found> {
    // Windows puts a byte-order mark before text, and PowerShell makes it UTF-16.
    let start = source.fill_buf()?;
    let is_utf16 = start.starts_with(&[0xff, 0xfe]);
    let version = start.iter().position(u8::is_ascii_digit).unwrap_or(0);
    let (is_bitmap, is_plain) = (matches!(start[version], b'1' | b'4'), start[version] < b'4');
    source.consume(version + 1);
    let format = if is_bitmap { "PBM" } else { "PGM" };
    let mut text = Text { source, format, is_utf16, line: 1 };
    let (cols, rows) = (text.expect("width")?, text.expect("height")?);
    let white = if is_bitmap { 1 } else { text.expect("greatest value")? };
    if !(1..=u16::MAX.into()).contains(&white) {
        return Err(Cause::damaged(format, format!("its greatest value is {white}")));
    }
    let shape = Shape::new(rows, cols)?;
    let bits = if is_bitmap { 1 } else { 8 << usize::from(white > 255) };
    let row_bytes = if is_plain { cols } else { (cols * bits).div_ceil(8) };
    let start = text.source.position()?;
    text.source.expect_data(format, start, (rows * row_bytes).into())?;
    sink.start(shape)?;

    if is_plain {
        text.read_pixels(shape, is_bitmap, white, sink)?;
    } else {
        read_raw(text.source, shape, bits as usize, sink)?;
    }
    let note = "in PBM black is 1 and white is 0; for the white cells, use --active '==0'";
    Ok(Found { notes: is_bitmap.then(|| note.into()).into_iter().collect(), ..Found::default() })
}

fn read_raw(source: &mut Source, shape: Shape, bits: usize, sink: &mut dyn Sink) -> Result<()> {
    let (mut bytes, mut values) = (Vec::new(), Vec::new());
    for row in 0..shape.rows {
        for col in (0..shape.cols).step_by(BLOCK) {
            let count = BLOCK.min(shape.cols - col);
            bytes.resize((count * bits).div_ceil(8), 0);
            source.read_exact(&mut bytes)?;
            match Sample::new(Kind::Unsigned, bits / 8, true) {
                Some(sample) => sample.decode(&bytes, sample.bytes, &mut values),
                None => unpack_bits(&bytes, bits, 0..count, &mut values),
            }
            sink.put(row * shape.cols + col, 1, &values);
        }
    }
    Ok(())
}

/// The header, and the pixels of the plain forms.
struct Text<'a> {
    source: &'a mut Source,
    format: &'static str,
    is_utf16: bool,
    line: u64,
}

impl Text<'_> {
    fn read_pixels(
        &mut self,
        shape: Shape,
        is_bitmap: bool,
        white: u64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut feed = Feed::new(sink, shape);
        while let Some(value) = self.number(is_bitmap)? {
            if value > white {
                let problem = format!("{value} is above the greatest value, {white}");
                return Err(Cause::Line { line: self.line, problem });
            }
            feed.push(value as f64);
        }
        let (cells, count) = (shape.cells(), feed.finish());
        if count != cells {
            let detail = format!("its header calls for {cells} pixels, but {count} follow");
            return Err(Cause::damaged(self.format, detail));
        }
        Ok(())
    }

    fn expect(&mut self, what: &str) -> Result<u64> {
        let number = self.number(false)?;
        number.ok_or_else(|| Cause::damaged(self.format, format!("its header lacks the {what}")))
    }

    /// The next number. Unless it is a single digit, the one space after it is read too.
    fn number(&mut self, single_digit: bool) -> Result<Option<u64>> {
        let (mut number, mut in_comment) = (None::<u64>, false);
        while let Some(&byte) = self.source.fill_buf()?.first() {
            self.source.consume(1);
            in_comment = byte == b'#' || (in_comment && !matches!(byte, b'\n' | b'\r'));
            self.line += u64::from(byte == b'\n');
            match byte {
                _ if in_comment || (byte == 0 && self.is_utf16) => {}
                b'0'..=b'9' => {
                    let tens = number.unwrap_or(0).saturating_mul(10);
                    number = Some(tens.saturating_add((byte - b'0').into()));
                    if single_digit {
                        break;
                    }
                }
                b' ' | b'\t'..=b'\r' | 0x1a if number.is_some() => break,
                b' ' | b'\t'..=b'\r' | 0x1a => {}
                _ => {
                    let (format, found) = (self.format, byte.escape_ascii());
                    let problem = format!("'{found}' is not a digit, as {format} requires");
                    return Err(Cause::Line { line: self.line, problem });
                }
            }
        }
        Ok(number)
    }
}
