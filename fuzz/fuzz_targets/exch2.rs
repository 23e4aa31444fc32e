#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::check_layout("data.exch2", data));
