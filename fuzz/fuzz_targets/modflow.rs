//! MODFLOW's packages, with their name files and external arrays.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.bas", data));
