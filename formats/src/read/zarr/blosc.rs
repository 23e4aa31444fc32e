//! Blosc 1, the default compressor of Zarr 2: blocks that are shuffled, split and compressed.
//! The crates for it need a C build, or a newer Rust.

use std::io::{self, ErrorKind::UnexpectedEof};

use crate::read::unpack;

const HEADER: usize = 16;
/// The flags in the header's third byte, whose top three bits name the compressor.
const BYTE_SHUFFLE: u8 = 1;
const UNCOMPRESSED: u8 = 2;
const BIT_SHUFFLE: u8 = 4;
const UNSPLIT: u8 = 16;

pub(super) fn unpack(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    let slice = |start: usize, length: usize| {
        packed.get(start..).and_then(|rest| rest.get(..length)).ok_or(UnexpectedEof)
    };
    let word = |at| {
        slice(at, 4)
            .map(|bytes| bytes.iter().rev().fold(0, |word, &byte| word << 8 | usize::from(byte)))
    };
    let (total, block) = (word(4)?, word(8)?);
    let (flags, size) = (packed[2], usize::from(packed[3]).max(1));
    if total as u64 > most || block == 0 {
        return Err(io::Error::other("its Blosc header has the wrong size"));
    }
    if flags & UNCOMPRESSED != 0 {
        return Ok(slice(HEADER, total)?.to_vec());
    }
    let expand = match flags >> 5 {
        0 => blosclz,
        1 => unpack::lz4,
        3 => unpack::zlib,
        4 => unpack::zstd,
        _ => return Err(io::Error::new(io::ErrorKind::Unsupported, "Blosc's Snappy")),
    };
    let mut unpacked = Vec::new();
    unpacked.try_reserve_exact(total)?;
    for nth in 0..total.div_ceil(block) {
        let length = block.min(total - nth * block);
        // A whole block is split into one stream for each byte of an element.
        let is_split = flags & UNSPLIT == 0 && length == block && size <= 16 && block / size >= 128;
        let streams = if is_split { size } else { 1 };
        let (mut at, mut bytes) = (word(HEADER + 4 * nth)?, Vec::new());
        for _ in 0..streams {
            let stream = slice(at + 4, word(at)?)?;
            at += 4 + stream.len();
            if stream.len() == length / streams {
                bytes.extend_from_slice(stream);
            } else {
                bytes.extend(expand(stream, (length / streams) as u64)?);
            }
        }
        if bytes.len() != length {
            return Err(io::Error::other("a Blosc block has the wrong size"));
        }
        unpacked.extend(match flags & (BYTE_SHUFFLE | BIT_SHUFFLE) {
            BYTE_SHUFFLE => unshuffled(&bytes, size),
            BIT_SHUFFLE if (length / size).is_multiple_of(8) => bits_unshuffled(&bytes, size),
            _ => bytes,
        });
    }
    Ok(unpacked)
}

/// Undoes the storing of every element's first byte, then every second byte, and so on.
pub(super) fn unshuffled(bytes: &[u8], size: usize) -> Vec<u8> {
    let count = bytes.len().checked_div(size).unwrap_or(0);
    let source = |at: usize| if at < count * size { at % size * count + at / size } else { at };
    (0..bytes.len()).map(|at| bytes[source(at)]).collect()
}

/// The same for bits, from the lowest.
fn bits_unshuffled(bytes: &[u8], size: usize) -> Vec<u8> {
    let count = bytes.len() / size;
    let bit = |place: usize| bytes[place / 8] >> (place % 8) & 1;
    let byte = |at: usize| {
        (0..8).fold(0, |byte, nth| byte | bit((at % size * 8 + nth) * count + at / size) << nth)
    };
    (0..bytes.len()).map(|at| if at < count * size { byte(at) } else { bytes[at] }).collect()
}

/// Blosc's own compressor, a variant of FastLZ.
fn blosclz(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    let (mut unpacked, mut rest) = (Vec::new(), packed.iter().map(|&byte| usize::from(byte)));
    let mut code = rest.next().map(|first| first & 31);
    while let Some(control) = code {
        let mut next = || rest.next().ok_or(UnexpectedEof);
        if control < 32 {
            for _ in 0..=control {
                unpacked.push(next()? as u8);
            }
        } else {
            let (mut length, mut is_longer) = ((control >> 5) + 2, control >> 5 == 7);
            while is_longer {
                let more = next()?;
                (length, is_longer) = (length + more, more == 255);
            }
            let mut distance = ((control & 31) << 8) + next()?;
            if distance == 8191 {
                distance += (next()? << 8) + next()?;
            }
            let start = unpacked
                .len()
                .checked_sub(distance + 1)
                .filter(|_| (unpacked.len() + length) as u64 <= most);
            let start = start.ok_or_else(|| io::Error::other("a BloscLZ match is out of range"))?;
            (start..start + length).for_each(|at| unpacked.push(unpacked[at]));
        }
        code = rest.next();
    }
    Ok(unpacked)
}
