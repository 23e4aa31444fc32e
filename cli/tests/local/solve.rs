//! `solve`, and what it prints.

use crate::{Folder, json, stderr, stdout};

#[test]
fn a_coastline_is_partitioned_and_check_agrees() {
    let folder = Folder::new();
    let solve = "solve ocean.npy --parts 24 --periodic x --effort fast --json -o p.npy -o p.png";
    let run = folder.run(solve).success();
    assert!(stderr(&run).contains("43,254 of 64,800 cells are active (value != 0)"));
    assert_eq!(folder.names(), ["ocean.npy", "p.npy", "p.png"]);

    let report = json(&run);
    let promised = "rows cols cells parts perimeter edge_cut lower_bound gap_percent optimal \
                    min_load max_load pieces generations seconds";
    promised.split(' ').for_each(|key| assert!(!report[key].is_null(), "{key}"));
    assert_eq!([&report["min_load"], &report["max_load"]], [1802, 1803]);
    for (key, value) in folder.json("check ocean.npy p.npy --periodic x").as_object().unwrap() {
        assert_eq!(&report[key], value, "{key}");
    }
}

#[test]
fn the_seed_picks_the_labels_and_the_threads_do_not() {
    let folder = Folder::new();
    let labels = |flags: &str| {
        let search = "--method ga --population 4 --generations 2";
        let report = folder.json(&format!("solve 41x53 --parts 37 {search} {flags} --out p.npy"));
        assert_eq!(report["generations"], 2);
        folder.read("p.npy")
    };
    assert!(labels("--threads 1") == labels("--threads 3"));
    assert!(labels("") != labels("--seed 2"));
}

#[test]
fn a_time_limit_ends_the_search_with_a_balanced_answer() {
    let folder = Folder::new();
    for limit in [0.0, 0.1] {
        let report = folder.json(&format!("solve ocean.npy --parts 9 --time-limit {limit}"));
        assert_eq!(report["balanced"], true);
        assert!(report["seconds"].as_f64().unwrap() >= limit);
    }
}

#[test]
fn weights_and_shares_set_the_loads() {
    let folder = Folder::new();
    let shared = folder.json("solve 6x10 --parts 3 --shares 1,2,3 --effort fast");
    assert_eq!([&shared["min_load"], &shared["max_load"]], [10, 30]);
    folder.grid("work.npy", &[[0.25; 6]; 3]);
    let weighted = stdout(&folder.run("solve 3x6 --parts 2 --weights work.npy").success());
    assert!(weighted.contains("a load of 2.25 each"), "{weighted}");
}

#[test]
fn optimal_is_said_only_with_a_proof() {
    let folder = Folder::new();
    let proven = stdout(&folder.run("solve 200x200 --parts 200").success());
    assert!(proven.contains("proven optimal") && proven.contains("11,600"), "{proven}");
    assert!(proven.contains("Theorem"), "{proven}");

    let coast = stdout(&folder.run("solve ocean.npy --parts 64 --method stripes").success());
    assert!(coast.contains("need not be reachable"), "{coast}");
    assert!(!coast.contains("optimal") && !coast.contains('%'), "{coast}");
}

#[test]
fn help_has_examples_and_shells_get_completions() {
    let folder = Folder::new();
    for command in ["", "solve", "check", "draw"] {
        let help = stdout(&folder.run(&format!("{command} --help")).success());
        assert!(help.contains(&format!("Examples:\n  perix {command}")), "{help}");
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = stdout(&folder.run(&format!("completions {shell}")).success());
        assert!(script.contains("time-limit") && script.contains("stripes"));
    }
    folder.run("").code(2);
    folder.run("--version").success().stdout(concat!("perix ", env!("CARGO_PKG_VERSION"), "\n"));
}
