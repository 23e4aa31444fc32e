use perix_formats::frame::{Frame, Transform, Values};
use perix_formats::read::RuleUsed;

use crate::sea::*;

fn names(frame: &Frame) -> Vec<&str> {
    frame.variables.iter().map(|variable| &*variable.name).collect()
}

#[test]
fn coordinates_bounds_and_mappings_are_kept_but_are_not_candidates() {
    let file = open("land.nc", active(plain(), "==0"));
    assert!(file.domain == sea());
    assert_eq!(file.notes, ["took the variable 'land'"]);
    let frame = file.frame;
    assert_eq!(frame.dimensions, Some(["lat".into(), "lon".into()]));
    assert_eq!(names(&frame), ["lat", "edges", "lon", "crs"]);
    let latitudes = (0..ROWS).map(|row| 40.25 + 0.5 * row as f32).collect();
    assert_eq!(frame.variables[0].values, Values::F32(latitudes));
    assert_eq!(frame.transform, Some(Transform([-10.0, 1.0, 0.0, 40.0, 0.0, 0.5])));
    assert_says(&frame.wkt.unwrap(), "WGS 84");
}

#[test]
fn the_first_time_record_is_taken_despite_an_upside_down_valid_range() {
    let file = open("records.nc", plain());
    assert!(file.domain == sea());
    assert_eq!(file.rule, RuleUsed::NotNodata);
    assert_notes(&file.notes, "took the first of 2 time records along 'time_counter'");
    assert_notes(&file.notes, "ignored the valid range");
    assert_eq!(names(&file.frame), ["nav_lat", "nav_lon"]);
    assert_eq!(file.frame.attributes[0].values, Values::Text("nav_lat nav_lon".into()));
}

#[test]
fn several_candidates_are_listed() {
    let listed = "pick one with --var: 'topo' (19x37), 'mask' (19x37), 'packed' (19x37)";
    assert_says(&refusal("conventions.nc", plain()), listed);
    assert_says(&refusal("conventions.nc", var("Topo")), listed);
    assert_says(&refusal("land.nc", var("lat")), "'lat' is not a grid of numbers");
    assert_says(&refusal("groups.nc", var("mask")), "'data/mask' (37x19), 'spare/mask' (37x19)");
}

#[test]
fn each_convention_gives_the_sea() {
    for name in ["mask", "packed", "unsigned", "unwritten", "ranged", "columns"] {
        assert!(open("conventions.nc", var(name)).domain == sea(), "{name}");
    }
    assert!(open("conventions.nc", active(var("topo"), "<0")).domain == sea());
    let deepest = open("conventions.nc", active(var("unsigned"), "==205"));
    assert!(deepest.domain == cells_where(|depth| depth == 5));
    assert!(weigh("conventions.nc", var("packed")) == weighted_sea());
    assert_notes(&open("conventions.nc", var("ranged")).notes, "outside the valid range, 0 to 9");
}

#[test]
fn netcdf4_storage_is_read() {
    assert!(weigh("ocean.nc", var("zstd")) == weighted_sea());
    assert!(weigh("ocean.nc", var("big")) == weighted_sea());
    assert!(open("ocean.nc", var("surface")).domain == sea());
}

#[test]
fn a_variable_in_a_group_keeps_its_stored_order() {
    let file = open("groups.nc", var("/data/mask"));
    assert_eq!((file.domain.rows(), file.domain.cols()), (COLS, ROWS));
    for cell in 0..ROWS * COLS {
        assert_eq!(file.domain.is_active(cell % COLS * ROWS + cell / COLS), sea().is_active(cell));
    }
    assert_eq!(file.frame.transform, Some(Transform([-10.0, 0.0, 1.0, 40.0, 0.5, 0.0])));
}

#[test]
fn a_level_is_picked_or_the_wet_ones_are_counted() {
    for (file, name) in [("ocean.nc", "heat"), ("conventions.nc", "columns")] {
        let surface = open(file, var(name));
        assert!(surface.domain == sea());
        assert_notes(&surface.notes, "took the first of 5 levels");
        assert!(open(file, var(name).with_level(Some(4))).domain == cells_where(|d| d == 5));
        assert!(open(file, var(name).with_wet_levels(true)).domain == weighted_sea());
        assert_says(&refusal(file, var(name).with_level(Some(5))), "--level takes 0 to 4");
    }
    let flat = refusal("ocean.nc", var("big").with_wet_levels(true));
    assert_says(&flat, "--wet-levels needs levels, and 'big' has no depth dimension");
}

#[test]
fn names_cannot_drive_a_terminal() {
    let mut bytes = std::fs::read(fixture("depth-classic.nc")).unwrap();
    let name = bytes.windows(5).position(|window| window == b"depth").unwrap();
    bytes[name..name + 5].copy_from_slice(b"\x1b[2J\n");
    let file = Scratch::new("a.nc", bytes);
    assert_eq!(file.open(plain()).unwrap().notes, [r"took the variable '\u{1b}[2J\n'"]);
    assert_says(&file.open(var("other")).unwrap_err(), r"'\u{1b}[2J\n' (19x37)");
}

#[test]
fn an_attribute_in_latin_1_is_kept_as_text() {
    let frame = open("depth-latin-1.nc", plain()).frame;
    let units = frame.variables[0].attributes.iter().find(|attribute| attribute.name == "units");
    assert_eq!(units.unwrap().values, Values::Text("°N".into()));
}

#[test]
fn a_first_level_at_the_sea_floor_gets_a_warning() {
    for (name, depth) in [("by_depth", ", at 4000 m"), ("by_height", ", at -4000 m"), ("by_s", "")]
    {
        let expected = format!("is the deepest{depth}; for the surface, add --level 4");
        assert_notes(&open("floor.nc", var(name)).notes, &expected);
        let surface = open("floor.nc", var(name).with_level(Some(4)));
        assert!(surface.domain == sea() && surface.notes.is_empty());
    }
    for name in ["by_pressure", "from_the_top"] {
        assert!(!open("floor.nc", var(name)).notes.concat().contains("deepest"));
    }
}
