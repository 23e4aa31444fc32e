//! A TIFF's directories of tags. They are checked here before the `tiff` crate sees them, since
//! it allocates whatever a tag claims.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use tiff::tags::Tag;

use super::damaged;
use super::image::unsupported;
use crate::read::error::Result;
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{filled, reserve};
use crate::read::source::Source;

const MOST_DIRECTORIES: usize = 1 << 17;
/// The least that a tag takes.
const TAG_BYTES: u64 = 12;

/// Bytes to show in place of those at a position in the file.
pub(super) type Patch = (u64, Vec<u8>);

#[derive(Clone, Copy)]
struct Dialect {
    big_endian: bool,
    /// The bytes in an offset: 8 in BigTIFF, and 4 otherwise.
    word: usize,
}

impl Dialect {
    fn whole(self, source: &mut Source, width: usize) -> Result<u64> {
        let mut bytes = [0; 8];
        let used = if self.big_endian { &mut bytes[8 - width..] } else { &mut bytes[..width] };
        source.read_exact(used).map_err(|_| damaged("it ends within its tags"))?;
        Ok(if self.big_endian { u64::from_be_bytes(bytes) } else { u64::from_le_bytes(bytes) })
    }

    fn encode(self, value: u64, width: usize) -> Vec<u8> {
        let mut bytes = value.to_le_bytes()[..width].to_vec();
        if self.big_endian {
            bytes.reverse();
        }
        bytes
    }
}

#[derive(Clone, Copy)]
struct Entry {
    sample: Sample,
    count: u64,
    position: u64,
}

/// The tags of one image.
pub(super) struct Directory {
    dialect: Dialect,
    position: u64,
    entries: BTreeMap<u16, Entry>,
}

impl Directory {
    /// The file's directories, of which there is at least one.
    pub(crate) fn all(source: &mut Source) -> Result<Vec<Self>> {
        let mut magic = [0; 4];
        source.read_exact(&mut magic).map_err(|_| damaged("it ends within its header"))?;
        if !matches!(magic, [b'I', b'I', 42 | 43, 0] | [b'M', b'M', 0, 42 | 43]) {
            return Err(damaged("it does not start with that format's signature"));
        }
        let word = if magic.contains(&43) { 8 } else { 4 };
        let dialect = Dialect { big_endian: magic[0] == b'M', word };
        source.go_to(word as u64)?;
        let mut next = dialect.whole(source, word)?;
        let (mut all, mut seen, mut tags) = (Vec::new(), BTreeSet::new(), 0);
        while all.is_empty() || next != 0 {
            if next >= source.length || !seen.insert(next) || tags * TAG_BYTES > source.length {
                return Err(damaged("a directory of tags is missing"));
            } else if all.len() == MOST_DIRECTORIES {
                return Err(unsupported(&format!("over {MOST_DIRECTORIES} pages")));
            }
            let directory = Self::read(source, dialect, next)?;
            tags += directory.entries.len() as u64;
            all.push(directory);
            next = dialect.whole(source, word)?;
        }
        Ok(all)
    }

    fn read(source: &mut Source, dialect: Dialect, position: u64) -> Result<Self> {
        let Dialect { big_endian, word } = dialect;
        source.go_to(position)?;
        let mut entries = BTreeMap::new();
        for _ in 0..dialect.whole(source, if word == 8 { 8 } else { 2 })? {
            let (tag, code) = (dialect.whole(source, 2)? as u16, dialect.whole(source, 2)?);
            let count = dialect.whole(source, word)?;
            let inline = source.position()?;
            let offset = dialect.whole(source, word)?;
            let (kind, bytes) = match code {
                1 | 2 | 6 | 7 => (Kind::Unsigned, 1),
                3 | 8 => (Kind::Unsigned, 2),
                4 | 9 | 13 => (Kind::Unsigned, 4),
                5 | 10 | 16..=18 => (Kind::Unsigned, 8),
                11 => (Kind::Float, 4),
                12 => (Kind::Float, 8),
                _ => return Err(damaged(format!("tag {tag} has an unknown type"))),
            };
            let size = count.saturating_mul(bytes as u64);
            let position = if size <= word as u64 { inline } else { offset };
            if position.saturating_add(size) > source.length {
                return Err(damaged(format!("tag {tag} reaches past the end of the file")));
            }
            let sample = Sample { kind, bytes, big_endian };
            if entries.insert(tag, Entry { sample, count, position }).is_some() {
                return Err(damaged(format!("tag {tag} is repeated")));
            }
        }
        Ok(Self { dialect, position, entries })
    }

    pub(crate) fn is_big_endian(&self) -> bool {
        self.dialect.big_endian
    }

    /// The values in all the tags.
    pub(crate) fn values(&self) -> u64 {
        self.entries.values().map(|entry| entry.count).sum()
    }

    fn bytes(&self, source: &mut Source, tag: Tag) -> Result<Vec<u8>> {
        let Some(entry) = self.entries.get(&tag.to_u16()) else { return Ok(Vec::new()) };
        let mut bytes = filled(0, entry.count as usize * entry.sample.bytes)?;
        source.go_to(entry.position)?;
        source.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// A tag's values; none if it is absent.
    pub(crate) fn numbers(&self, source: &mut Source, tag: Tag) -> Result<Vec<f64>> {
        let Some(entry) = self.entries.get(&tag.to_u16()) else { return Ok(Vec::new()) };
        let mut values = reserve(entry.count as usize)?;
        entry.sample.decode(&self.bytes(source, tag)?, entry.sample.bytes, &mut values);
        Ok(values)
    }

    pub(crate) fn whole(&self, source: &mut Source, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(source, tag)?.first().map(|&value| value as u64))
    }

    /// A tag's text, in which each byte keeps its place: GeoTIFF's keys point into it.
    pub(crate) fn text(&self, source: &mut Source, tag: Tag) -> Result<String> {
        let bytes = self.bytes(source, tag)?;
        let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
            error.as_bytes().iter().map(|&b| if b.is_ascii() { b.into() } else { '?' }).collect()
        });
        text.truncate(text.trim_end_matches('\0').len());
        Ok(text)
    }

    /// The start and the length of each strip or tile.
    pub(crate) fn extents(&self, source: &mut Source) -> Result<(Vec<f64>, Vec<f64>)> {
        let mut either = |strips, tiles| {
            let found = self.numbers(source, strips)?;
            if found.is_empty() { self.numbers(source, tiles) } else { Ok(found) }
        };
        let starts = either(Tag::StripOffsets, Tag::TileOffsets)?;
        let lengths = either(Tag::StripByteCounts, Tag::TileByteCounts)?;
        if starts.iter().zip(&lengths).any(|(start, length)| start + length > source.length as f64)
        {
            return Err(damaged("its pixels reach past the end of the file"));
        }
        Ok((starts, lengths))
    }

    /// Makes this the file's first directory.
    pub(crate) fn as_first(&self) -> Patch {
        (self.dialect.word as u64, self.dialect.encode(self.position, self.dialect.word))
    }

    /// Gives a tag another value.
    pub(crate) fn with_value(&self, tag: Tag, value: u64) -> Option<Patch> {
        let entry = self.entries.get(&tag.to_u16())?;
        Some((entry.position, self.dialect.encode(value, entry.sample.bytes)))
    }
}
