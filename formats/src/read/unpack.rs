//! Decompression that the TIFF and NetCDF crates lack, or get wrong.

use std::io::{self, Read};

use ruzstd::decoding::StreamingDecoder;
use weezl::{BitOrder, LzwStatus};

/// The most that deflate can shrink data.
pub(super) const DEFLATE_RATIO: u64 = 1032;

/// Unpacks at most `most` bytes of Zstandard.
pub(super) fn zstd(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    drain(StreamingDecoder::new(packed).map_err(io::Error::other)?, most)
}

/// Unpacks at most `most` bytes of zlib's deflate.
pub(super) fn zlib(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    drain(flate2::bufread::ZlibDecoder::new(packed), most)
}

/// Unpacks an LZ4 block, which must hold at most `most` bytes.
pub(super) fn lz4(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    // LZ4 shrinks data 255 times at best.
    let mut unpacked = zeros(most.min(256 * packed.len() as u64))?;
    let length =
        lz4_flex::block::decompress_into(packed, &mut unpacked).map_err(io::Error::other)?;
    unpacked.truncate(length);
    Ok(unpacked)
}

fn zeros(count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(count as usize)?;
    bytes.resize(count as usize, 0);
    Ok(bytes)
}

/// Reads at most `most` bytes.
pub(super) fn drain(reader: impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Unpacks about `most` bytes of PackBits at most.
pub(super) fn packbits(mut packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    let mut unpacked = Vec::new();
    while let [code, rest @ ..] = packed
        && (unpacked.len() as u64) < most
    {
        let (taken, repeats) = match usize::from(*code) {
            literal @ ..128 => (literal + 1, 1),
            128 => (0, 0),
            run => (1, 257 - run),
        };
        let (bytes, rest) = rest.split_at_checked(taken).ok_or(io::ErrorKind::UnexpectedEof)?;
        unpacked.try_reserve(taken * repeats)?;
        (0..repeats).for_each(|_| unpacked.extend_from_slice(bytes));
        packed = rest;
    }
    Ok(unpacked)
}

/// Unpacks at most `most` bytes of TIFF's LZW. The `tiff` crate refuses some sound tiles, when it
/// reads them a row at a time.
pub(super) fn lzw(mut packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    let mut unpacked = zeros(most)?;
    let settings = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8);
    let mut decoder = settings.with_yield_on_full_buffer(true).build();
    let mut length = 0;
    while length < unpacked.len() {
        let step = decoder.decode_bytes(packed, &mut unpacked[length..]);
        packed = &packed[step.consumed_in..];
        length += step.consumed_out;
        let is_done = matches!(step.status.map_err(io::Error::other)?, LzwStatus::Done);
        if is_done || step.consumed_in + step.consumed_out == 0 {
            break;
        }
    }
    unpacked.truncate(length);
    Ok(unpacked)
}
