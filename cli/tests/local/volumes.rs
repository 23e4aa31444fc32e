//! Volumes, from the flags to the files.

use std::fs;

use crate::{Folder, PERIX, stderr};

const ROCK: &str = "rock.raw --size 6x7x8 --dtype u1 --active ==0";

fn with_rock() -> Folder {
    let folder = Folder::new();
    let rock: Vec<u8> = (0..6 * 7 * 8).map(|cell| u8::from(cell % 4 == 3)).collect();
    fs::write(folder.path("rock.raw"), rock).unwrap();
    folder
}

#[test]
fn a_rock_is_solved_written_and_checked() {
    let folder = with_rock();
    let run = folder.run(&format!("solve {ROCK} -p 4 --effort fast -o a.raw -o a.tif --json"));
    let run = run.success();
    let census = "252 of 336 cells are active (value == 0), 75.00 % of a 6x7x8 volume";
    assert!(stderr(&run).contains(census), "{}", stderr(&run));
    for name in ["a.raw", "a.tif"] {
        let figures = folder.json(&format!("check {ROCK} {name}"));
        assert_eq!(figures["edge_cut"], crate::json(&run)["edge_cut"]);
        assert_eq!((&figures["layers"], &figures["rows"]), (&6.into(), &7.into()));
    }
    assert_eq!(folder.json("solve 4x4x8 -p 2")["edge_cut"], 16);
}

#[test]
fn what_a_volume_cannot_have_is_refused() {
    let folder = with_rock();
    let header = "NDims = 3\nDimSize = 8 7 6\nElementType = MET_UCHAR\nElementDataFile = rock.raw";
    fs::write(folder.path("rock.mhd"), header).unwrap();
    folder.refuses("solve rock.mhd -p 2 -o rock.raw", "would be overwritten");
    folder.refuses("solve rock.mhd -p 2 -o a.asc", "has one layer");
    folder.refuses("solve rock.mhd -p 2 -o a.npy --fill-inactive", "is for 2-D grids");
    folder.refuses("layout rock.mhd --model mom6 -p 2", "is a volume");
    folder.refuses("solve 4x4 --3d -p 2", "--3d needs a file");
    folder.refuses("solve 4x4x99999999999999999999 -p 2", "too large");
}

#[cfg(target_os = "linux")]
#[test]
fn a_volume_too_large_for_a_memory_cap_is_refused() {
    let folder = Folder::new();
    // A sparse file really is as long as its size says.
    fs::File::create(folder.path("rock.raw")).unwrap().set_len(8_000_000_000).unwrap();
    let line = "solve rock.raw --size 2000x2000x2000 --dtype u1 -p 8";
    let mut capped = assert_cmd::Command::new("sh");
    capped.args(["-c", &format!("ulimit -v 1000000 && exec \"$0\" {line}"), PERIX]);
    let run = capped.current_dir(folder.path("")).timeout(crate::PATIENCE).assert().code(2);
    assert!(
        stderr(&run).contains("not enough memory for the 2000000000 bytes"),
        "{}",
        stderr(&run)
    );
}
