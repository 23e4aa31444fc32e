//! Text matrices, wrapped and fixed-width text, tables of points, and ParFlow's `.sa`.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.txt", data));
