//! Warns when the first level, which is read by default, is the deepest.

use netcdf_reader::NcDimension;

use super::arrays::Arrays;
use super::decoding::Decoding;
use super::variable::Variable;
use crate::read::active::number;
use crate::read::error::{Result, quoted};
use crate::read::sink::Request;

const LENGTHS: [&str; 8] = ["m", "meter", "meters", "metre", "metres", "cm", "centimeters", "dbar"];
/// ROMS and CROCO count these from the bottom, and often leave out their coordinates.
const FROM_THE_BOTTOM: [&str; 2] = ["s_rho", "s_w"];

pub(super) fn warning(
    file: &dyn Arrays,
    levels: &NcDimension,
    coordinate: Option<&Variable>,
    request: Request,
) -> Result<Option<String>> {
    if levels.size < 2 || !request.takes_first() {
        return Ok(None);
    }
    let last = levels.size - 1;
    let depth = match coordinate {
        None if FROM_THE_BOTTOM.contains(&&*levels.name) => String::new(),
        None => return Ok(None),
        Some(coordinate) => {
            file.expect_room_for_chunk(coordinate)?;
            let decoding = Decoding::of(coordinate, &mut Vec::new());
            let value = |at| -> Result<f64> {
                Ok(file
                    .values(coordinate, &[(at, 1)])?
                    .next()
                    .map_or(f64::NAN, |it| decoding.value(it)))
            };
            let (first, last) = (value(0)?, value(last)?);
            // Heights and pressures fall too, but what comes first is then the top or the ground.
            let is_below = (first < 0.0 && last <= 0.0) || (last >= 0.0 && is_depth(coordinate));
            if !(is_below && first.abs() > last.abs()) {
                return Ok(None);
            }
            let units: String = coordinate.text("units").chars().take(20).collect();
            format!(", at {} {units}", number((first * 1e3).round() / 1e3)).trim_end().to_owned()
        }
    };
    let (name, flag) = (quoted(&levels.name), request.purpose.flag("level"));
    Ok(Some(format!(
        "warning: the first level along {name} is the deepest{depth}; for the surface, add {flag} {last}"
    )))
}

fn is_depth(coordinate: &Variable) -> bool {
    let says = |name| coordinate.text(name).to_lowercase();
    let names = [coordinate.name().to_lowercase(), says("standard_name"), says("long_name")];
    names.iter().any(|name| name.contains("depth"))
        || (says("positive") == "down"
            && (says("units").is_empty() || LENGTHS.contains(&&*says("units")))
            && !says("standard_name").contains("atmosphere"))
}
