//! NetCDF labels, with the input's dimensions and coordinates.

mod classic;

use std::borrow::Cow;
use std::io::{self, Write};

use super::crs;
use super::labels::{INACTIVE, Labels};
use crate::frame::{Attribute, Frame, Placement, Transform, Values, Variable};

pub(super) fn write(labels: Labels, frame: &Frame, out: &mut impl Write) -> io::Result<()> {
    let frame = match (&frame.dimensions, frame.transform) {
        (None, Some(transform)) => Cow::Owned(with_coordinates(labels, frame, transform)),
        (None, None) if frame.placement.is_some() => Cow::Owned(with_axes(labels, frame)),
        _ => Cow::Borrowed(frame),
    };
    let [rows, cols] = frame.dimensions.clone().unwrap_or(["y", "x"].map(String::from));
    let layers = frame.layer_dimension.clone().unwrap_or("z".into());
    let names = [layers, rows, cols].into_iter().skip(3 - labels.shape().len());
    let dimensions: Vec<(String, usize)> = names.zip(labels.shape()).collect();
    let mut name = String::from("part");
    while dimensions.iter().any(|it| it.0 == name)
        || frame.variables.iter().any(|other| other.name == name)
    {
        name.push('_');
    }
    let mut attributes = vec![text("long_name", "part that owns the cell, from 0")];
    // xarray turns integers into floats once they declare a fill value.
    if labels.has_inactive {
        attributes.push(attribute("_FillValue", Values::I32(vec![INACTIVE])));
    }
    attributes.extend(frame.attributes.iter().cloned());
    let last = Variable { name, dimensions, values: Values::I32(Vec::new()), attributes };

    let global = [text("Conventions", "CF-1.8"), text("source", "Perix")];
    classic::write_all_but_last_values(&global, &frame.variables, &last, out)?;
    labels.write_binary(0..labels.rows, i32::to_be_bytes, out)
}

fn attribute(name: &str, values: Values) -> Attribute {
    Attribute { name: name.to_owned(), values }
}

fn text(name: &str, value: &str) -> Attribute {
    attribute(name, Values::Text(value.to_owned()))
}

/// The frame of a scan, with coordinates unless it is turned.
fn with_axes(labels: Labels, frame: &Frame) -> Frame {
    let mut frame = frame.clone();
    let is_upright = |it: &Placement| (0..9).all(|at| at % 4 == 0 || it.steps[at] == 0.0);
    let Some(placement) = frame.placement.take().filter(is_upright) else { return frame };
    for (axis, (name, length)) in
        ["x", "y", "z"].into_iter().zip(labels.shape().into_iter().rev()).enumerate()
    {
        let centres = (0..length).map(|cell| placement.at([cell as f64; 3])[axis]);
        frame.variables.push(Variable {
            name: name.to_owned(),
            dimensions: vec![(name.to_owned(), length)],
            values: Values::F64(centres.collect()),
            attributes: vec![text("axis", &name.to_uppercase())],
        });
    }
    frame
}

/// The frame of a GeoTIFF or an ESRI ASCII grid, in the terms of the CF conventions and of GDAL.
fn with_coordinates(labels: Labels, frame: &Frame, Transform(terms): Transform) -> Frame {
    let [x, dx, x_by_row, y, y_by_col, dy] = terms;
    let wkt = crs::wkt(frame);
    let system = wkt.as_deref().and_then(crs::Node::parse);
    let in_degrees = frame.is_geographic();
    let length_units = system.as_ref().and_then(crs::length_units);

    let mut frame = frame.clone();
    if x_by_row == 0.0 && y_by_col == 0.0 {
        for (name, length, edge, step, angle, units) in [
            ("y", labels.layer_rows(), y, dy, "latitude", "degrees_north"),
            ("x", labels.cols, x, dx, "longitude", "degrees_east"),
        ] {
            let mut attributes = vec![text("axis", &name.to_uppercase())];
            if in_degrees {
                attributes.extend([text("standard_name", angle), text("units", units)]);
            } else {
                attributes.push(text("standard_name", &format!("projection_{name}_coordinate")));
                attributes.extend(length_units.as_deref().map(|units| text("units", units)));
            }
            let centres = (0..length).map(|cell| edge + (cell as f64 + 0.5) * step);
            frame.variables.push(Variable {
                name: name.to_owned(),
                dimensions: vec![(name.to_owned(), length)],
                values: Values::F64(centres.collect()),
                attributes,
            });
        }
    }

    let mut attributes = system.as_ref().map(crs::grid_mapping).unwrap_or_default();
    attributes.push(text("GeoTransform", &terms.map(|term| term.to_string()).join(" ")));
    if let Some(wkt) = wkt.as_deref().map(str::trim) {
        attributes.extend([text("crs_wkt", wkt), text("spatial_ref", wkt)]);
    }
    // Given a code as well as the text, GDAL misplaces a grid that is measured in feet.
    if let Some(code) = frame.geo_keys.as_ref().and_then(crs::epsg_code).filter(|_| wkt.is_none()) {
        // GDAL reads a bare code from the first of these, and rioxarray from the second.
        attributes.push(text("srid", &format!("urn:ogc:def:crs:EPSG::{code}")));
        frame.attributes.push(text("crs", &format!("EPSG:{code}")));
    }
    let (name, values) = ("crs".to_owned(), Values::I32(vec![0]));
    frame.attributes.push(text("grid_mapping", &name));
    frame.variables.push(Variable { name, dimensions: Vec::new(), values, attributes });
    frame
}
