//! Hands a file to the reader of its format.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::array::{hycom, mds, npy, npz, pcraster, raw};
use super::beside::{self, Sidecars};
use super::error::{Cause, Result, plain};
use super::guard::guarded;
use super::sink::{Found, Purpose, Request, Shape, Sink};
use super::source::Source;
use super::text::{esri, grass, matrix, modflow, parflow, points};
use super::volume::{metaimage, nifti, nrrd, pfb, slices};
use super::{Options, bmp, detect, foreign, netcdf, png, pnm, tiff, zarr};
use crate::Progress;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Netcdf,
    Zarr,
    Tiff,
    Npy,
    Npz,
    Png,
    Bmp,
    Pnm,
    Pcraster,
    Hycom,
    Mds,
    Raw,
    Esri,
    Grass,
    Modflow,
    Parflow,
    Points,
    Matrix,
    Nifti,
    Nrrd,
    MetaImage,
    Pfb,
}

/// Streams the values of the file at `path` into `sink`.
pub(super) fn read(path: &Path, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (options, progress) = (request.options, &request.options.progress);
    if options.volume && options.picks_plane() {
        let other = if options.wet_levels { "--wet-levels" } else { "--level" };
        return Err(Cause::Choice(format!("use --3d or {other}, not both")));
    }
    let sink = &mut Metered { sink, options, done: 0, all: 0 };
    let as_volume = &options.clone().with_volume(true);
    let mut found = if let Some(folder) = zarr::folder(path) {
        Format::Zarr.check_options(request)?;
        zarr::read_folder(&folder, request, sink)?
    } else if let Some(refusal) = foreign::folder(path) {
        return Err(refusal);
    } else if path.is_dir() {
        slices::read(path, Request { options: as_volume, ..request }, sink)?
    } else {
        let mut source = Source::open(&main_file(path, request))?;
        let options = &raw::with_own_type(&source, request);
        let request = Request { options, ..request };
        if !raw::fits(&source, request) {
            source = source.gunzipped(progress)?;
        }
        let format = detect::format(&mut source, request)?;
        format.check_options(request)?;
        source.go_to(0)?;
        let options = &options.clone().with_volume(options.volume || format.is_volume(options));
        format.read(&mut source, Request { options, ..request }, sink)?
    };
    found.frame.transform.take_if(|transform| !transform.0.iter().all(|term| term.is_finite()));
    found.notes.iter_mut().for_each(|note| *note = plain(note));
    Ok(found)
}

/// HYCOM and MITgcm keep a description beside each file of values, and either may be named.
/// So does a NIfTI pair, which is read from its header.
fn main_file(path: &Path, request: Request) -> PathBuf {
    let is_nifti = |header: &PathBuf| {
        let source = Source::open(header).and_then(|it| it.gunzipped(&Progress::default()));
        source.is_ok_and(|mut it| it.fill_buf().is_ok_and(|start| nifti::is_nifti(start, true)))
    };
    let bare =
        if path.extension().is_some_and(|it| it == "gz") { &path.with_extension("") } else { path };
    if bare.extension().is_some_and(|it| it.eq_ignore_ascii_case("img"))
        && request.options.dtype.is_none()
        && let Some(header) = nifti::partner(bare, "hdr").filter(is_nifti)
    {
        return header;
    }
    let data = match path.extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref() {
        Some("b") => beside::sibling(path, "a"),
        Some("meta") => beside::sibling(path, "data"),
        _ => None,
    };
    data.unwrap_or_else(|| path.to_owned())
}

/// Reports the share of the values that have passed.
struct Metered<'a> {
    sink: &'a mut dyn Sink,
    options: &'a Options,
    done: u64,
    all: u64,
}

impl Sink for Metered<'_> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        self.all = shape.all_cells() as u64;
        self.sink.start(shape)
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        self.sink.put(first, stride, values);
        let before = self.done;
        self.done += values.len() as u64;
        // The shape does not tell how many levels are counted.
        if !self.options.wet_levels {
            self.options.progress.advance("reading", before, self.done, self.all);
        }
    }
}

type Reader = fn(&mut Source, Request, &mut dyn Sink) -> Result<Found>;

impl Format {
    fn read(self, source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
        let mut raster = |world, read: Reader| {
            let sidecars = Sidecars { world, applies_aux: false };
            beside::read_raster(source, request, sink, sidecars, |source, _, sink| {
                read(source, request, sink)
            })
        };
        match self {
            Self::Png => guarded(self.name(), || raster(&["pgw", "pngw", "wld"], png::read)),
            Self::Bmp => raster(&["bpw", "bmpw", "wld"], bmp::read),
            Self::Pcraster => raster(&[], pcraster::read),
            Self::Esri => raster(&[], |source, _, sink| esri::read(source, sink)),
            Self::Grass => raster(&[], |source, _, sink| grass::read(source, sink)),
            Self::Tiff => {
                let sidecars = Sidecars { world: &["tfw", "tifw", "wld"], applies_aux: true };
                let read = |source: &mut _, aux: &_, sink: &mut dyn Sink| {
                    tiff::read(source, aux, request, sink)
                };
                guarded(self.name(), || beside::read_raster(source, request, sink, sidecars, read))
            }
            Self::Netcdf => guarded(self.name(), || netcdf::read(source, request, sink)),
            Self::Zarr => zarr::read_zip(source, request, sink),
            Self::Npy => npy::read(source, request, sink),
            Self::Npz => npz::read(source, request, sink),
            Self::Pnm => pnm::read(source, sink),
            Self::Hycom => hycom::read(source, request, sink),
            Self::Mds => mds::read(source, request, sink),
            Self::Raw => raw::read(source, request, sink),
            Self::Modflow => modflow::read(source, request, sink),
            Self::Parflow => parflow::read(source, request, sink),
            Self::Points => points::read(source, request, sink),
            Self::Matrix => matrix::read(source, request, sink),
            Self::Nifti => nifti::read(source, request, sink),
            Self::Nrrd => nrrd::read(source, request, sink),
            Self::MetaImage => metaimage::read(source, request, sink),
            Self::Pfb => pfb::read(source, request, sink),
        }
    }

    /// Whether its levels are a volume unless one is picked.
    fn is_volume(self, options: &Options) -> bool {
        matches!(self, Self::Nifti | Self::Nrrd | Self::MetaImage | Self::Pfb)
            || options.size.is_some_and(|size| size.levels.is_some())
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Netcdf => "NetCDF",
            Self::Zarr => "Zarr",
            Self::Tiff => "TIFF",
            Self::Npy => ".npy",
            Self::Npz => ".npz",
            Self::Png => "PNG",
            Self::Bmp => "BMP",
            Self::Pnm => "PBM or PGM",
            Self::Pcraster => "PCRaster",
            Self::Hycom => "HYCOM",
            Self::Mds => "MITgcm's .data",
            Self::Raw => "raw binary",
            Self::Esri => "ESRI ASCII",
            Self::Grass => "GRASS ASCII",
            Self::Modflow => "MODFLOW",
            Self::Parflow => "ParFlow",
            Self::Points => "a table of points",
            Self::Matrix => "text",
            Self::Nifti => "NIfTI",
            Self::Nrrd => "NRRD",
            Self::MetaImage => "MetaImage",
            Self::Pfb => "ParFlow's binary",
        }
    }

    /// Refuses a choice that would otherwise be ignored.
    fn check_options(self, Request { options, purpose, .. }: Request) -> Result<()> {
        use Format::*;
        if purpose == Purpose::Shares && ![Matrix, Npy].contains(&self) {
            let problem =
                format!("shares must be a list in text or .npy, and this is {}", self.name());
            return Err(Cause::Unsupported(problem));
        }
        let is_stack = matches!(
            self,
            Netcdf | Zarr | Npy | Npz | Hycom | Mds | Raw | Modflow | Parflow | Tiff
        ) || self.is_volume(options);
        let stacks = "NetCDF and other files with levels";
        let choices = [
            (
                options.variable.is_some(),
                purpose.flag("var"),
                matches!(self, Netcdf | Zarr | Npz | Points),
                "NetCDF files, Zarr, .npz and tables of points",
            ),
            (options.level.is_some(), purpose.flag("level"), is_stack, stacks),
            (options.wet_levels, "--wet-levels".into(), is_stack, stacks),
            (options.volume, "--3d".into(), is_stack, stacks),
            (
                options.band.is_some(),
                purpose.flag("band"),
                matches!(self, Tiff | Png | Bmp),
                "TIFF, PNG and BMP files",
            ),
            (
                options.size.is_some(),
                purpose.flag("size"),
                matches!(self, Raw | Hycom | Modflow | Matrix),
                "files that do not hold their size",
            ),
            (options.dtype.is_some(), purpose.flag("dtype"), self == Raw, "raw binary files"),
            (options.skip_lines.is_some(), "--skip-lines".into(), self == Matrix, "text matrices"),
            (
                options.skip_columns.is_some(),
                "--skip-columns".into(),
                self == Matrix,
                "text matrices",
            ),
        ];
        match choices.iter().find(|(given, _, applies, _)| *given && !applies) {
            None => Ok(()),
            Some((_, flag, _, users)) => Err(Cause::Choice(format!(
                "{flag} is for {users}, and this is {}; leave it out",
                self.name()
            ))),
        }
    }
}
