//! The coordinates of cell centres, whichever way a frame holds them.

use super::{Frame, Transform, Values, Variable};

const LONGITUDES: [&str; 7] = ["lon", "long", "longitude", "xlong", "geolon", "tlong", "glamt"];
const LATITUDES: [&str; 6] = ["lat", "latitude", "xlat", "geolat", "tlat", "gphit"];
const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC: u16 = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Angle {
    Longitude,
    Latitude,
}

impl Angle {
    /// Goes by the units, the standard name, or names such as `lat`, `nav_lat` and `lat_rho`.
    pub(crate) fn describes(self, name: &str, units: &str, standard_name: &str) -> bool {
        let (standard, names, letter) = match self {
            Self::Longitude => ("longitude", &LONGITUDES[..], 'e'),
            Self::Latitude => ("latitude", &LATITUDES[..], 'n'),
        };
        let (name, units) = (name.to_lowercase(), units.to_lowercase());
        let stem = name.trim_start_matches("nav_").trim_end_matches("2d").split('_').next();
        let heading = ["degrees_", "degree_", "degrees", "degree", "°"]
            .iter()
            .find_map(|it| units.strip_prefix(it));
        heading.is_some_and(|heading| heading.starts_with(letter))
            || standard_name == standard
            || (stem.is_some_and(|stem| names.contains(&stem))
                && (units.is_empty() || units.starts_with("deg") || heading.is_some()))
    }
}

/// The grid axes along which a coordinate changes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Along {
    /// From row to row only.
    Rows,
    Cols,
    Both,
}

/// One coordinate of every cell.
pub(crate) struct Coordinate<'a> {
    pub along: Along,
    /// The value at a row and a column; NaN where it is missing.
    pub at: Box<dyn Fn(usize, usize) -> f64 + 'a>,
}

/// Both coordinates of every cell.
pub(crate) struct Places<'a> {
    pub x: Coordinate<'a>,
    pub y: Coordinate<'a>,
}

impl Frame {
    /// Whether the transform is known to give degrees.
    pub(crate) fn is_geographic(&self) -> bool {
        self.geo_keys.as_ref().is_some_and(|keys| keys.code(MODEL_TYPE) == Some(GEOGRAPHIC))
            || self.wkt.as_ref().is_some_and(|wkt| wkt.trim_start().starts_with("GEOG"))
    }

    /// The longitudes and latitudes of a grid of this size.
    pub(crate) fn angles(&self, size: [usize; 2]) -> Option<Places<'_>> {
        let angle = |angle| {
            self.variables.iter().filter(|it| it.is(angle)).find_map(|it| self.coordinate(it, size))
        };
        match (angle(Angle::Longitude), angle(Angle::Latitude)) {
            (Some(x), Some(y)) => Some(Places { x, y }),
            _ => self.transform.filter(|_| self.is_geographic()).map(Transform::places),
        }
    }

    /// The coordinates of the grid's own axes, in whatever units they have.
    pub(crate) fn places(&self, size: [usize; 2]) -> Option<Places<'_>> {
        if let Some(transform) = self.transform {
            return Some(transform.places());
        }
        let [rows, cols] = [0, 1].map(|axis| self.coordinate(self.axis(axis)?, size));
        let (x, y) = if self.rows_are_x() { (rows?, cols?) } else { (cols?, rows?) };
        Some(Places { x, y })
    }

    /// The variable that is named after the rows (0) or the columns (1).
    pub(super) fn axis(&self, axis: usize) -> Option<&Variable> {
        let name = &self.dimensions.as_ref()?[axis];
        self.variables
            .iter()
            .find(|variable| variable.name == *name && variable.dimensions.len() == 1)
    }

    /// The coordinate of a volume's layers, which takes the layer in place of a row.
    pub(crate) fn layer_coordinate(&self, layers: usize) -> Option<Coordinate<'_>> {
        let own = [(self.layer_dimension.clone()?, layers)];
        let variable =
            self.variables.iter().find(|it| it.name == own[0].0 && it.dimensions == own)?;
        Some(variable.as_coordinate(Along::Rows, [1, 0]))
    }

    /// `None` unless the variable lies on a grid of this size.
    pub(super) fn coordinate<'a>(
        &self,
        variable: &'a Variable,
        size: [usize; 2],
    ) -> Option<Coordinate<'a>> {
        let names = self.dimensions.as_ref()?;
        let axis = |(name, length): &(String, usize)| {
            (0..2).find(|&axis| names[axis] == *name && size[axis] == *length)
        };
        let axes: Vec<usize> = variable.dimensions.iter().map(axis).collect::<Option<_>>()?;
        let (along, strides) = match axes[..] {
            [0] => (Along::Rows, [1, 0]),
            [1] => (Along::Cols, [0, 1]),
            [0, 1] => (Along::Both, [size[1], 1]),
            [1, 0] => (Along::Both, [1, size[0]]),
            _ => return None,
        };
        Some(variable.as_coordinate(along, strides))
    }
}

impl Transform {
    fn places(self) -> Places<'static> {
        let coordinate = |origin: f64, by_col: f64, by_row: f64| Coordinate {
            along: match (by_col, by_row) {
                (_, 0.0) => Along::Cols,
                (0.0, _) => Along::Rows,
                _ => Along::Both,
            },
            at: Box::new(move |row, col| {
                origin + (col as f64 + 0.5) * by_col + (row as f64 + 0.5) * by_row
            }),
        };
        let [x, x_by_col, x_by_row, y, y_by_col, y_by_row] = self.0;
        Places { x: coordinate(x, x_by_col, x_by_row), y: coordinate(y, y_by_col, y_by_row) }
    }
}

impl Variable {
    fn as_coordinate(&self, along: Along, [by_row, by_col]: [usize; 2]) -> Coordinate<'_> {
        let number = |name| self.attribute(name).and_then(|values| values.number(0));
        let (factor, offset) =
            (number("scale_factor").unwrap_or(1.0), number("add_offset").unwrap_or(0.0));
        let fills = [number("_FillValue"), number("missing_value")];
        let at = move |row: usize, col: usize| {
            let stored = self.values.number(row * by_row + col * by_col);
            let stored = stored.filter(|value| value.abs() < 1e30 && !fills.contains(&stored));
            stored.map_or(f64::NAN, |stored| stored * factor + offset)
        };
        Coordinate { along, at: Box::new(at) }
    }

    fn attribute(&self, name: &str) -> Option<&Values> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|it| &it.values)
    }

    /// A text attribute; empty if there is none.
    pub(super) fn text(&self, name: &str) -> &str {
        match self.attribute(name) {
            Some(Values::Text(text)) => text.trim_matches(['\0', ' ']),
            _ => "",
        }
    }

    pub(super) fn is(&self, angle: Angle) -> bool {
        angle.describes(&self.name, self.text("units"), self.text("standard_name"))
    }
}

impl Values {
    fn number(&self, at: usize) -> Option<f64> {
        match self {
            Self::Text(_) => None,
            Self::I8(values) => values.get(at).copied().map(f64::from),
            Self::I16(values) => values.get(at).copied().map(f64::from),
            Self::I32(values) => values.get(at).copied().map(f64::from),
            Self::F32(values) => values.get(at).copied().map(f64::from),
            Self::F64(values) => values.get(at).copied(),
        }
    }
}
