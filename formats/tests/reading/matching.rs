//! Weights and labels are laid over a domain by their coordinates.

use perix_core::{Domain, Partition, Periodic};
use perix_formats::frame::{Frame, Transform};
use perix_formats::read::{self, Options};
use perix_formats::write::{Export, Format};
use serde_json::{Value, json};

use crate::sea::*;

const LATS: [i32; 3] = [-60, 0, 10];
const LONS: [i32; 4] = [0, 90, 180, 270];

fn frame(dimensions: [&str; 2], variables: &[(&str, Value, &[i32])]) -> Frame {
    let variable = |(name, dimensions, values): &(_, Value, _)| json!({"name": name, "dimensions": dimensions, "values": {"I32": values}, "attributes": []});
    let variables: Vec<_> = variables.iter().map(variable).collect();
    serde_json::from_value(json!({"dimensions": dimensions, "variables": variables})).unwrap()
}

fn straight(lats: [i32; 3], lons: [i32; 4]) -> Frame {
    frame(
        ["lat", "lon"],
        &[("lat", json!([["lat", 3]]), &lats), ("lon", json!([["lon", 4]]), &lons)],
    )
}

/// A sheared grid, whose rows are stored in this order.
fn curved(rows: [i32; 3], shift: i32) -> Frame {
    let cells = |value: &dyn Fn(i32, i32) -> i32| -> Vec<i32> {
        rows.iter().flat_map(|&row| (0..4).map(move |col| value(row, col))).collect()
    };
    let (lats, lons) =
        (cells(&|row, col| 10 * row + col), cells(&|row, col| 170 + 10 * col - row + shift));
    let both = || json!([["j", 3], ["i", 4]]);
    frame(["j", "i"], &[("nav_lat", both(), &lats), ("nav_lon", both(), &lons)])
}

fn placed(terms: [f64; 6]) -> Frame {
    let mut frame = Frame::default();
    frame.transform = Some(Transform(terms));
    frame
}

/// A file that lies in `frame`, and whose cells hold their own numbers.
fn numbered(frame: &Frame, format: Format) -> Scratch {
    let grid = Domain::rectangle(3, 4).unwrap();
    let partition = Partition::from_labels(&grid, 12, &Vec::from_iter(0..12)).unwrap();
    Scratch::new("a", Export::new(&grid, &partition, frame).unwrap().to_bytes(format).unwrap())
}

fn laid_over(ours: &Frame, file: &Scratch, options: Options) -> Result<Vec<i32>, String> {
    let labels = read::labels(&file.path, &options, &Domain::rectangle(3, 4).unwrap(), ours);
    labels.map(|labels| labels.values).map_err(|error| error.to_string())
}

fn cells(rows: [i32; 3], cols: [i32; 4]) -> Result<Vec<i32>, String> {
    Ok(rows.iter().flat_map(|row| cols.map(|col| 4 * row + col)).collect())
}

#[test]
fn cells_are_matched_by_their_coordinates() {
    let (same, flipped, west_first) = ([0, 1, 2], [2, 1, 0], [0, 1, 2, 3]);
    let metres = placed([5e3, 2e3, 0.0, 9e3, 0.0, -2e3]);
    let cases = [
        (straight(LATS, LONS), straight(LATS, LONS), same, west_first),
        (straight(LATS, LONS), straight(LATS, [270, 180, 90, 0]), same, [3, 2, 1, 0]),
        (straight(LATS, LONS), straight(LATS, [-180, -90, 0, 90]), same, [2, 3, 0, 1]),
        (straight(LATS, LONS), straight([10, 0, -60], [90, 0, -90, -180]), flipped, [1, 0, 3, 2]),
        (
            straight([-41, 0, 39], LONS),
            placed([-225.0, 90.0, 0.0, 60.0, 0.0, -40.0]),
            flipped,
            [2, 3, 0, 1],
        ),
        (straight(LATS, LONS), straight(LATS, [45, 135, 225, 315]), same, west_first),
        (curved(same, 0), curved(same, -360), same, west_first),
        (curved(same, 0), curved(flipped, 0), flipped, west_first),
        (metres, placed([5.0, 2.0, 0.0, 3.0, 0.0, 2.0]), flipped, west_first),
        (straight(LATS, LONS), placed([5e5, 3e4, 0.0, 9e5, 0.0, -3e4]), flipped, west_first),
        (straight(LATS, LONS), placed([0.0, 1.0, 0.0, 3.0, 0.0, -1.0]), same, west_first),
    ];
    for (nth, (ours, theirs, rows, cols)) in cases.into_iter().enumerate() {
        assert_eq!(
            laid_over(&ours, &numbered(&theirs, Format::NetCdf), plain()),
            cells(rows, cols),
            "case {nth}"
        );
    }
}

#[test]
fn cells_that_lie_elsewhere_are_refused_unless_matched_by_index() {
    let cases = [
        (
            straight(LATS, LONS),
            straight([20, 50, 80], LONS),
            "its y runs from 20 to 80, but the domain's runs from -60 to 10",
        ),
        (
            straight(LATS, [0, 10, 20, 30]),
            straight(LATS, [10, 20, 30, 40]),
            "its x runs from 10 to 40",
        ),
        (curved([0, 1, 2], 0), curved([0, 1, 2], 20), "its cells do not lie where the domain's do"),
    ];
    for (ours, theirs, expected) in cases {
        let file = numbered(&theirs, Format::NetCdf);
        let error = laid_over(&ours, &file, plain()).unwrap_err();
        assert_says(&error, expected);
        assert_says(&error, "add --by-index");
        assert_eq!(
            laid_over(&ours, &file, plain().with_by_index(true)),
            cells([0, 1, 2], [0, 1, 2, 3])
        );
    }
}

#[test]
fn an_ascii_grid_of_uneven_rows_starts_in_the_north_and_reads_back() {
    let mut unplaced = Frame::default();
    unplaced.south_first = true;
    let north_first = straight([10, 0, -60], LONS);
    let cases =
        [(straight(LATS, LONS), 8), (curved([0, 1, 2], 0), 8), (unplaced, 8), (north_first, 0)];
    for (frame, north_west) in cases {
        let file = numbered(&frame, Format::AsciiGrid);
        assert_says(&std::fs::read_to_string(&file.path).unwrap(), &format!("-1\n{north_west} "));
        let stored = cells([0, 1, 2], [0, 1, 2, 3]);
        assert_eq!(laid_over(&frame, &file, plain()), stored);
        // The first release wrote these grids in their stored order.
        assert_eq!(
            laid_over(&frame, &numbered(&Frame::default(), Format::AsciiGrid), plain()),
            stored
        );
    }
}

#[test]
fn joining_the_poles_gets_a_warning() {
    let (usual, turned) = (straight(LATS, LONS), frame(["lon", "lat"], &[]));
    let [x, y, both] = ["x", "y", "xy"].map(|axes| axes.parse::<Periodic>().unwrap());
    let expected =
        "--periodic x joins the two ends of 'lat'; to join those of 'lon', use --periodic y";
    assert_says(&turned.periodic_warning(x).unwrap(), expected);
    assert_says(&usual.periodic_warning(y).unwrap(), "those of 'lon', use --periodic x");
    for (frame, axes) in [(&usual, x), (&usual, both), (&turned, y), (&frame(["y", "x"], &[]), y)] {
        assert_eq!(frame.periodic_warning(axes), None);
    }
}
