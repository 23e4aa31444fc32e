//! PCRaster, GRASS ASCII and BMP.

use perix_formats::frame::Transform;

use crate::sea::*;

#[test]
fn a_pcraster_map_is_placed() {
    let transform = open("sea-scalar.map", plain()).frame.transform;
    assert_eq!(transform, Some(Transform([-10.0, 2.0, 0.0, 49.5, 0.0, -2.0])));
}

#[test]
fn each_dialect_of_grass_gives_the_same_grid() {
    let header = "north: 24\nsouth: 20\neast: 16\nwest: 10\nrows: 2\ncols: 3\n";
    let forms = [
        format!("{header}0 * 2\n* 1 1\n"),
        format!("{header}null: -9999\ntype: int\n0 -9999 2 -9999\n1 1"),
        format!("{header}null: NA\nmultiplier: 0.5\n0 NA 2\nNA 1 1"),
        "north:24N\r\nsouth: 20:00:00N\r\neast: 16E\r\nwest: 9:60E\r\nROWS:\t2\r\nCOLS:\t3\r\n1 0 1\r\n0 1 1\r\n".into(),
    ];
    for text in forms {
        let file = Scratch::new("a.txt", &text).open(plain()).unwrap();
        assert_eq!(drawn(&file.domain), "#.#/.##", "{text:?}");
        assert_eq!(file.frame.transform, Some(Transform([10.0, 2.0, 0.0, 24.0, 0.0, -2.0])));
    }
    assert_eq!(
        mask(format!("{header}multiplier: 0.5\n1 2 3 4 5 6"), active(plain(), ">2")),
        ".../.##"
    );
    assert_says(
        &mask(format!("{header}1 1 1 1 1"), plain()),
        "2 rows of 3 values, but 5 values follow",
    );
    assert_says(&mask(header.replace("rows: 2", "rows: 2.5"), plain()), "a whole number of rows");
}

/// A bitmap five pixels wide, whose palette is black, white and grey, or whose pixels have alpha.
fn bmp(rows: i32, bits: u16, method: u32, data: &[u8]) -> Scratch {
    let table = if bits == 32 {
        [0xff_0000, 0xff00, 0xff, 0xff00_0000]
    } else {
        [0, 0xff_ffff, 0x80_8080, 0]
    };
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let header =
        words(&[0, 0, 70, 40, 5, rows as u32, u32::from(bits) << 16 | 1, method, 0, 0, 0, 3, 0]);
    Scratch::new("a.bmp", [b"BM", &header[..], &words(&table), data].concat())
}

#[test]
fn run_length_and_top_down_bitmaps_are_read() {
    let forms = [
        // A padded run, three pixels as they are, and a move to the last row.
        bmp(3, 8, 1, &[8, 1, 0, 0, 0, 3, 1, 0, 2, 0, 0, 2, 1, 1, 1, 1, 0, 1]),
        bmp(3, 4, 2, &[5, 0x12, 0, 0, 0, 3, 0x10, 0x20, 0, 0, 4, 0, 1, 0x10, 0, 1]),
        bmp(-3, 4, 0, &[0, 0, 0x10, 0, 0x10, 0x20, 0, 0, 0x11, 0x11, 0x10, 0]),
    ];
    for file in forms {
        assert_eq!(file.drawn(plain()), "....#/#.#../#####");
    }
    for (alpha, expected) in [(0, "##..#"), (0xff00_0000u32, "#...#")] {
        let pixels =
            [alpha | 0xff_ffff, 0xff_ffff, alpha, 0, alpha | 0xff_ffff].map(u32::to_le_bytes);
        assert_eq!(bmp(1, 32, 6, pixels.as_flattened()).drawn(plain()), expected);
    }
    assert_says(&bmp(1, 8, 1, &[5, 9, 0, 1]).drawn(plain()), "a colour is not in its palette");
    assert_says(
        &bmp(1, 0, 5, &[]).drawn(plain()),
        "with compression 5 cannot be read; save it as PNG",
    );
}
