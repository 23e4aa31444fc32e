//! The cells placed so far. Each column fills from the top, so a depth describes it, and the cut
//! is counted as the cells go down.

use std::ops::Range;

use super::view::View;

/// Cells that went to one part, in the turned domain. They may be inactive.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub rows: Range<usize>,
    pub cols: Range<usize>,
    pub part: u32,
}

#[derive(Clone, Copy, Default)]
struct Column {
    depth: u32,
    /// The part that holds the rows from `since` to `depth`.
    owner: u32,
    since: u32,
    /// The part that holds the first row.
    first_owner: u32,
}

pub(super) struct Skyline {
    columns: Vec<Column>,
    pub cut: u64,
    /// Kept only when the partition itself is wanted.
    pub tiles: Option<Vec<Tile>>,
}

impl Skyline {
    pub(crate) fn new(cols: usize, keeps_tiles: bool) -> Self {
        Self { columns: vec![Column::default(); cols], cut: 0, tiles: keeps_tiles.then(Vec::new) }
    }

    /// The first free row of a column.
    #[inline]
    pub(crate) fn depth(&self, col: usize) -> usize {
        self.columns[col].depth as usize
    }

    /// Gives `part` the free cells of a column above `floor`. Parts must come in rising order.
    #[inline]
    pub(crate) fn lower(&mut self, view: &View, col: usize, floor: usize, part: u32) {
        let top = self.depth(col);
        if floor <= top {
            return;
        }
        let last = view.cols - 1;
        if col > 0 || (view.wraps_across && last > 0) {
            self.count_side(view, top..floor, col, col.checked_sub(1).unwrap_or(last), part);
        }
        if col < last || (view.wraps_across && last > 0) {
            self.count_side(view, top..floor, col, if col < last { col + 1 } else { 0 }, part);
        }
        let joined = |a: usize, b: usize| view.is_active(a, col) && view.is_active(b, col);
        let column = &mut self.columns[col];
        if top == 0 {
            (column.owner, column.first_owner) = (part, part);
        } else if column.owner != part {
            (column.owner, column.since) = (part, top as u32);
            self.cut += u64::from(joined(top - 1, top));
        }
        column.depth = floor as u32;
        if view.wraps_down && floor == view.rows && column.first_owner != part {
            self.cut += u64::from(joined(0, floor - 1));
        }
        if let Some(tiles) = &mut self.tiles {
            match tiles.last_mut() {
                Some(tile)
                    if (tile.part, tile.cols.end, &tile.rows) == (part, col, &(top..floor)) =>
                {
                    tile.cols.end += 1;
                }
                _ => tiles.push(Tile { rows: top..floor, cols: col..col + 1, part }),
            }
        }
    }

    /// Counts the edges from new cells of `col` to the earlier parts in the column `beside`.
    #[inline]
    fn count_side(
        &mut self,
        view: &View,
        rows: Range<usize>,
        col: usize,
        beside: usize,
        part: u32,
    ) {
        let other = self.columns[beside];
        let foreign = if other.owner == part { other.since } else { other.depth };
        self.cut += view.edges_between(rows.start..rows.end.min(foreign as usize), col, beside);
    }
}
