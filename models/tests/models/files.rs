//! Other people's files: sound, unsafe and malformed.

use perix_core::Periodic;
use perix_models::{Error, Layout, Model};

use crate::Sea;

const PATCH: &str = include_str!("../fixtures/patch.input");
const MASK_TABLE: &str = include_str!("../fixtures/mask_table");
const EXCH2: &str = include_str!("../fixtures/data.exch2");
const SIZE: &str = include_str!("../fixtures/SIZE.h");

/// A basin with a northern bay, far from the tiles that the files leave out.
fn bay() -> Sea {
    Sea::new(30, 40, |y, x| x < 39 && y < 11 || y < 29 && (17..23).contains(&x))
}

fn check(name: &str, text: &str) -> Result<Layout, Error> {
    bay().check(None, &[(name, text), ("SIZE.h", SIZE)])
}

#[test]
fn sound_files_are_accepted_with_any_line_ends() {
    let files = [
        ("patch.input", PATCH, 3, 24 * 18),
        ("MOM_mask_table", MASK_TABLE, 10, 110),
        ("data.exch2", EXCH2, 5, 100),
    ];
    for (name, text, ranks, largest) in files {
        for text in [text.into(), text.replace('\n', "\r\n"), text.trim_end().into()] {
            let layout = check(name, &text).unwrap();
            assert!(layout.accepted && layout.warnings.is_empty(), "{layout:?}");
            assert_eq!(layout.figures.parts, ranks);
            assert!(layout.figures.largest_tile <= largest);
            bay().recount(&layout, 0);
        }
    }
}

#[test]
fn a_bare_blank_list_needs_the_size_of_its_tiles() {
    let sized = bay().with(|it| it.options.block = Some([10, 10]));
    for text in ["9,\n12,\n", "[9, 12]", "blankList = 9 12"] {
        assert_eq!(sized.check(None, &[("blanklist.txt", text)]).unwrap().figures.parts, 10);
        let error = bay().check(None, &[("blankList", text)]).unwrap_err();
        assert!(error.to_string().contains("--block"));
    }
}

#[test]
fn uncovered_sea_is_named_though_the_model_would_run() {
    let sea = bay().with(|it| it.wet[25 * 40 + 3] = true);
    for (name, text) in [("patch.input", PATCH), ("mask_table", MASK_TABLE), ("data.exch2", EXCH2)]
    {
        let layout = sea.check(None, &[(name, text), ("SIZE.h", SIZE)]).unwrap();
        assert!(layout.accepted);
        assert_eq!((layout.uncovered_cells, layout.uncovered), (1, vec![[25, 3]]));
    }
}

#[test]
fn sea_too_near_a_gap_is_warned_of() {
    let warnings = |name, text, (y, x): (usize, usize)| {
        let sea = bay().with(|it| it.wet[y * 40 + x] = true);
        sea.check(None, &[(name, text)]).unwrap().warnings.concat()
    };
    assert!(warnings("mask_table", MASK_TABLE, (17, 12)).contains("tile 1,3 is within 3 cells"));
    assert_eq!(warnings("mask_table", MASK_TABLE, (16, 12)), "");
    assert!(warnings("patch.input", PATCH, (12, 4)).contains("halo west of tile 1 of band 2"));
    assert_eq!(warnings("patch.input", PATCH, (12, 3)), "");
    assert!(warnings("patch.input", PATCH, (17, 1)).contains("no tile holds i = 2, j = 19"));
}

#[test]
fn what_stops_a_model_is_named() {
    let cases = [
        ("patch.input", "     3     2", "     4     2", "npes is 4, but there are 3"),
        ("patch.input", "    40    30", "    41    30", "idm and jdm are 41 and 30"),
        ("patch.input", "    24    18", "    23    18", "at least 24 and 18"),
        ("patch.input", "18     0", "18     7", "no nreg of 7"),
        ("patch.input", "18     0", "18     3", "top band has no twin"),
        ("patch.input", "1    17", "1    16", "tile 2 of band 1 starts before"),
        ("patch.input", "16    24", "16    25", "runs past idm"),
        ("patch.input", "1    19", "1    20", "band 2 must start at j = 19"),
        ("patch.input", "18    12", "18    11", "end at j = 29"),
        ("patch.input", "20     0", " 0     0", "band 2 has no tile"),
        ("patch.input", "     16    24", " 16 24", "misread line 5"),
        ("mask_table", "4, 3", "41, 3", "cannot split 40 columns"),
        ("mask_table", "2\n", "\u{feff}2\n", "byte-order mark"),
        ("data.exch2", " 12,", " 13,", "blankList has 13, but there are 12"),
        ("data.exch2", " 12,", "", "11 tiles are kept, but SIZE.h has places for 10"),
        ("data.exch2", "40, 30", "30, 40", "dimsFacets is 30, 40"),
        ("data.exch2", "dimsFacets = 40, 30,", "", "need dimsFacets = 40, 30"),
        ("data.exch2", " 12,", &format!("{:201}", 12), "200 characters of line 5"),
    ];
    for (name, old, new, words) in cases {
        let layout = check(name, &sample(name).replacen(old, new, 1)).unwrap();
        assert!(
            !layout.accepted && layout.problems.concat().contains(words),
            "{words}: {layout:?}"
        );
    }
    let loose = PATCH.replace("     16    24", " 16 24");
    assert!(bay().check(Some(Model::Blom), &[("tiles", &loose)]).unwrap().accepted);
    let periodic = bay().with(|it| it.periodic = Periodic::X);
    assert!(!periodic.check(None, &[("patch.input", PATCH)]).unwrap().accepted);
    let folded = bay().with(|it| it.options.fold = true);
    let problems = folded.check(None, &[("mask_table", "0\n21,1\n")]).unwrap().problems;
    assert_eq!(problems, ["21 tiles across are not mirrored about the fold"]);
}

#[test]
fn empty_slots_can_break_the_exchange() {
    let problems = |starts: [u32; 4], sizes: [u32; 4]| {
        let fields = |values: [u32; 4]| values.map(|it| format!("{it:6}")).concat();
        let text = format!(
            "\n     3     4     2    40    30    40    18     0\n\n\
             ispt(  1) = {}\niipe(  1) = {}\nispt(  2) = {}\niipe(  2) = {}\n\n{}",
            fields([1, 0, 0, 0]),
            fields([40, 0, 0, 0]),
            fields(starts),
            fields(sizes),
            &PATCH[PATCH.find("jspt").unwrap()..]
        );
        check("patch.input", &text).unwrap().problems.concat()
    };
    assert_eq!(problems([1, 0, 31, 0], [24, 0, 10, 0]), "");
    assert!(problems([1, 0, 0, 31], [24, 0, 0, 10]).contains("wrong rank"));
    assert!(problems([1, 0, 21, 0], [20, 0, 20, 0]).contains("off from the sea to its east"));
}

fn sample(name: &str) -> &'static str {
    match name {
        "patch.input" => PATCH,
        "mask_table" => MASK_TABLE,
        _ => EXCH2,
    }
}

#[test]
fn a_malformed_file_gets_its_line_and_the_cause() {
    let cases = [
        ("patch.input", "    30", "    3O", 2, "expected jdm, a whole number, but found \"3O\""),
        ("patch.input", "1    17", "1", 5, "ispt(1) has 1 values so far, and needs 2"),
        ("patch.input", "16    24", "16    24     9", 5, "iipe(1) has 3 values"),
        ("patch.input", "280\n\n", "280\n", 3, "expected an empty line"),
        ("patch.input", "11     0", " 0     0", 6, "cells count from 1"),
        ("patch.input", "jjpe(  1) =     18    12\n", "", 10, "ends before the end of jjpe"),
        ("mask_table", "2\n", "3\n", 1, "the count is 3, but the list has 2"),
        ("mask_table", "2\n", "1\n", 6, "more tiles than the 1"),
        ("mask_table", "4, 3", "4", 2, "the tiles along y"),
        ("mask_table", "1,3", "0,3", 4, "not among 1,1 to 4,3"),
        ("mask_table", "1,3", "4,3", 6, "already on line 4"),
        ("mask_table", "1,3", "1;\x1b3", 4, "\"1;\\u{1b}3\""),
        ("mask_table", "1,3", "1\0", 4, "UTF-16"),
        ("data.exch2", "12", "-12", 5, "a value of blankList"),
        ("data.exch2", "W2_mapIO", "mapIO", 3, "no setting named \"mapIO\""),
        ("data.exch2", "30,", "30, 40, 30,", 3, "single facet"),
        ("data.exch2", "2*9", "999999999*9", 4, "more than"),
        ("data.exch2", " &\n", "", 5, "not closed"),
    ];
    for (name, old, new, expected, words) in cases {
        match check(name, &sample(name).replacen(old, new, 1)) {
            Err(Error::Malformed { line, cause, .. })
                if line == expected && cause.contains(words) => {}
            other => panic!("{words}: {other:?}"),
        }
    }
}

#[test]
fn no_damage_causes_a_panic() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(1), [0; 2]);
    let pieces = ["0", "1", "9", "2147483647", "-", " ", ",", "\n", "=", "*", "(", "é", "&", ""];
    for round in 0..2000 {
        let mut files = [
            ("patch.input", PATCH),
            ("mask_table", MASK_TABLE),
            ("data.exch2", EXCH2),
            ("SIZE.h", SIZE),
        ];
        let text = files[round % 4].1;
        let at = random.usize(..text.len());
        let damaged = [&text[..at], pieces[random.usize(..pieces.len())], &text[at + 1..]].concat();
        files[round % 4].1 = &damaged;
        verdicts[usize::from(bay().check(None, &[files[(round % 4).min(2)], files[3]]).is_ok())] +=
            1;
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
}
