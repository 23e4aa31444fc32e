//! A layout's figures, for people.

use perix_models::{Figures, Layout, Table};

use crate::summary::{load, table};
use crate::terminal::{counted, grouped};

const CELLS_NAMED: usize = 5;

/// The figures, and then the lines to paste.
pub(super) fn of_layout(layout: &Layout) -> String {
    format!("{}\n\n{}", table(&lines(layout)), layout.settings.trim_end())
}

pub(super) fn of_check(layout: &Layout) -> String {
    let verdict = if layout.accepted { "would accept it" } else { "would NOT accept it" };
    let mut all = vec![("Model", format!("{} {verdict}", layout.model.title()))];
    all.extend(layout.problems.iter().map(|problem| ("Problem", problem.clone())));
    if !layout.tiles.is_empty() {
        all.extend(lines(layout));
        all.push(("Sea", coverage(layout)));
    }
    table(&all)
}

fn lines(layout: &Layout) -> Vec<(&'static str, String)> {
    let it = &layout.figures;
    let each = match it.tiles_per_rank {
        1 => String::new(),
        tiles => format!(", with {tiles} tiles each"),
    };
    let (across, up, dropped) = (it.tiles_x, it.tiles_y, grouped(it.tiles_dropped));
    let tiles = match layout.model.has_bands() {
        true => format!("{} of at most {across}", counted(up, "band")),
        false => format!("{across} along x by {up} along y, {dropped} dropped"),
    };
    let (least, most) = (load(it.min_load), load(it.max_load));
    vec![
        (
            "Domain",
            format!("{}x{}, {}", layout.rows, layout.cols, counted(layout.cells, "sea cell")),
        ),
        ("Ranks", grouped(it.parts) + &each),
        ("Tiles", tiles),
        ("Largest", format!("{}, in {}", counted(it.largest_tile, "cell"), shape(it))),
        (
            "Busiest",
            format!(
                "a load of {most}, {:.1} % above the mean; the least is {least}",
                it.imbalance_percent
            ),
        ),
        ("Edge cut", grouped(layout.edge_cut)),
    ]
}

fn shape(it: &Figures) -> String {
    format!(
        "{} by {}",
        counted(it.largest_tile_cols, "column"),
        counted(it.largest_tile_rows, "row")
    )
}

fn coverage(layout: &Layout) -> String {
    if layout.uncovered_cells == 0 {
        return "all covered".into();
    }
    let named =
        layout.uncovered.iter().take(CELLS_NAMED).map(|[row, col]| format!("({row}, {col})"));
    format!(
        "{} NOT covered, at (row, column) from 0: {}{}",
        counted(layout.uncovered_cells, "cell"),
        named.collect::<Vec<_>>().join(", "),
        if layout.uncovered_cells > CELLS_NAMED {
            ", ...; `perix draw` shows them all"
        } else {
            ""
        }
    )
}

pub(super) fn of_table(table: &Table) -> String {
    let unused = if table.model.has_bands() { "unused" } else { "dropped" };
    let header =
        ["ranks", "tiles x,y", unused, "largest tile", "size x,y", "busiest rank", "above mean"];
    let row = |it: &Figures| {
        let each = if it.tiles_per_rank > 1 {
            format!("{} of ", it.tiles_per_rank)
        } else {
            String::new()
        };
        [
            it.parts.to_string(),
            format!("{},{}", it.tiles_x, it.tiles_y),
            it.tiles_dropped.to_string(),
            format!("{each}{}", it.largest_tile),
            format!("{},{}", it.largest_tile_cols, it.largest_tile_rows),
            load(it.max_load).replace(',', ""),
            format!("{:.1} %", it.imbalance_percent),
        ]
    };
    let rows = std::iter::once(header.map(String::from)).chain(table.layouts.iter().map(row));
    let line = |cells: [String; 7]| {
        let padded =
            cells.iter().zip(header).map(|(cell, name)| format!("{cell:>0$}", name.len().max(6)));
        padded.collect::<Vec<_>>().join("  ")
    };
    rows.map(line).collect::<Vec<_>>().join("\n")
}
