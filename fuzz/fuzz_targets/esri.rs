#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if data.get(..5).is_some_and(|key| key.eq_ignore_ascii_case(b"ncols")) {
        perix_fuzz::read("a.asc", data);
    }
});
