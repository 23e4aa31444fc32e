//! Puts values and attributes in the types of classic NetCDF, which a frame holds.

use netcdf_reader::{NcAttrValue, NcType};

use super::variable::Variable;
use crate::frame::{Attribute, Values};
use crate::read::error::Result;
use crate::read::sink::reserve;

/// Attributes that name other variables, and would dangle.
const LINKS: [&str; 5] = ["bounds", "coordinates", "grid_mapping", "edges", "ancillary_variables"];

pub(super) fn text_attribute(name: &str, text: String) -> Attribute {
    Attribute { name: name.to_owned(), values: Values::Text(text) }
}

/// Values in the smallest classic type that holds every value of `stored`.
pub(super) fn classic(stored: &NcType, values: impl Iterator<Item = f64>) -> Result<Values> {
    fn gather<T>(values: impl Iterator<Item = f64>, convert: fn(f64) -> T) -> Result<Vec<T>> {
        let mut gathered = reserve(values.size_hint().0)?;
        gathered.extend(values.map(convert));
        Ok(gathered)
    }
    Ok(match stored {
        NcType::Byte => Values::I8(gather(values, |value| value as i8)?),
        NcType::UByte | NcType::Short => Values::I16(gather(values, |value| value as i16)?),
        NcType::UShort | NcType::Int => Values::I32(gather(values, |value| value as i32)?),
        NcType::Float => Values::F32(gather(values, |value| value as f32)?),
        _ => Values::F64(gather(values, |value| value)?),
    })
}

pub(super) fn attributes(variable: &Variable, stored: &NcType) -> Vec<Attribute> {
    let copy = |name: &str, value: &NcAttrValue| {
        let own_type = match value {
            NcAttrValue::Chars(text) => return Some(Values::Text(text.clone())),
            NcAttrValue::Strings(texts) => return Some(Values::Text(texts.join(" "))),
            _ if name == "_FillValue" => stored,
            NcAttrValue::Bytes(_) => &NcType::Byte,
            NcAttrValue::UBytes(_) | NcAttrValue::Shorts(_) => &NcType::Short,
            NcAttrValue::UShorts(_) | NcAttrValue::Ints(_) => &NcType::Int,
            NcAttrValue::Floats(_) => &NcType::Float,
            _ => &NcType::Double,
        };
        classic(own_type, value.as_f64_vec()?.into_iter()).ok()
    };
    // Other names with a leading underscore describe how the input was stored.
    let is_kept = |name: &str| {
        !LINKS.contains(&name)
            && (!name.starts_with('_') || ["_FillValue", "_Unsigned"].contains(&name))
    };
    let kept = variable.attributes().iter().filter(|attribute| is_kept(&attribute.name));
    kept.filter_map(|a| Some(Attribute { name: a.name.clone(), values: copy(&a.name, &a.value)? }))
        .collect()
}
