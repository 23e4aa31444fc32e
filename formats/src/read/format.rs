//! Tells a file's format from its content, and hands it to that format's reader.

use std::io::{BufRead, Read};
use std::path::Path;

use super::array::{hycom, npy, raw};
use super::beside::Sidecars;
use super::error::{Cause, Result, plain};
use super::guard::guarded;
use super::sink::{Found, Purpose, Request, Sink};
use super::source::Source;
use super::text::{self, esri, matrix};
use super::{beside, netcdf, png, pnm, tiff};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Netcdf,
    Tiff,
    Esri,
    Npy,
    Png,
    Pnm,
    Hycom,
    Raw,
    Matrix,
}

/// Streams the values of the file at `path` into `sink`.
pub(super) fn read(path: &Path, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let source = &mut Source::open(&hycom::data_of(path).unwrap_or_else(|| path.to_owned()))?;
    let format =
        if raw::fits(source, request) { Format::Raw } else { Format::detect(source, request)? };
    format.check_options(request)?;
    source.go_to(0)?;
    let mut found = match format {
        Format::Netcdf => guarded(format.name(), || netcdf::read(source, request, sink)),
        Format::Tiff => {
            let sidecars = Sidecars { world: &["tfw", "tifw", "wld"], applies_aux: true };
            let read = |source: &mut _, aux: &_, sink: &mut dyn Sink| {
                tiff::read(source, aux, request, sink)
            };
            guarded(format.name(), || beside::read_raster(source, request, sink, sidecars, read))
        }
        Format::Png => guarded(format.name(), || {
            raster(source, request, sink, &["pgw", "pngw", "wld"], png::read)
        }),
        Format::Esri => {
            raster(source, request, sink, &[], |source, _, sink| esri::read(source, sink))
        }
        Format::Npy => npy::read(source, request, sink),
        Format::Pnm => pnm::read(source, sink),
        Format::Hycom => hycom::read(source, request, sink),
        Format::Raw => raw::read(source, request, sink),
        Format::Matrix => matrix::read(source, request, sink),
    }?;
    found.frame.transform.take_if(|transform| !transform.0.iter().all(|term| term.is_finite()));
    found.notes.iter_mut().for_each(|note| *note = plain(note));
    Ok(found)
}

type Reader = fn(&mut Source, Request, &mut dyn Sink) -> Result<Found>;

fn raster(
    source: &mut Source,
    request: Request,
    sink: &mut dyn Sink,
    world: &'static [&'static str],
    read: Reader,
) -> Result<Found> {
    let sidecars = Sidecars { world, applies_aux: false };
    beside::read_raster(source, request, sink, sidecars, |source, _, sink| {
        read(source, request, sink)
    })
}

impl Format {
    fn detect(source: &mut Source, request: Request) -> Result<Self> {
        let refuse = |what: &str| Err(Cause::Unsupported(format!("it is {what}")));
        let start = source.fill_buf()?;
        match start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start) {
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => Ok(Self::Netcdf),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Self::Tiff),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Ok(Self::Npy),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [b'P', b'1' | b'2' | b'4' | b'5', b' ' | b'\t'..=b'\r' | b'#', ..] => Ok(Self::Pnm),
            [0xff, 0xfe, b'P', 0, b'1' | b'2', 0, b' ' | b'\t'..=b'\r', ..] => Ok(Self::Pnm),
            [b'P', b'3' | b'6', b'\n' | b'\r', ..] => refuse("a PPM image; save it as PNG"),
            [0xff, 0xd8, 0xff, ..] => refuse("a JPEG image, which blurs edges; save it as PNG"),
            [b'P', b'K', 3, 4, ..] => {
                refuse("a zip archive, such as .npz or .xlsx; save the grid as .npy or CSV")
            }
            [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                refuse("compressed; unpack it first")
            }
            [b'G', b'R', b'I', b'B', _, _, _, 1 | 2, ..] => refuse("GRIB; convert it to NetCDF"),
            start if start.starts_with(b"version https://git-lfs") => {
                refuse("a Git LFS pointer, not the data; run git lfs pull")
            }
            _ => Self::detect_unmarked(source, request),
        }
    }

    fn detect_unmarked(source: &mut Source, request: Request) -> Result<Self> {
        // HDF5 may start after a block of the user's own.
        for start in (9..16).map(|power| 1 << power) {
            let mut magic = [0; 8];
            source.go_to(start)?;
            if source.read_exact(&mut magic).is_ok() && &magic == b"\x89HDF\r\n\x1a\n" {
                return Ok(Self::Netcdf);
            }
        }
        let extension = source.name.extension().unwrap_or_default().to_ascii_lowercase();
        let named = match extension.to_str() {
            Some("nc" | "nc4") => Self::Netcdf,
            Some("tif" | "tiff") => Self::Tiff,
            Some("npy") => Self::Npy,
            Some("png") => Self::Png,
            Some("pbm" | "pgm") => Self::Pnm,
            _ if hycom::is_hycom(source) => return Ok(Self::Hycom),
            _ if request.options.dtype.is_some() => return Ok(Self::Raw),
            _ if !text::is_text(source)? => return Err(raw::undescribed(source, request)),
            _ if esri::is_esri(source)? => return Ok(Self::Esri),
            _ => return Ok(Self::Matrix),
        };
        Err(Cause::damaged(named.name(), "it does not start with that format's signature"))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Netcdf => "NetCDF",
            Self::Tiff => "TIFF",
            Self::Esri => "ESRI ASCII",
            Self::Npy => ".npy",
            Self::Png => "PNG",
            Self::Pnm => "PBM or PGM",
            Self::Hycom => "HYCOM",
            Self::Raw => "raw binary",
            Self::Matrix => "text",
        }
    }

    /// Refuses a choice that would otherwise be ignored.
    fn check_options(self, Request { options, purpose, .. }: Request) -> Result<()> {
        if purpose == Purpose::Shares && ![Self::Matrix, Self::Npy].contains(&self) {
            let problem =
                format!("shares must be a list in text or .npy, and this is {}", self.name());
            return Err(Cause::Unsupported(problem));
        }
        let (stacks, text) =
            (&[Self::Netcdf, Self::Npy, Self::Hycom, Self::Raw][..], &[Self::Matrix][..]);
        let choices = [
            (options.variable.is_some(), purpose.flag("var"), &[Self::Netcdf][..]),
            (options.level.is_some(), purpose.flag("level"), stacks),
            (options.wet_levels, "--wet-levels".into(), &[stacks, &[Self::Tiff]].concat()),
            (options.size.is_some(), purpose.flag("size"), &[Self::Raw, Self::Hycom]),
            (options.dtype.is_some(), purpose.flag("dtype"), &[Self::Raw]),
            (options.band.is_some(), purpose.flag("band"), &[Self::Tiff, Self::Png]),
            (options.skip_lines.is_some(), "--skip-lines".into(), text),
            (options.skip_columns.is_some(), "--skip-columns".into(), text),
        ];
        match choices.iter().find(|(given, _, formats)| *given && !formats.contains(&self)) {
            None => Ok(()),
            Some((_, flag, formats)) => Err(Cause::Choice(format!(
                "{flag} is for {} files, and this is {}; leave it out",
                formats.iter().map(|format| format.name()).collect::<Vec<_>>().join(" or "),
                self.name()
            ))),
        }
    }
}
