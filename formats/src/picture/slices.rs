//! A volume as nine slices: a row of three across each of z, y and x.

use perix_core::Partition;

/// A smaller sheet has no room for its margins, and is shrunk from one of this size.
const LEAST_SIZE: usize = 96;
const LEAST_CAPTION: usize = 6;
const MAX_CELL_PIXELS: usize = 32;
/// The cells along an axis are counted in at most this many bins.
const BINS: usize = 1 << 16;

/// One slice, in pixels.
pub(super) struct Panel {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
    /// Such as `z=12`, to go above it.
    caption: String,
    /// The room for that.
    margin: usize,
}

impl Panel {
    /// The text, the height of its digits and their top, if there is room to read them.
    pub(crate) fn caption(&self) -> Option<(&str, usize, usize)> {
        let height = self.margin / 2;
        (height >= LEAST_CAPTION).then(|| (&*self.caption, height, self.top - height * 3 / 2))
    }
}

pub(super) struct Sheet {
    pub width: usize,
    pub height: usize,
    /// One for each pixel.
    pub labels: Vec<i32>,
    pub panels: Vec<Panel>,
    /// The pixels that a cell takes, along the longest axis.
    pub scale: f64,
}

impl Sheet {
    pub(crate) fn new(partition: &Partition, size: usize, south_first: bool) -> Self {
        if size < LEAST_SIZE {
            return Self::new(partition, LEAST_SIZE, south_first).shrunk(size);
        }
        let sides = [partition.layers(), partition.layer_rows(), partition.cols()];
        let (margin, longest) = (size / 48, sides[0].max(sides[1]).max(sides[2]));
        let room = (size - 4 * margin) / 3;
        let span =
            if longest <= room { longest * (room / longest).min(MAX_CELL_PIXELS) } else { room };
        // A thin side is stretched.
        let pixels = sides.map(|side| (side * span / longest).max(span.div_ceil(6)));
        // The axis that each row of panels cuts, and those that run down and across it.
        let views = [[0, 1, 2], [1, 0, 2], [2, 0, 1]];
        let pitch = pixels[1].max(pixels[2]) + margin;
        let (width, height) = (3 * pitch + margin, pixels[1] + 2 * pixels[0] + 4 * margin);
        let (mut labels, mut panels, mut top) = (vec![-1; width * height], Vec::new(), margin);
        let cell = |axis: usize, pixel: usize| {
            let at = (2 * pixel + 1) * sides[axis] / (2 * pixels[axis]);
            if axis == 1 && south_first { sides[1] - 1 - at } else { at }
        };
        for ([cut, down, across], places) in views.into_iter().zip(quartiles(partition, sides)) {
            for (left, place) in (margin..).step_by(pitch).zip(places) {
                let (wide, tall) = (pixels[across], pixels[down]);
                for (y, x) in (0..tall).flat_map(|y| (0..wide).map(move |x| (y, x))) {
                    let mut at = [place; 3];
                    (at[down], at[across]) = (cell(down, y), cell(across, x));
                    labels[(top + y) * width + left + x] =
                        label(partition, at[0] * sides[1] + at[1], at[2]);
                }
                let caption = format!("{}={place}", ['z', 'y', 'x'][cut]);
                panels.push(Panel { left, top, width: wide, height: tall, caption, margin });
            }
            top += pixels[down] + margin;
        }
        Self { width, height, labels, panels, scale: span as f64 / longest as f64 }
    }

    fn shrunk(self, size: usize) -> Self {
        let [width, height] = [self.width, self.height].map(|it| (it * size / LEAST_SIZE).max(1));
        let label = |pixel: usize| {
            let (y, x) = (pixel / width * self.height / height, pixel % width * self.width / width);
            self.labels[y * self.width + x]
        };
        let labels = (0..width * height).map(label).collect();
        let scale = self.scale * size as f64 / LEAST_SIZE as f64;
        Self { width, height, labels, panels: Vec::new(), scale }
    }
}

fn label(partition: &Partition, row: usize, col: usize) -> i32 {
    let runs = partition.runs();
    let at = runs.partition_point(|run| (run.row as usize, run.end as usize) <= (row, col));
    let run = runs.get(at).filter(|run| run.row as usize == row && run.start as usize <= col);
    run.map_or(-1, |run| run.part as i32)
}

/// Along each axis, the slices that have a quarter, a half and three quarters of the active cells
/// before them. Evenly spaced ones could all miss a vessel.
fn quartiles(partition: &Partition, sides: [usize; 3]) -> [Vec<usize>; 3] {
    let strides = sides.map(|side| side.div_ceil(BINS));
    let mut counts = [0, 1, 2].map(|axis| vec![0i64; sides[axis].div_ceil(strides[axis]) + 1]);
    for run in partition.runs() {
        let (row, cells) = (run.row as usize, i64::from(run.end - run.start));
        counts[0][row / sides[1] / strides[0]] += cells;
        counts[1][row % sides[1] / strides[1]] += cells;
        // Marks at the ends become counts by a running sum.
        counts[2][run.start as usize / strides[2]] += 1;
        counts[2][(run.end as usize).div_ceil(strides[2])] -= 1;
    }
    let accumulate =
        |counts: &mut [i64]| (1..counts.len()).for_each(|at| counts[at] += counts[at - 1]);
    accumulate(&mut counts[2]);
    [0, 1, 2].map(|axis| {
        let sums = &mut counts[axis];
        accumulate(sums);
        let total = sums[sums.len() - 1];
        let place = |quarters: i64| sums.partition_point(|&sum| 4 * sum <= quarters * total);
        let mut places: Vec<usize> = (1..=3).map(|it| place(it) * strides[axis]).collect();
        places.dedup();
        places
    })
}
