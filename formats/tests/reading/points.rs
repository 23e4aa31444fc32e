//! Tables with a line for each cell.

use perix_formats::frame::Transform;

use crate::sea::*;

/// A line for each cell of a 2x3 grid, north first.
fn table(header: &str, line: impl Fn(usize, usize, u8) -> Option<String>) -> String {
    let lines = [5, 0, 7, 0, 2, 3]
        .into_iter()
        .enumerate()
        .filter_map(|(cell, value)| line(cell / 3, cell % 3, value));
    format!("{header}\n{}\n", lines.collect::<Vec<_>>().join("\n"))
}

#[test]
fn gdals_xyz_is_placed() {
    for name in ["depth-gdal.xyz", "depth-header.xyz"] {
        let file = open(name, plain());
        assert_eq!(file.frame.transform, Some(Transform([-10.0, 1.0, 0.0, 49.5, 0.0, -0.5])));
        assert_notes(&file.notes, "took its 703 lines as points on a 19x37 grid");
    }
}

#[test]
fn each_form_of_table_gives_the_same_grid() {
    let forms = [
        table("", |row, col, value| Some(format!("{col} {row} {value}"))),
        table("# x y z", |row, col, value| Some(format!("{},5;-{row},25;{value}", col * col))),
        table("lat,lon,depth", |row, col, value| Some(format!("{},{col},{value}", 9 - row))),
        table(",time,y,x,sea", |row, col, value| {
            Some(format!("{},0,{row},{col},{value}", 3 * row + col))
        }),
        table("Lon (deg)  Lat (deg)  Depth (m)", |row, col, value| {
            Some(format!("{col} {row} {value}"))
        }),
        table("name,x,y,kind,depth,note", |row, col, value| {
            Some(format!("a,{col},{row},bay,{value},seen"))
        }),
        table("x,y,depth,note", |row, col, value| Some(format!("{col},{row},{value},seen"))),
        table("row,col", |row, col, value| (value > 0).then(|| format!("{row},{col}"))),
        table("i j mask", |row, col, value| Some(format!("{row} {col} {value}"))),
        table("i j mask", |row, col, value| Some(format!("{col} {row} {value}"))),
        table("X Y Z", |row, col, value| (value > 0).then(|| format!("{col} {row} {}", value - 2))),
    ];
    for text in forms {
        assert_eq!(mask(&text, plain()), "#.#/.##", "{text:?}");
    }
    assert_eq!(mask("0 9 5\n0 8 0\n1 9 0\n1 8 2\n2 9 7\n2 8 3\n", plain()), "#.#/.##");
}

#[test]
fn a_doubtful_table_is_settled_by_an_option() {
    let two = table("x,y,area,sea", |row, col, value| Some(format!("{col},{row},1,{value}")));
    assert_says(&mask(&two, plain()), "pick the column of values with --var: 'area', 'sea'");
    assert_eq!(mask(&two, var("sea")), "#.#/.##");

    let binary = "0 0 1\n1 0 1\n0 1 0\n1 1 1\n";
    assert_says(&mask(binary, plain()), "for rows add --size 4x3, and for points --size 2x2");
    assert_eq!(mask(binary, sized("4x3")), "..#/#.#/.#./###");
    assert_eq!(mask(binary, sized("2x2")), "##/.#");
}

#[test]
fn points_that_make_no_grid_are_refused() {
    assert_says(&mask("x y z\n0 0 1\n1 0 1\n0 0 2\n", plain()), "two points at (0, 0)");
    let scattered = "x y z\n0.13 0.7 1\n0.92 0.11 1\n0.4 0.38 1\n0.55 0.97 2\n";
    assert_says(&mask(scattered, plain()), "do not lie in rows and columns");
    assert_says(&mask("x y z\n0 0 1\n1 O 1\n0 1 1\n", plain()), "line 3: 'O' is not a number");
    assert_eq!(mask("3 2 3\n4 0 6\n7 8 9\n4 2 0\n", plain()), "###/#.#/###/##.");
}
