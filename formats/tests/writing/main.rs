//! The writers and pictures, against naive recounts on seeded random partitions.

mod destination;
mod exchange;
mod grids;
mod pictures;
mod volumes;

use perix_core::{Domain, Partition, Periodic};
use perix_formats::frame::Frame;
use perix_formats::write::{Export, Format};

struct Case {
    domain: Domain,
    partition: Partition,
    labels: Vec<i32>,
}

impl Case {
    /// Takes labels with -1 in inactive cells.
    fn new(cols: usize, labels: Vec<i32>, periodic: Periodic) -> Self {
        let mask = labels.iter().map(|&label| label >= 0).collect();
        let domain = Domain::from_mask(labels.len() / cols, cols, mask).unwrap();
        let domain = domain.with_periodic(periodic);
        let parts = *labels.iter().max().unwrap() as usize + 1;
        Self { partition: Partition::from_labels(&domain, parts, &labels).unwrap(), domain, labels }
    }

    fn from_fn(rows: usize, cols: usize, label: impl Fn(usize, usize) -> i32) -> Self {
        let labels = (0..rows * cols).map(|cell| label(cell / cols, cell % cols));
        Self::new(cols, labels.collect(), Periodic::None)
    }

    /// Grids down to one cell wide, whose parts may be blobs, scattered or empty.
    fn random(count: u64) -> impl Iterator<Item = Self> {
        (0..count).map(|seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (rows, cols) = (random.usize(1..12), random.usize(1..12));
            let (parts, land) = (random.i32(1..40), random.f64());
            let mut labels = vec![0; rows * cols];
            for cell in 1..rows * cols {
                labels[cell] = match random.u64(0..3 + seed % 9) {
                    0 if random.f64() < land => -1,
                    0 | 1 => random.i32(0..parts),
                    2..6 => labels[cell - 1],
                    _ => labels[cell.saturating_sub(cols)],
                };
            }
            Self::new(cols, labels, Periodic::along(random.bool(), random.bool()))
        })
    }

    fn bytes(&self, format: Format, frame: &Frame) -> Vec<u8> {
        Export::new(&self.domain, &self.partition, frame).unwrap().to_bytes(format).unwrap()
    }

    fn text(&self, format: Format) -> String {
        String::from_utf8(self.bytes(format, &Frame::default())).unwrap()
    }

    /// Every side between two different active cells, from both of its ends.
    fn sides(&self) -> Vec<(usize, usize)> {
        let (rows, cols, periodic) =
            (self.domain.rows(), self.domain.cols(), self.domain.periodic());
        let mut sides = Vec::new();
        for (cell, row, col) in (0..rows * cols).map(|cell| (cell, cell / cols, cell % cols)) {
            let right = (col + 1 < cols || periodic.x()).then_some(row * cols + (col + 1) % cols);
            let below = (row + 1 < rows || periodic.y()).then_some((row + 1) % rows * cols + col);
            for other in right.into_iter().chain(below) {
                if other != cell && self.labels[cell] >= 0 && self.labels[other] >= 0 {
                    sides.extend([(cell, other), (other, cell)]);
                }
            }
        }
        sides
    }
}
