//! `check` and `draw`, on partitions whose figures can be counted by eye.

use serde_json::json;

use crate::{Folder, json, stderr, stdout};

fn with_halves() -> Folder {
    let folder = Folder::new();
    folder.grid("halves.npy", &[[0.0, 0.0, 1.0, 1.0]; 3]);
    folder
}

#[test]
fn figures_follow_the_problem_flags() {
    let folder = with_halves();
    let figures = folder.json("check 3x4 halves.npy");
    let keys =
        ["parts", "edge_cut", "perimeter", "halo_cells", "max_part_cut", "max_load", "pieces"];
    assert_eq!(json!(keys.map(|key| &figures[key])), json!([2, 3, 20, 6, 3, 6, 2]));
    let wrapped = folder.json("check 3x4 halves.npy --periodic x");
    assert_eq!(json!([wrapped["edge_cut"], wrapped["max_neighbours"]]), json!([6, 1]));

    folder.grid("work.npy", &[[1.0, 1.0, 3.0, 3.0]; 3]);
    folder.run("check 3x4 halves.npy --weights work.npy").code(1);
    folder.run("check 3x4 halves.npy --weights work.npy --shares 1,3").success();
}

#[test]
fn an_unbalanced_partition_fails_and_is_still_counted() {
    let folder = with_halves();
    folder.grid("uneven.npy", &[[0.0, 1.0, 1.0, 1.0]; 3]);
    let run = folder.run("check 3x4 uneven.npy").code(1);
    assert!(stdout(&run).contains("NOT balanced") && stdout(&run).contains("50.00 % above"));
    assert!(!stdout(&run).contains("optimal") && stderr(&run).contains("not balanced"));

    let with_empty_part = json(&folder.run("check 3x4 halves.npy --parts 3 --json").code(1));
    assert_eq!(
        json!([with_empty_part["balanced"], with_empty_part["min_load"]]),
        json!([false, 0])
    );
}

#[test]
fn split_parts_fail_only_when_asked() {
    let folder = Folder::new();
    folder.grid("split.npy", &[[0.0, 1.0, 1.0, 0.0]]);
    assert!(stdout(&folder.run("check 1x4 split.npy").success()).contains("some parts are split"));
    assert!(stderr(&folder.run("check 1x4 split.npy --connected").code(1)).contains("connected"));
    folder.run("check 1x4 split.npy --connected --periodic x").success();
}

#[test]
fn absurd_labels_are_refused() {
    let folder = with_halves();
    for label in [-1.0, 0.5, 2e9, 1e300, f64::NAN] {
        folder.grid("absurd.npy", &[[0.0, 1.0], [1.0, label]]);
        folder.refuses("check 2x2 absurd.npy", "row 1, column 1");
    }
    folder.refuses("check 3x4 halves.npy --parts 1", "label 1");
    folder.refuses("check 3x4 halves.npy --parts 4000000000", "more than");
    folder.refuses("check 3x5 halves.npy", "3x4");
    folder.refuses("check 3x4 absent.npy", "absent.npy");
}

#[test]
fn any_partition_can_be_drawn_or_converted() {
    let folder = Folder::new();
    folder.grid("mask.npy", &[[1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]);
    folder.grid("uneven.npy", &[[0.0, 1.0, 7.0], [0.0, 1.0, 1.0]]);
    folder.run("draw mask.npy uneven.npy --out p.png --out p.csv").success().stdout("");
    assert!(folder.read("p.png").starts_with(b"\x89PNG"));
    assert_eq!(folder.read("p.csv"), b"0,1,-1\n0,1,1\n");
    folder.run("convert mask.npy uneven.npy --fill-inactive --out p.csv --out p.part.2").success();
    assert_eq!(folder.read("p.csv"), b"0,1,1\n0,1,1\n");
    assert_eq!(folder.read("p.part.2"), b"0\n1\n0\n1\n1\n");
    folder.refuses("draw mask.npy uneven.npy", "--out");
}
