//! Gathers the variables that place a grid.

use netcdf_reader::{NcDimension, NcType};

use super::arrays::{Arrays, Span};
use super::classic::{attributes, classic, text_attribute};
use super::decoding::Decoding;
use super::variable::Variable;
use crate::frame::{self, Frame, Placement, Transform, Values};
use crate::read::beside::from_centre;
use crate::read::error::Result;
use crate::read::sink::reserve;

/// Larger bounds, which take four values a cell, are left out.
const MOST_BOUNDS: u64 = 1 << 22;
/// How far, in cells, an evenly spaced coordinate may stray. `f32` alone costs some of this.
const EVEN: f64 = 0.02;

pub(super) struct Grid<'a> {
    pub file: &'a dyn Arrays,
    pub all: &'a [Variable<'a>],
    pub variable: &'a Variable<'a>,
    /// The rows and the columns.
    pub dimensions: [&'a NcDimension; 2],
    /// The third dimension, of a volume.
    pub layers: Option<&'a NcDimension>,
}

impl Grid<'_> {
    pub(crate) fn frame(&self) -> Result<Frame> {
        let dimensions = Some(self.dimensions.map(|dimension| dimension.name.clone()));
        let mut frame = Frame { dimensions, ..Frame::default() };
        let axes = self.dimensions.map(|dimension| self.variable.coordinate(dimension, self.all));
        for axis in axes.into_iter().flatten() {
            self.copy_with_bounds(axis, &mut frame)?;
        }
        if let [Some(rows), Some(cols)] = axes {
            frame.transform = self.transform(rows, cols)?;
        }
        self.add_auxiliaries(&mut frame)?;
        self.add_mapping(&mut frame)?;
        self.add_layers(&mut frame)?;
        Ok(frame)
    }

    fn add_layers(&self, frame: &mut Frame) -> Result<()> {
        frame.layer_dimension = self.layers.map(|dimension| dimension.name.clone());
        let Some(axis) = self.layers.and_then(|it| self.variable.coordinate(it, self.all)) else {
            return Ok(());
        };
        if frame.variables.iter().all(|known| known.name != axis.name()) {
            frame.variables.push(self.copy(axis, |_| true)?);
        }
        let even = frame.transform.zip(self.spacing(axis)?);
        frame.placement = even.and_then(|(plane, (z, dz))| Placement::above(plane, z, dz));
        Ok(())
    }

    fn is_on_grid(&self, dimension: &NcDimension) -> bool {
        self.dimensions
            .iter()
            .any(|ours| (&ours.name, ours.size) == (&dimension.name, dimension.size))
    }

    /// Adds 2-D latitudes and the like: those that the variable names, or else that lie beside it.
    fn add_auxiliaries(&self, frame: &mut Frame) -> Result<()> {
        let spans_grid = |other: &&Variable| {
            let shared = other.dimensions().iter().filter(|dim| self.is_on_grid(dim)).count();
            // WRF repeats its latitudes in each time record.
            let has_values = other.dimensions().iter().all(|dimension| dimension.size > 0);
            let spans = shared == 2 || (shared == 1 && other.dimensions().len() == 1);
            spans && has_values && other.is_numeric() && other.path != self.variable.path
        };
        let listed = self.variable.text("coordinates");
        let named = listed.split_whitespace().filter_map(|n| self.variable.neighbour(n, self.all));
        let mut auxiliaries: Vec<_> = named.filter(spans_grid).collect();
        if auxiliaries.is_empty() {
            let beside = self.all.iter().filter(|v| self.variable.group().starts_with(v.group()));
            let beside = beside.filter(spans_grid).filter(|other| other.dimensions().len() <= 3);
            let latitude = beside.clone().find(|other| other.is_latitude());
            auxiliaries
                .extend(latitude.into_iter().chain(beside.clone().find(|v| v.is_longitude())));
        }
        let mut names = Vec::new();
        for auxiliary in auxiliaries {
            if self.copy_with_bounds(auxiliary, frame)? {
                names.push(auxiliary.name());
            }
        }
        if !names.is_empty() {
            frame.attributes.push(text_attribute("coordinates", names.join(" ")));
        }
        Ok(())
    }

    fn add_mapping(&self, frame: &mut Frame) -> Result<()> {
        // The long form is `crs: x y`.
        let listed = self.variable.text("grid_mapping");
        let name = listed.split_whitespace().next();
        let Some(mapping) = name.and_then(|name| self.variable.neighbour(name, self.all)) else {
            return Ok(());
        };
        if frame.variables.iter().any(|known| known.name == mapping.name()) {
            return Ok(());
        }
        // Only its attributes mean anything.
        let values = Values::I32(vec![0]);
        let attributes = attributes(mapping, &NcType::Int);
        let name = mapping.name().to_owned();
        frame.attributes.push(text_attribute("grid_mapping", name.clone()));
        frame.variables.push(frame::Variable { name, dimensions: Vec::new(), values, attributes });
        frame.wkt = ["crs_wkt", "spatial_ref", "esri_pe_string"]
            .into_iter()
            .map(|name| mapping.text(name))
            .find(|text| !text.is_empty());
        if frame.transform.is_none() {
            let text = mapping.text("GeoTransform");
            let terms: Option<Vec<f64>> = text.split_whitespace().map(|t| t.parse().ok()).collect();
            frame.transform = terms.and_then(|terms| terms.try_into().ok()).map(Transform);
        }
        Ok(())
    }

    /// Says whether the variable was new to the frame.
    fn copy_with_bounds(&self, variable: &Variable, frame: &mut Frame) -> Result<bool> {
        let is_new = |name: &str| frame.variables.iter().all(|known| known.name != name);
        if !is_new(variable.name()) {
            return Ok(false);
        }
        let mut copy = self.copy(variable, |dimension| self.is_on_grid(dimension))?;
        let bounds = variable.neighbour(&variable.text("bounds"), self.all).filter(|bounds| {
            let count = bounds.dimensions().iter().fold(1u64, |n, dim| n.saturating_mul(dim.size));
            let extends = bounds.dimensions().split_last().is_some_and(|(_, own)| {
                own.iter()
                    .map(|dim| (&dim.name, dim.size as usize))
                    .eq(copy.dimensions.iter().map(|(n, s)| (n, *s)))
            });
            extends
                && bounds.is_numeric()
                && (1..=MOST_BOUNDS).contains(&count)
                && is_new(bounds.name())
        });
        if let Some(bounds) = bounds {
            copy.attributes.push(text_attribute("bounds", bounds.name().to_owned()));
        }
        frame.variables.push(copy);
        frame.variables.extend(bounds.map(|bounds| self.copy(bounds, |_| true)).transpose()?);
        Ok(true)
    }

    /// Copies a variable, taking the first entry along each dimension that is not `kept`.
    fn copy(
        &self,
        variable: &Variable,
        kept: impl Fn(&NcDimension) -> bool,
    ) -> Result<frame::Variable> {
        let own = variable.dimensions();
        let spans: Vec<Span> =
            own.iter().map(|dim| (0, if kept(dim) { dim.size } else { 1 })).collect();
        self.file.expect_room_for_chunk(variable)?;
        let values = classic(variable.stored_type(), self.file.values(variable, &spans)?)?;
        let dimensions = own.iter().filter(|dim| kept(dim));
        Ok(frame::Variable {
            name: variable.name().to_owned(),
            dimensions: dimensions.map(|dim| (dim.name.clone(), dim.size as usize)).collect(),
            attributes: attributes(variable, variable.stored_type()),
            values,
        })
    }

    fn transform(&self, rows: &Variable, cols: &Variable) -> Result<Option<Transform>> {
        let (Some((top, down)), Some((left, across))) = (self.spacing(rows)?, self.spacing(cols)?)
        else {
            return Ok(None);
        };
        let is = |axis: &Variable, name: &str| {
            axis.name().eq_ignore_ascii_case(name) || axis.text("axis").eq_ignore_ascii_case(name)
        };
        let rows_are_x =
            (rows.is_longitude() || is(rows, "x")) && (cols.is_latitude() || is(cols, "y"));
        Ok(Some(from_centre(match rows_are_x {
            true => [top, 0.0, down, left, across, 0.0],
            false => [left, across, 0.0, top, 0.0, down],
        })))
    }

    /// The first value and the step of an evenly spaced coordinate.
    fn spacing(&self, axis: &Variable) -> Result<Option<(f64, f64)>> {
        let (size, decoding) = (axis.dimensions()[0].size, Decoding::of(axis, &mut Vec::new()));
        let mut values = reserve(size as usize)?;
        values.extend(self.file.values(axis, &[(0, size)])?.map(|stored| decoding.value(stored)));
        let &[first, .., last] = &values[..] else { return Ok(None) };
        let step = (last - first) / (size - 1) as f64;
        let is_even = |(nth, value): (usize, &f64)| {
            (first + nth as f64 * step - value).abs() < EVEN * step.abs()
        };
        Ok(values.iter().enumerate().all(is_even).then_some((first, step)))
    }
}
