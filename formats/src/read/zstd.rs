//! Zstandard, which newer GeoTIFF and NetCDF files use.

use std::io::{self, Read};

use ruzstd::decoding::StreamingDecoder;

/// Unpacks at most `most` bytes.
pub(super) fn unpack(packed: &[u8], most: u64) -> io::Result<Vec<u8>> {
    let mut unpacked = Vec::new();
    StreamingDecoder::new(packed)
        .map_err(io::Error::other)?
        .take(most)
        .read_to_end(&mut unpacked)?;
    Ok(unpacked)
}
