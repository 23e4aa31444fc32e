//! Turns stored numbers into values: nodata becomes NaN, and packed data is scaled.

use std::ops::RangeInclusive;

#[derive(Clone, Default)]
pub(super) struct Packing {
    /// Whether the numbers are stored as `f32`.
    is_f32: bool,
    nodata: Vec<RangeInclusive<f64>>,
    pub valid: Option<RangeInclusive<f64>>,
    pub scale: Option<Scale>,
}

#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub factor: f64,
    pub offset: f64,
    /// Whether to compute in `f32`, in which 100 × 0.01 is 1.
    pub is_f32: bool,
}

impl Scale {
    /// A band's scaling as GDAL states it; `None` if it changes nothing.
    pub(crate) fn of_gdal(factor: Option<f64>, offset: Option<f64>) -> Option<Self> {
        let (factor, offset) = (factor.unwrap_or(1.0), offset.unwrap_or(0.0));
        ((factor, offset) != (1.0, 0.0)).then_some(Self { factor, offset, is_f32: false })
    }
}

impl Packing {
    pub(crate) fn of_f32(is_f32: bool) -> Self {
        Self { is_f32, ..Self::default() }
    }

    /// Adds markers of nodata. A marker and the cells that hold it have often been through
    /// different types or been printed to different lengths, so only whole ones match exactly.
    pub(crate) fn with_nodata(mut self, markers: impl IntoIterator<Item = f64>) -> Self {
        for marker in markers {
            let slack = match marker.abs() {
                f64::INFINITY => 0.0,
                size @ 1e30.. => size * 1e-5,
                size if size.fract() != 0.0 || size > 1e15 => size * f64::from(f32::EPSILON) / 2.0,
                _ => 0.0,
            };
            self.nodata.push(marker - slack..=marker + slack);
            // GDAL's test for equality overflows near the end of `f32`, and so matches all of it.
            let (end, near) = (f64::from(f32::MAX) * 1.01, f64::from(f32::MAX) / 2.0);
            if (near..end).contains(&marker.abs()) {
                self.nodata.push(if marker < 0.0 { -end..=-near } else { near..=end });
            }
            let rounded = f64::from(marker as f32);
            if self.is_f32 && rounded != marker {
                self.nodata.push(rounded..=rounded);
            }
        }
        self
    }

    #[inline]
    pub(crate) fn is_marker(&self, stored: f64) -> bool {
        stored.is_nan() || self.nodata.iter().any(|marker| marker.contains(&stored))
    }

    #[inline]
    pub(crate) fn is_invalid(&self, stored: f64) -> bool {
        self.valid.as_ref().is_some_and(|valid| !valid.contains(&stored))
    }

    #[inline]
    pub(crate) fn unpack(&self, stored: f64) -> f64 {
        match self.scale {
            _ if self.is_marker(stored) || self.is_invalid(stored) => f64::NAN,
            None => stored,
            Some(Scale { factor, offset, is_f32: true }) => {
                (stored as f32 * factor as f32 + offset as f32).into()
            }
            Some(Scale { factor, offset, .. }) => stored * factor + offset,
        }
    }

    /// Whether the unpacked values have the precision of `f32`.
    pub(crate) fn gives_f32(&self) -> bool {
        self.scale.map_or(self.is_f32, |scale| scale.is_f32)
    }
}
