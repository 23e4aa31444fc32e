//! ITK's MetaImage: `.mha`, or `.mhd` with its values in other files.

use std::path::PathBuf;

use super::header::{Header, three, vectors};
use super::voxels::{Encoding, Skip, Voxels, several_values};
use crate::frame::{Placement, Space};
use crate::read::Dtype;
use crate::read::error::Result;
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;

/// The last field.
const DATA: &str = "ElementDataFile";

const TYPES: [(&str, &str); 12] = [
    ("MET_CHAR", "i1"),
    ("MET_UCHAR", "u1"),
    ("MET_SHORT", "i2"),
    ("MET_USHORT", "u2"),
    ("MET_INT", "i4"),
    ("MET_UINT", "u4"),
    ("MET_LONG", "i4"),
    ("MET_ULONG", "u4"),
    ("MET_LONG_LONG", "i8"),
    ("MET_ULONG_LONG", "u8"),
    ("MET_FLOAT", "f4"),
    ("MET_DOUBLE", "f8"),
];

/// The format has no signature, and its fields come in any order.
pub(crate) fn is_metaimage(start: &[u8]) -> bool {
    let top = String::from_utf8_lossy(&start[..start.len().min(4096)]).to_lowercase();
    let has = |name: &str| {
        top.lines().any(|line| line.split_once('=').is_some_and(|(own, _)| own.trim() == name))
    };
    has("ndims") && has("dimsize")
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (header, files) = header(source)?;
    let sizes: Vec<u64> = header.numbers(&["DimSize"])?;
    if header.numbers::<usize>(&["NDims"])? != [sizes.len()] || sizes.is_empty() {
        return Err(header.invalid("DimSize"));
    }
    if let Some(count @ 2..) = header.numbers(&["ElementNumberOfChannels"])?.pop() {
        return Err(several_values(count));
    }
    let says = |names: &[&str]| header.text(names).map(|value| value.starts_with(['T', 't', '1']));
    let name = header.text(&["ElementType"]).unwrap_or_default().to_uppercase();
    let dtype = TYPES.iter().find(|(known, _)| *known == name.trim_end_matches("_ARRAY"));
    let dtype = dtype.and_then(|(_, dtype)| Dtype::parse(dtype));
    let big_endian = says(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"]) == Some(true);
    let dtype = dtype.ok_or_else(|| header.invalid("ElementType"))?.with_big_endian(big_endian);
    let encoding = match (says(&["BinaryData"]), says(&["CompressedData"])) {
        (_, Some(true)) => Encoding::Deflate,
        (Some(false), _) => Encoding::Text,
        _ => Encoding::Raw,
    };
    let bytes = match header.numbers::<i64>(&["HeaderSize"])?.pop().unwrap_or(0) {
        ..-1 => return Err(header.invalid("HeaderSize")),
        // It counts from the start of the file.
        bytes @ 1.. if files.is_empty() => {
            source.go_to(bytes as u64)?;
            Some(0)
        }
        bytes => u64::try_from(bytes).ok(),
    };
    let mut found = Found::default();
    found.frame.placement = placement(&header, sizes.len())?;
    let (format, skip) = (header.format, Skip { lines: 0, bytes });
    let voxels = Voxels { format, dtype, sizes, encoding, skip, files, scale: None };
    voxels.read(source, request, sink, &mut found.notes)?;
    Ok(found)
}

/// Reads up to the values, and gives the other files that hold them.
pub(super) fn header(source: &mut Source) -> Result<(Header, Vec<PathBuf>)> {
    let mut header = Header::new("MetaImage");
    loop {
        let line = header.line(source)?.ok_or_else(|| header.invalid(DATA))?;
        let Some((name, value)) = line.split_once('=') else { continue };
        header.add(name, value);
        if name.trim().eq_ignore_ascii_case(DATA) {
            let is_local = value.trim().eq_ignore_ascii_case("LOCAL");
            let files = if is_local { Vec::new() } else { header.data_files(DATA, source)? };
            return Ok((header, files));
        }
    }
}

fn placement(header: &Header, dimensions: usize) -> Result<Option<Placement>> {
    let origin = header.numbers(&["Offset", "Position", "Origin"])?;
    let spacing = three(&header.numbers(&["ElementSpacing", "ElementSize"])?, 1.0);
    let matrix = header.numbers(&["TransformMatrix", "Rotation", "Orientation"])?;
    let space = if origin.is_empty() && matrix.is_empty() { Space::Plain } else { Space::Lps };
    let directions = vectors(&matrix, dimensions);
    let steps = std::array::from_fn(|at| directions[at] * spacing[at / 3]);
    Ok(Placement::new(three(&origin, 0.0), steps, space))
}
