//! Zarr's JSON values as NetCDF's attributes.

use base64::prelude::{BASE64_STANDARD, Engine};
use netcdf_reader::{NcAttrValue, NcAttribute};
use serde_json::Value;

use crate::read::Dtype;

/// Python writes these bare, although JSON has no such numbers.
const NON_FINITE: [&str; 3] = ["NaN", "-Infinity", "Infinity"];

/// Parses JSON as Python writes it, with [`NON_FINITE`] numbers as text.
pub(super) fn parse(bytes: &[u8]) -> serde_json::Result<Value> {
    let (mut strict, mut rest, mut in_text) =
        (Vec::new(), bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes), false);
    while let Some(&byte) = rest.first() {
        let bare = NON_FINITE.iter().find(|word| !in_text && rest.starts_with(word.as_bytes()));
        let length =
            bare.map_or(if byte == b'\\' { 2.min(rest.len()) } else { 1 }, |word| word.len());
        let quote = bare.map(|_| b'"');
        strict.extend(quote.iter().chain(&rest[..length]).chain(&quote));
        in_text ^= byte == b'"';
        rest = &rest[length..];
    }
    serde_json::from_slice(&strict)
}

pub(super) fn numeric(name: &str, values: Vec<f64>) -> NcAttribute {
    NcAttribute { name: name.to_owned(), value: NcAttrValue::Doubles(values) }
}

/// The attributes that are text or numbers.
pub(super) fn converted(attributes: &Value) -> Vec<NcAttribute> {
    let convert = |(name, value): (&String, &Value)| match value {
        // xarray keeps a float's fill value as the base64 of its bytes.
        Value::String(text) if name == "_FillValue" && number(value).is_none() => {
            let bytes = BASE64_STANDARD.decode(text).ok()?.try_into().ok()?;
            Some(numeric(name, vec![f64::from_le_bytes(bytes)]))
        }
        Value::String(text) if number(value).is_none() => {
            Some(NcAttribute { name: name.clone(), value: NcAttrValue::Chars(text.clone()) })
        }
        Value::Array(values) if !values.is_empty() => {
            Some(numeric(name, values.iter().map(number).collect::<Option<_>>()?))
        }
        _ => Some(numeric(name, vec![number(value)?])),
    };
    attributes.as_object().into_iter().flatten().filter_map(convert).collect()
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Bool(truth) => Some(f64::from(*truth)),
        Value::String(text) if NON_FINITE.contains(&&**text) => text.parse().ok(),
        _ => value.as_f64(),
    }
}

/// Version 3 may also give a float's bits, as in `0x7fc00000`.
pub(super) fn fill_value(value: &Value, dtype: Option<Dtype>) -> Option<f64> {
    let Some(digits) = value.as_str().and_then(|text| text.strip_prefix("0x")) else {
        return number(value);
    };
    let bits = u64::from_str_radix(digits, 16).ok()?;
    Some(dtype?.with_big_endian(false).sample()?.first(&bits.to_le_bytes()))
}
