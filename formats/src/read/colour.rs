//! Turns the pixels of an image into values.

use super::error::{Cause, Result};
use super::sink::{Found, Purpose, Request};

/// What has been seen of an image's pixels.
#[derive(Default)]
pub(super) struct Pixels {
    pub has_colour: bool,
    has_transparent: bool,
    has_black: bool,
    has_white: bool,
    has_grey: bool,
}

impl Pixels {
    /// The luma of ITU-R BT.601, which leaves a grey exactly as it is.
    #[inline]
    pub(crate) fn brightness(&mut self, red: f64, green: f64, blue: f64) -> f64 {
        if red == green && green == blue {
            return red;
        }
        self.has_colour = true;
        (299.0 * red + 587.0 * green + 114.0 * blue) / 1000.0
    }

    /// A transparent pixel is nodata.
    #[inline]
    pub(crate) fn value(&mut self, value: f64, is_transparent: bool, white: f64) -> f64 {
        let seen = match value {
            _ if is_transparent => &mut self.has_transparent,
            0.0 => &mut self.has_black,
            _ if value == white => &mut self.has_white,
            _ => &mut self.has_grey,
        };
        *seen = true;
        if is_transparent { f64::NAN } else { value }
    }

    pub(crate) fn report(&self, request: Request, found: &mut Found) -> Result<()> {
        let flag = request.purpose.flag("band");
        if self.has_colour && request.purpose == Purpose::Labels {
            let problem = format!("colours are not labels; if one band holds them, add {flag}");
            return Err(Cause::Choice(problem));
        }
        if self.has_colour {
            found.notes.push(format!("took the brightness of the colours; {flag} picks one band"));
        }
        if self.has_transparent {
            found.notes.push("took transparent pixels as nodata".into());
            // Black and white are an image's 0 and 1.
            found.declares_nodata |= self.has_grey || !(self.has_black && self.has_white);
        }
        Ok(())
    }
}

/// The band that the user picked among `count`, from 0.
pub(super) fn chosen_band(request: Request, count: usize) -> Result<Option<usize>> {
    match request.options.band {
        Some(band) if !(1..=count).contains(&band) => Err(Cause::Choice(format!(
            "there is no band {band}; {} takes 1 to {count}",
            request.purpose.flag("band")
        ))),
        band => Ok(band.map(|band| band - 1)),
    }
}
