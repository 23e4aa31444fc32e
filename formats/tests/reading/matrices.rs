//! Text matrices as people save and type them.

use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_formats::read::{self, Decimal, Options};

use crate::sea::*;

/// The values of a 2x2 matrix, in thousandths.
fn thousandths(text: &str, options: Options) -> Result<Vec<u64>, String> {
    let (file, grid) = (Scratch::new("a.txt", text), Domain::rectangle(2, 2).unwrap());
    let weighted = read::weights(&file.path, &options, grid, &Frame::default());
    let domain = weighted.map_err(|error| error.to_string())?.domain;
    let scale = 10f64.powi(3 - domain.weight_decimals());
    Ok(domain.weights().unwrap().iter().map(|&w| (w as f64 * scale).round() as u64).collect())
}

#[test]
fn each_form_gives_the_same_mask() {
    let forms = [
        "1 0 1 1\n0 1 1 0\n1 1 0 0\n",
        "  1  0  1  1  \r\n  0  1  1  0\r\n  1  1  0  0\r\n\r\n\x1a",
        "1\t0\t1\t1\r0\t1\t1\t0\r1\t1\t0\t0",
        "1 0\t1 1\n0\t\t1 1 0\n\t1 1 0 0\n",
        "\u{feff}1,0,1,1\n0, 1, 1, 0\n\"1\",\"1\",\"0\",\"0\"\n",
        "1,0,1,1,\n0,1,1,0,\n1,1,0,0,\n",
        "sep=;\n1,5;0,0;2;1\n0;1;1;0\n1;1;0;0\n",
        "1,5 0,0 2 1\n0 1 1 0\n1 1 0 0\n",
        "1|0|1|1\n0|1|1|0\n1|1|0|0\n",
        "# rows\n1 0 1 1 # north\n% middle\n\n0 1 1 0 ! Fortran\n// south\n1 1 0 0\n",
        "Layer 1\nIBOUND, 3 rows of 4\n\n1 0 1 1\n0 1 1 0\n1 1 0 0\n",
        "My mask,,,\n,,,\n1,0,1,1\n0,1,1,0\n1,1,0,0\n,,,\n",
        ",,,,\n,1,0,1,1\n,0,1,1,0\n,1,1,0,0\n",
        "3 4\n1 0 1 1\n0 1 1 0\n1 1 0 0\n",
        "1.0D+00 0.0D+00 .1d1 1.0-100\n-0.0 1 1 0\n1 +1 0 0\n",
        "1 0 1 1 north row\n0 1 1 0\n1 1 0 0\n",
        "1 0 1 1  row 1\n0 1 1 0  row 2\n1 1 0 0  row 3\n",
        "1,0,1,1 (north)\n0,1,1,0\n1,1,0,0,south\n",
        "3 4 rows and columns\n1 0 1 1\n0 1 1 0\n1 1 0 0\n",
        "1 0 2*1\n0 2*1 0\n2*1 2*0\n",
        "1, 0, 2*1\n0, 2*1, 0\n2*1, 2*0\n",
        "-1 0-1-1\n 0 1 1 0\n-1-1 0 0\n",
        "Layer 1\n  1  0100100\n  0  1-10  0\n  1  1  0  0\n",
        "T F T T\nF T T F\nT T F F\n",
        "1011\n0110\n1100\n",
        "[[1 0 1 1]\n [0 1 1 0]\n [1 1 0 0]]\n",
        "[\n[1, 0, 1, 1],\n[0, 1, 1, 0],\n[1, 1, 0, 0]\n]\n",
        "1 0 1 1;\n0 1 1 0;\n1 1 0 0;\n",
        "1,,1,1\n#N/A,1,1,NA\n1,1,nan,\n",
        "a,b,c,d\n1,0,1,1\n0,1,1,0\n1,1,0,0\n",
        ",0,1,2,3\n0,7,0,1,1\n1,0,1,1,0\n2,1,1,0,0\n",
        " 0 1 2 3\n0 7 0 1 1\n1 0 1 1 0\n2 1 1 0 0\n",
        "row,0,1,2,3\n0,7,0,1,1\n1,0,1,1,0\n2,1,1,0,0\n",
        ",Unnamed: 0,0,1,2,3\n0,0,7,0,1,1\n1,1,0,1,1,0\n2,2,1,1,0,0\n",
        ",0,1,2,3,\n0,7,0,1,1,\n1,0,1,1,0,\n2,1,1,0,0,\n",
        ",a,b,c,d,\n0,7,0,1,1,\n1,0,1,1,0,\n2,1,1,0,0,\n",
        ",0,1,2,3\n0,7,0,1,1\n,,,,\n1,0,1,1,0\n2,1,1,0,0\n,,,,\n",
        "0,1,2,3,\n1,0,1,1,\n0,1,1,0,\n1,1,0,0,\n,,,,\n",
        "```csv\n1,0,1,1\n0,1,1,0\n1,1,0,0\n```\n",
        "0,1,2,3\n2.5,0.0,1.0,7.0\n0.0,1.5,1.0,0.0\n1.0,1.0,0.0,\n",
        "0,2.5,0.0,1.0,7.0\n1,0.0,1.5,1.0,0.0\n2,1.0,1.0,0.0,\n",
        "0,1,2,3\n1,0,1,1\n0,1,1,0\n1,1,0,0\n",
        "0,1,0,1,1\n1,0,1,1,0\n2,1,1,0,0\n",
        ",a,b,c,d\nnorth,7,0,1,1\nmiddle,0,1,1,0\nsouth,1,1,0,0\n",
        "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 7 0 1 1\n\"2\" 0 1 1 0\n\"3\" 1 1 0 0\n",
    ];
    for text in forms {
        assert_eq!(mask(text, plain()), "#.##/.##./##..", "{text:?}");
    }
}

#[test]
fn each_encoding_is_read() {
    let text = "Höhe ≥ 0\r\n1\t0\r\n0\t1\r\n";
    let marked = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let forms: [Vec<u8>; 5] = [
        marked().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_be_bytes).collect(),
        marked().skip(1).flat_map(u16::to_le_bytes).collect(),
        marked().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        b"H\xf6he\n1\xa00\n0\xa01\n".to_vec(),
    ];
    for bytes in forms {
        assert_eq!(mask(&bytes, plain()), "#./.#", "{bytes:?}");
    }
}

#[test]
fn small_and_gappy_matrices_keep_every_cell() {
    let cases = [
        ("1", "#"),
        ("-1-1 1 0\n-1-1 0 1\n", "###./##.#"),
        ("2*1 0\n2*0 1\n", "##./..#"),
        ("0,1,2,3\n", ".###"),
        ("0\n1\n2\n", "./#/#"),
        ("0,1\n1,1\n", ".#/##"),
        (",1\n1,1\n", ".#/##"),
        (",,\n1,,1\n,,\n,1,1\n", ".../#.#/.../.##"),
        (",0,1\n0,,\n1,1,\n", "../#."),
        ("0,1,2\n0,1,2\n0,1,2\n", ".##/.##/.##"),
    ];
    for (text, expected) in cases {
        assert_eq!(mask(text, plain()), expected, "{text:?}");
    }
}

#[test]
fn faults_name_their_line() {
    let cases = [
        ("1 0 1\n0 1\n1 1 1\n", "line 2: it has 2 values, but other rows have 3"),
        ("1 0 1\n0 1 1\n1 1", "line 3: it has 2 values, but other rows have 3"),
        ("1 0\n0 1 1\n1 1 1\n", "line 1: it has 2 values, but other rows have 3"),
        ("1,O,1\n0,1,1\n1,1,1\n", "line 1: 'O' is not a number"),
        ("l,0,1\n0,1,1\n1,1,1\n", "line 1: 'l' is not a number"),
        ("1,0,1\nO,1,1\n1,1,1\n", "line 2: 'O' is not a number"),
        ("1,0,1\n0,1,1\n1,#DIV/0!,1\n", "line 3: '#DIV/0!' is not a number"),
        ("1 0\n0 1\nLayer two\n1 1\n", "line 3: 'two' is not a number"),
        (",5,3,4\n0,1,1,7\n1,1,0,1\n2,0,1,1\n", "line 1: it may be a header"),
        ("1,0\n,\n0,1\n", "line 2: the row is empty"),
        ("1,5;2\n1.5;2\n", "line 1: '1,5' has a decimal comma, but '1.5' on line 2 has a point"),
        ("1 0 north\n0 1 1\n1 1 1\n", "line 1: 'north' is not a number"),
        ("1 0 1\n0 1 land\n1 1 1\n", "line 2: 'land' is not a number"),
        ("1 0 1 N\n0 1 1 S\n", "line 1: 'N' is not a number"),
        ("1,5 km;2,5 km\n1,5 km;0,0 km\n", "line 1: 'km' is not a number"),
        ("just words\n", "line 1: 'just words' is not a row of numbers"),
        ("# nothing\n\n", "no rows of numbers"),
        ("1 0\n\0\0\0", "line 2: it holds binary data"),
    ];
    for (text, expected) in cases {
        assert_says(&mask(text, plain()), expected);
    }
}

#[test]
fn a_doubtful_header_or_index_is_settled_by_an_option() {
    let header = "0,1,2\n5,0,7\n";
    assert_says(&mask(header, plain()), "line 1: it may be a header");
    assert_eq!(mask(header, plain().with_skip_lines(Some(1))), "#.#");
    assert_eq!(mask(header, plain().with_skip_lines(Some(0))), ".##/#.#");

    let index = "0,5\n1,0\n2,7\n";
    assert_says(&mask(index, plain()), "the first column may be an index");
    assert_eq!(mask(index, plain().with_skip_columns(Some(1))), "#/./#");
    assert_eq!(mask(index, plain().with_skip_columns(Some(0))), ".#/#./##");

    let both = ",10.5,11.5\n40,5,0\n41,0,7\n";
    assert_says(&mask(both, plain()), "add --skip-lines 1 --skip-columns 1");
    assert_eq!(mask(both, plain().with_skip_lines(Some(1)).with_skip_columns(Some(1))), "#./.#");
}

#[test]
fn the_size_of_the_domain_settles_a_header_of_weights() {
    for text in ["0,1\n2,3\n4,5\n", "0,2,3\n1,4,5\n", ",7.5,8.5\n3,2,3\n4,4,5\n"] {
        assert_eq!(thousandths(text, plain()), Ok(vec![2000, 3000, 4000, 5000]), "{text:?}");
    }
}

#[test]
fn the_decimal_mark_comes_from_the_whole_file() {
    let cases = [
        ("1,250;2\n3;4\n", [1250, 2000, 3000, 4000]),
        ("1.250;2,5\n3;4\n", [1_250_000, 2500, 3000, 4000]),
        ("1.250;2.5\n3;4\n", [1250, 2500, 3000, 4000]),
        ("1.250 2\n3 4\n", [1250, 2000, 3000, 4000]),
        ("1,250\t0,5\n3\t4\n", [1250, 500, 3000, 4000]),
        ("\"1,250.5\",2\n3,4\n", [1_250_500, 2000, 3000, 4000]),
    ];
    for (text, expected) in cases {
        assert_eq!(thousandths(text, plain()), Ok(expected.to_vec()), "{text:?}");
    }
    for (text, as_point, as_comma) in
        [("2\t3\n4\t1,250\n", 1_250_000, 1250), ("2;3\n4;1.250\n", 1250, 1_250_000)]
    {
        assert_says(&thousandths(text, plain()).unwrap_err(), "line 2: '1");
        let last = |mark| thousandths(text, plain().with_decimal(Some(mark))).unwrap()[3];
        assert_eq!((last(Decimal::Point), last(Decimal::Comma)), (as_point, as_comma));
    }
}

#[test]
fn what_is_skipped_is_noted() {
    let notes = |text| Scratch::new("a.txt", text).open(plain()).unwrap().notes;
    assert_eq!(notes("1 0\n0 1\n"), [""; 0]);
    assert_eq!(notes("Bay\n1 0\n0 1\n"), ["skipped line 1 as a title or header: 'Bay'"]);
    let pandas = ["skipped line 1 as a header", "skipped the first column as an index"];
    assert_eq!(notes(",0,1\n0,1,0\n1,0,1\n"), pandas);
}

#[test]
fn lines_may_be_longer_than_the_buffer() {
    let text = format!("\u{feff}{0}\r\n{0}\r\n", "1 0 ".repeat(20_000));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(mask(bytes, plain()) == format!("{0}/{0}", "#.".repeat(20_000)));
}
