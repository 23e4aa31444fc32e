//! gzip, `.npz` and Zarr.

use std::fs;
use std::io::Write;

use flate2::write::GzEncoder;
use perix_formats::frame::Transform;

use crate::sea::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn any_format_may_be_gzipped() {
    for name in fixtures("depth-")
        .into_iter()
        .filter(|name| fixture(name).is_file() && !name.ends_with(".gz"))
    {
        let bytes = fs::read(fixture(&name)).unwrap();
        // bgzip and `cat` leave several members.
        let (first, second) = bytes.split_at(bytes.len() / 2);
        let file = Scratch::new(&format!("{name}.gz"), [gzip(first), gzip(second)].concat());
        assert!(file.open(plain()).unwrap().domain == sea(), "{name}");
    }
    let raw = Scratch::new("a.raw.gz", gzip(&[1, 0, 1, 0, 1, 1]));
    assert_eq!(raw.drawn(sized("2x3").with_dtype("u1".parse().ok())), "#.#/.##");
    let esri = Scratch::new("a.asc.gz", gzip(b"ncols 1\nnrows 1\n1\n")).beside("a.prj", "GEOGCS[]");
    assert_eq!(esri.open(plain()).unwrap().frame.wkt.unwrap(), "GEOGCS[]");
}

#[test]
fn an_array_is_picked_from_an_npz() {
    assert_notes(&open("depth-only-grid.npz", plain()).notes, "took the array 'depth'");
    let listed = "pick one with --var: 'levels' (5x19x37), 'mask' (19x37)";
    assert_says(&refusal("arrays.npz", plain()), listed);
    assert_says(&refusal("arrays.npz", var("Mask")), listed);
    assert!(open("arrays.npz", var("mask")).domain == sea());
    assert!(open("arrays.npz", var("levels").with_wet_levels(true)).domain == weighted_sea());
}

#[test]
fn zarr_gives_nodata_and_coordinates_as_netcdf_does() {
    for name in ["sea-2.zarr", "sea-3.zarr", "sea-2.zarr/heat", "sea-3.zarr/heat/zarr.json"] {
        let file = open(name, plain());
        assert!(file.domain == sea(), "{name}");
        assert_eq!(file.frame.transform, Some(Transform([-10.0, 1.0, 0.0, 40.0, 0.0, 0.5])));
    }
}

#[test]
fn each_codec_of_zarr_is_read() {
    let listed = refusal("codecs.zarr.zip", plain());
    let names: Vec<&str> =
        listed.split('\'').skip(1).step_by(2).filter(|name| *name != "bz2").collect();
    assert!(names.len() > 12, "{listed}");
    for name in names {
        assert!(weigh("codecs.zarr.zip", var(name)) == weighted_sea(), "{name}");
    }
    assert_says(
        &refusal("codecs.zarr.zip", var("bz2")),
        "'bz2' has the codec 'bz2', which cannot be read",
    );
}

#[test]
fn a_zarr_chunk_may_be_missing_but_not_damaged() {
    let meta = r#"{"shape":[2,3],"chunks":[1,3],"dtype":"|u1","fill_value":1,"order":"C","compressor":null}"#;
    let array = |chunk: &[u8]| {
        Scratch::new(".zarray", meta)
            .beside(".zattrs", r#"{"valid": [NaN, "a \"NaN\""]}"#)
            .beside("1.0", chunk)
    };
    assert_eq!(array(&[0, 2, 0]).drawn(plain()), "###/.#.");
    assert_says(&array(&[0, 2]).drawn(plain()), "the chunk '1.0' has 2 bytes, not 3");
    assert_says(&Scratch::new(".zarray", "{").drawn(plain()), "the Zarr file is damaged");
}
