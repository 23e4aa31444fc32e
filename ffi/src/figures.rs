//! What a call reports.

use perix_core::{Progress, Rectangle, Report};

use crate::sized::Growing;

/// What a partition costs. Declare it as `perix_figures figures = {.size = sizeof figures};`.
/// Later releases add fields at the end.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct PerixFigures {
    /// The size of this struct, set by the caller.
    pub size: usize,
    /// The active cells.
    pub cells: i64,
    /// The pairs of adjacent active cells in different parts.
    pub edge_cut: i64,
    /// No balanced partition has a smaller edge cut.
    pub cut_lower_bound: i64,
    /// Summed over parts, the cell sides that do not face a cell of the same part.
    pub perimeter: i64,
    /// No balanced partition has a smaller perimeter.
    pub lower_bound: i64,
    /// How far the perimeter is above `lower_bound`.
    pub gap_percent: f64,
    /// The lightest part's load.
    pub min_load: f64,
    /// The heaviest part's load.
    pub max_load: f64,
    /// The connected pieces of all parts together.
    pub pieces: i64,
    /// The connected pieces of the domain.
    pub domain_pieces: i64,
    /// The values sent in one halo exchange.
    pub halo_cells: i64,
    /// The most cut edges that one part has.
    pub max_part_cut: i64,
    /// The generations that ran.
    pub generations: i64,
    /// How long the search took.
    pub seconds: f64,
    /// The most neighbouring parts that one part has.
    pub max_neighbours: i32,
    /// 1 if no part is empty, and each load is within the heaviest cell of its fair share, or within
    /// `imbalance`.
    pub balanced: i32,
    /// 1 if each part has at most one piece in each piece of the domain.
    pub connected: i32,
    /// 1 if the partition is balanced and meets its objective's lower bound.
    pub optimal: i32,
    /// With `per_node`, the halo cells that cross between nodes; or else 0.
    pub node_halo_cells: i64,
    /// The CPU time of the search's tasks and serial steps.
    pub work_seconds: f64,
    /// The serial steps, and the longest task of each generation. The work over this is how many
    /// threads the search can keep busy.
    pub span_seconds: f64,
    /// How far the most overloaded part is above its share.
    pub imbalance_percent: f64,
    /// No balanced partition has fewer halo cells.
    pub halo_lower_bound: i64,
    /// The most halo cells that one part receives.
    pub max_part_halo: i64,
    /// The ordered pairs of parts that exchange anything.
    pub messages: i64,
    /// 1 if a layout or blocks are asked for, and the parts have those shapes and loads that they
    /// allow.
    pub keeps_layout: i64,
}

impl Growing for PerixFigures {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, optimal) + size_of::<i32>();
    const CURE: &str = "first set figures.size = sizeof figures";
}

impl From<&Report> for PerixFigures {
    fn from(report: &Report) -> Self {
        let figures = &report.figures;
        Self {
            size: size_of::<Self>(),
            cells: figures.cells as i64,
            edge_cut: figures.edge_cut as i64,
            cut_lower_bound: figures.cut_lower_bound as i64,
            perimeter: figures.perimeter as i64,
            lower_bound: figures.lower_bound as i64,
            gap_percent: figures.gap_percent,
            min_load: figures.min_load,
            max_load: figures.max_load,
            pieces: figures.pieces as i64,
            domain_pieces: figures.domain_pieces as i64,
            halo_cells: figures.halo_cells as i64,
            max_part_cut: figures.max_part_cut as i64,
            generations: report.generations as i64,
            seconds: report.seconds,
            max_neighbours: figures.max_neighbours as i32,
            balanced: figures.balanced.into(),
            connected: figures.connected.into(),
            optimal: figures.optimal.into(),
            node_halo_cells: figures.node_halo_cells.unwrap_or(0) as i64,
            work_seconds: report.work_seconds,
            span_seconds: report.span_seconds,
            imbalance_percent: figures.imbalance_percent,
            halo_lower_bound: figures.halo_lower_bound as i64,
            max_part_halo: figures.max_part_halo as i64,
            messages: figures.messages as i64,
            keeps_layout: figures.keeps_layout.unwrap_or(false).into(),
        }
    }
}

/// A part's rectangle, or its box in a volume. Positions count from 0.
#[repr(C)]
pub struct PerixRectangle {
    /// The first layer, which is 0 in a 2-D grid.
    pub layer: i32,
    /// The first row.
    pub row: i32,
    /// The first column.
    pub col: i32,
    /// The number of layers, which is 1 in a 2-D grid.
    pub layers: i32,
    /// The number of rows.
    pub rows: i32,
    /// The number of columns.
    pub cols: i32,
}

impl From<Rectangle> for PerixRectangle {
    fn from(rectangle: Rectangle) -> Self {
        let [_, layer, row, col, layers, rows, cols] = rectangle.to_array().map(|it| it as i32);
        Self { layer, row, col, layers, rows, cols }
    }
}

/// Where a search stands. Later releases add fields at the end.
#[repr(C)]
pub struct PerixProgress {
    /// The size of this struct in the library.
    pub size: usize,
    /// The whole generations so far.
    pub generation: i64,
    /// The best edge cut, or -1 until there is an answer.
    pub edge_cut: i64,
    /// No balanced partition has a smaller edge cut.
    pub cut_lower_bound: i64,
    /// How much of the budget is spent, from 0 to 1.
    pub fraction_done: f64,
    /// The best answer's halo cells if they are minimised and there is one, or else -1.
    pub halo_cells: i64,
}

impl From<&Progress> for PerixProgress {
    fn from(progress: &Progress) -> Self {
        Self {
            size: size_of::<Self>(),
            generation: progress.generation as i64,
            edge_cut: progress.edge_cut.map_or(-1, |cut| cut as i64),
            cut_lower_bound: progress.cut_lower_bound as i64,
            fraction_done: progress.fraction_done.unwrap_or(0.0),
            halo_cells: progress.halo_cells.map_or(-1, |cells| cells as i64),
        }
    }
}
