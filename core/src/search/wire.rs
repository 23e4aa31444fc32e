//! The bytes of tasks, outcomes and checkpoints: postcard, sealed with a checksum.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ENGINE_VERSION;
use crate::base::Error;

/// Seeding with the version makes another build's bytes fail like damaged ones.
fn checksum(bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(ENGINE_VERSION);
    hasher.update(bytes);
    hasher.finalize()
}

pub(super) fn seal(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = postcard::to_stdvec(value).expect("plain data always encodes");
    bytes.extend(checksum(&bytes).to_le_bytes());
    bytes
}

pub(super) fn open<T: DeserializeOwned>(what: &'static str, bytes: &[u8]) -> Result<T, Error> {
    bytes
        .split_last_chunk()
        .filter(|(body, seal)| checksum(body).to_le_bytes() == **seal)
        .and_then(|(body, _)| postcard::from_bytes(body).ok())
        .ok_or(Error::Undecodable(what))
}
