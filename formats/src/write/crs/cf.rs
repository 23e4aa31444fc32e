//! A reference system as a grid mapping of the CF conventions (their appendix F).

use super::Node;
use crate::frame::{Attribute, Values};

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// Each parameter's names in the dialects of well-known text.
const LATITUDE: &[&str] = &[
    "latitudeoforigin",
    "latitudeofcenter",
    "latitudeofnaturalorigin",
    "latitudeoffalseorigin",
    "latitudeofstandardparallel",
];
const LONGITUDE: &[&str] = &[
    "centralmeridian",
    "longitudeofcenter",
    "longitudeofnaturalorigin",
    "longitudeoffalseorigin",
    "longitudeoforigin",
];
const PARALLEL_1: &[&str] = &["standardparallel1", "latitudeof1ststandardparallel"];
const PARALLEL_2: &[&str] = &["standardparallel2", "latitudeof2ndstandardparallel"];
const SCALE: &[&str] = &["scalefactor", "scalefactoratnaturalorigin"];
const EASTING: &[&str] = &["falseeasting", "eastingatfalseorigin"];
const NORTHING: &[&str] = &["falsenorthing", "northingatfalseorigin"];

type Parameters = Vec<(&'static str, Vec<f64>)>;

/// The units of a projected system's axes, as UDUNITS spells them.
pub(in crate::write) fn length_units(system: &Node) -> Option<String> {
    let metres = metres(system.find(PROJECTED)?)?;
    let known = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft"), (1200.0 / 3937.0, "US_survey_foot")];
    let name = known.iter().find(|(length, _)| (metres / length - 1.0).abs() < 1e-9);
    Some(name.map_or_else(|| format!("{metres} m"), |(_, name)| (*name).to_owned()))
}

fn metres(projected: &Node) -> Option<f64> {
    let of_axis = || projected.children(&["AXIS"]).find_map(|axis| axis.find(UNITS));
    projected.children(UNITS).next().or_else(of_axis)?.number(1)
}

/// The attributes that name and define the mapping. There are none if CF has no name for it.
pub(in crate::write) fn grid_mapping(system: &Node) -> Vec<Attribute> {
    let mapping = match system.find(PROJECTED) {
        Some(projected) => projection(projected),
        None => system.find(&["GEOGCS", "GEOGCRS"]).map(|_| ("latitude_longitude", Vec::new())),
    };
    let Some((name, mut parameters)) = mapping else { return Vec::new() };
    let ellipsoid = system.find(&["SPHEROID", "ELLIPSOID"]);
    match ellipsoid.and_then(|it| it.number(1).zip(it.number(2))) {
        Some((radius, flattening)) if flattening == 0.0 || is_web_mercator(system) => {
            parameters.push(("earth_radius", vec![radius]));
        }
        Some((radius, flattening)) => {
            parameters.extend([
                ("semi_major_axis", vec![radius]),
                ("inverse_flattening", vec![flattening]),
            ]);
        }
        None => {}
    }
    let meridian = system.find(&["PRIMEM"]).and_then(|it| it.number(1));
    parameters.extend(meridian.map(|degrees| ("longitude_of_prime_meridian", vec![degrees])));
    let numbers = parameters.into_iter().map(|(name, values)| (name, Values::F64(values)));
    let all = [("grid_mapping_name", Values::Text(name.into()))].into_iter().chain(numbers);
    all.map(|(name, values)| Attribute { name: name.into(), values }).collect()
}

/// Web maps project the ellipsoid's coordinates as if they were a sphere's.
fn is_web_mercator(system: &Node) -> bool {
    let names = [system.find(PROJECTED), system.find(&["PROJECTION", "METHOD"])];
    names
        .iter()
        .flatten()
        .any(|node| ["pseudomercator", "auxiliarysphere"].iter().any(|it| node.name().contains(it)))
}

fn projection(projected: &Node) -> Option<(&'static str, Parameters)> {
    let listed = projected.find(&["CONVERSION"]).unwrap_or(projected);
    let parameter =
        |names: &[&str]| listed.children(&["PARAMETER"]).find(|it| names.contains(&&*it.name()));
    let own_unit = |parameter: &Node| parameter.find(UNITS)?.number(1);
    let base_unit =
        projected.find(&["GEOGCS"]).and_then(|base| base.children(UNITS).next()?.number(1));
    let angle = |names| {
        let degrees = own_unit(parameter(names)?).or(base_unit).map_or(1.0, f64::to_degrees);
        Some(
            parameter(names)?.number(1)? * if (degrees - 1.0).abs() < 1e-9 { 1.0 } else { degrees },
        )
    };
    let length = |names| {
        let factor = own_unit(parameter(names)?)
            .zip(metres(projected))
            .map_or(1.0, |(own, axis)| own / axis);
        Some(parameter(names)?.number(1)? * factor)
    };
    let (latitude, longitude) = (angle(LATITUDE).unwrap_or(0.0), angle(LONGITUDE).unwrap_or(0.0));
    let scale = parameter(SCALE).and_then(|it| it.number(1)).unwrap_or(1.0);
    let parallels: Vec<f64> = [PARALLEL_1, PARALLEL_2].into_iter().filter_map(angle).collect();

    let origin = ("latitude_of_projection_origin", vec![latitude]);
    let centre = ("longitude_of_projection_origin", vec![longitude]);
    let meridian = ("longitude_of_central_meridian", vec![longitude]);
    let at_origin = ("scale_factor_at_projection_origin", vec![scale]);
    let parallel = |fallback| {
        ("standard_parallel", if parallels.is_empty() { vec![fallback] } else { parallels.clone() })
    };
    let method = listed.find(&["PROJECTION", "METHOD"])?.name();
    let is = |names: &[&str]| names.iter().any(|name| method.starts_with(name));
    let (name, mut parameters) = if ["transversemercator", "gausskruger"].contains(&&*method) {
        (
            "transverse_mercator",
            vec![origin, meridian, ("scale_factor_at_central_meridian", vec![scale])],
        )
    } else if is(&["lambertconformalconic", "lambertconicconformal"]) {
        // CF has no scale factor here, so a cone that has one is given by where it cuts the earth.
        let parallel = if scale == 1.0 {
            parallel(latitude)
        } else {
            ("standard_parallel", secants(projected, latitude, scale)?)
        };
        ("lambert_conformal_conic", vec![origin, meridian, parallel])
    } else if is(&["albers"]) {
        ("albers_conical_equal_area", vec![origin, meridian, parallel(latitude)])
    } else if is(&["lambertazimuthalequalarea"]) {
        ("lambert_azimuthal_equal_area", vec![origin, centre])
    } else if is(&["polarstereographic", "stereographicnorthpole", "stereographicsouthpole"]) {
        let latitude = parallels.first().copied().unwrap_or(latitude);
        let pole = ("latitude_of_projection_origin", vec![90f64.copysign(latitude)]);
        let true_scale = if latitude.abs() == 90.0 { at_origin } else { parallel(latitude) };
        (
            "polar_stereographic",
            vec![pole, ("straight_vertical_longitude_from_pole", vec![longitude]), true_scale],
        )
    } else if method == "stereographic" {
        ("stereographic", vec![origin, centre, at_origin])
    } else if is(&["mercator", "popularvisualisation"]) {
        ("mercator", vec![centre, if parallels.is_empty() { at_origin } else { parallel(0.0) }])
    } else if is(&["cylindricalequalarea", "lambertcylindricalequalarea", "behrmann"]) {
        (
            "lambert_cylindrical_equal_area",
            vec![meridian, parallel(if method == "behrmann" { 30.0 } else { 0.0 })],
        )
    } else if is(&["azimuthalequidistant"]) {
        ("azimuthal_equidistant", vec![origin, centre])
    } else if is(&["orthographic"]) {
        ("orthographic", vec![origin, centre])
    } else if is(&["sinusoidal"]) {
        ("sinusoidal", vec![centre])
    } else {
        return None;
    };
    for (name, names) in [("false_easting", EASTING), ("false_northing", NORTHING)] {
        parameters.push((name, vec![length(names).unwrap_or(0.0)]));
    }
    Some((name, parameters))
}

/// The two parallels of true scale of a conformal cone with this scale at this latitude.
fn secants(projected: &Node, latitude: f64, scale: f64) -> Option<Vec<f64>> {
    let inverse = projected.find(&["SPHEROID", "ELLIPSOID"])?.number(2)?;
    let e = if inverse == 0.0 { 0.0 } else { libm::sqrt(2.0 * inverse - 1.0) / inverse };
    let cone = libm::sin(latitude.to_radians());
    // The logarithm of the scale, but for a constant.
    let stretch = |degrees: f64| {
        let sin = libm::sin(degrees.to_radians());
        let isometric = libm::atanh(sin) - e * libm::atanh(e * sin);
        -cone * isometric - libm::log((1.0 - sin * sin) / (1.0 - e * e * sin * sin)) / 2.0
    };
    let secant = |mut far: f64| {
        let mut near = latitude;
        for _ in 0..64 {
            let middle = (near + far) / 2.0;
            *if stretch(middle) - stretch(latitude) < -libm::log(scale) {
                &mut near
            } else {
                &mut far
            } = middle;
        }
        near
    };
    (scale < 1.0).then(|| vec![secant(-90.0), secant(90.0)])
}
