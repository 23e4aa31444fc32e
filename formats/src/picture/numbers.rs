//! Finds room for each part's number.

use super::scene::Scene;

/// A digit's advance, for its height.
pub(super) const ADVANCE: f64 = 0.85;

const LEAST_HEIGHT: f64 = 8.0;
const MAX_HEIGHT: f64 = 18.0;

/// How finely numbers are placed.
const PLACE_PIXELS: usize = 4;

/// More numbers than this are clutter.
const MAX_NUMBERS: usize = 512;

/// A part's number, centred on a point in pixels.
pub(super) struct Number {
    pub part: usize,
    pub x: f64,
    pub y: f64,
}

/// The height of the digits in pixels, and the numbers that fit inside their parts.
pub(super) fn place(scene: &Scene) -> (f64, Vec<Number>) {
    let parts = scene.colours.len();
    let digits = |part: usize| f64::from(part.max(1).ilog10() + 1);
    let height = (scene.part_pixels / (2.0 + digits(parts - 1))).min(MAX_HEIGHT).floor();
    if parts > MAX_NUMBERS || height < LEAST_HEIGHT {
        return (height, Vec::new());
    }
    let (wide, tall) = scene.zoom();
    // Samples are divided into places of a few pixels, as nearly square as they can be.
    let pitch = wide.min(tall).min(PLACE_PIXELS);
    let (across, down) = (wide / pitch, tall / pitch);
    let (wide, tall) = (wide as f64 / across as f64, tall as f64 / down as f64);
    let squares = roomiest(scene, across, down).into_iter().enumerate();
    let numbers = squares.filter_map(|(part, Square { side, x, y })| {
        let needed = height * (ADVANCE * digits(part)).max(1.0);
        let fits = f64::from(side) * wide.min(tall) >= needed;
        fits.then_some(Number { part, x: x * wide, y: y * tall })
    });
    (height, numbers.collect())
}

#[derive(Clone, Copy, Default)]
struct Square {
    side: u32,
    x: f64,
    y: f64,
}

/// For each part, the most central square that is nearly as large as its largest. Every sample
/// counts as `across` by `down` places.
fn roomiest(scene: &Scene, across: usize, down: usize) -> Vec<Square> {
    let mut largest = vec![0; scene.colours.len()];
    for_each_corner(scene, across, down, |part, side, _| largest[part] = side.max(largest[part]));
    let for_each_square = |visit: &mut dyn FnMut(usize, Square)| {
        for_each_corner(scene, across, down, |part, room, corner| {
            let side = largest[part] - largest[part] / 4;
            if room >= side {
                let [x, y] = corner.map(|end| end as f64 - f64::from(side) / 2.0);
                visit(part, Square { side, x, y });
            }
        });
    };
    let mut sums = vec![[0.0; 3]; largest.len()];
    for_each_square(&mut |part, square| {
        let [x, y, count] = sums[part];
        sums[part] = [x + square.x, y + square.y, count + 1.0];
    });
    let mut best = vec![(Square::default(), f64::INFINITY); largest.len()];
    for_each_square(&mut |part, square| {
        let [x, y, count] = sums[part];
        let (x, y) = (x / count, y / count);
        let distance = (square.x - x).abs().max((square.y - y).abs());
        if distance < best[part].1 {
            best[part] = (square, distance);
        }
    });
    best.into_iter().map(|(square, _)| square).collect()
}

/// Gives each place's part, the side of the part's largest square that ends there, and that end.
fn for_each_corner(
    scene: &Scene,
    across: usize,
    down: usize,
    mut visit: impl FnMut(usize, u32, [usize; 2]),
) {
    let cols = scene.cols * across;
    let (mut above, mut here) = (vec![(-1, 0u32); cols + 1], vec![(-1, 0); cols + 1]);
    for row in 0..scene.rows * down {
        let line = &scene.labels[row / down * scene.cols..][..scene.cols];
        let places = line.iter().flat_map(|&label| std::iter::repeat_n(label, across));
        for (col, label) in places.enumerate() {
            let grown = |(other, side): (i32, u32)| if other == label { side } else { 0 };
            let side = 1 + grown(here[col]).min(grown(above[col])).min(grown(above[col + 1]));
            here[col + 1] = (label, side);
            if let Ok(part) = usize::try_from(label) {
                visit(part, side, [col + 1, row + 1]);
            }
        }
        std::mem::swap(&mut above, &mut here);
    }
}
