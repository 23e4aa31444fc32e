//! NIfTI-1 and -2, Analyze, and their pairs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.nii", data));
