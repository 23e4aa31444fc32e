//! A grid cut into equal blocks.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::{AXES, Domain, Rect, Shape, X, Y, Z};
use crate::base::Error;

/// The size of a block, spelled `RxC` or `LxRxC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The layers, or `None` for all of them.
    pub layers: Option<usize>,
    /// The rows.
    pub rows: usize,
    /// The columns.
    pub cols: usize,
}

impl Block {
    /// So many rows and columns, through every layer.
    pub fn new(rows: usize, cols: usize) -> Self {
        Self { layers: None, rows, cols }
    }

    /// The same in so many layers.
    #[must_use]
    pub fn with_layers(self, layers: usize) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// The cells along each axis of the largest block in a grid.
    pub(crate) fn size_in(self, whole: Rect) -> [u32; AXES] {
        let given = [self.rows, self.cols, self.layers.unwrap_or(usize::MAX)];
        std::array::from_fn(|axis| given[axis].min(whole.end[axis] as usize) as u32)
    }
}

impl FromStr for Block {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sides: Option<Vec<_>> = text.split(['x', 'X', '×']).map(|it| it.parse().ok()).collect();
        match sides.as_deref() {
            Some(&[rows, cols]) => Ok(Self::new(rows, cols)),
            Some(&[layers, rows, cols]) => Ok(Self::new(rows, cols).with_layers(layers)),
            _ => Err(Error::BadBlock(text.into())),
        }
    }
}

impl fmt::Display for Block {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.layers.iter().try_for_each(|layers| write!(out, "{layers}x"))?;
        write!(out, "{}x{}", self.rows, self.cols)
    }
}

/// The blocks of a grid, numbered as the cells of a grid are. The last along an axis may be smaller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockGrid {
    whole: Rect,
    pub size: [u32; AXES],
    counts: [u32; AXES],
}

impl BlockGrid {
    pub(crate) fn new(whole: Rect, size: [u32; AXES]) -> Self {
        Self { whole, size, counts: std::array::from_fn(|it| whole.end[it].div_ceil(size[it])) }
    }

    pub(crate) fn count(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).product()
    }

    /// The cells of some blocks.
    pub(crate) fn to_cells(self, blocks: Rect) -> Rect {
        let scaled = |at: [u32; AXES]| {
            std::array::from_fn(|it| at[it].saturating_mul(self.size[it]).min(self.whole.end[it]))
        };
        Rect { start: scaled(blocks.start), end: scaled(blocks.end) }
    }

    /// The blocks that hold some cells.
    pub(crate) fn to_blocks(self, cells: Rect) -> Rect {
        Rect {
            start: std::array::from_fn(|it| cells.start[it] / self.size[it]),
            end: std::array::from_fn(|it| cells.end[it].div_ceil(self.size[it])),
        }
    }

    /// The cells of one block.
    pub(crate) fn cells_of(&self, number: usize) -> Rect {
        let (across, down) = (self.counts[X] as usize, self.counts[Y] as usize);
        let start = [number / across % down, number % across, number / across / down];
        let start = start.map(|at| at as u32);
        self.to_cells(Rect { start, end: start.map(|at| at + 1) })
    }

    /// Each block that some columns of a stored row pass through, with its share of them.
    pub(crate) fn along(
        self,
        row: u32,
        cols: Range<u32>,
    ) -> impl Iterator<Item = (usize, Range<u32>)> {
        let (layer, row) = (row / self.whole.end[Y], row % self.whole.end[Y]);
        let line = (layer / self.size[Z] * self.counts[Y] + row / self.size[Y]) as usize;
        let (first, width) = (line * self.counts[X] as usize, self.size[X]);
        (cols.start / width..cols.end.div_ceil(width)).map(move |at| {
            (first + at as usize, cols.start.max(at * width)..cols.end.min((at + 1) * width))
        })
    }

    /// The grid whose cells are these blocks of `domain`. Their weights keep only their ratios, so
    /// that equal blocks make a plain grid.
    pub(crate) fn contract(&self, domain: &Domain) -> Result<Domain, Error> {
        let [layer_rows, cols, layers] = self.counts.map(|count| count as usize);
        let full = Domain::full(Shape { layers, layer_rows, cols, ..*domain.shape() })?;
        let (mut mask, mut loads) = (vec![false; self.count()], vec![0; self.count()]);
        for row in 0..domain.rows() {
            let weights = domain.weights().map(|it| &it[row * domain.cols()..]);
            let pieces = |it: Range<usize>| self.along(row as u32, it.start as u32..it.end as u32);
            for (at, cols) in domain.spans(row).flat_map(pieces) {
                let cols = cols.start as usize..cols.end as usize;
                mask[at] = true;
                loads[at] += weights.map_or(cols.len() as u64, |it| it[cols].iter().sum());
            }
        }
        let unit = loads.iter().copied().fold(0, gcd).max(1);
        loads.iter_mut().for_each(|load| *load /= unit);
        full.with_mask(mask)?.with_scaled_weights(loads, 0)
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
