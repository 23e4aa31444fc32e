//! The digits and a few letters, drawn with a round pen, so that a PNG needs no font.

use super::numbers::ADVANCE;

const SIGNS: &[u8; 14] = b"0123456789xyz=";

/// Each of those is one stroke in a box of 60 by 100: a start, then a control point and an end for
/// each quadratic curve.
#[rustfmt::skip]
const STROKES: [&[[u8; 2]]; 14] = [
    &[[30, 0], [60, 0], [60, 50], [60, 100], [30, 100], [0, 100], [0, 50], [0, 0], [30, 0]],
    &[[12, 18], [36, 0], [36, 0], [36, 100], [36, 100]],
    &[[3, 20], [8, 0], [30, 0], [57, 0], [57, 27], [57, 42], [40, 60], [2, 100], [2, 100],
      [60, 100], [60, 100]],
    &[[4, 15], [11, 0], [30, 0], [56, 0], [56, 23], [56, 47], [25, 47], [60, 47], [60, 73],
      [60, 100], [30, 100], [8, 100], [1, 83]],
    &[[46, 100], [46, 0], [46, 0], [0, 72], [0, 72], [62, 72], [62, 72]],
    &[[55, 0], [10, 0], [10, 0], [5, 46], [5, 46], [16, 37], [30, 37], [60, 37], [60, 68],
      [60, 100], [30, 100], [9, 100], [2, 85]],
    &[[54, 10], [46, 0], [33, 0], [0, 0], [0, 55], [0, 100], [30, 100], [60, 100], [60, 70],
      [60, 40], [31, 40], [8, 40], [1, 63]],
    &[[0, 0], [60, 0], [60, 0], [20, 100], [20, 100]],
    &[[30, 46], [4, 46], [4, 23], [4, 0], [30, 0], [56, 0], [56, 23], [56, 46], [30, 46], [0, 46],
      [0, 73], [0, 100], [30, 100], [60, 100], [60, 73], [60, 46], [30, 46]],
    &[[6, 90], [14, 100], [27, 100], [60, 100], [60, 45], [60, 0], [30, 0], [0, 0], [0, 30],
      [0, 60], [29, 60], [52, 60], [59, 37]],
    &[[2, 30], [58, 100], [58, 100], [30, 65], [30, 65], [58, 30], [58, 30], [2, 100], [2, 100]],
    &[[2, 20], [31, 72], [31, 72], [58, 20], [58, 20], [22, 100], [8, 100]],
    &[[5, 30], [55, 30], [55, 30], [5, 100], [5, 100], [55, 100], [55, 100]],
    &[[5, 45], [55, 45], [55, 45], LIFT, [5, 80], [55, 80], [55, 80]],
];

/// In place of a control point, it lifts the pen.
const LIFT: [u8; 2] = [u8::MAX; 2];

/// The dabs of the pen along each curve.
const DABS: u8 = 40;

/// The digits at one size.
pub(super) struct Digits {
    pub width: usize,
    pub height: usize,
    ink: [Vec<u8>; 14],
}

impl Digits {
    pub(crate) fn new(height: f64) -> Self {
        let (cols, rows) = ((ADVANCE * height).round() as usize, height as usize + 2);
        let radius = (height / 15.0).max(0.6);
        let scale = (height - 2.0 * radius) / 100.0;
        let origin = [cols as f64 / 2.0 - 30.0 * scale, 1.0 + radius];
        let ink = STROKES.map(|stroke| {
            let dabs: Vec<[f64; 2]> = along(stroke)
                .map(|point| [0, 1].map(|axis| origin[axis] + scale * point[axis]))
                .collect();
            let ink_at = |pixel: usize| {
                let (x, y) = ((pixel % cols) as f64 + 0.5, (pixel / cols) as f64 + 0.5);
                let squares = dabs.iter().map(|[a, b]| (a - x) * (a - x) + (b - y) * (b - y));
                let distance = squares.fold(f64::INFINITY, f64::min).sqrt();
                (255.0 * (radius + 0.5 - distance)) as u8
            };
            (0..rows * cols).map(ink_at).collect()
        });
        Self { width: cols, height: rows, ink }
    }

    /// How much of each pixel a character covers, out of 255, in row-major order.
    pub(crate) fn ink(&self, sign: u8) -> &[u8] {
        SIGNS.iter().position(|&it| it == sign).map_or(&[], |at| &self.ink[at])
    }
}

fn along(stroke: &[[u8; 2]]) -> impl Iterator<Item = [f64; 2]> {
    stroke.windows(3).step_by(2).filter(|curve| curve[1] != LIFT).flat_map(|curve| {
        (0..=DABS).map(move |dab| {
            let t = f64::from(dab) / f64::from(DABS);
            let weights = [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t];
            [0, 1].map(|axis| (0..3).map(|at| weights[at] * f64::from(curve[at][axis])).sum())
        })
    })
}
