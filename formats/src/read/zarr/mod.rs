//! Zarr, versions 2 and 3. A store's arrays are read as NetCDF's variables are.

mod attributes;
mod blosc;
mod chunks;
mod codecs;
mod metadata;
mod store;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use self::metadata::Array;
use self::store::Store;
use super::error::{Cause, Result};
use super::netcdf::{self, Arrays, Span, Stored, Variable};
use super::sink::{Found, Request, Sink};
use super::source::Source;
use super::zip::Archive;

const ARRAY_2: &str = ".zarray";
const NODE_3: &str = "zarr.json";
const MARKERS: [&str; 3] = [ARRAY_2, ".zgroup", NODE_3];

fn damaged(detail: impl Display) -> Cause {
    Cause::damaged("Zarr", detail)
}

/// The folder of the group or array that `path` names, itself or by one of its metadata files.
pub(super) fn folder(path: &Path) -> Option<PathBuf> {
    let names_metadata = path
        .file_name()
        .is_some_and(|name| MARKERS.iter().chain(&[".zmetadata"]).any(|it| name == *it));
    let folder = if names_metadata {
        std::path::absolute(path).ok()?.parent()?.to_owned()
    } else {
        path.to_owned()
    };
    is_node(&folder).then_some(folder)
}

fn is_node(folder: &Path) -> bool {
    MARKERS.iter().any(|marker| folder.join(marker).is_file())
}

pub(super) fn is_zarr(archive: &Archive) -> bool {
    archive.names().any(|name| MARKERS.contains(&split(name).1))
}

/// A key's folder, with its final slash, and its last name.
fn split(key: &str) -> (&str, &str) {
    key.split_at(key.rfind('/').map_or(0, |slash| slash + 1))
}

pub(super) fn read_folder(folder: &Path, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (store, folder) = (Store::Folder(folder.to_owned()), folder.canonicalize()?);
    // An array's coordinates are beside it, in its group.
    if let (Some(group), Some(name), None) =
        (folder.parent(), folder.file_name(), &request.options.variable)
        && is_node(group)
        && Array::open(&store, "")?.is_some()
    {
        let options = &request.options.clone().with_variable(Some(&name.to_string_lossy()));
        return read(Store::Folder(group.to_owned()), Request { options, ..request }, sink);
    }
    read(store, request, sink)
}

pub(super) fn read_zip(source: &Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    read(Store::Zip(Archive::open(source)?), request, sink)
}

fn read(store: Store, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let arrays = store
        .nodes()?
        .iter()
        .filter_map(|node| Array::open(&store, node).transpose())
        .collect::<Result<_>>()?;
    let zarr = Zarr { store, arrays };
    let variables: Vec<Variable> = zarr.arrays.iter().map(Array::variable).collect();
    // Chunks that hold only the fill value are left out, so a store of any size may be small.
    netcdf::read_variable(&zarr, &variables, u64::MAX, request, sink)
}

struct Zarr {
    store: Store,
    arrays: Vec<Array>,
}

impl Zarr {
    fn array(&self, variable: &Variable) -> Option<&Array> {
        self.arrays.iter().find(|array| array.path() == variable.path)
    }
}

impl Arrays for Zarr {
    fn chunk_shape(&self, variable: &Variable) -> Option<Vec<u32>> {
        let layout = self.array(variable)?.layout.as_ref().ok()?;
        Some(layout.chunk.iter().map(|&size| size as u32).collect())
    }

    fn values(&self, variable: &Variable, spans: &[Span]) -> Result<Stored> {
        let array = self.array(variable).ok_or_else(|| damaged("an array is missing"))?;
        let layout = array.layout.as_ref().map_err(|lack| {
            Cause::Unsupported(format!(
                "{} has {lack}, which cannot be read; save it again with Zarr's default codecs",
                variable.quoted()
            ))
        })?;
        Ok(Box::new(chunks::gather(&self.store, &array.node, layout, spans)?.into_iter()))
    }
}
