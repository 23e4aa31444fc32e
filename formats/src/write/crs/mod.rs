//! Carries a reference system from one format's terms to another's, by way of well-known text.

mod cf;
mod geo_keys;
mod wkt;

pub(super) use cf::{grid_mapping, length_units};
pub(super) use geo_keys::epsg_code;
pub(super) use wkt::Node;

use crate::frame::Frame;

/// The frame's reference system as well-known text.
pub(super) fn wkt(frame: &Frame) -> Option<String> {
    frame.wkt.clone().or_else(|| geo_keys::wkt(frame.geo_keys.as_ref()?))
}
