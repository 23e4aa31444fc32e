//! GeoTIFF: deflated strips of int32, with -1 as nodata and a page for each layer.

use std::io::{self, Seek, Write};
use std::ops::Range;

use tiff::encoder::compression::{CompressionAlgorithm, Deflate, DeflateLevel};
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKind};
use tiff::tags::{CompressionMethod, PhotometricInterpretation, SampleFormat, Tag};
use tiff::{TiffError, TiffResult};

use super::Labels;
use crate::frame::{Frame, GeoKeys, Transform};

const STRIP_CELLS: usize = 1 << 16;
/// More labels than this might not fit the 4 GB of a classic TIFF.
const MOST_CLASSIC_CELLS: usize = 1_000_000_000;
const PIXEL_IS_AREA: [u16; 4] = [1025, 0, 1, 1];

pub(super) fn write(
    labels: Labels,
    frame: &Frame,
    out: &mut (impl Write + Seek),
) -> io::Result<()> {
    let written = if labels.rows * labels.cols > MOST_CLASSIC_CELLS {
        TiffEncoder::new_big(out).and_then(|tiff| pages(labels, frame, tiff))
    } else {
        TiffEncoder::new(out).and_then(|tiff| pages(labels, frame, tiff))
    };
    written.map_err(|error| match error {
        TiffError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

fn pages<W: Write + Seek, K: TiffKind>(
    labels: Labels,
    frame: &Frame,
    mut tiff: TiffEncoder<W, K>,
) -> TiffResult<()> {
    let (keys, height) = (keys(frame), labels.layer_rows());
    (0..labels.rows).step_by(height).try_for_each(|top| {
        let mut image = tiff.image_directory()?;
        page(labels, top..top + height, &mut image)?;
        georeference(&mut image, &keys)?;
        image.finish()
    })
}

/// The crate's image encoder compresses only a whole image, so the strips are laid down here.
fn page<W: Write + Seek, K: TiffKind>(
    labels: Labels,
    rows: Range<usize>,
    image: &mut DirectoryEncoder<W, K>,
) -> TiffResult<()> {
    let strip_rows = STRIP_CELLS.div_ceil(labels.cols).min(rows.len());
    let (mut offsets, mut sizes) = (Vec::new(), Vec::new());
    for first in rows.clone().step_by(strip_rows) {
        let (mut strip, mut packed) = (Vec::new(), Vec::new());
        let rows = first..rows.end.min(first + strip_rows);
        // The encoder marks the file with this machine's byte order.
        labels.write_binary(rows, i32::to_ne_bytes, &mut strip)?;
        Deflate::with_level(DeflateLevel::Balanced).write_to(&mut packed, &strip)?;
        offsets.push(K::convert_offset(image.write_data(packed.as_slice())?)?);
        sizes.push(u32::try_from(packed.len())?);
    }
    image.write_tag(Tag::ImageWidth, labels.cols as u32)?;
    image.write_tag(Tag::ImageLength, rows.len() as u32)?;
    image.write_tag(Tag::BitsPerSample, 32u16)?;
    image.write_tag(Tag::SamplesPerPixel, 1u16)?;
    image.write_tag(Tag::SampleFormat, SampleFormat::Int.to_u16())?;
    image.write_tag(Tag::Compression, CompressionMethod::Deflate.to_u16())?;
    let grey = PhotometricInterpretation::BlackIsZero;
    image.write_tag(Tag::PhotometricInterpretation, grey.to_u16())?;
    image.write_tag(Tag::RowsPerStrip, strip_rows as u32)?;
    image.write_tag(Tag::StripOffsets, K::convert_slice(&offsets))?;
    image.write_tag(Tag::StripByteCounts, sizes.as_slice())?;
    image.write_tag(Tag::GdalNodata, "-1")
}

fn georeference<W: Write + Seek, K: TiffKind>(
    image: &mut DirectoryEncoder<W, K>,
    keys: &GeoKeys,
) -> TiffResult<()> {
    for (tag, values) in [
        (Tag::ModelPixelScaleTag, &keys.pixel_scale),
        (Tag::ModelTiepointTag, &keys.tiepoints),
        (Tag::ModelTransformationTag, &keys.transformation),
        (Tag::GeoDoubleParamsTag, &keys.doubles),
    ] {
        if !values.is_empty() {
            image.write_tag(tag, values.as_slice())?;
        }
    }
    if !keys.directory.is_empty() {
        image.write_tag(Tag::GeoKeyDirectoryTag, keys.directory.as_slice())?;
    }
    if !keys.ascii.is_empty() {
        // Keys point into this text by byte, so what TIFF cannot hold is replaced in place.
        let plain = |byte: u8| if byte.is_ascii() && byte != 0 { byte as char } else { '?' };
        let text: String = keys.ascii.trim_end_matches('\0').bytes().map(plain).collect();
        image.write_tag(Tag::GeoAsciiParamsTag, text.as_str())?;
    }
    Ok(())
}

/// The input's own tags, with whatever came from the files beside it.
fn keys(frame: &Frame) -> GeoKeys {
    let derived = derived_keys(frame);
    let Some(mut keys) = frame.geo_keys.clone() else { return derived };
    if keys.directory.is_empty() {
        (keys.directory, keys.ascii) = (derived.directory, derived.ascii);
    }
    if keys.tiepoints.is_empty() && keys.transformation.is_empty() {
        (keys.pixel_scale, keys.tiepoints) = (derived.pixel_scale, derived.tiepoints);
        keys.transformation = derived.transformation;
        // A frame's transform places corners.
        let entries = keys.directory.chunks_exact_mut(4).skip(1);
        entries
            .filter(|entry| entry[0] == PIXEL_IS_AREA[0])
            .for_each(|entry| entry.copy_from_slice(&PIXEL_IS_AREA));
    }
    keys
}

/// The tags for a grid that did not come from a GeoTIFF.
fn derived_keys(frame: &Frame) -> GeoKeys {
    let mut keys = GeoKeys::default();
    match frame.transform {
        Some(Transform([x, dx, 0.0, y, 0.0, dy])) if dx > 0.0 && dy < 0.0 => {
            keys.pixel_scale = vec![dx, -dy, 0.0];
            keys.tiepoints = vec![0.0, 0.0, 0.0, x, y, 0.0];
        }
        Some(Transform([x, x_by_col, x_by_row, y, y_by_col, y_by_row])) => {
            let (across, along) = ([x_by_col, x_by_row, 0.0, x], [y_by_col, y_by_row, 0.0, y]);
            keys.transformation = [across, along, [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
        }
        None => return keys,
    }
    // GDAL and ArcGIS read a user-defined system from well-known text in a citation.
    let citation = frame.wkt.as_ref().map(|wkt| format!("ESRI PE String = {}|", wkt.trim()));
    if let Some(citation) = citation
        && let Ok(length) = u16::try_from(citation.len())
    {
        let version_and_count = [1, 1, 0, 3];
        let user_defined_model = [1024, 0, 1, 32767];
        let cited = [3073, Tag::GeoAsciiParamsTag.to_u16(), length, 0];
        keys.directory = [version_and_count, user_defined_model, PIXEL_IS_AREA, cited].concat();
        keys.ascii = citation;
    }
    keys
}
