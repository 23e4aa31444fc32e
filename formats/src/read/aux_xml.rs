//! `NAME.aux.xml`, where GDAL and ArcGIS keep what a raster's own file does not hold.

use std::path::Path;

use roxmltree::{Document, Node};

use super::beside;
use super::error::{Cause, Result, quoted};
use super::packing::Scale;
use crate::frame::Transform;

/// What the file says. All of it is absent if there is no file.
#[derive(Default)]
pub(super) struct Aux {
    pub transform: Option<Transform>,
    pub wkt: Option<String>,
    bands: Vec<(usize, Band)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    pub nodata: Option<f64>,
    pub scale: Option<Scale>,
}

impl Aux {
    pub(crate) fn beside(raster: &Path) -> Result<Self> {
        let Some(path) = beside::appended(raster, "aux.xml") else { return Ok(Self::default()) };
        let Some(text) = beside::text(&path) else { return Ok(Self::default()) };
        Self::parse(&text).map_err(|problem| {
            let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
            Cause::Unsupported(format!(
                "{name}, beside it, cannot be read: {problem}; mend or delete that file"
            ))
        })
    }

    fn parse(text: &str) -> std::result::Result<Self, String> {
        // The XML crate recurses into elements, and would overflow the stack.
        if depth(text) > 64 {
            return Err("its elements are nested too deeply".into());
        }
        let document = Document::parse(text).map_err(|error| error.to_string())?;
        let root = document.root_element();
        let terms = content(root, "GeoTransform").and_then(|terms| {
            terms.split(',').map(|term| term.trim().parse().ok()).collect::<Option<Vec<f64>>>()
        });
        let mut bands = Vec::new();
        for band in root.children().filter(|node| node.has_tag_name("PAMRasterBand")) {
            let number = |name| {
                let parse = |text| {
                    beside::gdal_number(text)
                        .ok_or_else(|| format!("its {name} is {}", quoted(text)))
                };
                content(band, name).map(parse).transpose()
            };
            let scale = Scale::of_gdal(number("Scale")?, number("Offset")?);
            if let Some(nth) = band.attribute("band").and_then(|nth| nth.parse().ok()) {
                bands.push((nth, Band { nodata: number("NoDataValue")?, scale }));
            }
        }
        Ok(Self {
            transform: terms.and_then(|terms| terms.try_into().ok()).map(Transform),
            wkt: content(root, "SRS").filter(|text| text.contains('[')).map(str::to_owned),
            bands,
        })
    }

    /// What it says of a band, counted from 0.
    pub(crate) fn band(&self, band: usize) -> Band {
        self.bands
            .iter()
            .find(|(nth, _)| *nth == band + 1)
            .map(|&(_, band)| band)
            .unwrap_or_default()
    }

    /// Whether it changes the raster's place or values, as statistics alone do not.
    pub(crate) fn matters(&self) -> bool {
        let changes = |(_, band): &(usize, Band)| band.nodata.is_some() || band.scale.is_some();
        self.transform.is_some() || self.wkt.is_some() || self.bands.iter().any(changes)
    }
}

fn content<'a>(parent: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let text = parent.children().find(|node| node.has_tag_name(name))?.text()?.trim();
    (!text.is_empty()).then_some(text)
}

/// About how deeply the elements are nested.
fn depth(text: &str) -> usize {
    let step = |depth: &mut usize, tag: &str| {
        let is_empty = tag.split_once('>').is_some_and(|(inside, _)| inside.ends_with('/'));
        match tag.bytes().next() {
            Some(b'/') => *depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ => *depth += usize::from(!is_empty),
        }
        Some(*depth)
    };
    text.split('<').skip(1).scan(0, step).max().unwrap_or(0)
}
