//! Tells a file's format from its content.

use std::io::{BufRead, Read};

use super::array::{hycom, mds, npz, pcraster, raw};
use super::error::{Cause, Result};
use super::format::Format;
use super::sink::Request;
use super::source::Source;
use super::text::{self, esri, grass, modflow, parflow, points};
use super::volume::{metaimage, nifti, nrrd, pfb};
use super::zip::Archive;
use super::{bmp, foreign, zarr};

/// The formats that always have a signature, by the extensions that promise them.
const SIGNED: [(&[&str], Format); 10] = [
    (&["nc", "nc4"], Format::Netcdf),
    (&["tif", "tiff"], Format::Tiff),
    (&["npy"], Format::Npy),
    (&["npz"], Format::Npz),
    (&["png"], Format::Png),
    (&["bmp"], Format::Bmp),
    (&["pbm", "pgm"], Format::Pnm),
    (&["nii"], Format::Nifti),
    (&["nrrd", "nhdr"], Format::Nrrd),
    (&["mha", "mhd"], Format::MetaImage),
];

pub(super) fn format(source: &mut Source, request: Request) -> Result<Format> {
    if raw::fits(source, request) {
        return Ok(Format::Raw);
    } else if mds::is_mds(source) && request.options.dtype.is_none() {
        return Ok(Format::Mds);
    }
    let (is_hdr, length) = (source.has_extension(&["hdr"]), source.length);
    let start = source.fill_buf()?;
    Ok(match start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start) {
        [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => Format::Netcdf,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Format::Tiff,
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Format::Npy,
        [0x89, b'P', b'N', b'G', ..] => Format::Png,
        [b'P', b'1' | b'2' | b'4' | b'5', b' ' | b'\t'..=b'\r' | b'#', ..] => Format::Pnm,
        [0xff, 0xfe, b'P', 0, b'1' | b'2', 0, b' ' | b'\t'..=b'\r', ..] => Format::Pnm,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => match Archive::open(source)? {
            archive if zarr::is_zarr(&archive) => Format::Zarr,
            archive if npz::is_npz(&archive) => Format::Npz,
            archive => return Err(foreign::archive(&archive)),
        },
        _ if bmp::is_bmp(start) => Format::Bmp,
        _ if start.starts_with(pcraster::SIGNATURE) => Format::Pcraster,
        _ if nifti::is_nifti(start, is_hdr) => Format::Nifti,
        _ if pfb::is_pfb(start, length) => Format::Pfb,
        start if start.starts_with(nrrd::SIGNATURE) => Format::Nrrd,
        start if metaimage::is_metaimage(start) => Format::MetaImage,
        start => match foreign::by_content(start) {
            Some(refusal) => return Err(refusal),
            None => unmarked(source, request)?,
        },
    })
}

fn unmarked(source: &mut Source, request: Request) -> Result<Format> {
    // HDF5 may start after a block of the user's own.
    for start in (9..16).map(|power| 1 << power) {
        let mut magic = [0; 8];
        source.go_to(start)?;
        if source.read_exact(&mut magic).is_ok() && &magic == b"\x89HDF\r\n\x1a\n" {
            return Ok(Format::Netcdf);
        }
    }
    if let Some((_, named)) = SIGNED.iter().find(|(extensions, _)| source.has_extension(extensions))
    {
        return Err(Cause::damaged(named.name(), "it does not start with that format's signature"));
    }
    Ok(if request.options.dtype.is_some() {
        Format::Raw
    } else if source.has_extension(&["pfb"]) {
        Format::Pfb
    } else if hycom::is_hycom(source) {
        Format::Hycom
    } else if !text::is_text(source)? {
        return Err(
            foreign::by_name(&source.name).unwrap_or_else(|| raw::undescribed(source, request))
        );
    } else if esri::is_esri(source)? {
        Format::Esri
    } else if request.options.skip_lines.is_some() || request.options.skip_columns.is_some() {
        Format::Matrix
    } else if grass::is_grass(source)? {
        Format::Grass
    } else if modflow::is_modflow(source)? {
        Format::Modflow
    } else if parflow::is_parflow(source)? {
        Format::Parflow
    } else if points::has_header(source)? {
        Format::Points
    } else {
        Format::Matrix
    })
}
