//! What a picture shows: its size, a sample of the labels, and how much detail there is room for.

use perix_core::Partition;

use super::colours::{self, Rgb};
use super::mask::{self, Shade};
use super::slices::{Panel, Sheet};
use super::{MAX_SIZE, Picture};
use crate::frame::{Frame, Values, Variable};

/// The longest side, unless the parts would be too small to see.
const USUAL_SIZE: usize = 1440;
/// A grid up to this long keeps a pixel for every cell.
const UNSAMPLED_SIZE: usize = 2048;
const LARGEST_CHOSEN_SIZE: usize = 4096;
const WANTED_PART_PIXELS: f64 = 10.0;
const MAX_CELL_PIXELS: usize = 64;
const LEAST_SHORT_SIDE: usize = 32;

pub(super) struct Scene {
    /// In pixels, each a whole multiple of the sample's size.
    pub width: usize,
    pub height: usize,
    /// The sample: one for each cell, or for each pixel if those are fewer.
    pub rows: usize,
    pub cols: usize,
    pub labels: Vec<i32>,
    /// Each part's colour.
    pub colours: Vec<Rgb>,
    /// The side of a square as large as a mean part, in pixels; or of a thin part's short side.
    pub part_pixels: f64,
    /// Whether the cells are large enough to be ruled.
    pub ruled: bool,
    /// The parts of a node, if nodes are shown.
    pub per_node: Option<usize>,
    /// Of each sample, if there is a mask under the parts.
    pub shades: Vec<Shade>,
    /// The slices of a volume.
    pub panels: Vec<Panel>,
}

impl Scene {
    pub(crate) fn new(picture: &Picture) -> Self {
        let Picture { partition, frame, size, per_node, mask } = *picture;
        let size = size.map(|size| size.clamp(1, MAX_SIZE) as usize);
        let colours = match per_node {
            Some(per_node) => colours::by_node(partition, per_node),
            None => colours::of_parts(partition),
        };
        let (all_rows, all_cols) = (partition.rows(), partition.cols());
        let cells: u64 = partition.runs().iter().map(|run| u64::from(run.end - run.start)).sum();
        let area = (cells as f64 / partition.parts() as f64).max(1.0);
        if partition.layers() > 1 {
            let south_first = frame.south_first || starts_in_the_south(frame);
            let Sheet { width, height, labels, panels, scale } =
                Sheet::new(partition, size.unwrap_or(USUAL_SIZE), south_first);
            return Self {
                width,
                height,
                rows: height,
                cols: width,
                labels,
                colours,
                part_pixels: libm::cbrt(area) * scale,
                ruled: false,
                per_node,
                shades: Vec::new(),
                panels,
            };
        }
        let part_height = area.sqrt().max(area / all_cols as f64).min(all_rows as f64);

        let longest = all_rows.max(all_cols);
        let size =
            size.unwrap_or_else(|| chosen_size(longest, part_height.max(area / part_height)));
        let [(rows, height), (cols, width)] = [all_rows, all_cols].map(|n| axis(n, longest, size));
        let mut labels = sample(partition, rows, cols);
        let mut shades = mask.map_or(Vec::new(), |mask| mask::shades(partition, mask, rows, cols));
        if starts_in_the_south(frame) {
            labels.reverse();
            labels.chunks_mut(cols).for_each(<[i32]>::reverse);
            shades.reverse();
            shades.chunks_mut(cols).for_each(<[Shade]>::reverse);
        }
        let (tall, wide) = (height as f64 / all_rows as f64, width as f64 / all_cols as f64);
        Self {
            width,
            height,
            rows,
            cols,
            labels,
            colours,
            part_pixels: (part_height * tall).min(area / part_height * wide),
            ruled: tall.min(wide) >= 8.0,
            per_node,
            shades,
            panels: Vec::new(),
        }
    }

    /// The pixels that a sample takes, across and down.
    pub(crate) fn zoom(&self) -> (usize, usize) {
        (self.width / self.cols, self.height / self.rows)
    }

    /// How dark the parts' borders are, out of 255. They give way to those of nodes.
    pub(crate) fn border_ink(&self) -> u8 {
        if self.per_node.is_some() { 80 } else { 165 }
    }

    /// The width of borders in pixels. They would hide parts of only a few pixels.
    pub(crate) fn border(&self) -> usize {
        match self.part_pixels {
            ..7.0 => 0,
            60.0.. if self.ruled => 2,
            _ => 1,
        }
    }
}

fn chosen_size(longest: usize, part_cells: f64) -> usize {
    let wanted = (WANTED_PART_PIXELS * longest as f64 / part_cells) as usize;
    let least = if longest <= UNSAMPLED_SIZE { longest.max(USUAL_SIZE) } else { UNSAMPLED_SIZE };
    wanted.clamp(least, LARGEST_CHOSEN_SIZE)
}

/// The samples and the pixels along an axis of so many cells.
fn axis(cells: usize, longest: usize, size: usize) -> (usize, usize) {
    let pixels = if longest <= size {
        cells * (size / longest).min(MAX_CELL_PIXELS)
    } else {
        (cells as u64 * size as u64 / longest as u64) as usize
    };
    let pixels = pixels.max((size / 8).clamp(1, LEAST_SHORT_SIDE));
    let samples = cells.min(pixels);
    (samples, pixels - pixels % samples)
}

/// A sample is the part at its centre, or else any part in it, so that thin channels stay visible.
fn sample(partition: &Partition, rows: usize, cols: usize) -> Vec<i32> {
    let (all_rows, all_cols) = (partition.rows() as u64, partition.cols() as u64);
    let (tall, wide) = (rows as u64, cols as u64);
    let mut labels = vec![-1; rows * cols];
    for run in partition.runs() {
        let (row, start, end) = (u64::from(run.row), u64::from(run.start), u64::from(run.end));
        let line = &mut labels[(row * tall / all_rows) as usize * cols..][..cols];
        let touched = (start * wide / all_cols) as usize..=((end - 1) * wide / all_cols) as usize;
        line[touched].fill(run.part as i32);
    }
    for (row, line) in (0..).zip(labels.chunks_mut(cols)) {
        // The first sample whose centre is not before this column.
        let from =
            |col: u32| ((2 * u64::from(col) * wide + all_cols - 1) / (2 * all_cols)) as usize;
        for run in partition.row_runs(((2 * row + 1) * all_rows / (2 * tall)) as usize) {
            line[from(run.start)..from(run.end)].fill(run.part as i32);
        }
    }
    labels
}

fn starts_in_the_south(frame: &Frame) -> bool {
    match (frame.transform, &frame.dimensions) {
        (Some(transform), _) => transform.0[5] > 0.0,
        (None, Some([rows, _])) => frame.variables.iter().any(|it| is_rising_latitude(it, rows)),
        (None, None) => false,
    }
}

fn is_rising_latitude(variable: &Variable, row_dimension: &str) -> bool {
    let says = |name: &str, endings: &[&str]| {
        variable.attributes.iter().any(|attribute| match &attribute.values {
            Values::Text(text) => {
                attribute.name == name && endings.iter().any(|ending| text.ends_with(ending))
            }
            _ => false,
        })
    };
    let rises = match &variable.values {
        Values::F32(values) => values.first() < values.last(),
        Values::F64(values) => values.first() < values.last(),
        _ => false,
    };
    rises
        && variable.dimensions.first().is_some_and(|(name, _)| name == row_dimension)
        && (says("units", &["_north", "_N"]) || says("standard_name", &["latitude"]))
}
