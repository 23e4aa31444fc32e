//! The flags for what is counted, minimised and allowed, against counts that follow from the labels.

use serde_json::{Value, json};

use crate::{Folder, stdout};

fn pick(figures: &Value, keys: &str) -> Value {
    keys.split(' ').map(|key| figures[key].clone()).collect()
}

#[test]
fn check_counts_the_halo_of_the_stencil_and_the_seams_given() {
    let folder = Folder::new();
    let [top, bottom] = [[0., 0., 1., 1.], [2., 2., 3., 3.]];
    folder.grid("quarters.npy", &[top, top, bottom, bottom]);
    for (flags, expected) in [
        ("", [8, 16, 4, 8]),
        ("--stencil box", [8, 20, 5, 12]),
        ("--halo-width 2", [8, 32, 8, 8]),
        ("--stencil d3q19 --halo-width 2", [8, 48, 12, 12]),
        // The fold joins the outer two cells of the last row, and the inner two once more.
        ("--fold", [10, 18, 5, 8]),
        ("--fold=first", [10, 18, 5, 8]),
        ("--periodic yx", [16, 32, 8, 8]),
    ] {
        let figures = folder.json(&format!("check {flags} 4x4 quarters.npy"));
        let found = pick(&figures, "edge_cut halo_cells max_part_halo messages");
        assert_eq!(found, json!(expected), "{flags}");
    }
    assert_eq!(folder.json("check 4x4 quarters.npy --per-node 2")["node_halo_cells"], 8);
    assert!(folder.json("check 4x4 quarters.npy").get("node_halo_cells").is_none());
}

#[test]
fn check_allows_the_imbalance_given_and_no_more() {
    let folder = Folder::new();
    folder.grid("uneven.npy", &[[0., 0., 0., 1., 1.]; 4]);
    for (flags, code) in [("", 1), ("--imbalance 15", 1), ("--imbalance 20%", 0)] {
        let run = folder.run(&format!("check 4x5 uneven.npy --json {flags}")).code(code);
        assert_eq!(crate::json(&run)["imbalance_percent"], 20.0);
    }
}

#[test]
fn the_halo_objective_sends_less_and_check_agrees() {
    let (folder, rules) = (Folder::new(), "--periodic x --fold=first --imbalance 3 --per-node 4");
    let solve = format!("solve ocean.npy -p 16 --effort fast {rules}");
    let report = folder.json(&format!("{solve} --objective halo -o p.npy"));
    assert!(report["halo_cells"].as_u64() < folder.json(&solve)["halo_cells"].as_u64());
    assert!(report["objective"] == "halo" && report["imbalance_percent"].as_f64() <= Some(3.0));
    let check = format!("check ocean.npy p.npy {rules} --objective halo");
    for (key, value) in folder.json(&check).as_object().unwrap() {
        assert_eq!(&report[key], value, "{key}");
    }
    let summary = stdout(&folder.run(&check).success());
    for words in ["halo cells (lower bound", "within 3 %", "folded at the first row", "nodes of 4"]
    {
        assert!(summary.contains(words), "{words}: {summary}");
    }
}

#[test]
fn rules_that_make_no_sense_are_refused_by_name() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--fold --periodic y", "a fold cannot be combined with a periodic y axis"),
        ("--fold --halo-width 5", "wider than the grid has rows"),
        ("--periodic z", "a periodic z axis cannot be combined with a 2-D grid"),
        ("--halo-width 9", "use 1 to 8"),
        ("--imbalance -1", "an imbalance of -1 %"),
        ("--imbalance nan", "an imbalance of NaN %"),
        ("--imbalance few", "give a percentage"),
        ("--per-node 0", "at least 1 part"),
        ("--method ga --objective halo", "ga cannot be combined with the objective halo"),
    ] {
        folder.refuses(&format!("solve 4x6 -p 2 -o p.npy {flags}"), words);
    }
    folder.refuses("layout ocean.npy --model mom6 -p 8 --stencil box", "no use for --stencil");
}
