//! Ocean models' layouts, from the mask to the files and back.

use std::fs;

use crate::{Folder, json, stderr, stdout};

const OCEAN: &str = "ocean.npy --periodic x --first-row north";

#[test]
fn what_layout_writes_check_accepts_with_the_same_figures() {
    let folder = Folder::new();
    let files = [
        ("mom6", "mask_table.x"),
        ("mitgcm", "data.exch2"),
        ("hycom", "patch.input"),
        ("blom", "patch.input.98"),
    ];
    for (model, file) in files {
        let found = folder.json(&format!(
            "layout {OCEAN} --model {model} --parts 98 --out {file} --out ranks.npy"
        ));
        let checked = folder.json(&format!("check {OCEAN} {file}"));
        for key in ["model", "parts", "tiles", "largest_tile", "max_load", "edge_cut"] {
            assert_eq!(checked[key], found[key], "{model}: {key}");
        }
        let recount = json(&folder.run("check ocean.npy ranks.npy --periodic x --json"));
        assert_eq!(
            [&recount["edge_cut"], &recount["max_load"]],
            [&found["edge_cut"], &found["max_load"]]
        );
        folder.run(&format!("draw {OCEAN} {file} --out {model}.png --picture-size 360")).success();
    }
}

#[test]
fn the_settings_name_the_file_that_is_written() {
    let folder = Folder::new();
    let run = folder
        .run(&format!("layout {OCEAN} --model MOM6 --parts 200 --out my_mask_table"))
        .success();
    let table = String::from_utf8(folder.read("my_mask_table")).unwrap();
    let layout = table.lines().nth(1).unwrap().replace(',', ", ");
    let expected = format!("LAYOUT = {layout}\nIO_LAYOUT = 1, 1\nMASKTABLE = \"my_mask_table\"\n");
    assert!(stdout(&run).ends_with(&expected), "{}", stdout(&run));
}

#[test]
fn a_range_gives_a_table_and_a_plot() {
    let folder = Folder::new();
    let line = "layout ocean.npy --model nemo --parts 16..64";
    let rows = folder.json(line)["layouts"].as_array().unwrap().len();
    let text = stdout(&folder.run(&format!("{line} --out counts.svg")).success());
    assert!(rows > 10 && text.lines().count() == rows + 1, "{text}");
    assert!(folder.read("counts.svg").starts_with(b"<svg"));
}

#[test]
fn a_count_with_no_layout_fails_and_names_the_nearest() {
    let folder = Folder::new();
    let run = folder.run("layout 16x16 --model mom6 --parts 7 --out mask_table").code(1).stdout("");
    assert!(stderr(&run).contains("the nearest counts that have one are 6 and 8"));
    assert_eq!(folder.names(), ["ocean.npy"]);
}

#[test]
fn check_fails_on_lost_sea_and_draw_still_shows_it() {
    let folder = Folder::new();
    fs::write(folder.path("mask_table"), "1\n2,2\n2,1\n").unwrap();
    let run = folder.run("check 8x8 mask_table").code(1);
    assert!(stdout(&run).contains("16 cells NOT covered, at (row, column) from 0: (0, 4), "));
    assert!(stderr(&run).contains("MOM6 would run, and silently leave out 16 sea cells"));
    assert!(
        stdout(&folder.run("check 8x8 mask_table --parts 4").code(1))
            .contains("for 3 ranks, not 4")
    );
    folder.run("draw 8x8 mask_table --out lost.png").success();
    fs::write(folder.path("mask_table"), "1\n2,2\n3,1\n").unwrap();
    folder.refuses("check 8x8 mask_table", "mask_table: line 3: tile 3,1 is not among");
}

#[test]
fn flags_that_cannot_apply_are_refused() {
    let folder = Folder::new();
    for (flags, words) in [
        ("mom6 --parts 0", "at least 1"),
        ("mom6 --parts 9..3", "is empty"),
        ("mom6 --parts 4-9", "a range such as"),
        ("mom6 --parts 4 --out patch.input", "MOM6 reads mask_table"),
        ("nemo --parts 4 --out namelist", "no file for its layout"),
        ("mom6 --parts 4..9 --out mask_table", "for a range"),
        ("mom6 --parts 4 --out ocean.npy", "is an input"),
        ("mom6 --parts 4 --fold --periodic y", "both folded and periodic"),
        ("mom6 --parts 4 --connected", "no use for --connected"),
        ("nemo --parts 4 --pivot t", "needs --fold"),
        ("croco --parts 4 --fold", "CROCO has no use for --fold"),
        ("mitgcm --parts 4 --block 7x10", "do not divide"),
        ("hycom --parts 4 --inactive-cost -1", "out of range"),
    ] {
        folder.refuses(&format!("layout ocean.npy --model {flags}"), words);
    }
    folder.refuses("check ocean.npy ocean.npy --margin 2", "need its file");
}
