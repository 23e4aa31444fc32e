//! Traces the parts' outlines as SVG path data, in pixels.

use super::scene::Scene;

/// East, south, west and north. An outline keeps its part on the right.
const STEPS: [(isize, isize); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// A path for each part, holes included. `None` if together they have over `max_corners`.
pub(super) fn trace(scene: &Scene, max_corners: usize) -> Option<Vec<(usize, String)>> {
    let label_at = |x: isize, y: isize| {
        let inside = (0..scene.cols as isize).contains(&x) && (0..scene.rows as isize).contains(&y);
        if inside { scene.labels[y as usize * scene.cols + x as usize] } else { -1 }
    };
    let (wide, tall) = (scene.zoom().0 as isize, scene.zoom().1 as isize);
    let mut paths = std::collections::BTreeMap::<usize, String>::new();
    let mut top_is_traced = vec![false; scene.labels.len()];
    let mut corners = 0;
    for (first, &label) in scene.labels.iter().enumerate() {
        let start = ((first % scene.cols) as isize, (first / scene.cols) as isize, 0);
        if label < 0 || top_is_traced[first] || label_at(start.0, start.1 - 1) == label {
            continue;
        }
        let path = paths.entry(label as usize).or_default();
        *path += &format!("M{} {}", start.0 * wide, start.1 * tall);
        // The walk goes along the side of sample (x, y) that is on its left.
        let ((mut x, mut y, mut heading), mut length) = (start, 0);
        loop {
            if heading == 0 {
                top_is_traced[y as usize * scene.cols + x as usize] = true;
            }
            let (was, (dx, dy)) = (heading, STEPS[heading]);
            length += dx * wide + dy * tall;
            if label_at(x + dx, y + dy) != label {
                heading = (heading + 1) % 4;
            } else if label_at(x + dx + dy, y + dy - dx) != label {
                (x, y) = (x + dx, y + dy);
            } else {
                (x, y, heading) = (x + dx + dy, y + dy - dx, (heading + 3) % 4);
            }
            if (x, y, heading) == start {
                break;
            }
            if heading != was {
                path.push(if dx == 0 { 'v' } else { 'h' });
                path.push_str(itoa::Buffer::new().format(std::mem::take(&mut length)));
                corners += 1;
            }
        }
        path.push('z');
        if corners > max_corners {
            return None;
        }
    }
    Some(paths.into_iter().collect())
}
