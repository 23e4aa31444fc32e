//! Rectangles and blocks: their flags, and what is printed of them.

use std::collections::BTreeMap;

use clap::Args;
use perix_core::{Block, Figures, Layout, Partition, Problem, Rectangle};
use perix_formats::write::rectangle_list;
use serde::Serialize;

use crate::args::one_of;
use crate::failure::Result;
use crate::terminal::counted;

/// A longer list of a tensor's sizes is left to the files.
const MOST_SIZES_SHOWN: usize = 32;

/// The shapes of the parts.
#[derive(Args, Debug)]
#[command(next_help_heading = "Rectangles and blocks")]
pub(crate) struct ShapeArgs {
    /// Any shape; a rectangle for each part; rectangles in bands; or cuts that run right across
    #[arg(long, value_parser = one_of::<Layout>(&["free", "boxes", "jagged", "tensor"]))]
    pub layout: Option<Layout>,
    /// Whole blocks of this size go to a part, and empty ones are dropped. MITgcm: a tile's size
    #[arg(long, value_name = "[Lx]RxC")]
    pub block: Option<Block>,
    /// The work of an inactive cell inside a rectangle [default: 0]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    pub inactive_cost: Option<f64>,
    /// The least side of a rectangle
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub min_size: Option<usize>,
}

impl ShapeArgs {
    /// Comes after every other setting, and refuses those that rule each other out.
    pub(crate) fn apply(&self, mut problem: Problem) -> Result<Problem> {
        problem = problem.with_layout(self.layout.unwrap_or_default());
        problem = self.block.into_iter().try_fold(problem, Problem::with_block)?;
        problem = self.inactive_cost.into_iter().try_fold(problem, Problem::with_inactive_cost)?;
        problem = self.min_size.into_iter().try_fold(problem, Problem::with_min_size)?;
        problem.validate()?;
        Ok(problem)
    }
}

/// The figures, and then each part's rectangle if it has one.
pub(crate) fn with_rectangles(
    problem: &Problem,
    figures: impl Serialize,
    partition: &Partition,
) -> impl Serialize {
    #[derive(Serialize)]
    struct Both<F, R> {
        #[serde(flatten)]
        figures: F,
        #[serde(skip_serializing_if = "Option::is_none")]
        rectangles: Option<R>,
    }
    let rectangles =
        (problem.layout() != Layout::Free).then(|| rectangle_list(partition)).flatten();
    Both { figures, rectangles }
}

/// The summary's line.
pub(crate) fn describe(
    problem: &Problem,
    figures: &Figures,
    partition: &Partition,
) -> Option<String> {
    let (keeps_layout, layout) = (figures.keeps_layout?, problem.layout());
    let blocks = problem.block().map(|block| format!("blocks of {block}"));
    let name = match blocks {
        Some(blocks) if layout == Layout::Free => blocks,
        Some(blocks) => format!("{layout}, in {blocks}"),
        None => layout.to_string(),
    };
    let Some(tiles) = partition.rectangles().filter(|_| keeps_layout) else {
        return Some(format!("{name}: NOT kept"));
    };
    let is_volume = partition.is_volume();
    let sizes = |span: fn(&Rectangle) -> (u32, u32), unit: &str| {
        let sizes = tiles.iter().map(span).collect::<BTreeMap<_, _>>();
        match sizes.len() {
            ..=MOST_SIZES_SHOWN => {
                sizes.values().map(|it| format!("{it} ")).collect::<String>() + unit
            }
            count => format!("{count} tiles along the {unit}"),
        }
    };
    let detail = match layout {
        Layout::Free => format!("{} with active cells", counted(tiles.len(), "block")),
        Layout::Tensor => {
            let layers = if is_volume {
                format!(", by {}", sizes(|it| (it.layer, it.layers), "layers"))
            } else {
                String::new()
            };
            format!(
                "{}, by {}{layers}",
                sizes(|it| (it.col, it.cols), "columns"),
                sizes(|it| (it.row, it.rows), "rows")
            )
        }
        _ => {
            let cells =
                |it: &Rectangle| u64::from(it.layers) * u64::from(it.rows) * u64::from(it.cols);
            let largest = tiles.iter().max_by_key(|it| cells(it))?;
            let layers = if is_volume { format!("{}x", largest.layers) } else { String::new() };
            format!(
                "the largest is {layers}{}x{}, with {}",
                largest.rows,
                largest.cols,
                counted(cells(largest), "cell")
            )
        }
    };
    Some(format!("{name}: {detail}"))
}
