//! Raw binary, as MITgcm reads and writes it. The user gives the size and the type.

use std::io::Read;

use super::Dtype;
use super::dense::{Dense, Order};
use crate::read::error::{Cause, Result};
use crate::read::sample::{Kind, Sample};
use crate::read::sink::{BLOCK, Found, Purpose, Request, Shape, Sink};
use crate::read::source::Source;
use crate::read::{Options, Size};

/// The bytes of the length that Fortran puts before and after a sequential record.
const MARKER: u64 = 4;
/// How many values other than zero show the byte order.
const WITNESSES: usize = 4096;

/// Whether the request gives a size and a type that account for every byte. A file that does is
/// raw, even if its first values happen to spell another format's signature.
pub(crate) fn fits(source: &Source, request: Request) -> bool {
    let (Some(size), Some(dtype)) = (request.size(), request.options.dtype) else { return false };
    bytes(size, dtype) == source.length.into()
}

/// The options, with the type that Perix writes if they name none for labels that fit it.
pub(crate) fn with_own_type(source: &Source, request: Request) -> Options {
    let options = request.options.clone();
    let own = options.clone().with_dtype(options.dtype.or(Dtype::parse("<i4")));
    let may_be_own = request.purpose == Purpose::Labels && source.has_extension(&["raw"]);
    if may_be_own && fits(source, Request { options: &own, ..request }) { own } else { options }
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (Some(size), Some(dtype)) = (request.size(), request.options.dtype) else {
        return Err(undescribed(source, request));
    };
    let mut found = Found::default();
    let (shape, levels) = (Shape::new(size.rows, size.cols)?, size.levels.unwrap_or(1));
    let mut array = Dense { dtype, shape, levels, start: 0, order: Order::Rows { gap: 0 } };
    if !fits(source, request) {
        let gap =
            record_gap(source, &array)?.ok_or_else(|| misfit(source, size, dtype, request))?;
        (array.start, array.order) = (MARKER, Order::Rows { gap });
        found.notes.push("skipped the lengths that Fortran writes round each record".into());
    }
    let wanted = request.levels_or_first(levels, "levels", &mut found.notes)?;
    if let Some(other) = likelier_order(source, &array)? {
        let flag = request.purpose.flag("dtype");
        let doubt = format!("as '{dtype}' its values are absurd, and as '{other}' they are not");
        if !dtype.states_order() {
            let cure = format!("use {flag} '{other}', or {flag} '<{dtype}' if they are right");
            return Err(Cause::Choice(format!("{doubt}; {cure}")));
        }
        found.notes.push(format!("{doubt}; is {flag} '{other}' meant?"));
    }
    array.stream(source, request, wanted, sink, |value| value)?;
    Ok(found)
}

fn bytes(size: Size, dtype: Dtype) -> u128 {
    size.cells().saturating_mul(dtype.size() as u128)
}

/// The error for a binary file that nothing describes.
pub(crate) fn undescribed(source: &Source, request: Request) -> Cause {
    let [size_flag, dtype_flag] = ["size", "dtype"].map(|name| request.purpose.flag(name));
    let needed = match (request.size(), request.options.dtype) {
        (None, Some(_)) => format!("{size_flag} ROWSxCOLS too, or LAYERSxROWSxCOLS"),
        (None, None) => format!("{size_flag} ROWSxCOLS and {dtype_flag} TYPE"),
        (Some(size), _) => {
            let length = u128::from(source.length);
            let likely = [(1, "'u1'"), (2, "'<i2'"), (4, "'<f4' or '>f4'"), (8, "'<f8' or '>f8'")];
            match likely.iter().find(|(bytes, _)| size.cells().saturating_mul(*bytes) == length) {
                Some((_, types)) => format!("{dtype_flag} TYPE, such as {types}"),
                None => format!("{dtype_flag} TYPE"),
            }
        }
    };
    Cause::Choice(match (request.options.dtype, request.purpose) {
        (Some(_), Purpose::Domain) => format!("raw binary needs {needed}"),
        _ => format!("{}, or if it is raw binary, add {needed}", Cause::unknown_format()),
    })
}

/// The bytes between two levels, if the file is one Fortran record or has one for each level.
fn record_gap(source: &mut Source, array: &Dense) -> Result<Option<u64>> {
    for (records, gap) in [(1, 0), (array.levels, 2 * MARKER)] {
        let payload = array.level_bytes().saturating_mul(array.levels / records);
        if payload.saturating_add(2 * MARKER).checked_mul(records) != Some(source.length) {
            continue;
        }
        let mut marker = [0; MARKER as usize];
        source.go_to(0)?;
        source.read_exact(&mut marker)?;
        if [u32::from_le_bytes(marker), u32::from_be_bytes(marker)]
            .map(u64::from)
            .contains(&payload)
        {
            return Ok(Some(gap));
        }
    }
    Ok(None)
}

fn misfit(source: &Source, size: Size, dtype: Dtype, request: Request) -> Cause {
    let (length, needed) = (u128::from(source.length), bytes(size, dtype));
    let [size_flag, dtype_flag] = ["size", "dtype"].map(|name| request.purpose.flag(name));
    let level = bytes(Size::new(size.rows, size.cols), dtype);
    let mut causes = Vec::new();
    if length % size.cells() == 0 && [1, 2, 4, 8].contains(&(length / size.cells())) {
        causes.push(format!("a {dtype_flag} of {} bytes", length / size.cells()));
    }
    if length % level == 0 {
        causes.push(format!("{size_flag} {}x{}x{}", length / level, size.rows, size.cols));
    }
    let cure = match &causes[..] {
        [] => format!("check {size_flag} and {dtype_flag}"),
        _ => format!("that would fit {}", causes.join(", or ")),
    };
    Cause::Choice(format!(
        "{size} values of '{dtype}' take {needed} bytes, but it has {length}; {cure}"
    ))
}

/// The other byte order, if the floats are absurd as they are read and ordinary in that one.
fn likelier_order(source: &mut Source, array: &Dense) -> Result<Option<Dtype>> {
    let is_float = |sample: &Sample| sample.kind == Kind::Float && sample.bytes >= 4;
    let Some(given) = array.dtype.sample().filter(is_float) else { return Ok(None) };
    let other = Sample { big_endian: !given.big_endian, ..given };
    let is_absurd = |value: &&f64| **value != 0.0 && !(1e-15..1e15).contains(&value.abs());
    let (mut bytes, mut values, mut absurd, mut seen) = (Vec::new(), Vec::new(), [0; 2], 0);
    source.go_to(array.start)?;
    let mut level = source.take(array.level_bytes());
    while seen < WITNESSES {
        bytes.clear();
        if level.by_ref().take(BLOCK as u64).read_to_end(&mut bytes)? == 0 {
            break;
        }
        for (sample, count) in [given, other].into_iter().zip(&mut absurd) {
            sample.decode(&bytes, sample.bytes, &mut values);
            // NaN marks land in either order, and its swapped bytes are a tiny number.
            *count += values.iter().filter(|value| !value.is_nan()).filter(is_absurd).count();
        }
        seen += values.iter().filter(|&&value| value != 0.0).count();
    }
    Ok((absurd[0] > seen / 4 && absurd[1] == 0).then(|| Dtype::of(other)))
}
