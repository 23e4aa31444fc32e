//! Damaged files get an error that names them, and never a panic.

use std::fs;

use crate::sea::*;

/// Each binary fixture, with the options that open it.
fn binaries() -> impl Iterator<Item = (String, Vec<u8>, perix_formats::read::Options)> {
    let is_binary = |name: &String| {
        ["nc", "tif", "npy", "png", "pbm", "pgm", "bmp", "map", "npz", "gz", "zip"]
            .iter()
            .any(|e| name.ends_with(e))
    };
    fixtures("").into_iter().filter(is_binary).map(|name| {
        let options = match &*name {
            "conventions.nc" => var("packed"),
            "groups.nc" => var("data/mask"),
            "arrays.npz" => var("mask"),
            "floor.nc" => var("by_s"),
            "ocean.nc" => var("heat"),
            _ if name.starts_with("levels") => plain().with_wet_levels(true),
            _ => plain(),
        };
        (name.clone(), fs::read(fixture(&name)).unwrap(), options)
    })
}

#[test]
fn a_file_cut_short_is_refused() {
    for (name, bytes, options) in binaries().filter(|(name, ..)| name != "list.npy") {
        // These extensions promise no signature, so a file without a whole one could be anything.
        let is_vague = [".map", ".gz", ".zip"].iter().any(|end| name.ends_with(end));
        for length in [1, 7, 20, bytes.len() / 3, bytes.len() * 9 / 10]
            .into_iter()
            .skip(3 * usize::from(is_vague))
        {
            let outcome = Scratch::new(&name, &bytes[..length]).open(options.clone());
            let error = outcome.err().unwrap_or_else(|| panic!("{name} opens at {length} bytes"));
            assert_says(&error, &format!("{name}: the "));
            assert_says(&error, "damaged or cut short");
        }
    }
}

#[test]
fn changed_bytes_never_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut refused = 0;
    for (name, bytes, options) in binaries() {
        for _ in 0..12 {
            let mut changed = bytes.clone();
            changed[random.usize(..bytes.len().min(400))] = random.u8(..);
            if let Err(error) = Scratch::new(&name, changed).open(options.clone()) {
                assert_says(&error, &name);
                refused += 1;
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn an_absurd_size_is_refused_before_it_is_allocated() {
    let claim = |name: &str, old: &[&[u8]], new: &[&[u8]]| {
        let mut bytes = fs::read(fixture(name)).unwrap();
        for (old, new) in old.iter().zip(new) {
            let at = bytes.windows(old.len()).position(|window| window == *old).unwrap();
            bytes[at..at + old.len()].copy_from_slice(new);
        }
        Scratch::new(name, bytes).open(plain()).unwrap_err()
    };
    let sizes: [&[u8]; 2] = [&[0, 0, 0, 19], &[0, 0, 0, 37]];
    let error = claim("depth-classic.nc", &sizes, &[&[0, 0, 78, 32], &[0, 0, 78, 32]]);
    assert_says(&error, "damaged or cut short");

    assert_says(&refusal("unwritten.nc", plain()), "it is too short for 400000000 values");

    let width: &[u8] = &[0, 1, 3, 0, 1, 0, 0, 0, 37, 0, 0, 0];
    let error = claim("depth-strips.tif", &[width], &[&[0, 1, 4, 0, 1, 0, 0, 0, 0, 0, 0, 1]]);
    assert_says(&error, "148 bytes cannot hold 16777216x4 pixels");
    let error = claim("depth-strips.tif", &[width], &[&[0, 1, 4, 0, 0, 0, 0, 127, 8, 0, 0, 0]]);
    assert_says(&error, "tag 256 reaches past the end of the file");
}

#[test]
fn other_kinds_of_file_are_named() {
    let cases: [(_, &[u8], _); 11] = [
        ("a.nc", b"", "the file is empty"),
        ("a.nc", b"Not found", "does not start with that format's signature"),
        ("a.nc", b"<html>404</html>", "it is a web page"),
        ("a.nc", b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        ("a.nc", b"\x0e\x03\x13\x01\0", "it is HDF4; convert it with"),
        ("a.cdl", b"netcdf a {\n", "convert it with ncgen"),
        (
            "a.grd",
            b"DSAA\n2 2\n0 1\n0 1\n0 1\n1 0\n0 1\n",
            "a Surfer grid; convert it with gdal_translate",
        ),
        ("a.mat", b"MATLAB 5.0 MAT-file", "a MATLAB file"),
        ("a.bz2", b"BZh91AY&SY", "compressed with bzip2; unpack it first"),
        ("a.sdat", b"\x01\0\0\0\x02", "a SAGA grid"),
        ("a.bin", b"\x01\0\0\0\x02", "if it is raw binary, add --size ROWSxCOLS and --dtype TYPE"),
    ];
    let envi = Scratch::new("a.bil", [1, 0, 0]).beside("a.hdr", "ENVI\n");
    assert_says(&envi.drawn(plain()), "an ENVI or ESRI raster");
    assert_says(&refusal("book.xlsx", plain()), "a spreadsheet; save the grid as CSV");
    for (name, bytes, expected) in cases {
        assert_says(&Scratch::new(name, bytes).open(plain()).unwrap_err(), expected);
    }
    assert_says(&refusal("", plain()), "it is a directory");
}
