//! The codecs that turn a chunk's bytes into other bytes.

use std::io;

use flate2::bufread::MultiGzDecoder;
use serde_json::Value;

use super::blosc;
use crate::read::error::quoted;
use crate::read::unpack;

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Blosc,
    Zstd,
    Gzip,
    Zlib,
    Lz4,
    /// Of elements of this many bytes.
    Shuffle(usize),
    Crc32c,
    /// One that only rounded the values when they were written.
    Rounding,
}

impl Codec {
    /// The error is a phrase that names the codec.
    pub(crate) fn named(name: &Value, settings: &Value) -> Result<Self, String> {
        let name = name.as_str().unwrap_or_default();
        Ok(match name.trim_start_matches("numcodecs.") {
            "blosc" => Self::Blosc,
            "zstd" => Self::Zstd,
            "gzip" => Self::Gzip,
            "zlib" => Self::Zlib,
            "lz4" => Self::Lz4,
            "shuffle" => Self::Shuffle(settings["elementsize"].as_u64().unwrap_or(4) as usize),
            "crc32c" if settings["location"] != "start" => Self::Crc32c,
            "bitround" => Self::Rounding,
            _ => return Err(format!("the codec {}", quoted(name))),
        })
    }

    /// Gives no more than `most` bytes.
    pub(crate) fn undo(self, mut bytes: Vec<u8>, most: u64) -> io::Result<Vec<u8>> {
        match self {
            Self::Blosc => blosc::unpack(&bytes, most),
            Self::Zstd => unpack::zstd(&bytes, most),
            Self::Gzip => unpack::drain(MultiGzDecoder::new(&bytes[..]), most),
            Self::Zlib => unpack::zlib(&bytes, most),
            Self::Lz4 => {
                let (length, packed) =
                    bytes.split_first_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
                unpack::lz4(packed, most.min(u32::from_le_bytes(*length).into()))
            }
            Self::Shuffle(size) => Ok(blosc::unshuffled(&bytes, size)),
            Self::Crc32c => {
                let (data, stated) =
                    bytes.split_last_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
                if crc32c(data) != u32::from_le_bytes(*stated) {
                    return Err(io::Error::other("its checksum is wrong"));
                }
                bytes.truncate(data.len());
                Ok(bytes)
            }
            Self::Rounding => Ok(bytes),
        }
    }
}

fn crc32c(data: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0x82f6_3b78 * (crc & 1));
    let table: [u32; 256] = std::array::from_fn(|byte| (0..8).fold(byte as u32, shift));
    !data.iter().fold(!0, |crc: u32, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}
