//! An input file.

use std::fs::{File, FileType};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{Cause, Result};

/// An open file that can be read more than once.
pub(super) struct Source {
    /// Where the content is: a temporary copy, if it came through a pipe.
    pub path: PathBuf,
    /// The file as the user knows it, whose extension and neighbours count.
    pub name: PathBuf,
    pub length: u64,
    reader: BufReader<File>,
    _copy: Option<NamedTempFile>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let kind = path.metadata()?.file_type();
        let copy = if is_pipe(kind) {
            let mut copy = NamedTempFile::new()?;
            io::copy(&mut File::open(path)?, &mut copy)?;
            Some(copy)
        } else if kind.is_file() {
            None
        } else {
            let what = if kind.is_dir() { "a directory" } else { "a device" };
            return Err(Cause::Unsupported(format!("it is {what}, not a file")));
        };
        let name = path.to_owned();
        let path = copy.as_ref().map_or(path, NamedTempFile::path).to_owned();
        let file = File::open(&path)?;
        let length = file.metadata()?.len();
        if length == 0 {
            return Err(Cause::Unsupported("the file is empty".into()));
        }
        Ok(Self {
            path,
            name,
            length,
            reader: BufReader::with_capacity(1 << 16, file),
            _copy: copy,
        })
    }

    pub fn go_to(&mut self, position: u64) -> io::Result<()> {
        self.seek(SeekFrom::Start(position)).map(drop)
    }

    pub fn position(&mut self) -> io::Result<u64> {
        self.reader.stream_position()
    }

    /// Refuses a header that calls for more bytes than the file has from `start` on.
    pub fn expect_data(&self, format: &'static str, start: u64, needed: u128) -> Result<()> {
        let found = self.length.saturating_sub(start);
        if needed <= found.into() {
            return Ok(());
        }
        let detail = format!("its header calls for {needed} bytes of data, but {found} follow");
        Err(Cause::damaged(format, detail))
    }
}

#[cfg(unix)]
fn is_pipe(kind: FileType) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&kind)
}

#[cfg(not(unix))]
fn is_pipe(_: FileType) -> bool {
    false
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}
