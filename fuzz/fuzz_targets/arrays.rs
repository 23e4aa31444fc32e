//! `.npy`, `.npz`, gzip, PCRaster, raw binary, and HYCOM's and MITgcm's pairs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.bin", data));
