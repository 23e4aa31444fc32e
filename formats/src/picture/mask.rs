//! A mask under parts that hold inactive cells too, as rectangles do.

use perix_core::Partition;

use super::colours::{INACTIVE, Rgb};

/// How much of the background shows through a part's inactive cells, out of 255.
pub(super) const FADING: u8 = 185;

/// Darker than any part, so that a few cells stand out.
pub(super) const UNCOVERED: Rgb = [0xd0, 0x00, 0x1c];

/// How the mask changes a sample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shade {
    None,
    /// Its centre is inactive.
    Faded,
    /// Some active cell of it is in no part.
    Uncovered,
}

impl Shade {
    pub(crate) fn over(self, colour: Rgb) -> Rgb {
        let (fading, rest) = (u32::from(FADING), u32::from(255 - FADING));
        let fade =
            |at: usize| (u32::from(colour[at]) * rest + u32::from(INACTIVE[at]) * fading) / 255;
        match self {
            Self::None => colour,
            Self::Faded => [0, 1, 2].map(|at| fade(at) as u8),
            Self::Uncovered => UNCOVERED,
        }
    }
}

/// Whether each cell is in a part.
pub(super) fn of(partition: &Partition) -> Vec<bool> {
    let mut mask = vec![false; partition.rows() * partition.cols()];
    for run in partition.runs() {
        mask[run.row as usize * partition.cols()..][run.start as usize..run.end as usize]
            .fill(true);
    }
    mask
}

/// The shade of each of so many samples. Cells past the mask's end are inactive.
pub(super) fn shades(partition: &Partition, mask: &[bool], rows: usize, cols: usize) -> Vec<Shade> {
    let (all_rows, all_cols) = (partition.rows(), partition.cols());
    let is_active = |row: usize, col: usize| mask.get(row * all_cols + col) == Some(&true);
    let scaled = |at: usize, to: usize, from: usize| (at as u64 * to as u64 / from as u64) as usize;
    let centre = |at: usize, cells: usize, samples: usize| scaled(2 * at + 1, cells, 2 * samples);
    let at_centre = |at: usize| {
        let is_active =
            is_active(centre(at / cols, all_rows, rows), centre(at % cols, all_cols, cols));
        if is_active { Shade::None } else { Shade::Faded }
    };
    let mut shades: Vec<Shade> = (0..rows * cols).map(at_centre).collect();
    for row in 0..all_rows {
        let runs = partition.row_runs(row);
        let starts = std::iter::once(0).chain(runs.iter().map(|run| run.end as usize));
        let gaps = starts.zip(runs.iter().map(|run| run.start as usize).chain([all_cols]));
        for col in gaps.flat_map(|(start, end)| start..end).filter(|&col| is_active(row, col)) {
            shades[scaled(row, rows, all_rows) * cols + scaled(col, cols, all_cols)] =
                Shade::Uncovered;
        }
    }
    shades
}
