//! MetaImage, with its data files.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.mha", data));
