//! NRRD, with its values attached or in other files. <https://teem.sourceforge.net/nrrd/format.html>

use std::path::PathBuf;

use super::header::{Header, is_list, three, vectors};
use super::voxels::{Encoding, Skip, Voxels, several_values};
use crate::frame::{Placement, Space};
use crate::read::Dtype;
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;

pub(crate) const SIGNATURE: &[u8] = b"NRRD000";

/// The kinds of axis along which there are cells.
const SPATIAL: [&str; 4] = ["domain", "space", "???", "none"];

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (header, files) = header(source)?;
    let mut sizes: Vec<u64> = header.numbers(&["sizes"])?;
    if sizes.is_empty() || header.numbers::<usize>(&["dimension"])? != [sizes.len()] {
        return Err(header.invalid(if sizes.is_empty() { "sizes" } else { "dimension" }));
    }
    arrange(&header, &mut sizes)?;
    let encoding = match header.text(&["encoding"]).map(str::to_lowercase).as_deref() {
        Some("raw") => Encoding::Raw,
        Some("gzip" | "gz") => Encoding::Deflate,
        Some("ascii" | "text" | "txt") => Encoding::Text,
        Some(other) => {
            return Err(Cause::Unsupported(format!(
                "its encoding is {}; convert it with unu save -f nrrd -e gzip, or with nrrd.write",
                quoted(other)
            )));
        }
        None => return Err(header.invalid("encoding")),
    };
    let bytes = match header.numbers::<i64>(&["byte skip"])?.pop().unwrap_or(0) {
        ..-1 => return Err(header.invalid("byte skip")),
        bytes => u64::try_from(bytes).ok(),
    };
    let skip = Skip { lines: header.numbers(&["line skip"])?.pop().unwrap_or(0), bytes };
    let dtype = dtype(&header, encoding)?;
    let mut found = Found::default();
    found.frame.placement = placement(&header)?;
    let voxels = Voxels { format: header.format, dtype, sizes, encoding, skip, files, scale: None };
    voxels.read(source, request, sink, &mut found.notes)?;
    Ok(found)
}

/// Reads up to the values, and gives the other files that hold them.
pub(super) fn header(source: &mut Source) -> Result<(Header, Vec<PathBuf>)> {
    let mut header = Header::new("NRRD");
    while let Some(line) = header.line(source)?.filter(|line| !line.is_empty()) {
        match line.split_once(':') {
            Some((name, value)) if !name.starts_with('#') && !value.starts_with('=') => {
                header.add(name, value);
                if name.starts_with("data") && is_list(value) {
                    break;
                }
            }
            _ => {}
        }
    }
    let detached = header.text(&["data file"]).map(|_| header.data_files("data file", source));
    Ok((header, detached.transpose()?.unwrap_or_default()))
}

/// Puts the three axes of space first, which is harmless where the others have one entry or come last.
fn arrange(header: &Header, sizes: &mut Vec<u64>) -> Result<()> {
    let kinds = header.text(&["kinds"]).unwrap_or_default().to_lowercase();
    let directions = header.text(&["space directions"]).unwrap_or_default().replace("none", ")");
    let (mut kinds, mut directions) = (kinds.split_whitespace(), directions.split_terminator(')'));
    let (mut space, mut others) = (Vec::new(), Vec::new());
    for &size in &*sizes {
        let has_direction = directions.next().is_none_or(|vector| vector.contains('('));
        if kinds.next().is_none_or(|kind| SPATIAL.contains(&kind)) && has_direction {
            if let Some(&count) = others.iter().find(|&&count| count != 1) {
                return Err(several_values(count));
            }
            space.push(size);
        } else {
            others.push(size);
        }
    }
    space.resize(space.len().max(3), 1);
    *sizes = [space, others].concat();
    Ok(())
}

fn dtype(header: &Header, encoding: Encoding) -> Result<Dtype> {
    let name = header.text(&["type"]).unwrap_or_default().to_lowercase();
    let is_unsigned = name.starts_with('u');
    let bare = name.trim_start_matches("unsigned").trim_start_matches("signed");
    let bare: String = bare.split_whitespace().collect();
    let bytes = match bare.trim_start_matches('u').trim_end_matches("_t") {
        "char" | "int8" => 1,
        "short" | "shortint" | "int16" => 2,
        "int" | "int32" | "float" => 4,
        "longlong" | "longlongint" | "int64" | "double" => 8,
        _ => return Err(header.invalid("type")),
    };
    let kind = match &*bare {
        "float" | "double" => 'f',
        _ if is_unsigned => 'u',
        _ => 'i',
    };
    let order = match header.text(&["endian"]).map(str::to_lowercase).as_deref() {
        Some("big") => '>',
        Some("little") => '<',
        None if bytes == 1 || encoding == Encoding::Text => '<',
        _ => return Err(header.invalid("endian")),
    };
    Dtype::parse(&format!("{order}{kind}{bytes}")).ok_or_else(|| header.invalid("type"))
}

fn placement(header: &Header) -> Result<Option<Placement>> {
    let name = header.text(&["space"]).unwrap_or_default().to_lowercase();
    let space = match name.trim_end_matches("-time") {
        "right-anterior-superior" | "ras" | "rast" => Space::Ras,
        "left-anterior-superior" | "las" | "last" => Space::Las,
        "left-posterior-superior" | "lps" | "lpst" => Space::Lps,
        _ => Space::Plain,
    };
    let origin = three(&header.numbers(&["space origin"])?, 0.0);
    let terms: Vec<f64> = header.numbers(&["space directions"])?;
    let count = header.text(&["space directions"]).unwrap_or_default().matches('(').count();
    if let Some(width) = terms.len().checked_div(count) {
        return Ok(Placement::new(origin, vectors(&terms, width), space));
    }
    let mut spacings: Vec<f64> = header.numbers(&["spacings"])?;
    spacings.retain(|spacing| !spacing.is_nan());
    let upright = Placement::upright(origin, three(&spacings, 1.0), Space::Plain);
    Ok(upright.filter(|_| !spacings.is_empty()))
}
