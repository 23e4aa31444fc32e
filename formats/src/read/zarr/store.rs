//! Where a Zarr store's files are.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{Cursor, Read, Seek};
use std::path::PathBuf;

use super::{MARKERS, is_node, split};
use crate::read::error::Result;
use crate::read::unpack::drain;
use crate::read::zip::{self, Archive};

/// Groups are followed this deep, which also ends a loop of links.
const DEEPEST: usize = 8;

pub(super) enum Store {
    Folder(PathBuf),
    Zip(Archive),
}

pub(super) trait Content: Read + Seek {}
impl<T: Read + Seek> Content for T {}

impl Store {
    /// The groups and arrays, as prefixes of keys: empty for the root, and otherwise ending in `/`.
    pub(crate) fn nodes(&self) -> Result<BTreeSet<String>> {
        let root = match self {
            Self::Folder(root) => root,
            Self::Zip(archive) => {
                let metadata =
                    archive.names().map(split).filter(|(_, name)| MARKERS.contains(name));
                return Ok(metadata.map(|(node, _)| node.to_owned()).collect());
            }
        };
        let (mut nodes, mut pending) = (BTreeSet::new(), vec![String::new()]);
        while let Some(node) = pending.pop() {
            // An array of version 2 may have a great many chunks beside its metadata.
            if node.matches('/').count() < DEEPEST
                && !root.join(&node).join(super::ARRAY_2).exists()
            {
                for entry in fs::read_dir(root.join(&node))? {
                    let entry = entry?;
                    if is_node(&entry.path()) {
                        pending.push(format!("{node}{}/", entry.file_name().to_string_lossy()));
                    }
                }
            }
            nodes.insert(node);
        }
        Ok(nodes)
    }

    /// `None` if there is no such key.
    pub(crate) fn open(&self, key: &str) -> Result<Option<Box<dyn Content>>> {
        Ok(match self {
            Self::Folder(root) => match fs::metadata(root.join(key)) {
                Ok(found) if found.is_file() => Some(Box::new(File::open(root.join(key))?)),
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                    return Err(error.into());
                }
                _ => None,
            },
            Self::Zip(archive) => match archive.member(key)? {
                Some(member) => {
                    Some(Box::new(Cursor::new(drain(member, u64::MAX).map_err(zip::damaged)?)))
                }
                None => None,
            },
        })
    }
}
