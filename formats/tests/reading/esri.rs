use perix_formats::frame::Transform;

use crate::sea::*;

const HEADER: &str = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n";

#[test]
fn the_header_and_the_prj_file_place_the_grid() {
    let frame = open("sea-nodata.asc", plain()).frame;
    assert_eq!(frame.transform, Some(Transform([-10.0, 1.0, 0.0, 49.5, 0.0, -0.5])));
    assert_says(&frame.wkt.unwrap(), "WGS_1984");
    assert_eq!(open("sea-zero.asc", plain()).frame.wkt, None);
}

#[test]
fn each_dialect_gives_the_same_grid() {
    let forms = [
        format!("{HEADER}NODATA_value -9999\n0 -9999 2\n-9999 1 1\n"),
        format!("{HEADER}NODATA_value -9999\n0 -9999\n2 -9999\n\n1 1"),
        format!("{HEADER}nodata_value nan\n0 nan 2\nNaN 1 1\n"),
        format!("{HEADER}NODATA_value -9999,9\n0,0 -9999,900390625 2,500\n-9999,9 1 1\n"),
        format!("{HEADER}NODATA_value -3.4028234663852886e+38\n0 -3.40282e38 2 -3.402823e38 1 1"),
        format!("{HEADER}NODATA_value 9\n1 0 1\n9 1 1\n"),
        format!("# made by hand\n{HEADER}1 0 2\n0 1.0D+00 1\n"),
        "\u{feff}NROWS\t2\r\nNCOLS\t3\r\nXLLCENTER 11\r\nYLLCENTER 21\r\nCELLSIZE 2\r\n1 0 1 0 1 1"
            .into(),
    ];
    for text in forms {
        let file = Scratch::new("GRID.ASC", &text).open(plain()).unwrap();
        assert_eq!(drawn(&file.domain), "#.#/.##", "{text:?}");
        assert_eq!(file.frame.transform, Some(Transform([10.0, 2.0, 0.0, 24.0, 0.0, -2.0])));
    }
}

#[test]
fn doubtful_grids_get_a_note() {
    let notes =
        |values| Scratch::new("a.asc", format!("{HEADER}{values}")).open(plain()).unwrap().notes;
    assert_notes(&notes("1 -9999 1\n1 1 1\n"), "-9999 is not declared as nodata");
    assert_notes(&notes("1 1\n1 1\n1 1\n"), "are the two swapped?");
}

#[test]
fn faults_are_named() {
    let cases = [
        (format!("{HEADER}1 0 1\n0 1\n"), "2 rows of 3 values, but 5 values follow"),
        (format!("{HEADER}1 0 1\n0 1 1 1\n"), "2 rows of 3 values, but 7 values follow"),
        (format!("{HEADER}1 0 1\n0 l 1\n"), "line 7: 'l' is not a number"),
        (format!("{HEADER}ncols 2\n1 0 1 0"), "line 6: 'ncols 2' repeats a key"),
        ("ncols 3\n1 0 1".into(), "its header lacks nrows"),
        ("ncols -3\nnrows 1\n1 0 1".into(), "ncols is -3"),
        ("ncols 20000\nnrows 20000\n1 0 1".into(), "but far fewer follow"),
        ("ncols 1e30\nnrows 2\n1 0 1".into(), "too large"),
    ];
    for (text, expected) in cases {
        assert_says(&Scratch::new("a.asc", text).open(plain()).unwrap_err(), expected);
    }
}
