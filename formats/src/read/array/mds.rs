//! MITgcm's output: raw big-endian floats in `.data`, described in `.meta`.

use super::{Dtype, raw};
use crate::read::error::{Cause, Result};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;
use crate::read::{Size, beside};

pub(crate) fn is_mds(source: &Source) -> bool {
    source.has_extension(&["data"]) && beside::sibling(&source.name, "meta").is_some()
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let meta = beside::sibling(&source.name, "meta").and_then(|path| beside::text(&path));
    let Some(Meta { size, dtype, is_tile }) = meta.as_deref().and_then(Meta::parse) else {
        let [size, dtype] = ["size", "dtype"].map(|name| request.purpose.flag(name));
        return Err(Cause::Choice(format!(
            "the .meta file beside it does not give its size and type; add {size} and {dtype}"
        )));
    };
    source.expect_data("MITgcm", 0, size.cells().saturating_mul(dtype.size() as u128))?;
    let options = &request.options.clone().with_size(Some(size)).with_dtype(Some(dtype));
    let mut found = raw::read(source, Request { options, ..request }, sink)?;
    if is_tile {
        found.notes.push("its .meta file says that it is only one tile of a larger grid".into());
    }
    found.frame.south_first = true;
    Ok(found)
}

struct Meta {
    size: Size,
    dtype: Dtype,
    is_tile: bool,
}

impl Meta {
    /// Reads the likes of `dimList = [ 90, 1, 90, 40, 1, 40 ];`, which gives each axis's length and
    /// the first and last index in this file, x first.
    fn parse(text: &str) -> Option<Self> {
        let words = |key: &str| {
            let (list, _) = text.split_once(key)?.1.split_once('[')?.1.split_once(']')?;
            Some(list.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()))
        };
        let numbers = |key| words(key)?.map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
        let axes = numbers("dimList")?;
        let length = |axis: &[u64]| axis[2].checked_sub(axis[1])?.checked_add(1);
        let lengths: Vec<u64> = axes.chunks_exact(3).map(length).collect::<Option<_>>()?;
        let [cols, rows, deeper @ ..] = &lengths[..] else { return None };
        let records = numbers("nrecords").and_then(|count| count.first().copied()).unwrap_or(1);
        let levels = deeper
            .iter()
            .try_fold(records, |levels, &more| levels.checked_mul(more))
            .filter(|&levels| levels > 0)?;
        let precision = words("dataprec").or_else(|| words("format"))?.next()?;
        Some(Self {
            size: Size { levels: Some(levels), rows: *rows, cols: *cols },
            dtype: Dtype::parse(&format!(">{precision}"))?,
            is_tile: (axes[0], axes[3]) != (*cols, *rows),
        })
    }
}
