//! The borders between nodes.

use super::scene::Scene;
use super::vector::stretches;

/// A straight piece of border, between two corners in pixels.
pub(super) struct Segment {
    pub from: [usize; 2],
    pub to: [usize; 2],
}

/// The borders' width in pixels, and their segments. They would hide nodes of only a few pixels.
pub(super) fn borders(scene: &Scene) -> (usize, Vec<Segment>) {
    let Some(per_node) = scene.per_node else { return (0, Vec::new()) };
    let width = match scene.part_pixels * (per_node as f64).sqrt() {
        ..7.0 => return (0, Vec::new()),
        ..40.0 => 1,
        ..100.0 => 2,
        _ => 2 + scene.border(),
    };
    let node = |row: usize, col: usize| {
        usize::try_from(scene.labels[row * scene.cols + col]).ok().map(|part| part / per_node)
    };
    let differ = |a: Option<usize>, b: Option<usize>| a.zip(b).is_some_and(|(a, b)| a != b);
    let (wide, tall) = scene.zoom();
    let mut segments = Vec::new();
    for row in 1..scene.rows {
        let line = (0..scene.cols).map(|col| differ(node(row - 1, col), node(row, col)));
        segments.extend(stretches(line).into_iter().map(|(col, count)| Segment {
            from: [col * wide, row * tall],
            to: [(col + count) * wide, row * tall],
        }));
    }
    for col in 1..scene.cols {
        let line = (0..scene.rows).map(|row| differ(node(row, col - 1), node(row, col)));
        segments.extend(stretches(line).into_iter().map(|(row, count)| Segment {
            from: [col * wide, row * tall],
            to: [col * wide, (row + count) * tall],
        }));
    }
    (width, segments)
}
