//! The files that GIS tools keep beside a raster: `.prj`, and world files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::frame::{Frame, Transform};

const LARGEST: u64 = 1 << 20;

/// Fills in what `frame` lacks. `world` names the extensions of the format's world file.
pub(super) fn complete(frame: &mut Frame, path: &Path, world: &[&str]) {
    if frame.transform.is_none() {
        frame.transform =
            world.iter().find_map(|extension| world_file(&text(&sibling(path, extension)?)?));
    }
    if frame.geo_keys.is_none() {
        frame.wkt = sibling(path, "prj").and_then(|prj| text(&prj));
    }
}

/// The file that has `extension` in place of that of `path`, in either case.
pub(crate) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.iter().map(|extension| path.with_extension(extension)).find(|path| path.is_file())
}

/// The content of a small text file, if there is one.
pub(super) fn text(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|meta| meta.is_file() && meta.len() <= LARGEST)?;
    let bytes = fs::read(path).ok()?;
    let text = String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().to_owned();
    (!text.is_empty()).then_some(text)
}

/// A world file places the centre of the first cell.
fn world_file(text: &str) -> Option<Transform> {
    let terms = text.split_whitespace().map(|term| term.replace(',', ".").parse().ok());
    let [x_by_col, y_by_col, x_by_row, y_by_row, x, y] =
        terms.collect::<Option<Vec<f64>>>()?.try_into().ok()?;
    Some(from_centre([x, x_by_col, x_by_row, y, y_by_col, y_by_row]))
}

/// The transform whose first cell is centred on the origin of `terms`.
pub(super) fn from_centre(mut terms: [f64; 6]) -> Transform {
    terms.chunks_mut(3).for_each(|axis| axis[0] -= (axis[1] + axis[2]) / 2.0);
    Transform(terms)
}
