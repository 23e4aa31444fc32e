//! Cuts bytes into pieces that fit in a message.

use bytes::Bytes;

use crate::{v1, wire};

/// Far below gRPC's limit, so that a slow link still delivers a message every few seconds.
pub const PIECE_BYTES: usize = 256 * 1024;

/// The bytes in slices that share their memory; none if they are empty.
pub fn slices(mut bytes: Bytes) -> impl Iterator<Item = Bytes> {
    std::iter::from_fn(move || {
        (!bytes.is_empty()).then(|| bytes.split_to(bytes.len().min(PIECE_BYTES)))
    })
}

/// A task or an outcome, in one piece or more.
pub fn pieces(lease: u64, job: u64, bytes: Bytes) -> impl Iterator<Item = v1::Piece> {
    let count = bytes.len().div_ceil(PIECE_BYTES).max(1);
    let mut slices = slices(bytes);
    (1..=count).map(move |number| v1::Piece {
        lease,
        job,
        data: slices.next().unwrap_or_default(),
        more: number < count,
    })
}

impl wire::Piece {
    /// As [`pieces`].
    pub fn cut(lease: u64, job: u64, bytes: Bytes) -> impl Iterator<Item = Self> {
        pieces(lease, job, bytes).map(|v1::Piece { lease, job, data, more }| Self {
            lease,
            job,
            data,
            more,
            ..Self::default()
        })
    }
}
