//! The files that GIS tools keep beside a raster: `.prj`, world files, `.aux.xml` and `.msk`.

use std::fs;
use std::path::{Path, PathBuf};

use super::aux_xml::Aux;
use super::error::{Cause, Result, quoted};
use super::packing::Packing;
use super::sink::{Found, Request, Shape, Sink};
use super::source::Source;
use super::tiff;
use crate::frame::{Frame, Transform};

/// An `.aux.xml` may hold a table of every value.
const LARGEST: u64 = 1 << 26;

/// How a raster format uses the files beside it.
pub(super) struct Sidecars {
    /// The extensions of its world file.
    pub world: &'static [&'static str],
    /// Whether its reader applies `.aux.xml` itself, which it must if it has a scale of its own.
    pub applies_aux: bool,
}

/// Reads a raster with `read`, and applies the files beside it as GDAL does.
pub(super) fn read_raster(
    source: &mut Source,
    request: Request,
    sink: &mut dyn Sink,
    Sidecars { world, applies_aux }: Sidecars,
    read: impl FnOnce(&mut Source, &Aux, &mut dyn Sink) -> Result<Found>,
) -> Result<Found> {
    let name = source.name.clone();
    let band = request.options.band.unwrap_or(1).saturating_sub(1);
    let aux = Aux::beside(&name)?;
    let mask = appended(&name, "msk").map(|path| external_mask(&path, band)).transpose()?;
    let stated = if applies_aux { Default::default() } else { aux.band(band) };
    let mut packing = Packing::default().with_nodata(stated.nodata);
    packing.scale = stated.scale;
    let is_plain = mask.is_none() && stated.nodata.is_none() && stated.scale.is_none();
    let mut amended = Amended { sink, mask, packing, values: Vec::new() };
    let mut found =
        if is_plain { read(source, &aux, amended.sink) } else { read(source, &aux, &mut amended) }?;
    if amended.mask.is_some() {
        found.notes.push("took the cells outside its .msk file as nodata".into());
    }
    if aux.band(band).nodata.is_some() {
        found.notes.push("took the nodata value from its .aux.xml file".into());
    }
    if stated.scale.is_some() {
        found.notes.push("applied the scale and offset in its .aux.xml file".into());
    }
    found.declares_nodata |= amended.mask.is_some() || stated.nodata.is_some();
    place(&mut found.frame, &name, aux, world);
    Ok(found)
}

/// `.aux.xml` overrides a GeoTIFF's own tags. Otherwise the files only fill in what is missing.
fn place(frame: &mut Frame, path: &Path, aux: Aux, world: &[&str]) {
    if let Some(keys) = &mut frame.geo_keys {
        // The tags' tie point may be a cell's centre, which only the keys say.
        if aux.transform.is_some() || (aux.wkt.is_some() && frame.transform.is_some()) {
            (keys.pixel_scale, keys.tiepoints, keys.transformation) = Default::default();
            frame.transform = aux.transform.or(frame.transform);
        }
        if aux.wkt.is_some() {
            keys.directory.clear();
        }
    }
    let of_world =
        || world.iter().find_map(|extension| world_file(&text(&sibling(path, extension)?)?));
    frame.transform = frame.transform.or(aux.transform).or_else(of_world);
    if frame.geo_keys.as_ref().is_none_or(|keys| keys.directory.is_empty()) {
        frame.wkt = aux.wkt.or_else(|| text(&sibling(path, "prj")?));
    }
}

fn external_mask(path: &Path, band: usize) -> Result<(Shape, Vec<bool>)> {
    Source::open(path).and_then(|mut source| tiff::mask(&mut source, band)).map_err(|cause| {
        match cause {
            Cause::OutOfMemory(_) => cause,
            _ => {
                let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
                Cause::Unsupported(format!("its mask, {name}, cannot be read: {cause}"))
            }
        }
    })
}

/// Passes values on as the files beside the raster would have them.
struct Amended<'a> {
    sink: &'a mut dyn Sink,
    /// The size of the `.msk` file, and its valid cells.
    mask: Option<(Shape, Vec<bool>)>,
    packing: Packing,
    values: Vec<f64>,
}

impl Sink for Amended<'_> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        if self
            .mask
            .as_ref()
            .is_some_and(|(own, _)| (own.rows, own.cols) != (shape.rows, shape.cols))
        {
            let problem =
                "the .msk file beside it has another size; delete that file if it is stale";
            return Err(Cause::Unsupported(problem.into()));
        }
        self.sink.start(shape.of_f32(shape.is_f32 && self.packing.scale.is_none()))
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        let is_masked = |nth: usize| {
            self.mask
                .as_ref()
                .is_some_and(|(_, valid)| !valid[(first + nth * stride) % valid.len()])
        };
        let amend = |(nth, &value): (usize, &f64)| {
            if is_masked(nth) { f64::NAN } else { self.packing.unpack(value) }
        };
        self.values.clear();
        self.values.extend(values.iter().enumerate().map(amend));
        self.sink.put(first, stride, &self.values);
    }
}

/// A file beside `raster` that would change the place or the values that GDAL gives it.
pub(crate) fn overriding(raster: &Path) -> Option<PathBuf> {
    let matters = |_: &PathBuf| Aux::beside(raster).is_ok_and(|aux| aux.matters());
    appended(raster, "aux.xml").filter(matters).or_else(|| appended(raster, "msk"))
}

/// The file whose name is that of `path` and then `extension`, in either case.
pub(super) fn appended(path: &Path, extension: &str) -> Option<PathBuf> {
    let mut longer = path.as_os_str().to_owned();
    longer.push(".x");
    sibling(Path::new(&longer), extension)
}

/// A number as GDAL writes it. Old Windows builds used the C library's own spellings.
pub(super) fn gdal_number(text: &str) -> Option<f64> {
    match text {
        "1.#INF" => Some(f64::INFINITY),
        "-1.#INF" => Some(f64::NEG_INFINITY),
        "1.#QNAN" | "-1.#QNAN" | "-1.#IND" => Some(f64::NAN),
        text => text.replace(',', ".").parse().ok(),
    }
}

/// The file that has `extension` in place of that of `path`, in either case.
pub(crate) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.iter().map(|extension| path.with_extension(extension)).find(|path| path.is_file())
}

/// The content of a small text file, if there is one.
pub(crate) fn text(path: &Path) -> Option<String> {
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
