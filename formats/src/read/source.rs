//! An input file.

use std::fs::{File, FileType};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use tempfile::NamedTempFile;

use super::error::{Cause, Result};
use crate::Progress;

const BUFFER: usize = 1 << 16;

/// An open file that can be read more than once.
pub(super) struct Source {
    /// Where the content is: a temporary copy, if it came through a pipe or was compressed.
    pub path: PathBuf,
    /// The file as the user knows it, whose extension and neighbours count.
    pub name: PathBuf,
    pub length: u64,
    reader: BufReader<File>,
    _copy: Option<NamedTempFile>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let kind = path.metadata()?.file_type();
        if is_pipe(kind) {
            return Self::copy_of(path, &mut File::open(path)?, Cause::Io);
        } else if !kind.is_file() {
            let what = if kind.is_dir() { "a directory" } else { "a device" };
            return Err(Cause::Unsupported(format!("it is {what}, not a file")));
        }
        Self::at(path.to_owned(), path, None)
    }

    /// Holds all that `reader` gives in a temporary file. `blame` explains an error of the reader's.
    pub(crate) fn copy_of(
        name: &Path,
        reader: &mut dyn Read,
        blame: impl Fn(io::Error) -> Cause,
    ) -> Result<Self> {
        let no_room = |error: io::Error| {
            let folder = std::env::temp_dir();
            let problem = format!(
                "a copy of its content cannot be kept in {} ({error}); set TMPDIR to another folder",
                folder.display()
            );
            Cause::Io(io::Error::new(error.kind(), problem))
        };
        let (mut copy, mut block) = (NamedTempFile::new().map_err(no_room)?, vec![0; BUFFER]);
        loop {
            match reader.read(&mut block) {
                Ok(0) => return Self::at(copy.path().to_owned(), name, Some(copy)),
                Ok(count) => copy.write_all(&block[..count]).map_err(no_room)?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(blame(error)),
            }
        }
    }

    fn at(path: PathBuf, name: &Path, copy: Option<NamedTempFile>) -> Result<Self> {
        let file = File::open(&path)?;
        let length = file.metadata()?.len();
        if length == 0 {
            return Err(Cause::Unsupported("the file is empty".into()));
        }
        let reader = BufReader::with_capacity(BUFFER, file);
        Ok(Self { path, name: name.to_owned(), length, reader, _copy: copy })
    }

    /// The content of a gzip file, under its name without `.gz`. Any other file stays as it is.
    pub(crate) fn gunzipped(mut self, progress: &Progress) -> Result<Self> {
        if !self.fill_buf()?.starts_with(&[0x1f, 0x8b, 8]) {
            return Ok(self);
        }
        let name = if self.has_extension(&["gz", "gzip"]) {
            self.name.with_extension("")
        } else {
            self.name.clone()
        };
        let packed = BufReader::with_capacity(BUFFER, Counted { source: self, done: 0, progress });
        Self::copy_of(&name, &mut MultiGzDecoder::new(packed), |it| Cause::damaged("gzip", it))
    }

    /// Whether its name ends in one of these, in any letter case.
    pub(crate) fn has_extension(&self, extensions: &[&str]) -> bool {
        self.name
            .extension()
            .is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
    }

    pub(crate) fn go_to(&mut self, position: u64) -> io::Result<()> {
        self.seek(SeekFrom::Start(position)).map(drop)
    }

    pub(crate) fn position(&mut self) -> io::Result<u64> {
        self.reader.stream_position()
    }

    /// Refuses a header that calls for more bytes than the file has from `start` on.
    pub(crate) fn expect_data(&self, format: &'static str, start: u64, needed: u128) -> Result<()> {
        let found = self.length.saturating_sub(start);
        if needed <= found.into() {
            return Ok(());
        }
        let detail = format!("its header calls for {needed} bytes of data, but {found} follow");
        Err(Cause::damaged(format, detail))
    }
}

/// Reports the share of a compressed file that has been read.
struct Counted<'a> {
    source: Source,
    done: u64,
    progress: &'a Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, before) = (self.source.read(buffer)?, self.done);
        self.done += count as u64;
        self.progress.advance("unpacking", before, self.done, self.source.length);
        Ok(count)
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
