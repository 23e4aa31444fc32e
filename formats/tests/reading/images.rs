//! GeoTIFF, PNG and Netpbm.

use std::fs;

use perix_formats::frame::{Frame, Transform};
use perix_formats::read::{self, RuleUsed};

use crate::sea::*;

#[test]
fn a_geotiff_places_the_corners_of_its_cells() {
    for name in ["depth-strips.tif", "depth-point.tif", "depth-bigtiff.tif", "depth-deflate.tif"] {
        let file = open(name, plain());
        assert_eq!(file.frame.transform, Some(Transform([-10.0, 1.0, 0.0, 49.5, 0.0, -0.5])));
        assert!(file.frame.geo_keys.unwrap().directory.contains(&4326), "{name}");
        assert_eq!(file.notes, [""; 0], "{name}");
    }
}

#[test]
fn declared_nodata_makes_zeros_active() {
    for name in ["sea-nodata.tif", "sea-mask.tif", "sea-alpha.tif", "sea-alpha.png"] {
        assert_eq!(open(name, plain()).rule, RuleUsed::NotNodata, "{name}");
    }
}

#[test]
fn a_band_is_picked() {
    for name in ["levels.tif", "levels-planar.tif"] {
        let first = open(name, plain());
        assert!(first.domain == sea());
        assert_notes(&first.notes, "took the first of 5 bands; --band picks another");
        assert!(open(name, plain().with_band(Some(5))).domain == cells_where(|depth| depth == 5));
        assert_says(&refusal(name, plain().with_band(Some(0))), "--band takes 1 to 5");
    }
}

#[test]
fn colours_give_brightness_but_not_labels() {
    for name in ["sea-rgb.png", "sea-rgb.tif", "sea-rgb.bmp"] {
        assert_notes(&open(name, plain()).notes, "took the brightness");
        assert!(weigh(name, plain().with_band(Some(3))) == weighted_sea());
        let labels = read::labels(fixture(name), &plain(), &sea(), &Frame::default());
        assert_says(&labels.unwrap_err().to_string(), "colours are not labels");
    }
}

#[test]
fn a_palette_gives_its_indices_as_labels_or_as_a_band() {
    let indices = open("sea-palette.png", active(plain().with_band(Some(1)), "==1"));
    assert!(indices.domain == cells_where(|depth| depth == 4));
    let labels = read::labels(fixture("sea-palette.png"), &plain(), &sea(), &Frame::default());
    assert_eq!(labels.unwrap().values[0], 5 - depths()[0] as i32);
}

#[test]
fn jpeg_is_read_with_a_warning() {
    let file = open("jpeg.tif", active(plain(), ">127"));
    assert!(file.domain == sea());
    assert_notes(&file.notes, "JPEG compression blurs edges");
}

#[test]
fn a_world_file_places_a_png() {
    let file = Scratch::new("map.png", fs::read(fixture("depth-grey.png")).unwrap());
    fs::write(file.path.with_extension("pgw"), "2\r\n0\r\n0\r\n-2\r\n101\r\n49\r\n").unwrap();
    let transform = file.open(plain()).unwrap().frame.transform;
    assert_eq!(transform, Some(Transform([100.0, 2.0, 0.0, 50.0, 0.0, -2.0])));
}

#[test]
fn plain_netpbm_is_read() {
    let forms = [
        "P1\n# a comment\n3 2\n1 0 1\n0 1 1\n",
        "\u{feff}P1 3 2 101011",
        "P1\r\n3#width\r\n2\r\n10\r\n1011\r\n",
        "P2\n3 2\n300\n300 0 7\n0 1 20\n",
    ];
    for text in forms {
        let file = Scratch::new("a.pbm", text).open(plain()).unwrap();
        assert_eq!(drawn(&file.domain), "#.#/.##", "{text:?}");
    }
    let wide: Vec<u8> = forms[1].encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(drawn(&Scratch::new("a.pbm", wide).open(plain()).unwrap().domain), "#.#/.##");
    assert_notes(&open("sea-black.pbm", plain()).notes, "black is 1");
}

#[test]
fn bad_netpbm_is_refused() {
    let cases = [
        ("P1\n3 2\n1 0 1\n0 1\n", "calls for 6 pixels, but 5 follow"),
        ("P1\n3 2\n1 0 1\n0 1 1 1\n", "calls for 6 pixels, but 7 follow"),
        ("P1\n3 2\n1 0 1\n0 2 1\n", "line 4: 2 is above the greatest value, 1"),
        ("P1\n3 x\n", "line 2: 'x' is not a digit"),
        ("P4\n20000 20000\n\x01", "calls for 50000000 bytes"),
        ("P4\n99999999999999999999999 2\n", "too large"),
    ];
    for (text, expected) in cases {
        assert_says(&Scratch::new("a.pbm", text).open(plain()).unwrap_err(), expected);
    }
}

#[test]
fn a_negative_pixel_height_is_placed_as_gdal_places_it() {
    let mut bytes = fs::read(fixture("depth-strips.tif")).unwrap();
    let at = bytes.windows(8).position(|window| window == 0.5f64.to_le_bytes()).unwrap();
    bytes[at..at + 8].copy_from_slice(&(-0.5f64).to_le_bytes());
    let transform = Scratch::new("a.tif", bytes).open(plain()).unwrap().frame.transform;
    assert_eq!(transform, Some(Transform([-10.0, 1.0, 0.0, 49.5, 0.0, -0.5])));
}
