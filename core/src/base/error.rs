//! Everything that can go wrong in posing or solving a problem.

use super::{MAX_CELLS, MAX_HALO_WIDTH, MAX_POPULATION, MAX_VOLUME_CELLS};

/// Why a problem was refused or not solved. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("a {rows}x{cols} grid has no cells; both sizes must be at least 1")]
    EmptyGrid { rows: u64, cols: u64 },
    #[error("a {rows}x{cols} grid is too large; the limit is {MAX_CELLS} cells")]
    TooLarge { rows: u64, cols: u64 },
    #[error("the mask has no active cell")]
    EmptyMask,
    #[error("the {what} has {found} values, but the grid has {expected} cells")]
    WrongLength { what: &'static str, expected: usize, found: usize },
    #[error("the number of parts must be at least 1")]
    NoParts,
    #[error("{parts} parts are more than the {cells} active cells; use at most {cells}")]
    TooManyParts { parts: usize, cells: usize },
    #[error("{parts} parts are more than the {cells} cells whose weight is above zero")]
    TooFewWeighted { parts: usize, cells: usize },
    #[error(
        "the weight at row {row}, column {col} is negative ({weight}); weights must be 0 or more"
    )]
    NegativeWeight { row: usize, col: usize, weight: f64 },
    #[error(
        "the weight at row {row}, column {col} is {weight}; an active cell needs a finite weight"
    )]
    WeightNotFinite { row: usize, col: usize, weight: f64 },
    #[error("the sum of the weights overflows the limit of 2^53; scale them down")]
    WeightOverflow,
    #[error("{shares} shares were given for {parts} parts; give one for each part")]
    ShareCount { shares: usize, parts: usize },
    #[error("the share of part {part} is {share}; shares must be finite and above zero")]
    BadShare { part: usize, share: f64 },
    #[error("the shares are too unequal for this domain: some parts would get less than a cell")]
    SharesTooUnequal,
    #[error(
        "the active cell at row {row}, column {col} has label {label}, but the parts are 0 to {last}"
    )]
    BadLabel { row: usize, col: usize, label: i32, last: usize },
    #[error("the partition belongs to another domain or number of parts")]
    ForeignPartition,
    #[error("a population of {0} is out of range; use 2 to {MAX_POPULATION}")]
    BadPopulation(usize),
    #[error(
        "a population of {population} with {parts} parts needs too much memory; use a smaller population or another method"
    )]
    PopulationTooLarge { population: usize, parts: usize },
    #[error("unknown {what} {found:?}; use {choices}")]
    UnknownChoice { what: &'static str, found: String, choices: &'static str },
    #[error(
        "found no balanced partition in which every part is connected; allow parts in several pieces, or try more effort or another number of parts"
    )]
    NoConnectedAnswer,
    #[error("found no balanced partition for these weights and shares; try fewer parts")]
    NoBalancedAnswer,
    #[error("the {0} is damaged, or comes from another version")]
    Undecodable(&'static str),
    #[error("cannot start the threads: {0}")]
    Threads(String),
    #[error("a node must hold at least 1 part")]
    EmptyNodes,
    #[error(
        "the search needs about {} MiB of memory, but only {} MiB are available; use fewer parts or a smaller grid, or allow more memory",
        needed.div_ceil(1 << 20), available >> 20
    )]
    OutOfMemory { needed: u64, available: u64 },
    #[error(
        "a {layers}x{rows}x{cols} volume is out of range; it may have 1 to {MAX_VOLUME_CELLS} cells, and at most {MAX_CELLS} in a row and rows in all"
    )]
    BadVolume { layers: u64, rows: u64, cols: u64 },
    #[error("{rows} rows cannot be shared evenly among {layers} layers")]
    UnevenLayers { rows: usize, layers: usize },
    #[error("the active cells of row {row} are out of order, or outside the grid")]
    BadSpan { row: usize },
    #[error("{parts} parts are too many; the limit is {MAX_CELLS}")]
    PartLimit { parts: usize },
    #[error("a halo width of {0} is out of range; use 1 to {MAX_HALO_WIDTH}")]
    BadHaloWidth(usize),
    #[error("an imbalance of {0} % is out of range; use 0 to 1000")]
    BadImbalance(f64),
    #[error("{0} cannot be combined with {1}")]
    Incompatible(&'static str, &'static str),
    #[error("an inactive cost of {0} is out of range; use 0 to 1e15")]
    BadInactiveCost(f64),
    #[error("the least size of a rectangle must be at least 1")]
    BadMinSize,
    #[error("{0:?} is not the size of a block; use RxC or LxRxC, each at least 1, such as 20x30")]
    BadBlock(String),
    #[error("{0} is for rectangles; choose the layout boxes, jagged or tensor")]
    NeedsRectangles(&'static str),
    #[error("a grid of more than {MAX_CELLS} {0} is too large for this layout; use larger blocks")]
    TooLargeForLayout(&'static str),
    #[error("{parts} parts are more than the {blocks} blocks with work; use smaller blocks")]
    TooFewBlocks { parts: usize, blocks: usize },
    #[error(
        "{parts} rectangles with sides of {min_size} or more do not fit; there is room for at most {most}"
    )]
    NoRoom { parts: usize, min_size: usize, most: usize },
    #[error("no grid of tiles for {parts} parts fits; use a number with smaller factors, or boxes")]
    NoTensor { parts: usize },
    #[error(
        "found no {layout} layout in which every part has a load; try fewer parts, a lower least size or another layout"
    )]
    NoRectangles { layout: String },
    #[error(
        "found no {layout} layout within an imbalance of {tolerance} %; the least found is {least} %"
    )]
    ToleranceNotMet { layout: String, tolerance: f64, least: f64 },
    #[error("{0}")]
    BrokenLayout(String),
}

impl Error {
    /// Whether the caller's input is at fault, rather than the search or the machine.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::NoConnectedAnswer
                | Self::NoBalancedAnswer
                | Self::NoRectangles { .. }
                | Self::ToleranceNotMet { .. }
                | Self::Threads(_)
                | Self::OutOfMemory { .. }
        )
    }
}

/// Why an outcome was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("wrong outcome: {0}")]
pub struct WrongOutcome(pub(crate) &'static str);
