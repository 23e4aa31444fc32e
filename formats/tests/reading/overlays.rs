//! Weights and labels, which must fit their domain.

use perix_core::{Domain, Partition};
use perix_formats::frame::Frame;
use perix_formats::read::{self, Labels};
use perix_formats::write::{Export, Format};

use crate::sea::*;

fn corner() -> Domain {
    Domain::from_mask(2, 3, vec![true, true, true, false, true, false]).unwrap()
}

fn labels(name: &str, text: &str) -> Result<Labels, String> {
    let file = Scratch::new(name, text);
    read::labels(&file.path, &plain(), &corner(), &Frame::default()).map_err(|e| e.to_string())
}

#[test]
fn whatever_perix_writes_reads_back() {
    let formats = [Format::Npy, Format::Csv, Format::Text, Format::NetCdf, Format::AsciiGrid];
    let formats = formats.into_iter().chain([Format::GeoTiff, Format::MetisParts]);
    // land.nc starts in the south, so its ESRI ASCII labels are stored upside down.
    let inputs = ["land.nc", "records.nc", "depth-point.tif", "sea-nodata.asc", "depth-u1.npy"];
    for (format, name) in formats.flat_map(|format| inputs.map(|name| (format, name))) {
        let input = open(name, plain());
        let (domain, frame) = (&input.domain, &input.frame);
        // The top row and the first column count up, as a header and an index would.
        let parts: Vec<_> =
            (0..ROWS * COLS).map(|cell| (cell / COLS + cell % COLS) as i32).collect();
        let partition = Partition::from_labels(domain, ROWS + COLS, &parts).unwrap();
        for fill in [false, true] {
            let export = Export::new(domain, &partition, frame).unwrap().fill_inactive(fill);
            let file = Scratch::new("labels", export.to_bytes(format).unwrap());
            let labels = read::labels(&file.path, &plain(), domain, frame).unwrap();
            assert!(labels.values == partition.labels(), "{name} as {format:?}");
            assert!(
                !labels.notes.concat().contains("are not the domain's"),
                "{name} as {format:?}"
            );
        }
    }
}

#[test]
fn a_metis_file_lists_the_active_cells_and_names_its_parts() {
    let read = labels("sea.graph.part.4", "0\n1\n2\n0\n").unwrap();
    assert_eq!((read.values, read.parts), (vec![0, 1, 2, -1, 0, -1], 4));
    assert_eq!(labels("a.txt", "0\n1\n1\n9\n0\n9\n").unwrap().values, [0, 1, 1, -1, 0, -1]);
    assert!(weigh("list.npy", plain()) == weighted_sea());
}

#[test]
fn labels_that_do_not_fit_are_refused() {
    let cases = [
        ("a.part.2", "0\n1\n0\n", "it lists 3 values, but the 2x3 domain has 4 active cells"),
        ("a.part.2", "0\n1\n2\n0\n", "column 2 has label 2, but the file's name says parts 0 to 1"),
        ("a.txt", "0 0\n0 1\n1 1\n", "its grid is 3x2, but the domain is 2x3; transpose it"),
        ("a.txt", "0 0 -1\n0 1 1\n", "row 0, column 2 has label -1"),
        ("a.txt", "0 0 0\n0 nan 1\n", "row 1, column 1 has no label"),
        ("a.txt", "0 0.5 0\n0 1 1\n", "has a label that is not a whole number"),
        ("a.txt", "0 2000000000 0\n0 1 1\n", "4 cells make at most parts 0 to 3"),
    ];
    for (name, text, expected) in cases {
        assert_says(&labels(name, text).unwrap_err(), expected);
    }
    assert_notes(&labels("a.txt", "1 1 2\n0 2 0\n").unwrap().notes, "do yours count from 1?");
}

#[test]
fn bad_weights_are_named_with_their_file() {
    for (text, expected) in [
        ("1 nan 1\n1 1 1\n", "w.txt: the weight of the active cell at row 0, column 1 is NaN"),
        ("1 1 1\nnan -2 nan\n", "w.txt: the weight at row 1, column 1 is negative"),
    ] {
        let file = Scratch::new("w.txt", text);
        let error = read::weights(&file.path, &plain(), corner(), &Frame::default()).unwrap_err();
        assert_says(&error.to_string(), expected);
    }
}

#[test]
fn weights_that_start_in_the_north_are_turned_to_a_domain_that_starts_in_the_south() {
    let frame = open("land.nc", plain()).frame;
    let grid = Domain::rectangle(ROWS, COLS).unwrap();
    let weighted = read::weights(fixture("depth-strips.tif"), &plain(), grid, &frame).unwrap();
    let turned: Vec<u64> = depths().chunks(COLS).rev().flatten().copied().collect();
    assert_eq!(weighted.domain.weights(), Some(&turned[..]));
    assert_notes(&weighted.notes, "reversed the rows");
}
