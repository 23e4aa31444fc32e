//! NumPy's `.npz`: a zip archive with a `.npy` for each array.

use super::npy;
use crate::read::error::{Cause, Result, listed, quoted};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;
use crate::read::zip::{self, Archive};

pub(crate) fn is_npz(archive: &Archive) -> bool {
    archive.names().any(|name| name.ends_with(".npy"))
}

pub(crate) fn read(source: &Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let archive = Archive::open(source)?;
    let names: Vec<&str> = archive.names().filter_map(|name| name.strip_suffix(".npy")).collect();
    let member = |name: &str| {
        archive.member(&format!("{name}.npy"))?.ok_or_else(|| zip::damaged("an array is missing"))
    };
    if ["data", "format", "shape"].iter().all(|part| names.contains(part))
        && request.options.variable.is_none()
    {
        return Err(Cause::Unsupported(
            "it is a sparse matrix of SciPy's; save matrix.toarray() with numpy.save".into(),
        ));
    }
    let name = match request.options.variable.as_deref().map(|name| name.trim_end_matches(".npy")) {
        Some(wanted) if names.contains(&wanted) => wanted,
        wanted => {
            let sized = |&name| Ok((name, npy::sizes(&mut member(name)?)));
            let mut arrays = names.iter().map(sized).collect::<Result<Vec<_>>>()?;
            let is_grid = |(_, sizes): &(&str, Vec<u64>)| sizes.len() >= 2;
            if arrays.iter().any(is_grid) {
                arrays.retain(is_grid);
            }
            let problem = match (wanted, &arrays[..]) {
                (None, [(only, _)]) => {
                    return read_array(source, only, &mut member(only)?, request, sink);
                }
                (None, _) => format!("{} arrays could be meant", arrays.len()),
                (Some(wanted), _) => format!("there is no array {}", quoted(wanted)),
            };
            let (flag, arrays) = (request.purpose.flag("var"), listed(arrays));
            return Err(Cause::Choice(format!("{problem}; pick one with {flag}: {arrays}")));
        }
    };
    read_array(source, name, &mut member(name)?, request, sink)
}

fn read_array(
    source: &Source,
    name: &str,
    member: &mut dyn std::io::Read,
    request: Request,
    sink: &mut dyn Sink,
) -> Result<Found> {
    let mut found =
        npy::read(&mut Source::copy_of(&source.name, member, zip::damaged)?, request, sink)?;
    if request.options.variable.is_none() {
        found.notes.insert(0, format!("took the array {}", quoted(name)));
    }
    Ok(found)
}
