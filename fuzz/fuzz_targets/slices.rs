//! Folders of slices.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("slices", data));
