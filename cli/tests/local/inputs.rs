//! The flags that pick what to read.

use std::fs;

use crate::{Folder, json, stderr};

/// The fixtures' sea has this many cells, with this many wet levels in all.
const CELLS: u64 = 335;
const WET_LEVELS: f64 = 1002.0;

fn folder(names: &[&str]) -> Folder {
    let folder = Folder::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/reading/fixtures");
    for name in names {
        fs::copy(format!("{fixtures}/{name}"), folder.path(name)).unwrap();
    }
    folder
}

#[test]
fn the_rule_the_count_and_the_notes_are_printed() {
    let run = folder(&["records.nc"]).run("solve records.nc -p 3 --effort fast --json").success();
    let errors = stderr(&run);
    assert!(errors.contains("records.nc: took the first of 2 time records"), "{errors}");
    assert!(errors.contains(&format!("{CELLS} of 703 cells are active (value is not nodata)")));
    assert_eq!(json(&run)["cells"], CELLS);
}

#[test]
fn each_way_to_give_weights_gives_the_same_load() {
    let folder = folder(&["ocean.nc", "conventions.nc", "levels.tif", "sea-rgb.png"]);
    for input in [
        "ocean.nc --var heat --wet-levels",
        "ocean.nc --var surface --weights-var big",
        "ocean.nc --var big --weights ocean.nc",
        "ocean.nc --var surface --weights-var heat --wet-levels",
        "conventions.nc --var topo --active <0 --weights levels.tif --wet-levels",
        "levels.tif --band 1 --weights sea-rgb.png --weights-band 3",
    ] {
        let figures = folder.json(&format!("solve {input} -p 1"));
        assert_eq!(figures["cells"], CELLS, "{input}");
        assert_eq!(figures["max_load"].as_f64(), Some(WET_LEVELS), "{input}");
    }
}

#[test]
fn labels_come_from_a_variable_or_from_what_solve_wrote() {
    let folder = folder(&["land.nc", "ocean.nc"]);
    let unbalanced = folder.run("check land.nc ocean.nc --active ==0 --labels-var big --json");
    assert_eq!(json(&unbalanced.code(1))["parts"], 6);
    folder.refuses("check land.nc ocean.nc", "pick one with --labels-var");

    let outputs = ["a.nc", "a.tif", "a.asc", "a.csv", "a.part.4"];
    let line =
        format!("solve land.nc --active ==0 -p 4 --effort fast --out {}", outputs.join(" --out "));
    let solved = folder.json(&line);
    for output in outputs {
        let checked = folder.json(&format!("check land.nc {output} --active ==0"));
        assert_eq!(checked["perimeter"], solved["perimeter"], "{output}");
    }
}

#[test]
fn flags_settle_an_ambiguous_table() {
    let folder = Folder::new();
    fs::write(folder.path("a.csv"), ";7;8\n3;1.250;0\n4;2;2\n").unwrap();
    folder.refuses("solve a.csv -p 1", "add --skip-lines 1 --skip-columns 1");
    let line = "solve a.csv -p 1 --skip-lines 1 --skip-columns 1 --active >1.5";
    folder.refuses(line, "add --decimal point or --decimal comma");
    assert_eq!(folder.json(&format!("{line} --decimal point"))["cells"], 2);
    assert_eq!(folder.json(&format!("{line} --decimal comma"))["cells"], 3);
}

#[test]
fn a_size_takes_no_flags_for_files() {
    let folder = folder(&["ocean.nc"]);
    folder.refuses("solve 19x37 -p 2 --wet-levels", "--wet-levels needs a file");
    folder.refuses("solve 19x37 -p 2 --weights ocean.nc --var big", "use --weights-var");
}

#[cfg(unix)]
#[test]
fn a_mask_may_come_through_a_pipe() {
    let folder = folder(&["records.nc"]);
    let mut command = assert_cmd::Command::from_std(folder.command("solve /dev/stdin -p 1 --json"));
    let run = command.write_stdin(folder.read("records.nc")).assert().success();
    assert_eq!(json(&run)["cells"], CELLS);
}

#[cfg(target_os = "linux")]
#[test]
fn a_grid_beyond_a_memory_cap_is_an_error() {
    let folder = Folder::new();
    // The file is sparse, so it takes no room.
    fs::write(folder.path("big.pbm"), "P4\n20000 20000\n").unwrap();
    let file = fs::File::options().append(true).open(folder.path("big.pbm")).unwrap();
    file.set_len(50_000_015).unwrap();
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", "ulimit -v 300000 && exec \"$0\" solve big.pbm -p 2", crate::PERIX]);
    let errors = stderr(&shell.current_dir(folder.path("")).assert().code(2));
    assert!(errors.contains("big.pbm: there is not enough memory"), "{errors}");
}

#[test]
fn shares_give_the_number_of_parts_and_may_come_from_a_file() {
    let folder = Folder::new();
    fs::write(folder.path("speeds.txt"), "# one for each node\r\n1\r\n2\r\n2.0\r\n").unwrap();
    fs::write(folder.path("table.csv"), "1,5\n2,5\n").unwrap();
    for shares in ["1,2,2", "1 --shares 2,2", "speeds.txt", "speeds.txt --parts 3"] {
        let figures = folder.json(&format!("solve 5x10 --effort fast --shares {shares}"));
        assert_eq!([&figures["parts"], &figures["min_load"], &figures["max_load"]], [3, 10, 20]);
    }
    assert_eq!(
        folder.json("solve 5x8 --effort fast --shares table.csv --decimal comma")["min_load"],
        15
    );
    folder.refuses("solve 5x10 --shares table.csv", "put the shares in one row or one column");
    folder.refuses(
        "solve 5x10 --shares 1,two",
        "neither a list of numbers, such as 1,2,2, nor a file",
    );
    folder.refuses("solve 5x10 --shares speeds.txt --out speeds.txt", "is an input");
    folder.refuses("solve 5x10", "--parts");
}

#[test]
fn raw_files_are_described_by_flags() {
    let folder = Folder::new();
    fs::write(folder.path("mask.bin"), [1, 1, 0, 1, 1, 0]).unwrap();
    fs::write(folder.path("work.bin"), [1f32, 2., 0., 3., 6., 0.].map(f32::to_be_bytes).concat())
        .unwrap();
    fs::write(folder.path("parts.bin"), [0i16, 0, -1, 0, 1, -1].map(i16::to_le_bytes).concat())
        .unwrap();
    let line = "check mask.bin parts.bin --size 2x3 --dtype u1 --weights work.bin";
    folder.refuses(line, "add --weights-dtype TYPE");
    assert_eq!(
        folder.json(&format!("{line} --weights-dtype >f4 --labels-dtype i2"))["max_load"],
        6
    );
}

#[test]
fn a_periodic_axis_that_joins_the_poles_gets_a_warning() {
    let run =
        folder(&["groups.nc"]).run("solve groups.nc --var data/mask -p 1 --periodic x").success();
    assert!(stderr(&run).contains("warning: the grid is stored as ('x', 'y')"), "{}", stderr(&run));
}
