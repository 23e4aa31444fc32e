//! Grids of labels, and the filling of inactive cells.

use perix_core::{Domain, Periodic};
use perix_formats::frame::{Frame, Transform};
use perix_formats::read;
use perix_formats::write::{Destination, Export, Format, filled_labels};

use crate::Case;

#[test]
fn what_is_written_reads_back() {
    let (folder, frame) = (tempfile::tempdir().unwrap(), Frame::default());
    let wide = Case::from_fn(3, 700, |row, col| if col < 300 { -1 } else { row as i32 });
    let readable = |case: &Case| case.partition.parts() <= case.domain.cells();
    for case in Case::random(25).chain([wide]).filter(readable) {
        let export = Export::new(&case.domain, &case.partition, &frame).unwrap();
        for extension in ["npy", "csv", "txt", "nc", "asc", "tif", "part"] {
            let path = folder.path().join("labels").with_extension(extension);
            let format = Format::of_path(&path).unwrap();
            std::fs::write(&path, export.to_bytes(format).unwrap()).unwrap();
            let found = read::labels(&path, &read::Options::default(), &case.domain, &frame);
            assert_eq!(found.unwrap().values, case.labels, "{extension}");
        }
    }
}

fn placed(terms: [f64; 6]) -> Frame {
    let mut frame = Frame::default();
    frame.transform = Some(Transform(terms));
    frame
}

#[test]
fn an_ascii_grid_starts_in_the_north() {
    let case = Case::new(3, vec![0, 0, -1, 1, 1, 2], Periodic::None);
    let text = |terms| String::from_utf8(case.bytes(Format::AsciiGrid, &placed(terms))).unwrap();
    let corner = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 40\n";
    assert_eq!(
        text([100.0, 5.0, 0.0, 50.0, 0.0, -5.0]),
        format!("{corner}cellsize 5\nNODATA_value -1\n0 0 -1\n1 1 2\n")
    );
    assert_eq!(
        text([100.0, 5.0, 0.0, 40.0, 0.0, 0.5]),
        format!("{corner}dx 5\ndy 0.5\nNODATA_value -1\n1 1 2\n0 0 -1\n")
    );
}

#[test]
fn a_rotated_grid_is_refused_as_ascii_but_not_as_geotiff() {
    let (folder, domain) = (tempfile::tempdir().unwrap(), Domain::rectangle(2, 3).unwrap());
    let rotated = placed([0.0, 1.0, 0.5, 0.0, 0.5, -1.0]);
    let accept =
        |name| Destination::new(&folder.path().join(name)).unwrap().accept(&domain, 2, &rotated);
    assert!(accept("a.asc").unwrap_err().to_string().contains("use .tif or .nc"));
    accept("a.tif").unwrap();
}

#[test]
fn a_partition_of_another_domain_is_refused() {
    let (case, other) = (Case::from_fn(2, 3, |_, _| 0), Domain::rectangle(3, 2).unwrap());
    assert!(Export::new(&other, &case.partition, &Frame::default()).is_err());
}

/// The cells in all the parts' bounding boxes.
fn box_cells(labels: &[i32], cols: usize) -> usize {
    let extent = |part, place: &dyn Fn(usize) -> usize| {
        let places = || (0..labels.len()).filter(|&cell| labels[cell] == part).map(place);
        places().max().map_or(0, |last| last + 1 - places().min().unwrap())
    };
    let area = |part| extent(part, &|cell| cell / cols) * extent(part, &|cell| cell % cols);
    (0..=*labels.iter().max().unwrap()).map(area).sum()
}

#[test]
fn filling_keeps_active_cells_and_uses_only_parts_that_have_some() {
    for case in Case::random(500) {
        for (filled, &label) in filled_labels(&case.partition).iter().zip(&case.labels) {
            assert!(*filled >= 0 && case.labels.contains(filled));
            assert!(label < 0 || *filled == label);
        }
    }
}

#[test]
fn filling_wastes_no_cell_where_boxes_can_tile_the_grid() {
    // The nearest part would take the lake's corner, and grow a box for nothing.
    let lake = Case::from_fn(9, 12, |row, col| match (row, col) {
        (1..8, 1..8) => -1,
        _ => i32::from(col >= 8),
    });
    let islands = Case::from_fn(20, 30, |row, col| match (row, col) {
        (4..10, 3..9) => 0,
        (4..10, 20..26) => 1,
        _ => -1,
    });
    for case in [lake, islands] {
        assert_eq!(
            box_cells(&filled_labels(&case.partition), case.domain.cols()),
            case.labels.len()
        );
    }
}
