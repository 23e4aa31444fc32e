//! The tags that GeoTIFF and GDAL add: the georeference, nodata and scaling.

use tiff::tags::Tag;

use super::damaged;
use super::directory::Directory;
use crate::frame::{Frame, GeoKeys, Transform};
use crate::read::beside::{from_centre, gdal_number};
use crate::read::error::{Result, quoted};
use crate::read::packing::Scale;
use crate::read::source::Source;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const RASTER_TYPE_KEY: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;

pub(super) fn frame(source: &mut Source, tags: &Directory) -> Result<Frame> {
    let directory = tags.numbers(source, Tag::GeoKeyDirectoryTag)?;
    let keys = GeoKeys {
        directory: directory.into_iter().map(|value| value as u16).collect(),
        doubles: tags.numbers(source, Tag::GeoDoubleParamsTag)?,
        ascii: tags.text(source, Tag::GeoAsciiParamsTag)?,
        pixel_scale: tags.numbers(source, Tag::ModelPixelScaleTag)?,
        tiepoints: tags.numbers(source, Tag::ModelTiepointTag)?,
        transformation: tags.numbers(source, Tag::ModelTransformationTag)?,
    };
    let transform = transform(&keys);
    Ok(Frame {
        transform,
        geo_keys: (keys != GeoKeys::default()).then_some(keys),
        ..Frame::default()
    })
}

fn transform(keys: &GeoKeys) -> Option<Transform> {
    let terms = match (&keys.pixel_scale[..], &keys.tiepoints[..], &keys.transformation[..]) {
        (&[width, height, ..], &[col, row, _, x, y, ..], _) => {
            // GDAL takes a negative height as a slip of the writer's, not as a south-first image.
            [x - col * width, width, 0.0, y + row * height.abs(), 0.0, -height.abs()]
        }
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => [x, a, b, y, c, d],
        _ => return None,
    };
    let is_point =
        keys.directory.chunks(4).any(|key| key == [RASTER_TYPE_KEY, 0, 1, PIXEL_IS_POINT]);
    Some(if is_point { from_centre(terms) } else { Transform(terms) })
}

pub(super) fn nodata(source: &mut Source, tags: &Directory) -> Result<Option<f64>> {
    let text = tags.text(source, Tag::GdalNodata)?;
    if text.trim().is_empty() {
        return Ok(None);
    }
    gdal_number(text.trim())
        .map(Some)
        .ok_or_else(|| damaged(format!("its nodata is {}", quoted(&text))))
}

/// A band's scaling, from the likes of `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
pub(super) fn scale(source: &mut Source, tags: &Directory, band: usize) -> Result<Option<Scale>> {
    let metadata = tags.text(source, GDAL_METADATA)?;
    let item = |role: &str| {
        let (_, rest) = metadata.split_once(&format!("sample=\"{band}\" role=\"{role}\">"))?;
        rest.split_once('<')?.0.trim().parse().ok()
    };
    Ok(Scale::of_gdal(item("scale"), item("offset")))
}
