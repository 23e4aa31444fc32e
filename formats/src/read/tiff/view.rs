//! The file as the `tiff` crate is shown it.
//!
//! That crate refuses palettes, inverts `WhiteIsZero` samples and needs a C library for ZSTD.
//! So it sees every image as plain bands, and an LZW or ZSTD one as uncompressed.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use super::directory::Patch;
use crate::read::source::Source;

pub(super) struct View<'a> {
    pub source: &'a mut Source,
    patches: Vec<Patch>,
    position: u64,
    /// Shown in place of the file, wherever that is read.
    pub unpacked: Option<Cursor<Vec<u8>>>,
}

impl<'a> View<'a> {
    pub(crate) fn new(source: &'a mut Source, patches: Vec<Patch>) -> io::Result<Self> {
        source.go_to(0)?;
        Ok(Self { source, patches, position: 0, unpacked: None })
    }
}

impl Read for View<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(unpacked) = &mut self.unpacked {
            return unpacked.read(buffer);
        }
        let count = self.source.read(buffer)?;
        let read = self.position..self.position + count as u64;
        for (start, bytes) in &self.patches {
            for (position, &byte) in (*start..).zip(bytes).filter(|(at, _)| read.contains(at)) {
                buffer[(position - read.start) as usize] = byte;
            }
        }
        self.position = read.end;
        Ok(count)
    }
}

impl Seek for View<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.source.seek(to)?;
        Ok(self.position)
    }
}
