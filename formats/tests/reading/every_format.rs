//! What holds whatever the format.

use std::fs;

use perix_formats::frame::Frame;
use perix_formats::read;

use crate::sea::*;

#[test]
fn every_file_gives_the_sea() {
    for name in [fixtures("sea-"), fixtures("depth-")].concat() {
        assert_eq!(drawn(&open(&name, plain()).domain), drawn(&sea()), "{name}");
    }
}

#[test]
fn every_file_of_depths_gives_weights_and_labels() {
    let labels: Vec<i32> = depths().iter().map(|&d| if d > 0 { d as i32 } else { -1 }).collect();
    for name in fixtures("depth-") {
        assert!(weigh(&name, plain()) == weighted_sea(), "{name}");
        let read = read::labels(fixture(&name), &plain(), &sea(), &Frame::default()).unwrap();
        assert_eq!((read.values, read.parts), (labels.clone(), 6), "{name}");
    }
}

#[test]
fn every_stack_gives_its_wet_levels() {
    for name in fixtures("levels") {
        assert!(open(&name, plain().with_wet_levels(true)).domain == weighted_sea(), "{name}");
        assert!(weigh(&name, plain().with_wet_levels(true)) == weighted_sea(), "{name}");
    }
}

#[test]
fn the_content_tells_the_format() {
    let names = ["depth-classic.nc", "depth-strips.tif", "depth-u1.npy", "depth-grey.png"];
    for name in names.into_iter().chain(["sea-black.pbm", "sea-zero.asc", "depth-bare.dat"]) {
        for alias in ["mask", "MASK.TXT"] {
            let file = Scratch::new(alias, fs::read(fixture(name)).unwrap());
            assert!(file.open(plain()).unwrap().domain == sea(), "{name} as {alias}");
        }
    }
}

#[test]
fn an_option_that_would_be_ignored_is_refused() {
    assert_says(&refusal("depth-u1.npy", var("mask")), "--var is for NetCDF files");
    assert_says(&refusal("depth-classic.nc", plain().with_band(Some(1))), "--band is for TIFF");
    assert_says(&refusal("sea-zero.asc", plain().with_level(Some(1))), "--level is for NetCDF");
}

#[test]
fn an_empty_mask_shows_the_values() {
    let refusal = refusal("depth-u1.npy", active(plain(), "<0"));
    assert_says(&refusal, "no active cell where value < 0: the values run from 0 to 5");
}

#[test]
fn a_frame_survives_json() {
    // Its latitudes hold NaN, so the text is compared.
    for name in ["records.nc", "land.nc", "depth-point.tif"] {
        let frame = open(name, plain()).frame;
        let copy: Frame = serde_json::from_str(&serde_json::to_string(&frame).unwrap()).unwrap();
        assert_eq!(format!("{copy:?}"), format!("{frame:?}"));
    }
}
