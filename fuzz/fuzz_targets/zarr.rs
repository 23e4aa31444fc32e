//! Zarr's metadata, chunks, shards and Blosc.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("zarr", data));
