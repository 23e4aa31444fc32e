//! The grid: its size, active cells, weights and wrap-around.

use std::ops::Range;

use super::mask::Mask;
use super::prefix_sums::PrefixSums;
use super::weights::Weights;
use super::{Fold, Periodic, Shape};
use crate::base::Error;

/// Rows × columns of cells, some perhaps inactive. Arrays over it are in row-major order.
///
/// A volume has the rows of all its layers, one layer after another.
#[derive(Clone, Debug)]
pub struct Domain {
    shape: Shape,
    cells: usize,
    mask: Option<Mask>,
    weights: Option<Weights>,
    sums: PrefixSums,
}

impl PartialEq for Domain {
    fn eq(&self, other: &Self) -> bool {
        (self.shape, self.cells, &self.weights) == (other.shape, other.cells, &other.weights)
            && (self.is_full() || (0..self.rows()).all(|row| self.spans(row).eq(other.spans(row))))
    }
}

impl Domain {
    /// The number of cells in a 2-D grid of this size. Call it before allocating for a claimed
    /// size. Fails if there are none, or more than [`MAX_CELLS`](crate::MAX_CELLS).
    pub fn check_size(rows: u64, cols: u64) -> Result<usize, Error> {
        let [rows, cols] = [rows, cols].map(|size| size.try_into().unwrap_or(usize::MAX));
        Shape::flat(rows, cols).checked_size()
    }

    /// A grid whose cells are all active. Fails as [`check_size`](Self::check_size) does.
    pub fn rectangle(rows: usize, cols: usize) -> Result<Self, Error> {
        Self::full(Shape::flat(rows, cols))
    }

    /// A volume whose cells are all active. It allocates nothing, so it also checks a claimed size.
    /// Fails if there are no cells, or more than [`MAX_VOLUME_CELLS`](crate::MAX_VOLUME_CELLS).
    pub fn volume(layers: usize, rows: usize, cols: usize) -> Result<Self, Error> {
        Self::full(Shape { layers, is_volume: true, ..Shape::flat(rows, cols) })
    }

    pub(crate) fn full(shape: Shape) -> Result<Self, Error> {
        let cells = shape.checked_size()?;
        Ok(Self { shape, cells, mask: None, weights: None, sums: PrefixSums::default() })
    }

    /// A grid whose active cells are the `true` ones of `mask`. Fails as
    /// [`with_mask`](Self::with_mask) does.
    pub fn from_mask(rows: usize, cols: usize, mask: Vec<bool>) -> Result<Self, Error> {
        Self::rectangle(rows, cols)?.with_mask(mask)
    }

    /// Makes the `true` cells of `mask` the active ones, and drops any weights. Fails if it has
    /// another length than the grid, or no active cell.
    pub fn with_mask(self, mask: Vec<bool>) -> Result<Self, Error> {
        self.expect_length("mask", mask.len())?;
        self.masked(Mask::Flags(mask))?.compacted()
    }

    /// The same from each stretch of active columns with its row, in row-major order, so that a
    /// large volume never needs a flag for each cell. Fails if one is out of order or outside the
    /// grid, or if there are none.
    pub fn with_spans(
        self,
        spans: impl IntoIterator<Item = (usize, Range<usize>)>,
    ) -> Result<Self, Error> {
        let mask = Mask::of_spans(self.rows(), self.cols(), spans)?;
        self.masked(mask)?.compacted()
    }

    fn masked(self, mask: Mask) -> Result<Self, Error> {
        let full = Self::full(self.shape)?;
        match mask.count() {
            0 => Err(Error::EmptyMask),
            cells if cells == full.cells => Ok(full),
            cells => Ok(Self { cells, mask: Some(mask), ..full }),
        }
    }

    /// Stripes and the tiler look up single cells, which only flags make quick. Volumes use neither.
    fn compacted(mut self) -> Result<Self, Error> {
        let (rows, cols) = (self.rows(), self.cols());
        match (&self.mask, self.shape.dimensions()) {
            (Some(Mask::Flags(_)), 3) => {
                let spans = (0..rows).flat_map(|row| self.spans(row).map(move |span| (row, span)));
                self.mask = Some(Mask::of_spans(rows, cols, spans)?);
            }
            (Some(mask @ Mask::Spans { .. }), 2) => {
                self.mask = Some(Mask::Flags(mask.to_flags(cols)))
            }
            _ => {}
        }
        Ok(self)
    }

    /// Takes the rows for those of so many layers, one after another. Fails unless they divide.
    pub fn with_layers(mut self, layers: usize) -> Result<Self, Error> {
        let rows = self.rows();
        if layers == 0 || !rows.is_multiple_of(layers) {
            return Err(Error::UnevenLayers { rows, layers });
        }
        self.shape = Shape { layers, layer_rows: rows / layers, is_volume: true, ..self.shape };
        self.shape.checked_size()?;
        self.compacted()
    }

    /// Sets the work in each cell. Values in inactive cells are ignored.
    ///
    /// Whole weights are used exactly. If any is fractional, all are rounded at the finest
    /// decimal place that keeps their sum below 2^53, about 15 digits of the sum.
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self, Error> {
        self.expect_length("weight array", weights.len())?;
        self.weights = Weights::from_values(&self, weights)?;
        Ok(Self { sums: PrefixSums::default(), ..self })
    }

    /// Sets the weights from what [`weights`](Self::weights) and
    /// [`weight_decimals`](Self::weight_decimals) gave, to rebuild a domain exactly.
    pub fn with_scaled_weights(mut self, weights: Vec<u64>, decimals: i32) -> Result<Self, Error> {
        self.expect_length("weight array", weights.len())?;
        self.weights = Weights::from_scaled(&self, weights, decimals)?;
        Ok(Self { sums: PrefixSums::default(), ..self })
    }

    /// Joins opposite edges of the grid.
    #[must_use]
    pub fn with_periodic(self, periodic: Periodic) -> Self {
        Self { shape: Shape { periodic, ..self.shape }, ..self }
    }

    /// Joins the first or last row of each layer to itself, mirrored, as on a tripolar grid.
    #[must_use]
    pub fn with_fold(self, fold: Fold) -> Self {
        Self { shape: Shape { fold, ..self.shape }, ..self }
    }

    pub(crate) fn expect_length(&self, what: &'static str, found: usize) -> Result<(), Error> {
        let expected = self.rows() * self.cols();
        if found == expected { Ok(()) } else { Err(Error::WrongLength { what, expected, found }) }
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The number of rows; in a volume, of all layers together.
    #[inline]
    pub fn rows(&self) -> usize {
        self.shape.rows()
    }

    /// The number of columns.
    #[inline]
    pub fn cols(&self) -> usize {
        self.shape.cols
    }

    /// The number of layers: 1 in 2-D.
    pub fn layers(&self) -> usize {
        self.shape.layers
    }

    /// The rows of one layer.
    pub fn layer_rows(&self) -> usize {
        self.shape.layer_rows
    }

    /// Whether the grid has a third axis, even one of a single layer.
    pub fn is_volume(&self) -> bool {
        self.shape.is_volume
    }

    /// The number of active cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Which edges are joined.
    pub fn periodic(&self) -> Periodic {
        self.shape.periodic
    }

    /// Where the grid is folded.
    pub fn fold(&self) -> Fold {
        self.shape.fold
    }

    /// Whether all cells are active.
    pub fn is_full(&self) -> bool {
        self.mask.is_none()
    }

    /// The active cells, or `None` if all are. For a volume this allocates a byte for each cell,
    /// which [`spans`](Self::spans) does not.
    pub fn mask(&self) -> Option<&[bool]> {
        self.mask.as_ref().map(|mask| mask.flags(self.cols()))
    }

    /// Whether the cell at `row * cols + col` is active.
    #[inline]
    pub fn is_active(&self, cell: usize) -> bool {
        self.mask.as_ref().is_none_or(|mask| mask.holds(cell, self.cols()))
    }

    /// Each cell's weight times 10^[`weight_decimals`](Self::weight_decimals), with 0 in inactive
    /// cells; `None` if every active cell weighs 1.
    pub fn weights(&self) -> Option<&[u64]> {
        self.weights.as_ref().map(|weights| weights.scaled.as_slice())
    }

    /// The decimal places that [`weights`](Self::weights) keeps: 0 for whole weights.
    pub fn weight_decimals(&self) -> i32 {
        self.weights.as_ref().map_or(0, |weights| weights.decimals)
    }

    /// The scaled weight of a cell, 0 if it is inactive.
    #[inline]
    pub(crate) fn weight(&self, cell: usize) -> u64 {
        self.weights().map_or_else(|| u64::from(self.is_active(cell)), |weights| weights[cell])
    }

    /// For each corner of a cell, the load above and to the left of it.
    pub(crate) fn summed_loads(&self) -> &[u64] {
        self.sums.of(self)
    }

    /// Whether all cells are active, and weigh 1.
    pub(crate) fn is_plain(&self) -> bool {
        self.mask.is_none() && self.weights.is_none()
    }

    pub(crate) fn total_load(&self) -> u64 {
        self.weights.as_ref().map_or(self.cells as u64, |weights| weights.total)
    }

    pub(crate) fn heaviest(&self) -> u64 {
        self.weights.as_ref().map_or(1, |weights| weights.heaviest)
    }

    /// The cells whose weight is above zero.
    pub(crate) fn working_cells(&self) -> usize {
        self.weights.as_ref().map_or(self.cells, |weights| weights.working_cells)
    }

    /// The columns of each unbroken stretch of active cells in a row, left to right.
    pub fn spans(&self, row: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.spans_within(row, 0..self.cols())
    }

    pub(crate) fn span_count(&self) -> usize {
        match &self.mask {
            None => self.rows(),
            Some(Mask::Spans { spans, .. }) => spans.len(),
            Some(_) => (0..self.rows()).map(|row| self.spans(row).count()).sum(),
        }
    }

    /// The stretches of active cells among some columns of a row.
    pub(crate) fn spans_within(
        &self,
        row: usize,
        Range { start: mut at, end }: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> + '_ {
        std::iter::from_fn(move || {
            let mask = self.mask.as_ref().filter(|_| at < end);
            let span = mask.map_or(at..end, |mask| mask.next_span(row, at, self.cols()));
            at = span.end;
            (span.start < end).then_some(span.start..span.end.min(end))
        })
    }
}
