//! ParFlow's binary: a header, and then each process's box of big-endian doubles.

use std::io::Read;

use crate::frame::{Placement, Space};
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{BLOCK, Found, Request, Shape, Sink};
use crate::read::source::Source;

const FORMAT: &str = "ParFlow";
const HEADER: usize = 64;
const BOX_HEADER: usize = 36;
const WHOLE: Sample = Sample { kind: Kind::Signed, bytes: 4, big_endian: true };
const REAL: Sample = Sample { kind: Kind::Float, bytes: 8, big_endian: true };

/// Each array is along x, y and z.
struct Header {
    corner: [f64; 3],
    sizes: [u64; 3],
    spacing: [f64; 3],
    boxes: u64,
}

fn three(sample: Sample, bytes: &[u8]) -> [f64; 3] {
    [0, 1, 2].map(|nth| sample.first(&bytes[nth * sample.bytes..]))
}

impl Header {
    fn new(bytes: &[u8; HEADER]) -> Self {
        Self {
            corner: three(REAL, bytes),
            sizes: three(WHOLE, &bytes[24..]).map(|size| size as u64),
            spacing: three(REAL, &bytes[36..]),
            boxes: WHOLE.first(&bytes[60..]) as u64,
        }
    }

    fn cells(&self) -> u128 {
        self.sizes.iter().map(|&size| u128::from(size)).product()
    }

    /// The bytes after the header.
    fn data(&self) -> u128 {
        u128::from(self.boxes) * BOX_HEADER as u128 + self.cells() * REAL.bytes as u128
    }
}

/// There is no signature, but the header accounts for every byte.
pub(crate) fn is_pfb(start: &[u8], length: u64) -> bool {
    start.first_chunk().map(Header::new).is_some_and(|header| {
        header.cells() > 0 && header.data() + HEADER as u128 == u128::from(length)
    })
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let cut_short = |_| Cause::damaged(FORMAT, "it ends within a header");
    let mut bytes = [0; HEADER];
    source.read_exact(&mut bytes).map_err(cut_short)?;
    let header = Header::new(&bytes);
    source.expect_data(FORMAT, HEADER as u64, header.data())?;
    let [cols, rows, layers] = header.sizes;
    let plane = Shape::new(rows, cols)?;
    let wanted = request.levels(layers)?;
    let shape = request.stacked(plane, &wanted)?;
    sink.start(shape)?;

    let misfit = || Cause::damaged(FORMAT, "its subgrids do not tile its grid");
    let (mut left, mut data, mut values) = (header.cells(), Vec::new(), Vec::new());
    for _ in 0..header.boxes {
        let mut bytes = [0; BOX_HEADER];
        source.read_exact(&mut bytes).map_err(cut_short)?;
        let (first, sizes) = (three(WHOLE, &bytes), three(WHOLE, &bytes[12..]));
        let fits = |axis: usize| {
            first[axis].min(sizes[axis]) >= 0.0
                && first[axis] + sizes[axis] <= header.sizes[axis] as f64
        };
        let ([x, y, z], [width, height, depth]) =
            (first.map(|it| it as usize), sizes.map(|it| it as usize));
        let cells = (width * height) as u128 * depth as u128;
        left = left.checked_sub(cells).filter(|_| (0..3).all(fits)).ok_or_else(misfit)?;
        for line in 0..if cells > 0 { depth * height } else { 0 } {
            let (layer, row) = ((z + line / height) as u64, y + line % height);
            for col in (0..width).step_by(BLOCK) {
                data.resize(BLOCK.min(width - col) * REAL.bytes, 0);
                source.read_exact(&mut data)?;
                if wanted.contains(&layer) {
                    REAL.decode(&data, REAL.bytes, &mut values);
                    sink.put(shape.start_of(layer) + row * shape.cols + x + col, 1, &values);
                }
            }
        }
    }
    if left > 0 || layers == 0 {
        return Err(misfit());
    }
    let mut found = Found::default();
    let centre = [0, 1, 2].map(|axis| header.corner[axis] + header.spacing[axis] / 2.0);
    found.frame.placement = Placement::upright(centre, header.spacing, Space::Plain);
    found.frame.south_first = true;
    Ok(found)
}
