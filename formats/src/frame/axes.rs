//! Which way a grid's rows and columns run.

use perix_core::Periodic;

use super::Frame;
use super::places::{Along, Angle, Coordinate};

/// How many columns of a 2-D latitude show which way it runs.
const COLUMNS_SEEN: usize = 64;

impl Frame {
    /// Whether the row axis (0) or the column axis (1) runs along this angle, or along the x or y
    /// that stands for it.
    fn runs_along(&self, axis: usize, angle: Angle) -> bool {
        let Some(name) = self.dimensions.as_ref().map(|names| &names[axis]) else { return false };
        let letter = if angle == Angle::Longitude { "x" } else { "y" };
        let mut along = self
            .variables
            .iter()
            .filter(|it| matches!(&it.dimensions[..], [(only, _)] if only == name));
        name.eq_ignore_ascii_case(letter)
            || angle.describes(name, "", "")
            || along.any(|it| it.is(angle) || it.text("axis").eq_ignore_ascii_case(letter))
    }

    /// Whether the grid is stored as (x, y) or (longitude, latitude).
    pub(crate) fn rows_are_x(&self) -> bool {
        self.runs_along(0, Angle::Longitude) && self.runs_along(1, Angle::Latitude)
    }

    /// Whether the grid is known to be stored as (y, x) or (latitude, longitude).
    pub(crate) fn rows_are_y(&self) -> bool {
        self.runs_along(0, Angle::Latitude) && self.runs_along(1, Angle::Longitude)
    }

    /// Whether row 0 of a grid of this size is its southern edge. `None` if nothing tells.
    pub fn starts_in_the_south(&self, rows: usize, cols: usize) -> Option<bool> {
        if let Some(transform) = self.transform {
            return (transform.0[5] != 0.0).then_some(transform.0[5] > 0.0);
        }
        if self.rows_are_x() {
            return None;
        }
        let latitudes = self.variables.iter().filter(|variable| variable.is(Angle::Latitude));
        let candidates =
            latitudes.chain(self.axis(0)).filter_map(|it| self.coordinate(it, [rows, cols]));
        let mut verdicts =
            candidates.filter(|it| it.along != Along::Cols).filter_map(|it| rises(&it, rows, cols));
        verdicts.next().or(self.south_first.then_some(true))
    }

    /// A warning if `periodic` joins the edges that the file's axes suggest it was not meant to.
    pub fn periodic_warning(&self, periodic: Periodic) -> Option<String> {
        let names = self.dimensions.as_ref()?;
        let [rows, cols] = names.each_ref().map(|name| format!("'{}'", name.escape_debug()));
        let axes = periodic.to_string();
        let is_latitude = |axis: usize| {
            Angle::Latitude.describes(&names[axis], "", "")
                || self.axis(axis).is_some_and(|it| it.is(Angle::Latitude))
        };
        let (joined, meant, other) = match &*axes {
            "x" if self.rows_are_x() => (&cols, &rows, "y"),
            "y" if self.rows_are_x() && !is_latitude(1) => (&rows, &cols, "x"),
            "y" if is_latitude(0) && self.rows_are_y() => (&rows, &cols, "x"),
            _ => return None,
        };
        Some(format!(
            "warning: the grid is stored as ({rows}, {cols}), so --periodic {axes} joins the two ends of {joined}; to join those of {meant}, use --periodic {other}"
        ))
    }
}

/// Whether most columns end higher than they start.
fn rises(coordinate: &Coordinate, rows: usize, cols: usize) -> Option<bool> {
    let vote = |col: usize| {
        let mut values = (0..rows).map(|row| (coordinate.at)(row, col)).filter(|it| !it.is_nan());
        values.next()?.partial_cmp(&values.next_back()?).map(|order| -(order as i32))
    };
    let votes: i32 = (0..cols).step_by(cols.div_ceil(COLUMNS_SEEN).max(1)).filter_map(vote).sum();
    (votes != 0).then_some(votes > 0)
}
