//! ESRI and GRASS grids, with `.prj` and `.aux.xml` files.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| perix_fuzz::read("a.asc", data));
