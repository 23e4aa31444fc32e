//! Streams the values that a volume's header describes: x fastest, then y, then z.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::{GzDecoder, ZlibDecoder};

use crate::read::Dtype;
use crate::read::error::{Cause, Result, quoted};
use crate::read::feed::Feed;
use crate::read::sink::{BLOCK, Request, Shape, Sink};
use crate::read::source::Source;
use crate::read::unpack::DEFLATE_RATIO;

/// No number is written with more characters.
const LONGEST_WORD: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Raw,
    /// gzip or zlib.
    Deflate,
    Text,
}

/// What comes before the values in each file.
#[derive(Clone, Copy, Default)]
pub(super) struct Skip {
    pub lines: u64,
    /// Counted after unpacking. `None` if the values are the last bytes.
    pub bytes: Option<u64>,
}

pub(super) struct Voxels {
    pub format: &'static str,
    pub dtype: Dtype,
    /// Along x, y, z, and then time or the like.
    pub sizes: Vec<u64>,
    pub encoding: Encoding,
    pub skip: Skip,
    /// The files that share the values equally. None if they follow where the header was left.
    pub files: Vec<PathBuf>,
    /// The factor and the offset.
    pub scale: Option<[f64; 2]>,
}

impl Voxels {
    pub(crate) fn read(
        &self,
        header: &mut Source,
        request: Request,
        sink: &mut dyn Sink,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let size = |axis: usize| self.sizes.get(axis).copied().unwrap_or(1);
        let all = self.sizes.iter().try_fold(1u64, |all, &size| all.checked_mul(size));
        let files = self.files.len().max(1) as u64;
        let Some(all) = all.filter(|&all| all > 0 && all.is_multiple_of(files)) else {
            let sizes = quoted(&format!("{:?}", self.sizes));
            let within = if files > 1 { format!(" in {files} files") } else { String::new() };
            return Err(Cause::damaged(self.format, format!("its sizes are {sizes}{within}")));
        };
        let (plane, each) = (Shape::new(size(1), size(0))?, all / files);
        let records = all / (plane.cells() as u64 * size(2));
        if records > 1 {
            notes.push(format!("took the first of {records} volumes"));
        }
        let wanted = request.levels(size(2))?;
        let mut left = wanted.end * plane.cells() as u64;
        let shape = request.stacked(plane, &wanted)?;

        // Every length is checked before any memory is reserved.
        if self.files.is_empty() {
            self.expect_room(header, each)?;
        }
        for path in &self.files {
            self.in_file(path, |source| self.expect_room(source, each))?;
        }
        sink.start(shape.of_f32(self.dtype.is_f32() && self.scale.is_none()))?;
        let mut feed = Feed::of_levels(sink, shape, wanted);
        let mut has_surplus =
            self.files.is_empty() && self.stream(header, each, left, &mut feed)?;
        for path in &self.files {
            let count = left.min(each);
            if count > 0 {
                has_surplus |= self.in_file(path, |it| self.stream(it, each, count, &mut feed))?;
            }
            left -= count;
        }
        feed.finish();
        if has_surplus {
            let doubt = "warning: there are more values than its header calls for; are the header's sizes, type and offset right?";
            notes.push(doubt.into());
        }
        Ok(())
    }

    fn in_file<T>(&self, path: &Path, read: impl FnOnce(&mut Source) -> Result<T>) -> Result<T> {
        let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
        if !path.is_file() {
            let problem = format!("its data file, {name}, is missing; keep the two together");
            return Err(Cause::Unsupported(problem));
        }
        let read = Source::open(path).and_then(|mut source| read(&mut source));
        read.map_err(|cause| cause.within(&format!("its data file, {name}")))
    }

    fn bytes(&self, values: u64) -> u64 {
        values.saturating_mul(self.dtype.size() as u64)
    }

    fn expect_room(&self, source: &mut Source, values: u64) -> Result<()> {
        let start = source.position()?;
        let length = source.length.saturating_sub(start);
        let most = match self.encoding {
            Encoding::Raw => {
                let start = start.saturating_add(self.skip.bytes.unwrap_or(0));
                return source.expect_data(self.format, start, self.bytes(values).into());
            }
            Encoding::Deflate => length.saturating_mul(DEFLATE_RATIO) / self.bytes(1),
            Encoding::Text => length.div_ceil(2),
        };
        if values > most {
            let detail = format!("{length} bytes cannot hold the {values} values of its header");
            return Err(Cause::damaged(self.format, detail));
        }
        Ok(())
    }

    /// Feeds the first `count` of the `held` values in a file. Tells whether it found more
    /// after the last of them.
    fn stream(&self, source: &mut Source, held: u64, count: u64, feed: &mut Feed) -> Result<bool> {
        for _ in 0..self.skip.lines.min(source.length) {
            source.skip_until(b'\n')?;
        }
        let start = source.position()?;
        let skip = match (self.skip.bytes, self.encoding) {
            (Some(bytes), _) => bytes,
            (None, Encoding::Text) => 0,
            (None, _) => {
                let length = io::copy(&mut self.unpacked(source)?, &mut io::sink());
                source.go_to(start)?;
                length.map_err(|error| self.blame(error))?.saturating_sub(self.bytes(held))
            }
        };
        let mut content = self.unpacked(source)?;
        io::copy(&mut content.by_ref().take(skip), &mut io::sink()).map_err(|it| self.blame(it))?;
        if self.encoding == Encoding::Text {
            let mut content = io::BufReader::new(content);
            self.words(&mut content, count, feed)?;
            return Ok(count == held
                && content.bytes().map_while(io::Result::ok).any(|it| it.is_ascii_digit()));
        }
        let (mut bytes, mut values) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(BLOCK) {
            bytes.resize(self.bytes((count - first).min(BLOCK as u64)) as usize, 0);
            content.read_exact(&mut bytes).map_err(|error| self.blame(error))?;
            self.dtype.decode(&bytes, &mut values)?;
            if let Some([factor, offset]) = self.scale {
                values.iter_mut().for_each(|value| *value = *value * factor + offset);
            }
            feed.extend(&values);
        }
        bytes.clear();
        if count == held {
            // A checksum is tested on reaching the end. An editor may have added a line ending.
            content.take(3).read_to_end(&mut bytes).map_err(|error| self.blame(error))?;
        }
        Ok(!bytes.trim_ascii().is_empty())
    }

    fn unpacked<'a>(&self, source: &'a mut Source) -> Result<Box<dyn Read + 'a>> {
        Ok(match self.encoding {
            Encoding::Deflate if source.fill_buf()?.starts_with(&[0x1f]) => {
                Box::new(GzDecoder::new(source))
            }
            Encoding::Deflate => Box::new(ZlibDecoder::new(source)),
            _ => Box::new(source),
        })
    }

    fn blame(&self, error: io::Error) -> Cause {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Cause::damaged(self.format, "it lacks some values"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                Cause::damaged(self.format, error)
            }
            _ => error.into(),
        }
    }

    fn words(&self, content: impl BufRead, mut count: u64, feed: &mut Feed) -> Result<()> {
        let mut word = Vec::new();
        for byte in content.bytes().chain([Ok(b' ')]) {
            let byte = byte?;
            if !byte.is_ascii_whitespace() && byte != b',' && word.len() < LONGEST_WORD {
                word.push(byte);
            } else if !word.is_empty() {
                let text = String::from_utf8_lossy(&word);
                let bad = || format!("{} is among its numbers", quoted(&text));
                let value: f64 = text.parse().map_err(|_| Cause::damaged(self.format, bad()))?;
                feed.push(if self.dtype.is_f32() { f64::from(value as f32) } else { value });
                word.clear();
                count -= 1;
                if count == 0 {
                    return Ok(());
                }
            }
        }
        Err(self.blame(io::ErrorKind::UnexpectedEof.into()))
    }
}

/// The refusal of colours, vectors and the like.
pub(super) fn several_values(count: u64) -> Cause {
    Cause::Unsupported(format!("it has {count} values in each voxel; save one of them as a volume"))
}
