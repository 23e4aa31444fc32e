//! NIfTI-1 and NIfTI-2, as one file or as `.hdr` and `.img`; and Analyze, which they extend.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::voxels::{Encoding, Skip, Voxels, several_values};
use crate::frame::NiftiForms;
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;
use crate::read::{Dtype, beside};

const FORMAT: &str = "NIfTI";

/// A field's position, and the type of its numbers.
type Field = (usize, Kind, usize);

/// Where one version keeps what is needed.
struct Version {
    length: usize,
    magic: usize,
    datatype: Field,
    dim: Field,
    pixdim: Field,
    vox_offset: Field,
    scale: Field,
    units: Field,
    codes: Field,
    /// The qform, and then the sform.
    forms: Field,
}

const VERSIONS: [Version; 2] = [
    Version {
        length: 348,
        magic: 344,
        datatype: (70, Kind::Signed, 2),
        dim: (40, Kind::Signed, 2),
        pixdim: (76, Kind::Float, 4),
        vox_offset: (108, Kind::Float, 4),
        scale: (112, Kind::Float, 4),
        units: (123, Kind::Unsigned, 1),
        codes: (252, Kind::Signed, 2),
        forms: (256, Kind::Float, 4),
    },
    Version {
        length: 540,
        magic: 4,
        datatype: (12, Kind::Signed, 2),
        dim: (16, Kind::Signed, 8),
        pixdim: (104, Kind::Float, 8),
        vox_offset: (168, Kind::Signed, 8),
        scale: (176, Kind::Float, 8),
        units: (500, Kind::Signed, 4),
        codes: (344, Kind::Signed, 4),
        forms: (352, Kind::Float, 8),
    },
];

struct Header<'a> {
    bytes: &'a [u8],
    version: &'static Version,
    big_endian: bool,
}

impl<'a> Header<'a> {
    /// The first field is the header's length, which gives the version and the byte order.
    fn new(bytes: &'a [u8]) -> Option<Self> {
        let first = *bytes.first_chunk()?;
        let lengths = [(u32::from_le_bytes(first), false), (u32::from_be_bytes(first), true)];
        lengths.into_iter().find_map(|(length, big_endian)| {
            let version = VERSIONS.iter().find(|version| version.length == length as usize)?;
            Some(Self { bytes: bytes.get(..version.length)?, version, big_endian })
        })
    }

    /// Whether the values are in this file. `None` for Analyze.
    fn is_single(&self) -> Option<bool> {
        match self.bytes[self.version.magic..] {
            [b'n', kind @ (b'+' | b'i'), b'1' | b'2', 0, ..] => Some(kind == b'+'),
            _ => None,
        }
    }

    fn numbers<const COUNT: usize>(&self, (start, kind, bytes): Field) -> [f64; COUNT] {
        let sample = Sample { kind, bytes, big_endian: self.big_endian };
        std::array::from_fn(|nth| sample.first(&self.bytes[start + nth * bytes..]))
    }

    fn dtype(&self) -> Result<Dtype> {
        let code = self.numbers::<1>(self.version.datatype)[0] as i64;
        let name = match code {
            2 => "u1",
            4 => "i2",
            8 => "i4",
            16 => "f4",
            32 => "c8",
            64 => "f8",
            256 => "i1",
            512 => "u2",
            768 => "u4",
            1024 => "i8",
            1280 => "u8",
            1792 => "c16",
            128 => return Err(several_values(3)),
            2304 => return Err(several_values(4)),
            _ => "",
        };
        let dtype =
            Dtype::parse(name).ok_or_else(|| Cause::not_numbers(&format!("code {code}")))?;
        Ok(dtype.with_big_endian(self.big_endian))
    }

    fn sizes(&self) -> Result<Vec<u64>> {
        let [count, sizes @ ..] = self.numbers::<8>(self.version.dim).map(|size| size as u64);
        let Some(sizes) = sizes.get(..count as usize).filter(|_| count > 0) else {
            return Err(Cause::damaged(FORMAT, format!("it claims {count} dimensions")));
        };
        // Analyze leaves the sizes that it does not use at 0.
        let size = |(axis, &size): (usize, &u64)| size.max(u64::from(axis >= 3));
        match sizes.iter().skip(4).find(|&&size| size > 1) {
            Some(&count) => Err(several_values(count)),
            None => Ok(sizes.iter().enumerate().map(size).collect()),
        }
    }

    fn forms(&self) -> NiftiForms {
        let (version, terms) = (self.version, self.numbers::<18>(self.version.forms));
        let pixdim = self.numbers(version.pixdim);
        if self.is_single().is_none() {
            return NiftiForms { pixdim, ..NiftiForms::default() };
        }
        NiftiForms {
            codes: self.numbers(version.codes).map(|code| code as i16),
            units: self.numbers::<1>(version.units)[0] as u8 & 7,
            pixdim,
            qform: std::array::from_fn(|at| terms[at]),
            sform: std::array::from_fn(|at| terms[6 + at]),
        }
    }
}

pub(crate) fn is_nifti(start: &[u8], is_named_hdr: bool) -> bool {
    Header::new(start).is_some_and(|header| is_named_hdr || header.is_single().is_some())
}

/// The other file of a pair, gzipped or not.
pub(crate) fn partner(path: &Path, extension: &str) -> Option<PathBuf> {
    beside::sibling(path, extension).or_else(|| beside::sibling(path, &format!("{extension}.gz")))
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let mut bytes = Vec::new();
    source.by_ref().take(VERSIONS[1].length as u64).read_to_end(&mut bytes)?;
    let header = Header::new(&bytes).ok_or_else(|| Cause::damaged(FORMAT, "it has no header"))?;
    let mut start = header.numbers::<1>(header.version.vox_offset)[0] as u64;
    let (mut files, mut encoding) = (Vec::new(), Encoding::Raw);
    if header.is_single() == Some(true) {
        start = start.max(header.version.length as u64 + 4);
    } else {
        let path = partner(&source.name, "img").unwrap_or(source.name.with_extension("img"));
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz")) {
            encoding = Encoding::Deflate;
        }
        files.push(path);
    }
    let mut found = Found::default();
    let [factor, offset] = header.numbers(header.version.scale);
    let offset = if offset.is_finite() { offset } else { 0.0 };
    let scale = Some([factor, offset]).filter(|&it| factor.is_normal() && it != [1.0, 0.0]);
    if scale.is_some() {
        found.notes.push("applied the file's scale and offset".into());
    }
    let forms = header.forms();
    (found.frame.placement, found.frame.nifti) = (forms.placement(), Some(forms));
    let (dtype, sizes) = (header.dtype()?, header.sizes()?);
    let skip = Skip { lines: 0, bytes: Some(start) };
    source.go_to(0)?;
    let voxels = Voxels { format: FORMAT, dtype, sizes, encoding, skip, files, scale };
    voxels.read(source, request, sink, &mut found.notes)?;
    Ok(found)
}
