//! `--layout` and `--block`, and the files of rectangles.

use std::fs;

use serde_json::Value;

use crate::{Folder, stderr, stdout};

const TILES: &str = "--layout jagged --min-size 12 --inactive-cost 0.3 --periodic x";

#[test]
fn the_files_hold_the_rectangles_and_check_reads_them_back() {
    let folder = Folder::new();
    let outputs = "--out a.boxes.json --out a.boxes.csv --out a.npy --out a.svg";
    let solved = folder.json(&format!("solve ocean.npy -p 30 --effort fast {TILES} {outputs}"));
    let listed: Value = serde_json::from_slice(&folder.read("a.boxes.json")).unwrap();
    assert_eq!(listed["rectangles"], solved["rectangles"]);
    let line = |it: &Value| {
        ["rank", "row", "col", "rows", "cols"].map(|key| it[key].to_string()).join(",") + "\n"
    };
    let lines: String = listed["rectangles"].as_array().unwrap().iter().map(line).collect();
    assert_eq!(folder.read("a.boxes.csv"), format!("rank,row,col,rows,cols\n{lines}").as_bytes());

    for name in ["a.boxes.json", "a.boxes.csv"] {
        let checked = folder.json(&format!("check ocean.npy {name} {TILES}"));
        assert!(checked.as_object().unwrap().iter().all(|(key, value)| solved[key] == *value));
        folder.run(&format!("draw ocean.npy {name} --periodic x --out b.svg")).success();
        assert!(folder.read("a.svg") == folder.read("b.svg"));
    }
    assert_eq!(
        folder.json(&format!("check ocean.npy a.npy {TILES}"))["edge_cut"],
        solved["edge_cut"]
    );
    // Free shapes must be balanced, and a picture of them has no land in its parts.
    folder.run("check ocean.npy a.npy").code(1);
    folder.run("draw ocean.npy a.npy --periodic x --out b.svg").success();
    assert!(folder.read("a.svg") != folder.read("b.svg"));
}

#[test]
fn a_tensor_prints_its_sizes() {
    let summary = stdout(&Folder::new().run("solve 20x36 -p 6 --layout tensor").success());
    assert!(summary.contains("12 12 12 columns, by 10 10 rows"), "{summary}");
}

#[test]
fn blocks_are_listed_unless_they_are_empty() {
    let folder = Folder::new();
    folder.grid("sea.npy", &[[1., 1., 0., 0., 1.], [1., 0., 0., 0., 1.], [0., 0., 1., 1., 1.]]);
    folder.run("solve sea.npy -p 1 --block 2x2 --out a.boxes.csv").success();
    let blocks = "rank,row,col,rows,cols\n0,0,0,2,2\n0,0,4,2,1\n0,2,2,1,2\n0,2,4,1,1\n";
    assert_eq!(folder.read("a.boxes.csv"), blocks.as_bytes());
    folder.run("check sea.npy a.boxes.csv --block 2x2").success();
}

#[test]
fn failures_name_their_cause() {
    let folder = Folder::new();
    let failure = |line: &str| stderr(&folder.run(line).code(1));
    assert!(failure("solve 7x7 -p 2 --layout boxes --imbalance 3").contains("14.29 %"));
    folder.run("solve ocean.npy -p 9 --effort fast --out free.npy").success();
    assert!(failure("check ocean.npy free.npy --layout boxes").contains("overlap at row"));
    assert!(failure("check ocean.npy free.npy --block 10x10").contains("share the block"));

    folder.refuses("solve 8x8 -p 2 --out a.boxes.csv", "--layout");
    folder.refuses("solve 8x8 -p 2 --min-size 2", "rectangles");
    folder.refuses("solve 8x8 -p 2 --block 2", "RxC");
    folder.refuses("solve 8x8 -p 2 --layout boxes --method ga", "method");
    for (rectangles, words) in [
        ("0,0,0,4,2\n1,0,1,4,3", "0 and 1 overlap at row 0, column 1"),
        ("0,0,0,4,2\n1,0,2,3,2", "active cell at row 3, column 2"),
        ("0,0,0,4,2\n1,0,2,4,4294967295", "leaves the grid"),
        ("0,0,0,4,2\n1,0,2,4,-2", "line 3: cols is '-2'"),
        ("0,0,0,4,2\n4000000000,0,2,4,2", "parts are more"),
    ] {
        fs::write(folder.path("a.boxes.csv"), format!("rank,row,col,rows,cols\n{rectangles}"))
            .unwrap();
        folder.refuses("check 4x4 a.boxes.csv --layout boxes", words);
    }
}
