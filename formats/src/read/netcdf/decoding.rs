//! The attributes that say what a variable's stored numbers mean.

use netcdf_reader::{NcAttrValue, NcType};

use super::variable::Variable;
use crate::read::packing::{Packing, Scale};

pub(super) struct Decoding {
    /// What `_Unsigned` adds to a negative number.
    wrap: f64,
    pub packing: Packing,
    pub declares_nodata: bool,
}

impl Decoding {
    pub(crate) fn of(variable: &Variable, notes: &mut Vec<String>) -> Self {
        let stored = variable.stored_type();
        let is_float = matches!(stored, NcType::Float | NcType::Double);
        let wrap = match variable.text("_Unsigned").eq_ignore_ascii_case("true") && !is_float {
            true => (1u128 << (8 * variable.bytes())) as f64,
            false => 0.0,
        };
        let unsigned = |value: f64| if value < 0.0 { value + wrap } else { value };
        let numbers = |name| variable.numbers(name).into_iter().map(unsigned).collect::<Vec<_>>();
        let (fill, missing) = (numbers("_FillValue"), numbers("missing_value"));
        let declares_nodata = !fill.is_empty() || !missing.is_empty();
        let unwritten = default_fill(stored).filter(|_| fill.is_empty() && wrap == 0.0);
        let markers = fill.into_iter().chain(missing).chain(unwritten);
        let mut packing = Packing::of_f32(*stored == NcType::Float).with_nodata(markers);
        packing.scale = scale(variable);

        let limit = |name| numbers(name).first().copied();
        let limits = match numbers("valid_range")[..] {
            [least, most] => (Some(least), Some(most)),
            _ => (limit("valid_min"), limit("valid_max")),
        };
        if limits != (None, None) {
            let round =
                |limit: f64| if *stored == NcType::Float { (limit as f32).into() } else { limit };
            let least = round(limits.0.unwrap_or(f64::NEG_INFINITY));
            let most = round(limits.1.unwrap_or(f64::INFINITY));
            let is_real = |name| is_of(variable, name, true) || is_of(variable, name, false);
            if least > most || least.is_nan() || most.is_nan() {
                notes.push("ignored the valid range, whose minimum is above its maximum".into());
            } else if !is_float
                && packing.scale.is_some()
                && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_real)
            {
                notes.push("ignored the valid range, which is not in the packed type".into());
            } else {
                packing.valid = Some(least..=most);
            }
        }
        Self { wrap, packing, declares_nodata }
    }

    #[inline]
    pub(crate) fn value(&self, stored: f64) -> f64 {
        self.packing.unpack(self.unsigned(stored))
    }

    /// Decodes in place, and counts the values that only the valid range rules out.
    pub(crate) fn apply(&self, values: &mut [f64]) -> usize {
        let is_invalid = |&&stored: &&f64| {
            let stored = self.unsigned(stored);
            self.packing.is_invalid(stored) && !self.packing.is_marker(stored)
        };
        let invalid =
            self.packing.valid.as_ref().map_or(0, |_| values.iter().filter(is_invalid).count());
        values.iter_mut().for_each(|value| *value = self.value(*value));
        invalid
    }

    #[inline]
    fn unsigned(&self, stored: f64) -> f64 {
        if stored < 0.0 { stored + self.wrap } else { stored }
    }
}

/// Whether an attribute is of `f32`, or else of `f64`.
fn is_of(variable: &Variable, name: &str, single: bool) -> bool {
    variable.attributes().iter().any(|attribute| match attribute.value {
        NcAttrValue::Floats(_) => attribute.name == name && single,
        NcAttrValue::Doubles(_) => attribute.name == name && !single,
        _ => false,
    })
}

fn scale(variable: &Variable) -> Option<Scale> {
    let first = |name, default| variable.numbers(name).first().copied().unwrap_or(default);
    let (factor, offset) = (first("scale_factor", 1.0), first("add_offset", 0.0));
    let is_any = |single| ["scale_factor", "add_offset"].iter().any(|n| is_of(variable, n, single));
    let fits_f32 = variable.bytes() <= 2 || *variable.stored_type() == NcType::Float;
    let is_f32 = fits_f32 && is_any(true) && !is_any(false);
    ((factor, offset) != (1.0, 0.0)).then_some(Scale { factor, offset, is_f32 })
}

/// What NetCDF leaves in cells that were never written. Bytes have no value to spare for that.
fn default_fill(stored: &NcType) -> Option<f64> {
    Some(match stored {
        NcType::Short => -32767.0,
        NcType::UShort => u16::MAX.into(),
        NcType::Int => -2147483647.0,
        NcType::UInt => u32::MAX.into(),
        NcType::Int64 => i64::MIN as f64,
        NcType::UInt64 => u64::MAX as f64,
        NcType::Float | NcType::Double => 9.969209968386869e36,
        _ => return None,
    })
}
