//! Bad input gets exit code 2 and its cause, before any search, and changes nothing.

use std::fs;

use crate::{ENDLESS, Folder};

#[test]
fn impossible_problems() {
    let folder = Folder::new();
    for (line, words) in [
        ("4x5 --parts 0", "at least 1"),
        ("4x5 --parts -3", "--parts"),
        ("4x5 --parts 21", "use at most 20"),
        ("4x5", "--parts"),
        ("0x5 --parts 1", "no cells"),
        ("100000x100000 --parts 2", "too large"),
        ("4294967296x4294967296 --parts 2", "too large"),
        ("99999999999999999999999x2 --parts 2", "too large"),
        ("4by5 --parts 2", "ROWSxCOLS"),
        ("4x5 --parts 2 --shares 1,2,3", "one for each part"),
        ("4x5 --parts 2 --shares 1,-2", "above zero"),
        ("4x5 --parts 2 --shares 1,nan", "finite"),
        ("4x5 --parts 2 --periodic w", "xy"),
    ] {
        folder.refuses(&format!("solve {line} --out p.npy"), words);
    }
}

#[test]
fn senseless_search_flags() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--effort huge", "best"),
        ("--method metis", "stripes"),
        ("--population 1", "out of range"),
        ("--time-limit -1", "seconds"),
        ("--time-limit nan", "seconds"),
        ("--time-limit 1e99", "seconds"),
        ("--threads -1", "--threads"),
        ("--fill-inactive", "--out"),
        ("--out p.png --picture-size 100000", "8192"),
    ] {
        folder.refuses(&format!("solve 4x5 --parts 2 {flags}"), words);
    }
}

#[test]
fn unusable_files() {
    let folder = Folder::new();
    folder.grid("dry.npy", &[[0.0; 3]; 2]);
    folder.grid("negative.npy", &[[1.0, 1.0, 1.0], [1.0, 1.0, -2.0]]);
    fs::write(folder.path("cut.npy"), &folder.read("ocean.npy")[..5000]).unwrap();
    fs::write(folder.path("nothing.npy"), "").unwrap();
    for (line, words) in [
        ("dry.npy", "no active cell"),
        ("cut.npy", "cut short"),
        ("nothing.npy", "nothing.npy"),
        ("absent.npy", "absent.npy"),
        ("ocean.npy --active wet", "not a rule"),
        ("2x3 --weights negative.npy", "row 1, column 2"),
        ("3x2 --weights negative.npy", "transpose"),
    ] {
        folder.refuses(&format!("solve {line} --parts 2 --out p.npy"), words);
    }
}

#[test]
fn outputs_that_cannot_be_written() {
    let folder = Folder::new();
    fs::create_dir(folder.path("folder.png")).unwrap();
    fs::write(folder.path("kept.npy"), "precious").unwrap();
    let mut permissions = folder.path("kept.npy").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("kept.npy"), permissions).unwrap();
    for (name, words) in [
        ("absent/p.npy", "does not exist"),
        ("ocean.npy/p.npy", "cannot write"),
        ("folder.png", "is a folder"),
        ("kept.npy", "read-only"),
        ("p.xlsx", ".csv"),
        ("p.part.8", ".part.40"),
        (&format!("{}.npy", "long".repeat(100)), "cannot write"),
    ] {
        folder.refuses(&format!("{ENDLESS} --out fine.npy --out {name}"), words);
    }
    assert_eq!(folder.read("kept.npy"), b"precious");
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    folder.grid("grid.npy", &[[0.0, 1.0, 1.0]]);
    fs::create_dir(folder.path("sub")).unwrap();
    folder.refuses(&format!("{ENDLESS} --out sub/../ocean.npy"), "is an input");
    folder.refuses("solve 1x3 --parts 2 --weights grid.npy --out ./grid.npy", "is an input");
    folder.refuses("draw 1x3 grid.npy --out grid.npy", "is an input");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("ocean.npy", folder.path("link.npy")).unwrap();
        folder.refuses(&format!("{ENDLESS} --out link.npy"), "is an input");
        folder.refuses("solve link.npy --parts 2 --out ocean.npy", "is an input");
    }
}

#[test]
fn a_file_name_cannot_command_the_terminal() {
    Folder::new().refuses("solve 2x2 --parts 2 --out \x1b[2J/p.npy", "\\u001b[2J");
}
