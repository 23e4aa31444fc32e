//! Zip archives, which hold `.npz` files and some Zarr stores.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, FileReader, ZipArchive, ZipArchiveEntryWayfinder};

use super::error::{Cause, Result, quoted};
use super::source::Source;

pub(super) struct Archive {
    zip: ZipArchive<FileReader>,
    members: BTreeMap<String, (ZipArchiveEntryWayfinder, CompressionMethod)>,
}

pub(super) fn damaged(detail: impl Display) -> Cause {
    Cause::damaged("zip", detail)
}

impl Archive {
    pub(crate) fn open(source: &Source) -> Result<Self> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let zip = ZipArchive::from_file(File::open(&source.path)?, &mut buffer).map_err(damaged)?;
        let (mut entries, mut members) = (zip.entries(&mut buffer), BTreeMap::new());
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            // macOS adds a copy of each name, for its own attributes.
            if !entry.is_dir() && !name.starts_with("__MACOSX/") {
                members.insert(name, (entry.wayfinder(), entry.compression_method()));
            }
        }
        Ok(Self { zip, members })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.members.keys().map(String::as_str)
    }

    /// A member's content, if there is one of that name. Its checksum is tested at its end.
    pub(crate) fn member(&self, name: &str) -> Result<Option<Box<dyn Read + '_>>> {
        let Some(&(place, method)) = self.members.get(name) else { return Ok(None) };
        let entry = self.zip.get_entry(place).map_err(damaged)?;
        Ok(Some(match method {
            CompressionMethod::STORE => Box::new(entry.verifying_reader(entry.reader())),
            CompressionMethod::DEFLATE => {
                Box::new(entry.verifying_reader(DeflateDecoder::new(entry.reader())))
            }
            _ => {
                let problem =
                    format!("{} is packed with {method}; unzip the archive first", quoted(name));
                return Err(Cause::Unsupported(problem));
            }
        }))
    }
}
