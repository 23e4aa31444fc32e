//! Reads lines in any encoding that a file marks, with any line ending.

use std::io::BufRead;

use crate::read::error::{Cause, Result};
use crate::read::source::Source;

/// The width and byte order of an encoding's code units.
#[derive(Clone, Copy)]
struct Encoding {
    width: usize,
    big_endian: bool,
}

pub(super) struct Lines<'a> {
    source: &'a mut Source,
    encoding: Encoding,
    bytes: Vec<u8>,
    decoded: String,
    number: u64,
    after_return: bool,
}

impl<'a> Lines<'a> {
    /// Starts at the top of the file.
    pub(crate) fn new(source: &'a mut Source) -> Result<Self> {
        source.go_to(0)?;
        let (width, big_endian) = match source.fill_buf()? {
            [0xff, 0xfe, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => (2, true),
            _ => (1, false),
        };
        let (bytes, decoded) = Default::default();
        let encoding = Encoding { width, big_endian };
        Ok(Self { source, encoding, bytes, decoded, number: 0, after_return: false })
    }

    /// The next line and its number.
    pub(crate) fn next(&mut self) -> Result<Option<(u64, &str)>> {
        if !self.read_bytes()? {
            return Ok(None);
        }
        self.number += 1;
        let utf8 = (self.encoding.width == 1).then(|| str::from_utf8(&self.bytes).ok()).flatten();
        let line = match utf8 {
            Some(line) => line,
            None => {
                self.decoded.clear();
                let most = 2 * self.bytes.len();
                self.decoded.try_reserve(most).map_err(|_| Cause::OutOfMemory(most as u64))?;
                // Numbers need nothing beyond the basic plane, and a legacy code page can differ
                // from Latin-1 only in titles.
                let units = self.bytes.chunks(self.encoding.width).map(|b| self.encoding.unit(b));
                self.decoded.extend(units.map(|unit| char::from_u32(unit).unwrap_or('\u{fffd}')));
                &self.decoded
            }
        };
        if line.as_bytes().contains(&0) {
            let problem = "it holds binary data, not text".into();
            return Err(Cause::Line { line: self.number, problem });
        }
        // DOS ends a file with Ctrl-Z.
        Ok(Some((self.number, line.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}'))))
    }

    /// Fills `bytes` with a line, and says whether there was one.
    fn read_bytes(&mut self) -> Result<bool> {
        let encoding = self.encoding;
        self.bytes.clear();
        loop {
            // The buffer's size is a multiple of every width, so no unit is split.
            let buffer = self.source.fill_buf()?;
            let Some(first) = buffer.get(..encoding.width) else {
                return Ok(!self.bytes.is_empty());
            };
            if std::mem::take(&mut self.after_return) && encoding.unit(first) == 0x0a {
                self.source.consume(encoding.width);
                continue;
            }
            let whole = &buffer[..buffer.len() - buffer.len() % encoding.width];
            let end = encoding.line_end(whole);
            let taken = end.unwrap_or(whole.len());
            let size = (self.bytes.len() + taken) as u64;
            self.bytes.try_reserve(taken).map_err(|_| Cause::OutOfMemory(size))?;
            self.bytes.extend_from_slice(&whole[..taken]);
            if end.is_none() {
                self.source.consume(taken);
                continue;
            }
            let ending = encoding.unit(&whole[taken..][..encoding.width]);
            if ending == 0 {
                self.bytes.extend_from_slice(&[0; 4][..encoding.width]);
            }
            self.after_return = ending == 0x0d;
            self.source.consume(taken + encoding.width);
            return Ok(true);
        }
    }
}

impl Encoding {
    fn unit(self, bytes: &[u8]) -> u32 {
        let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    /// A NUL ends a line too, so that a binary file is refused without being read whole.
    fn line_end(self, bytes: &[u8]) -> Option<usize> {
        if self.width == 1 {
            return bytes.iter().position(|byte| matches!(byte, 0 | 0x0a | 0x0d));
        }
        let is_end = |unit| matches!(self.unit(unit), 0 | 0x0a | 0x0d);
        bytes.chunks(self.width).position(is_end).map(|units| units * self.width)
    }
}

/// Whether the file starts as text does, with no control character in its first line.
pub(crate) fn is_text(source: &mut Source) -> Result<bool> {
    let is_binary = |c: char| c.is_ascii_control() && !c.is_whitespace() && c != '\u{1b}';
    match Lines::new(source)?.next() {
        Err(Cause::Line { .. }) => Ok(false),
        line => Ok(line?.is_none_or(|(_, line)| !line.contains(is_binary))),
    }
}

/// The first lines that have any content, without their comments, and their numbers. Long ones
/// are cut short.
pub(super) fn first_lines(source: &mut Source, count: usize) -> Result<Vec<(u64, String)>> {
    let (mut lines, mut first) = (Lines::new(source)?, Vec::new());
    while first.len() < count
        && let Some((number, line)) = lines.next()?
    {
        first.extend(content(line).map(|line| (number, line.trim().chars().take(1000).collect())));
    }
    Ok(first)
}

/// A line without its comment, or `None` if that leaves nothing. Tabs may separate empty cells,
/// so they are kept.
pub(super) fn content(line: &str) -> Option<&str> {
    let start = line.trim_start();
    if ["%", "//", "\"# ", "```"].iter().any(|opening| start.starts_with(opening)) {
        return None;
    }
    // Spreadsheets write errors as `#N/A` or `#DIV/0!`, and those are cells.
    let errors = ["#N/A", "#NV", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    let opens_comment = |&(at, byte): &(usize, u8)| {
        matches!(byte, b'#' | b'!')
            && line[..at].chars().next_back().is_none_or(char::is_whitespace)
            && !errors.iter().any(|error| line[at..].starts_with(error))
    };
    let kept = match line.bytes().enumerate().find(opens_comment) {
        Some((at, _)) => line[..at].trim_end(),
        None => line.trim_matches(|c: char| c.is_whitespace() && c != '\t'),
    };
    (!kept.is_empty()).then_some(kept)
}
