//! Finds, by their coordinates, the cells of a second grid that lie over a domain's.

mod curved;
mod layers;
mod straight;

use super::error::{Cause, Result, quoted};
use crate::frame::places::{Along, Places};
use crate::frame::{Frame, Transform};

const CURE: &str = "to match the cells as they are stored, add --by-index";

/// The row of a second grid that lies over each of a domain's rows, and likewise the columns.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Matching {
    /// `None` if each row lies over the one with its own number.
    pub rows: Option<Vec<usize>>,
    /// Likewise.
    pub cols: Option<Vec<usize>>,
    /// Likewise.
    pub layers: Option<Vec<usize>>,
    /// What the matching took, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Matches a grid that lies in `theirs` to a domain that lies in `ours`. Both have this size.
///
/// It fails where the coordinates show that the two do not cover the same cells.
pub fn matching(ours: &Frame, theirs: &Frame, rows: usize, cols: usize) -> Result<Matching> {
    matching_volumes(ours, theirs, 1, rows, cols)
}

/// As [`matching`], for grids with this many layers.
pub fn matching_volumes(
    ours: &Frame,
    theirs: &Frame,
    layers: usize,
    rows: usize,
    cols: usize,
) -> Result<Matching> {
    let refusal = |problem| Cause::Values(format!("{problem}; {CURE}"));
    let mut matching = match layers::in_a_body(ours, theirs, [cols, rows, layers]) {
        Some(matching) => matching.map_err(refusal)?,
        None => Matching {
            layers: layers::order(ours, theirs, layers).map_err(refusal)?,
            ..of_planes(ours, theirs, [rows, cols])?
        },
    };
    let orders = [&matching.layers, &matching.rows, &matching.cols];
    for (order, name) in orders.into_iter().zip(["layers", "rows", "columns"]) {
        if let Some(order) = order {
            let is_reversed = order.iter().rev().copied().eq(0..order.len());
            let verb = if is_reversed { "reversed" } else { "reordered" };
            matching.notes.push(format!("{verb} the {name}, to match the domain's coordinates"));
        }
    }
    Ok(matching)
}

fn of_planes(ours: &Frame, theirs: &Frame, size @ [rows, _]: [usize; 2]) -> Result<Matching> {
    expect_same_axes(ours, theirs)?;
    let pair = match (ours.angles(size), theirs.angles(size)) {
        (Some(ours), Some(theirs)) => Some((ours, theirs)),
        _ if [ours, theirs]
            .iter()
            .all(|it| it.places(size).is_some_and(|own| only_number(&own, size))) =>
        {
            ours.places(size).zip(theirs.places(size))
        }
        (our_angles, their_angles) => {
            best(ours, our_angles, size).zip(best(theirs, their_angles, size))
        }
    };
    Ok(match pair {
        None => by_direction(ours, theirs, size),
        Some((our_places, their_places)) => match compare(&our_places, &their_places, size) {
            Ok(matching) => matching,
            Err(Mismatch::Places(problem))
                if !is_numbered(ours, size) && !is_numbered(theirs, size) =>
            {
                return Err(Cause::Values(format!("{problem}; {CURE}")));
            }
            Err(_) => {
                let mut matching = by_direction(ours, theirs, size);
                if theirs.transform != Some(Transform::by_row_number(rows)) {
                    matching.notes.push(
                        "its coordinates are not the domain's; matched the cells by index".into(),
                    );
                }
                matching
            }
        },
    })
}

enum Mismatch {
    /// The two are in different units or systems, so their values say nothing.
    Systems,
    Places(String),
}

fn expect_same_axes(ours: &Frame, theirs: &Frame) -> Result<()> {
    if let (Some(layer), Some(plane)) = (&ours.layer_dimension, &theirs.dimensions)
        && plane.contains(layer)
    {
        let layer = quoted(layer);
        let problem =
            format!("the domain's layers run along {layer}, but its do not; transpose it");
        return Err(Cause::Values(problem));
    }
    let (Some([y, x]), Some([row, col])) = (&ours.dimensions, &theirs.dimensions) else {
        return Ok(());
    };
    let is_crossed =
        (ours.rows_are_x() && theirs.rows_are_y()) || (ours.rows_are_y() && theirs.rows_are_x());
    if is_crossed || ((y, x) == (col, row) && y != x) {
        let [y, x, row, col] = [y, x, row, col].map(|name| quoted(name).replace('\'', ""));
        return Err(Cause::Values(format!(
            "its dimensions are ({row}, {col}), but the domain's are ({y}, {x}); transpose it"
        )));
    }
    Ok(())
}

/// The grid's own coordinates, unless they only number the cells and it has better.
fn best<'a>(frame: &'a Frame, angles: Option<Places<'a>>, size: [usize; 2]) -> Option<Places<'a>> {
    let own = frame.places(size);
    if angles.is_some() && own.as_ref().is_none_or(|own| only_number(own, size)) {
        angles
    } else {
        own
    }
}

/// Whether a frame has no coordinates but numbers for its rows and columns.
fn is_numbered(frame: &Frame, size: [usize; 2]) -> bool {
    frame.angles(size).is_none() && frame.places(size).is_some_and(|own| only_number(&own, size))
}

fn only_number(places: &Places, [rows, cols]: [usize; 2]) -> bool {
    [&places.x, &places.y].iter().all(|coordinate| {
        let count = if coordinate.along == Along::Rows { rows } else { cols };
        let (first, last) = ((coordinate.at)(0, 0), (coordinate.at)(rows - 1, cols - 1));
        (last - first).abs() == (count - 1) as f64 && [0.0, 0.5, 1.0].contains(&first.min(last))
    })
}

fn compare(
    ours: &Places,
    theirs: &Places,
    size: [usize; 2],
) -> std::result::Result<Matching, Mismatch> {
    let alongs = [ours.x.along, ours.y.along, theirs.x.along, theirs.y.along];
    let [rows, cols] = match alongs {
        [Along::Cols, Along::Rows, Along::Cols, Along::Rows] => [
            straight::order(&ours.y, &theirs.y, "y", size[0])?,
            straight::order(&ours.x, &theirs.x, "x", size[1])?,
        ],
        [Along::Rows, Along::Cols, Along::Rows, Along::Cols] => [
            straight::order(&ours.x, &theirs.x, "x", size[0])?,
            straight::order(&ours.y, &theirs.y, "y", size[1])?,
        ],
        _ if !alongs.contains(&Along::Both) => {
            return Err(Mismatch::Places(
                "its rows run along the domain's columns, so transpose it".into(),
            ));
        }
        _ => {
            let flips = curved::flips(ours, theirs, size)?;
            [0, 1].map(|axis| flips[axis].then(|| reversed(size[axis])))
        }
    };
    Ok(Matching { rows, cols, ..Matching::default() })
}

/// NetCDF files often start in the south, and rasters in the north.
fn by_direction(ours: &Frame, theirs: &Frame, size @ [rows, cols]: [usize; 2]) -> Matching {
    let direction = |frame: &Frame| {
        // Cell numbers tell no direction, but for those that `.asc` gets from a south-first grid.
        let is_mute =
            is_numbered(frame, size) && frame.transform != Some(Transform::by_row_number(rows));
        frame.starts_in_the_south(rows, cols).filter(|_| !is_mute)
    };
    let differ =
        direction(ours).zip(direction(theirs)).is_some_and(|(ours, theirs)| ours != theirs);
    Matching { rows: (differ && rows > 1).then(|| reversed(rows)), ..Matching::default() }
}

fn reversed(count: usize) -> Vec<usize> {
    (0..count).rev().collect()
}

/// The distance between two longitudes.
fn round_the_world(from: f64, to: f64) -> f64 {
    ((to - from + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// Whether cells of these two sizes must be measured in different units.
fn are_unlike(ours: f64, theirs: f64) -> bool {
    !(0.05..20.0).contains(&(ours / theirs))
}
