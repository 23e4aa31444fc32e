//! Hands a file to the reader of its format.

use std::path::{Path, PathBuf};

use super::array::{hycom, mds, npy, npz, pcraster, raw};
use super::beside::{self, Sidecars};
use super::error::{Cause, Result, plain};
use super::guard::guarded;
use super::sink::{Found, Purpose, Request, Sink};
use super::source::Source;
use super::text::{esri, grass, matrix, modflow, parflow, points};
use super::{bmp, detect, foreign, netcdf, png, pnm, tiff, zarr};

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
}

/// Streams the values of the file at `path` into `sink`.
pub(super) fn read(path: &Path, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let mut found = if let Some(folder) = zarr::folder(path) {
        Format::Zarr.check_options(request)?;
        zarr::read_folder(&folder, request, sink)?
    } else if let Some(refusal) = foreign::folder(path) {
        return Err(refusal);
    } else {
        let mut source = Source::open(&data_file(path))?;
        if !raw::fits(&source, request) {
            source = source.gunzipped()?;
        }
        let format = detect::format(&mut source, request)?;
        format.check_options(request)?;
        source.go_to(0)?;
        format.read(&mut source, request, sink)?
    };
    found.frame.transform.take_if(|transform| !transform.0.iter().all(|term| term.is_finite()));
    found.notes.iter_mut().for_each(|note| *note = plain(note));
    Ok(found)
}

/// HYCOM and MITgcm keep a description beside each file of values, and either may be named.
fn data_file(path: &Path) -> PathBuf {
    let data = match path.extension().and_then(|extension| extension.to_str()) {
        Some("b") => beside::sibling(path, "a"),
        Some("meta") => beside::sibling(path, "data"),
        _ => None,
    };
    data.unwrap_or_else(|| path.to_owned())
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
        }
    }

    pub fn name(self) -> &'static str {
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
        let is_stack =
            matches!(self, Netcdf | Zarr | Npy | Npz | Hycom | Mds | Raw | Modflow | Parflow)
                || (self == Matrix && options.size.is_some_and(|size| size.levels.is_some()));
        let stacks = "NetCDF and other files with levels";
        let choices = [
            (
                options.variable.is_some(),
                purpose.flag("var"),
                matches!(self, Netcdf | Zarr | Npz | Points),
                "NetCDF files, Zarr, .npz and tables of points",
            ),
            (options.level.is_some(), purpose.flag("level"), is_stack, stacks),
            (options.wet_levels, "--wet-levels".into(), is_stack || self == Tiff, stacks),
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
