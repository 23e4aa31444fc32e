//! A checked output path, which gets a whole file or stays as it was.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use perix_core::Domain;

use super::format::parts_in_name;
use super::{Error, Export, Format, ascii_grid, crs, expect_room, rectangles};
use crate::frame::Frame;
use crate::read::{beside, companions};

const BUFFER: usize = 1 << 16;

/// More links in a row than this are a loop.
const MAX_LINKS: usize = 40;

/// Where a file will go, and in which format.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    /// `path` without links, so that a link is written through, not replaced.
    target: PathBuf,
    partial: PathBuf,
    format: Format,
}

impl Destination {
    /// Checks that `path` names a format and can be written. It leaves nothing behind.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let format = Format::of_path(path).ok_or_else(|| Error::UnknownFormat(path.to_owned()))?;
        Self::probe(path, format).map_err(|cause| unwritable(path, cause))
    }

    /// The same for a file of any name, whose bytes go to [`save_bytes`](Self::save_bytes).
    pub fn for_bytes(path: &Path) -> Result<Self, Error> {
        Self::probe(path, Format::Text).map_err(|cause| unwritable(path, cause))
    }

    fn probe(path: &Path, format: Format) -> io::Result<Self> {
        let target = resolve(path)?;
        match fs::metadata(&target) {
            Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(found) if !found.is_file() => {
                return Err(io::Error::other("it is not a plain file"));
            }
            Ok(found) if found.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            // A rename would go round the file's own permissions, so they are tried here.
            Ok(_) => drop(File::options().write(true).open(&target)?),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        let unique = RandomState::new().hash_one(std::process::id());
        let partial = target.with_file_name(format!(".perix-{unique:016x}.partial"));
        // One byte shows a full disk, which an empty file would not.
        let tried = File::create_new(&partial)?.write_all(&[0]);
        tried.and(fs::remove_file(&partial))?;
        Ok(Self { path: path.to_owned(), target, partial, format })
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The format that the name asks for.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The file that [`save`](Self::save) fills and then renames, for a signal handler to remove.
    pub fn partial_path(&self) -> &Path {
        &self.partial
    }

    /// Whether saving would replace the file at `path`, however it is spelled, or one that is read
    /// with it: a slice in that folder, or a data file of that header.
    pub fn is_at(&self, path: &Path) -> bool {
        let is_target = |path: &Path| resolve(path).is_ok_and(|other| other == self.target);
        is_target(path) || (self.target.exists() && companions(path).iter().any(|it| is_target(it)))
    }

    /// Refuses a problem whose answer this file could not hold, so that no search is wasted.
    pub fn accept(&self, domain: &Domain, parts: usize, frame: &Frame) -> Result<(), Error> {
        expect_room(self.format, domain).map_err(|cause| unwritable(&self.path, cause))?;
        match self.format {
            Format::MetisParts if parts_in_name(&self.path).is_some_and(|named| named != parts) => {
                Err(Error::MisleadingName { path: self.path.clone(), parts })
            }
            Format::AsciiGrid => {
                let placement = ascii_grid::Placement::of(domain.rows(), domain.cols(), frame);
                placement.map_err(|cause| unwritable(&self.path, cause))?;
                self.expect_no_rival(frame)
            }
            _ => self.expect_no_rival(frame),
        }
    }

    /// Refuses a list of rectangles, for an answer in free shapes.
    pub fn accept_free_shapes(&self) -> Result<(), Error> {
        match self.format {
            Format::RectanglesJson | Format::RectanglesCsv => {
                Err(unwritable(&self.path, io::Error::other(rectangles::NONE)))
            }
            _ => Ok(()),
        }
    }

    /// Refuses to write a raster beside a file that would misplace it, or that it would replace.
    fn expect_no_rival(&self, frame: &Frame) -> Result<(), Error> {
        let says_otherwise = |prj: &PathBuf| {
            let words = |text: &str| text.split_whitespace().collect::<String>();
            beside::text(prj).map(|text| words(&text)) != crs::wkt(frame).map(|text| words(&text))
        };
        let rival = match self.format {
            Format::AsciiGrid => beside::sibling(&self.path, "prj").filter(says_otherwise),
            Format::GeoTiff => {
                beside::sibling(&self.path, "tfw").filter(|_| frame.transform.is_none())
            }
            _ => return Ok(()),
        };
        match rival.or_else(|| beside::overriding(&self.path)) {
            Some(rival) => Err(Error::Sidecar { path: self.path.clone(), sidecar: rival }),
            None => Ok(()),
        }
    }

    /// Writes the file. An ESRI ASCII grid with a known reference system also gets its `.prj`.
    ///
    /// It fails if the format cannot hold the partition, if a file beside it would misplace it, or
    /// if a write fails.
    pub fn save(&self, export: &Export) -> Result<(), Error> {
        self.expect_no_rival(export.frame)?;
        self.replace(|out| export.write(self.format, out))?;
        if self.format == Format::AsciiGrid
            && beside::sibling(&self.path, "prj").is_none()
            && let Some(wkt) = crs::wkt(export.frame)
        {
            let path = self.path.with_extension("prj");
            let prj = Self::probe(&path, Format::Text).map_err(|cause| unwritable(&path, cause))?;
            prj.replace(|out| out.write_all(wkt.as_bytes()))?;
        }
        Ok(())
    }

    /// Writes these bytes as the file.
    ///
    /// It fails if a write does, and the file then stays as it was.
    pub fn save_bytes(&self, bytes: &[u8]) -> Result<(), Error> {
        self.replace(|out| out.write_all(bytes))
    }

    fn replace(
        &self,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let attempt = || {
            let file = File::create_new(&self.partial)?;
            if let Ok(old) = fs::metadata(&self.target) {
                // Some file systems have no permissions to set.
                let _ = file.set_permissions(old.permissions());
            }
            let mut out = BufWriter::with_capacity(BUFFER, file);
            fill(&mut out)?;
            // A network file system may report a full quota only now.
            out.into_inner()?.sync_data()?;
            fs::rename(&self.partial, &self.target)
        };
        attempt().map_err(|cause| {
            let _ = fs::remove_file(&self.partial);
            unwritable(&self.path, cause)
        })
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::Unwritable { path: path.to_owned(), cause }
}

/// The absolute path without links, of a file that need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::new(
                ErrorKind::NotFound,
                format!("the folder {} does not exist; create it first", folder.display()),
            ),
            _ => error,
        })?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => {
                let whole = folder.join(path.file_name().unwrap_or_default());
                return Ok(whole.canonicalize().unwrap_or(whole));
            }
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
