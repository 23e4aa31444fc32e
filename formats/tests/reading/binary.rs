//! Binary files with no header of their own: raw values, and HYCOM's records.

use perix_formats::frame::Frame;
use perix_formats::read::{self, Dtype, Options, Size};

use crate::sea::*;

fn typed(options: Options, dtype: &str) -> Options {
    options.with_dtype(Some(dtype.parse().unwrap()))
}

fn stored<const N: usize>(bytes: impl Fn(u64) -> [u8; N]) -> Vec<u8> {
    depths().into_iter().flat_map(bytes).collect()
}

/// MITgcm's bathymetry: big-endian, negative at sea and 0 on land.
fn bathymetry() -> Vec<u8> {
    stored(|depth| (0.0 - 100.0 * depth as f32).to_be_bytes())
}

#[test]
fn raw_values_of_each_type_give_the_sea() {
    let forms = [
        ("u1", stored(|depth| [depth as u8])),
        ("int16", stored(|depth| (depth as i16).to_le_bytes())),
        ("'>i4'", stored(|depth| (depth as i32).to_be_bytes())),
        (">f4", stored(|depth| (depth as f32).to_be_bytes())),
        ("f8", stored(|depth| (depth as f64).to_le_bytes())),
    ];
    for (dtype, bytes) in forms {
        let file = Scratch::new("a.bin", bytes);
        let read = file.open(typed(sized("19x37"), dtype)).unwrap();
        assert!(read.domain == sea() && read.notes.is_empty(), "{dtype}");
        let weights = read::weights(&file.path, &typed(plain(), dtype), sea(), &Frame::default());
        assert!(weights.unwrap().domain == weighted_sea(), "{dtype}");
    }
}

#[test]
fn raw_values_may_spell_a_signature() {
    for start in [b"\x1f\x8b\x08\0", b"CDF\x01"] {
        let file = Scratch::new("a.raw", [&start[..], b"\0\x01"].concat());
        assert_says(&drawn(&file.open(typed(sized("2x3"), "u1")).unwrap().domain), "###/");
    }
}

#[test]
fn raw_levels_are_picked_or_counted_with_or_without_fortran_records() {
    let level = |level: u64| stored(move |depth| [u8::from(depth > level)]);
    let record = |data: Vec<u8>| {
        let length = (data.len() as u32).to_be_bytes();
        [&length, &data[..], &length].concat()
    };
    let bare: Vec<u8> = (0..5).flat_map(level).collect();
    for bytes in [bare.clone(), record(bare), (0..5).map(level).flat_map(record).collect()] {
        let (file, options) = (Scratch::new("a.bin", bytes), || typed(sized("5x19x37"), "u1"));
        assert!(file.open(options().with_wet_levels(true)).unwrap().domain == weighted_sea());
        assert!(
            file.open(options().with_level(Some(4))).unwrap().domain == cells_where(|d| d == 5)
        );
        assert_eq!(file.open(options()).unwrap().domain.layers(), 5);
    }
}

#[test]
fn a_wrong_description_is_refused_with_what_would_fit() {
    let file = Scratch::new("bathymetry.bin", bathymetry());
    let cases = [
        (plain(), "add --size ROWSxCOLS and --dtype TYPE"),
        (sized("19x37"), "add --dtype TYPE, such as '<f4' or '>f4'"),
        (typed(plain(), ">f4"), "raw binary needs --size ROWSxCOLS too"),
        (typed(sized("19x36"), ">f4"), "take 2736 bytes, but it has 2812; check --size"),
        (typed(sized("19x37"), "i2"), "would fit a --dtype of 4 bytes, or --size 2x19x37"),
        (typed(sized("19x37"), "f4"), "use --dtype '>f4', or --dtype '<f4' if they are right"),
        (typed(sized("99999999999x99999999999x99999999999"), "f8"), "too large"),
    ];
    for (options, expected) in cases {
        assert_says(&file.open(options).unwrap_err(), expected);
    }
    assert_notes(
        &file.open(typed(sized("19x37"), "<f4")).unwrap().notes,
        "is --dtype '>f4' meant?",
    );
    assert_says(&refusal("depth-u1.npy", typed(plain(), "u1")), "--dtype is for raw binary");
    for text in ["", "f3", "float", "int7", ">>f4", "U1"] {
        assert!(text.parse::<Dtype>().is_err(), "{text}");
    }
    for text in ["", "4", "0x4", "4x-1", "1x2x3x4", "4x"] {
        assert!(text.parse::<Size>().is_err(), "{text}");
    }
}

/// A record in which land is 2^100, but for the cells of the first column, where it is `edge`.
fn hycom_record(edge: f32) -> Vec<u8> {
    let value = |(cell, depth): (usize, u64)| match (depth, cell % COLS) {
        (0, 0) => edge,
        (0, _) => 2f32.powi(100),
        _ => depth as f32,
    };
    let values = depths().into_iter().enumerate().map(value);
    values.chain(std::iter::repeat(7.0)).take(4096).flat_map(f32::to_be_bytes).collect()
}

const GRID_B: &str = "   37    'idm   ' = longitudinal array size\n   19    'jdm   '\n";

#[test]
fn a_hycom_depth_file_takes_its_size_from_beside_it() {
    let depth_b = |size: &str| format!("Bay\n{size}\n\n\n\nmin,max depth =  1.000  5.000\n");
    let depth = |size| Scratch::new("depth.a", hycom_record(0.0)).beside("depth.b", depth_b(size));
    let forms = [
        (depth("").beside("regional.grid.b", GRID_B), plain()),
        (depth("").beside("topo/regional.grid.b", GRID_B), plain()),
        (depth("i/jdm =   37   19"), plain()),
        (depth(""), sized("19x37")),
    ];
    for (file, options) in forms {
        for name in ["depth.a", "depth.b"] {
            let read = read::domain(file.path.with_file_name(name), &options).unwrap();
            assert!(read.domain == sea() && read.frame.south_first);
            assert_eq!(read.notes.len(), 1, "{:?}", read.notes);
        }
    }
    assert_says(&depth("").open(plain()).unwrap_err(), "put regional.grid.b beside it");
    assert_says(&depth("i/jdm = 400 380").open(plain()).unwrap_err(), "is it for another grid");
    let stale = depth("").beside("depth.b", "min,max depth = 1 900").open(sized("19x37"));
    assert_notes(&stale.unwrap().notes, "its greatest depth is 5, but its .b file says 900");
}

#[test]
fn a_hycom_record_is_picked() {
    let records = [hycom_record(-1.0), hycom_record(2f32.powi(100))].concat();
    let file = Scratch::new("archive.a", records).beside("archive.b", GRID_B);
    assert!(file.open(plain().with_level(Some(1))).unwrap().domain == sea());
    let first = file.open(plain()).unwrap();
    assert!(first.domain.cells() > sea().cells());
    assert_notes(&first.notes, "took the first of 2 records");
}

#[test]
fn mitgcms_meta_file_describes_its_data() {
    let meta = " nDims = [   2 ];\n dimList = [\n 37, 1, 37,\n 19, 1, 19\n ];\n dataprec = [ 'float32' ];\n nrecords = [ 1 ];\n";
    let file = Scratch::new("Depth.data", bathymetry()).beside("Depth.meta", meta);
    for name in ["Depth.data", "Depth.meta"] {
        let read = read::domain(file.path.with_file_name(name), &plain()).unwrap();
        assert!(read.domain == sea() && read.frame.south_first);
    }
    let capitals = Scratch::new("DEPTH.META", meta).beside("DEPTH.DATA", bathymetry());
    assert!(read::domain(&capitals.path, &plain()).unwrap().domain == sea());
    assert_says(
        &file.beside("Depth.meta", "nDims = [ 2 ];").drawn(plain()),
        "add --size and --dtype",
    );
}
