//! Matches two volumes: by the coordinate of their layers, or by their places in a body.

use super::{Matching, Mismatch, reversed, straight};
use crate::frame::{Frame, Placement, Space};

/// How far, in cells, a corner may lie from its match.
const NEAR: f64 = 0.5;

/// Their layer for each of ours, or `None` if that is the same or nothing tells.
pub(super) fn order(
    ours: &Frame,
    theirs: &Frame,
    layers: usize,
) -> Result<Option<Vec<usize>>, String> {
    let Some((ours, theirs)) = ours.layer_coordinate(layers).zip(theirs.layer_coordinate(layers))
    else {
        return Ok(None);
    };
    let ends = |at: &dyn Fn(usize, usize) -> f64| [at(0, 0), at(layers - 1, 0)];
    let counts = |[first, last]: [f64; 2]| (last - first).abs() == (layers - 1) as f64;
    match straight::order(&ours, &theirs, "z", layers) {
        Ok(order) => Ok(order),
        Err(Mismatch::Places(problem)) if !counts(ends(&ours.at)) && !counts(ends(&theirs.at)) => {
            Err(problem)
        }
        Err(_) => Ok(None),
    }
}

/// Which axes to reverse, if both are scans. `sizes` are the columns, the rows and the layers.
pub(super) fn in_a_body(
    ours: &Frame,
    theirs: &Frame,
    sizes: [usize; 3],
) -> Option<Result<Matching, String>> {
    let in_ras = |frame: &Frame| {
        frame.placement.as_ref().map(Placement::in_ras).filter(|it| it.space == Space::Ras)
    };
    let (ours, theirs) = (in_ras(ours)?, in_ras(theirs)?);
    let reach = NEAR * ours.spacing().into_iter().fold(f64::INFINITY, f64::min);
    // A bit for each axis says at which end a corner is.
    let corner =
        |bits: usize| [0, 1, 2].map(|axis| ((bits >> axis & 1) * (sizes[axis] - 1)) as f64);
    let fits = |flips: &usize| {
        (0..8).all(|bits| {
            let (a, b) = (ours.at(corner(bits)), theirs.at(corner(bits ^ flips)));
            (0..3).all(|axis| (a[axis] - b[axis]).abs() <= reach)
        })
    };
    let Some(flips) = (0..8).find(fits) else {
        return Some(Err("its header puts its voxels elsewhere than the domain's".into()));
    };
    let [cols, rows, layers] =
        [0, 1, 2].map(|axis| (flips >> axis & 1 == 1).then(|| reversed(sizes[axis])));
    Some(Ok(Matching { layers, rows, cols, notes: Vec::new() }))
}
