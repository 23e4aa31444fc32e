//! Partitions whose parts are rectangles, or whole blocks.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Partition, Run};
use crate::base::Error;
use crate::grid::{AXES, BlockGrid, Domain, Rect, X, Y, Z};

/// A rectangle, or a box in a volume, and the part that holds it. Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rectangle {
    /// The part.
    pub rank: u32,
    /// The first layer, which is 0 in a plane.
    #[serde(default)]
    pub layer: u32,
    /// The first row.
    pub row: u32,
    /// The first column.
    pub col: u32,
    /// The number of layers, which is 1 in a plane.
    #[serde(default = "one")]
    pub layers: u32,
    /// The number of rows.
    pub rows: u32,
    /// The number of columns.
    pub cols: u32,
}

fn one() -> u32 {
    1
}

impl Rectangle {
    /// The fields in order, as [`from_array`](Self::from_array) takes them.
    pub fn to_array(self) -> [u32; 7] {
        [self.rank, self.layer, self.row, self.col, self.layers, self.rows, self.cols]
    }

    /// Takes the rank; the first layer, row and column; and the number of each.
    pub fn from_array([rank, layer, row, col, layers, rows, cols]: [u32; 7]) -> Self {
        Self { rank, layer, row, col, layers, rows, cols }
    }

    fn of((rank, rect): (u32, Rect)) -> Self {
        let ([row, col, layer], [rows, cols, layers]) =
            (rect.start, std::array::from_fn(|axis| rect.side(axis)));
        Self { rank, layer, row, col, layers, rows, cols }
    }

    fn rect(&self) -> Rect {
        let (start, sides) =
            ([self.row, self.col, self.layer], [self.rows, self.cols, self.layers]);
        Rect { start, end: std::array::from_fn(|axis| start[axis].saturating_add(sides[axis])) }
    }
}

/// What is known of the parts beyond their active cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shapes {
    Free,
    /// One for each part.
    Rects(Vec<Rect>),
    /// No block of this size is shared.
    Blocks([u32; AXES]),
}

impl Partition {
    /// Takes rectangles that do not overlap, and that cover every active cell.
    pub fn from_rectangles(
        domain: &Domain,
        parts: usize,
        rectangles: &[Rectangle],
    ) -> Result<Self, Error> {
        if let Some(it) = rectangles.iter().find(|it| it.rank as usize >= parts) {
            return Err(broken(format!("there is a rank {}, but only {parts} parts", it.rank)));
        }
        let mut tiles: Vec<_> = rectangles.iter().map(|it| (it.rank, it.rect())).collect();
        tiles.sort_unstable();
        let mut partition = Self::from_runs(domain, parts, active_runs(domain, &tiles)?);
        if tiles.iter().map(|it| it.0 as usize).eq(0..parts) {
            partition.shapes = Shapes::Rects(tiles.into_iter().map(|it| it.1).collect());
        }
        Ok(partition)
    }

    pub(crate) fn from_rects(domain: &Domain, rects: &[Rect]) -> Result<Self, Error> {
        let rectangles: Vec<_> = (0..).zip(rects.iter().copied()).map(Rectangle::of).collect();
        Self::from_rectangles(domain, rects.len(), &rectangles)
    }

    /// Each part's rectangle, or else each block that has an active cell; in the order of the ranks.
    /// `None` for free shapes. [`Problem::lay_out`](crate::Problem::lay_out) finds them for labels.
    pub fn rectangles(&self) -> Option<Vec<Rectangle>> {
        Some(self.tiles()?.into_iter().map(Rectangle::of).collect())
    }

    /// The same parts with the inactive cells of their [`rectangles`](Self::rectangles).
    pub fn with_inactive_cells(&self) -> Option<Self> {
        Some(self.with_runs(self.parts, runs_of(&self.tiles()?, self.shape.whole())))
    }

    fn tiles(&self) -> Option<Vec<(u32, Rect)>> {
        match &self.shapes {
            Shapes::Free => None,
            Shapes::Rects(rects) => Some((0..).zip(rects.iter().copied()).collect()),
            Shapes::Blocks(size) => {
                let blocks = BlockGrid::new(self.shape.whole(), *size);
                let owned = self.block_owners(&blocks).ok()?.into_iter().enumerate();
                let mut tiles: Vec<_> =
                    owned.filter_map(|(at, owner)| Some((owner?, blocks.cells_of(at)))).collect();
                tiles.sort_by_key(|tile| tile.0);
                Some(tiles)
            }
        }
    }

    /// Each part's rectangle, if those are known.
    pub(crate) fn rects(&self) -> Option<&[Rect]> {
        if let Shapes::Rects(rects) = &self.shapes { Some(rects) } else { None }
    }

    pub(crate) fn with_shapes(self, shapes: Shapes) -> Self {
        Self { shapes, ..self }
    }

    fn rect_of(&self, run: &Run) -> Rect {
        let [layer, row, _] = self.shape.position(run.row, 0);
        Rect::new(row..row + 1, run.start..run.end).with(Z, layer..layer + 1)
    }

    /// The least box round each part that has cells.
    pub(crate) fn bounding_boxes(&self) -> Vec<Option<Rect>> {
        let mut boxes: Vec<Option<Rect>> = vec![None; self.parts];
        for run in &self.runs {
            let (rect, known) = (self.rect_of(run), &mut boxes[run.part as usize]);
            *known = Some(known.map_or(rect, |known| known.hull(&rect)));
        }
        boxes
    }

    /// The part of each block that has an active cell. Fails if one is shared.
    pub(crate) fn block_owners(&self, blocks: &BlockGrid) -> Result<Vec<Option<u32>>, Error> {
        let mut owners = vec![None; blocks.count()];
        for run in &self.runs {
            for (at, _) in blocks.along(run.row, run.start..run.end) {
                if let Some(other) = owners[at].replace(run.part).filter(|&it| it != run.part) {
                    let place = place(self.shape.whole(), blocks.cells_of(at).start);
                    let part = run.part;
                    return Err(broken(format!(
                        "parts {other} and {part} share the block at {place}"
                    )));
                }
            }
        }
        Ok(owners)
    }

    /// Gives each active cell of `domain` the part that its block has in this partition of blocks.
    pub(crate) fn expanded(&self, domain: &Domain, blocks: &BlockGrid) -> Self {
        let (owners, mut runs) = (self.labels(), Vec::new());
        for run in Self::whole(domain).runs {
            let piece = |(at, cols): (usize, Range<u32>)| Run {
                start: cols.start,
                end: cols.end,
                part: owners[at] as u32,
                ..run
            };
            runs.extend(blocks.along(run.row, run.start..run.end).map(piece));
        }
        Self::from_runs(domain, self.parts, runs)
    }
}

pub(crate) fn broken(cause: impl Into<String>) -> Error {
    Error::BrokenLayout(cause.into())
}

fn place(whole: Rect, at: [u32; AXES]) -> String {
    let layer = if whole.side(Z) > 1 { format!("layer {}, ", at[Z]) } else { String::new() };
    format!("{layer}row {}, column {}", at[Y], at[X])
}

fn runs_of(tiles: &[(u32, Rect)], whole: Rect) -> Vec<Run> {
    let runs = |&(part, rect): &(u32, Rect)| {
        let Range { start, end } = rect.span(X);
        rect.stored_rows(whole.side(Y)).map(move |row| Run { row, start, end, part })
    };
    let mut runs: Vec<Run> = tiles.iter().flat_map(runs).collect();
    runs.sort_unstable_by_key(|run| (run.row, run.start, run.part));
    runs
}

/// The active cells of rectangles from any source.
fn active_runs(domain: &Domain, tiles: &[(u32, Rect)]) -> Result<Vec<Run>, Error> {
    let (whole, mut area) = (domain.shape().whole(), 0);
    let place = |row: u32, col: u32| place(whole, [row % whole.end[Y], col, row / whole.end[Y]]);
    let is_inside =
        |it: &Rect| (0..AXES).all(|at| it.start[at] < it.end[at] && it.end[at] <= whole.end[at]);
    if let Some((rank, _)) = tiles.iter().find(|it| !is_inside(&it.1)) {
        return Err(broken(format!("a rectangle of rank {rank} is empty, or leaves the grid")));
    }
    // Once they hold more cells than the grid two must overlap, and the rest need take no memory.
    let has_room = |tile: &&(u32, Rect)| {
        area += tile.1.area();
        area - tile.1.area() <= whole.area()
    };
    let covered = runs_of(&tiles[..tiles.iter().take_while(has_room).count()], whole);
    if let Some([a, b]) =
        covered.windows(2).find(|it| it[0].row == it[1].row && it[0].end > it[1].start)
    {
        let (first, second, place) = (a.part, b.part, place(b.row, b.start));
        return Err(broken(format!(
            "the rectangles of ranks {first} and {second} overlap at {place}"
        )));
    }
    let (mut runs, mut covered) = (Vec::new(), covered.into_iter().peekable());
    for Run { row, mut start, end, .. } in Partition::whole(domain).runs {
        while start < end {
            while covered.next_if(|it| (it.row, it.end) <= (row, start)).is_some() {}
            let Some(tile) = covered.peek().filter(|it| it.row == row && it.start <= start) else {
                return Err(broken(format!(
                    "no rectangle holds the active cell at {}",
                    place(row, start)
                )));
            };
            runs.push(Run { row, start, end: end.min(tile.end), part: tile.part });
            start = tile.end;
        }
    }
    Ok(runs)
}
