//! Matches one axis of two grids whose coordinates each follow an axis.

use super::{Mismatch, are_unlike, reversed, round_the_world};
use crate::frame::places::Coordinate;
use crate::read::active::number;

/// How far, in cells, a centre may lie from its match: staggered points are half a cell off.
const IN_STEP: f64 = 0.501;
/// The same, when the match could be any cell.
const NEAREST: f64 = 0.25;
/// Metres in a kilometre, and degrees in a radian.
const UNITS: [f64; 2] = [1000.0, 180.0 / std::f64::consts::PI];

/// Their index for each of ours, or `None` if that is the same.
pub(super) fn order(
    ours: &Coordinate,
    theirs: &Coordinate,
    name: &str,
    count: usize,
) -> Result<Option<Vec<usize>>, Mismatch> {
    // Each depends on only one of its two arguments.
    let values = |axis: &Coordinate| (0..count).map(|at| (axis.at)(at, at)).collect::<Vec<_>>();
    let (mut ours, mut theirs) = (values(ours), values(theirs));
    if count == 1 {
        return Ok(None);
    }
    let problem =
        format!("its {name} runs {}, but the domain's runs {}", span(&theirs), span(&ours));
    let ratio = step(&ours) / step(&theirs);
    for factor in UNITS {
        for (values, shortfall) in [(&mut theirs, ratio), (&mut ours, 1.0 / ratio)] {
            if (shortfall / factor - 1.0).abs() < 1e-3 {
                values.iter_mut().for_each(|value| *value *= factor);
            }
        }
    }
    if ours.iter().chain(&theirs).any(|value| !value.is_finite())
        || are_unlike(step(&ours), step(&theirs))
    {
        return Err(Mismatch::Systems);
    }
    let wraps = name == "x" && ours.iter().chain(&theirs).all(|value| value.abs() <= 720.0);
    let distance =
        |from: f64, to: f64| if wraps { round_the_world(from, to) } else { (to - from).abs() };
    let fits = |order: &[usize], reach: f64| {
        order.iter().enumerate().all(|(at, &other)| {
            let gaps = [at.saturating_sub(1), (at + 1).min(count - 1)]
                .map(|next| distance(ours[at], ours[next]));
            distance(ours[at], theirs[other]) <= reach * gaps[0].max(gaps[1])
        })
    };
    let (same, backwards): (Vec<usize>, _) = ((0..count).collect(), reversed(count));
    // An exact match comes first, since the two ends of a short axis may be half a cell apart.
    for reach in [NEAREST, IN_STEP] {
        if fits(&same, reach) {
            return Ok(None);
        } else if fits(&backwards, reach) {
            return Ok(Some(backwards));
        }
    }
    let order = nearest(&ours, &theirs, wraps, distance);
    if fits(&order, NEAREST) { Ok(Some(order)) } else { Err(Mismatch::Places(problem)) }
}

fn nearest(
    ours: &[f64],
    theirs: &[f64],
    wraps: bool,
    distance: impl Fn(f64, f64) -> f64,
) -> Vec<usize> {
    let key = |value: f64| if wraps { value.rem_euclid(360.0) } else { value };
    let mut sorted: Vec<usize> = (0..theirs.len()).collect();
    sorted.sort_by(|&a, &b| key(theirs[a]).total_cmp(&key(theirs[b])));
    let nearest = |&value: &f64| {
        let above = sorted.partition_point(|&at| key(theirs[at]) < key(value));
        let [below, above] = [above + sorted.len() - 1, above].map(|at| sorted[at % sorted.len()]);
        if distance(value, theirs[below]) < distance(value, theirs[above]) { below } else { above }
    };
    ours.iter().map(nearest).collect()
}

/// The median gap, which a jump at the date line does not change.
fn step(values: &[f64]) -> f64 {
    let mut gaps: Vec<f64> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let middle = (gaps.len() - 1) / 2;
    *gaps.select_nth_unstable_by(middle, f64::total_cmp).1
}

fn span(values: &[f64]) -> String {
    let [first, last] =
        [values[0], values[values.len() - 1]].map(|value| number((value * 1e4).round() / 1e4));
    format!("from {first} to {last}")
}
