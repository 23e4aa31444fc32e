//! Text whose lines are not its rows: wrapped matrices, and ParFlow's `.sa`.

use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_formats::read::{self, Options};

use crate::sea::*;

fn wrapped(values: &[u64], width: usize) -> String {
    let line =
        |line: &[u64]| line.iter().map(|value| format!("{value:3}")).collect::<String>() + "\n";
    values.chunks(width).map(line).collect()
}

#[test]
fn a_size_unwraps_the_rows() {
    let by_row: String = depths().chunks(COLS).map(|row| wrapped(row, 10)).collect();
    for text in [
        wrapped(&depths(), 1),
        wrapped(&depths(), ROWS),
        wrapped(&depths(), 10),
        format!("Bay\n{by_row}"),
    ] {
        let file = Scratch::new("a.txt", text);
        assert!(file.open(sized("19x37")).unwrap().domain == sea());
        let weights = read::weights(&file.path, &sized("19x37"), sea(), &Frame::default());
        assert!(weights.unwrap().domain == weighted_sea());
    }
    for text in
        ["1,0,\n1,0,\n1,1\n", "1 0 1 0 2*1", "-1 0-1\n 0\n-1-1", ",a,b,c\n0,5,0,1\n1,0,1,1\n"]
    {
        assert_eq!(mask(text, sized("2x3")), "#.#/.##", "{text:?}");
    }
    assert_eq!(
        mask("600001*1 0 1 0 600002*1", sized("200001x2x3").with_level(Some(100_000))),
        "#.#/.##"
    );
    assert_says(&mask("1 0 1 0 1", sized("2x3")), "--size 2x3 calls for 6 values, but it has 5");
    assert_says(&mask("1 0\n1 O\n1 1", sized("2x3")), "line 2: 'O' is not a number");
}

#[test]
fn wrapped_weights_are_told_their_flag() {
    let (file, grid) =
        (Scratch::new("w.txt", wrapped(&[1; 80], 10)), Domain::rectangle(4, 20).unwrap());
    let error = read::weights(&file.path, &plain(), grid, &Frame::default()).unwrap_err();
    assert_says(&error.to_string(), "add --weights-size 4x20");
}

/// The options that the first advice in an error names.
fn advised(error: &str) -> Options {
    let after = |flag: &str| error.split_once(flag)?.1.split([' ', ',']).next();
    let size = after("--size ").map(|size| size.replace("ROWSxCOLS", "2x3").parse().unwrap());
    plain()
        .with_skip_lines(after("--skip-lines ").map(|count| count.parse().unwrap()))
        .with_size(size)
}

#[test]
fn advice_to_skip_a_line_leads_to_the_right_grid() {
    for top in ["2 3", "2 3 rows and columns", "2 3 1 7", "0.5 0.5"] {
        let text = format!("{top}\n1\n0\n1\n0\n1\n1\n");
        assert_eq!(mask(&text, advised(&mask(&text, plain()))), "#.#/.##", "{top}");
    }
    assert_says(
        &mask("2 4 1\n1 0 1 1\n0 1 1 0\n", plain()),
        "if it is a header, add --skip-lines 1",
    );
    assert_says(&mask("4 6 1\n12*1\n12*0\n", plain()), "--size 4x6 if it gives the rows first");
}

#[test]
fn parflow_gives_x_first_and_starts_at_the_bottom() {
    for (name, text) in [
        ("a.txt", "3 2 1\n1\n0\n1\n0\n1\n1\n"),
        ("a.sa", "3 2 1\r\n1.0 0.0 1.0\r\n0.0 1.0 1.0\r\n"),
    ] {
        let file = Scratch::new(name, text).open(plain()).unwrap();
        assert_eq!((&*drawn(&file.domain), file.frame.south_first), ("#.#/.##", true));
    }
    let deep = Scratch::new("a.sa", "2 1 2\n1\n0\n1\n1\n");
    assert_notes(
        &deep.open(plain()).unwrap().notes,
        "is the deepest; for the surface, add --level 1",
    );
    assert_eq!(deep.drawn(plain().with_level(Some(1))), "##");
    assert_eq!(
        deep.open(plain().with_wet_levels(true)).unwrap().domain.weights(),
        Some(&[2, 1][..])
    );
    assert_says(
        &Scratch::new("a.sa", "3 2 1\n1\n0\n").drawn(plain()),
        "calls for 6 values, but 2 follow",
    );
}
