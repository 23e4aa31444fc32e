//! IBOUND and IDOMAIN in their packages.

use crate::sea::*;

const GRID: &str = "#.#/.##";
const HEADS: &str = " -999.0\nCONSTANT 45.0\n";
const DIS: &str = "# bay\n 1 2 3 1 4 2  NLAY NROW NCOL\n";

fn basic(ibound: &str) -> Scratch {
    Scratch::new("bay.bas", format!("# bay\nFREE\n{ibound}{HEADS}"))
}

#[test]
fn each_form_of_ibound_gives_the_same_grid() {
    let forms = [
        "         1         1(25I3)                      -1     IBOUND Layer   1\n -1  0  1\n  0  1  1\n",
        "INTERNAL 1 (FREE) -1 # ibound\n-1 0 1\n0 2*1\n",
        "internal 0 (2i2) 3\n-1 0\n-1\n 0-1\n 1\n",
        "INTERNAL 1 '(1X,9(I1,1X))' 3\n 1 0 1\n 0 1 1\n",
        "INTERNAL,2,(80I1),3\n101\n011\n",
        "OPEN/CLOSE 'data\\..\\IBOUND.ref' 1 (FREE) 3\n",
    ];
    for ibound in forms {
        let file = basic(ibound).beside("ibound.ref", "1,0,1\n0,1,1\n");
        std::fs::create_dir(file.path.with_file_name("data")).unwrap();
        for options in [plain(), sized("2x3")] {
            assert_eq!(file.drawn(options), GRID, "{ibound}");
        }
        assert_eq!(file.beside("bay.dis", DIS).drawn(plain()), GRID, "{ibound}");
    }
    let notes = basic(forms[0]).open(plain()).unwrap().notes.concat();
    assert!(notes.contains("fixed heads") && !notes.contains("IDOMAIN"), "{notes}");
}

#[test]
fn the_name_file_gives_the_size_and_the_units() {
    let name_file = "LIST 2 bay.lst\nDIS 11 grid.dis\nBAS6 13 BAY.BAS\nDATA 40 layers.dat\n";
    let file = basic("         0         1\nEXTERNAL 40 1 (3I2) 0\n        40         1(3I2)\n")
        .beside("run.nam", name_file)
        .beside("grid.dis", "3 2 3 1 4 2\n")
        .beside("layers.dat", " 1 1 1\n 0 1 1\n 1   1\n 0 1 1\n");
    assert_eq!(file.drawn(plain()), "###/###");
    assert_eq!(file.drawn(plain().with_level(Some(2))), GRID);
    let counted = file.open(plain().with_wet_levels(true)).unwrap().domain;
    assert_eq!(counted.weights(), Some(&[3, 2, 3, 1, 3, 3][..]));
}

#[test]
fn a_size_that_is_unknown_or_wrong_is_refused() {
    let full = "INTERNAL 1 (2I2) 0\n 1 0\n 1 1\n 0 1\n 1 1\n";
    let cases = [
        (full, plain(), "a row may take several; put its DIS package beside it, or add --size"),
        (full, sized("3x2"), "line 7: it has more values than an array of 3x2"),
        (full, sized("2x3"), "line 5: it has more values than the 1 that are due"),
        ("CONSTANT 1\n", plain(), "it does not hold its size"),
        ("INTERNAL 1 (FREE)\n1 0 1\n0 l 1\n", sized("2x3"), "line 5: 'l' is not a number"),
        ("EXTERNAL 40 1 (FREE)\n", sized("2x3"), "which file is unit 40"),
        ("OPEN/CLOSE gone.ref 1 (FREE)\n", sized("2x3"), "there is no file 'gone.ref'"),
        ("INTERNAL 1 (A4,3I2)\n", sized("2x3"), "the format '(A4,3I2)' cannot be read"),
    ];
    for (ibound, options, expected) in cases {
        assert_says(&basic(ibound).drawn(options), expected);
    }
    let nodes = basic(full).beside("bay.nam", "DISU 1 bay.disu\nBAS6 2 bay.bas\n");
    assert_says(&nodes.drawn(plain()), "an unstructured grid");
    assert_eq!(basic(full).drawn(sized("2x4")), "#.##/.###");
    assert_says(&mask(format!("{DIS} 0\nCONSTANT 250\n"), plain()), "not the basic package");
}

fn dis(griddata: &str) -> Scratch {
    let dimensions = "BEGIN dimensions\n  NLAY 2\n  NROW 2\n  NCOL 3\nEND dimensions\n";
    Scratch::new(
        "bay.dis",
        format!("{dimensions}BEGIN griddata\n  top\n    CONSTANT 9.0\n{griddata}END griddata\n"),
    )
}

#[test]
fn idomain_leaves_out_the_cells_that_only_pass_water_on() {
    let cells: [i32; 12] = [1, -1, 1, 0, 2, 1, 1, 1, 1, 1, 1, 1];
    let forms = [
        "idomain LAYERED\n INTERNAL FACTOR 1\n 1 -1 1\n 0 2 1\n CONSTANT 1\n",
        "IDOMAIN\n INTERNAL\n 1 -1 1 0\n 2 7*1\n",
        "idomain\n OPEN/CLOSE 'idomain.bin' FACTOR 1 (BINARY)\n",
    ];
    for griddata in forms {
        let file = dis(griddata)
            .beside("idomain.bin", [vec![0; 52], cells.map(i32::to_le_bytes).concat()].concat());
        assert_eq!(file.drawn(plain()), GRID, "{griddata}");
        assert_eq!(file.drawn(plain().with_level(Some(1))), "###/###");
        assert_eq!(file.drawn(active(plain(), "==-1")), ".#./...");
    }
    assert_eq!(dis("").drawn(plain()), "###/###");
    assert_says(
        &dis("idomain\n INTERNAL\n 1 1\n").drawn(plain()),
        "'END' is not a number, in an array of 12 values",
    );
    assert_says(&mask("BEGIN dimensions\n NLAY 1\n NCPL 9\n", plain()), "an unstructured grid");
}
