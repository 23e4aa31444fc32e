//! Writes a partition in the formats that models and their tools read.
//!
//! ```
//! use perix_core::{Domain, Partition};
//! use perix_formats::frame::Frame;
//! use perix_formats::write::{Export, Format};
//!
//! let domain = Domain::rectangle(2, 3)?;
//! let partition = Partition::from_labels(&domain, 2, &[0, 0, 1, 0, 1, 1])?;
//! let csv = Export::new(&domain, &partition, &Frame::default())?.to_bytes(Format::Csv)?;
//! assert_eq!(csv, b"0,0,1\n0,1,1\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Destination`] checks a path before a search, and afterwards writes the whole file or none.

mod ascii_grid;
mod crs;
mod destination;
mod fill;
mod format;
mod geotiff;
mod halo;
mod labels;
mod metis;
mod netcdf;
mod nifti;
mod npy;
mod openfoam;
mod rectangles;
mod vti;

use std::cell::OnceCell;
use std::io::{self, Cursor, Seek, Write};
use std::path::PathBuf;

pub use destination::Destination;
pub use format::Format;
use labels::Labels;
use perix_core::{Domain, Partition, Problem, Stencil};
pub use rectangles::rectangle_list;

use crate::Progress;
use crate::frame::Frame;
use crate::picture::Picture;

/// Why a file cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("cannot tell a format from the name {0:?}; end it in {names}", names = format::NAMES)]
    UnknownFormat(PathBuf),
    #[error("cannot write {}: {cause}", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("{} would hold {parts} parts; end its name in .part.{parts}", path.display())]
    MisleadingName { path: PathBuf, parts: usize },
    #[error(
        "{} describes another grid, and GIS tools would apply it to {}; delete it, or write to another name",
        sidecar.display(),
        path.display()
    )]
    Sidecar { path: PathBuf, sidecar: PathBuf },
}

/// A partition, with what is needed to write it in any [`Format`].
pub struct Export<'a> {
    domain: &'a Domain,
    partition: &'a Partition,
    frame: &'a Frame,
    fill_inactive: bool,
    filled: OnceCell<Vec<i32>>,
    picture: Picture<'a>,
    progress: Progress,
    /// The stencil and its width.
    halo: (Stencil, usize),
}

impl<'a> Export<'a> {
    /// Takes a partition of `domain`, and the frame that places it.
    ///
    /// It fails if the partition has another size, or another number of active cells.
    pub fn new(
        domain: &'a Domain,
        partition: &'a Partition,
        frame: &'a Frame,
    ) -> Result<Self, perix_core::Error> {
        let cells: usize = partition.runs().iter().map(|run| (run.end - run.start) as usize).sum();
        if (partition.rows(), partition.cols(), cells)
            != (domain.rows(), domain.cols(), domain.cells())
        {
            return Err(perix_core::Error::ForeignPartition);
        }
        let (filled, picture) = (OnceCell::new(), Picture::new(partition, frame));
        let (progress, halo) = (Progress::default(), (Stencil::Star, 1));
        Ok(Self { domain, partition, frame, fill_inactive: false, filled, picture, progress, halo })
    }

    /// In grids of labels, replaces -1 as [`filled_labels`] does.
    #[must_use]
    pub fn fill_inactive(self, fill_inactive: bool) -> Self {
        Self { fill_inactive, ..self }
    }

    /// Limits a picture's longest side, in pixels. `None` picks a size that suits the partition.
    #[must_use]
    pub fn picture_size(self, picture_size: Option<u32>) -> Self {
        Self { picture: self.picture.size(picture_size), ..self }
    }

    /// Shows nodes in pictures, as [`Picture::per_node`] does.
    #[must_use]
    pub fn per_node(self, per_node: Option<usize>) -> Self {
        Self { picture: self.picture.per_node(per_node), ..self }
    }

    /// Shows the problem's nodes in pictures, and plans the halo for its stencil.
    #[must_use]
    pub fn for_problem(self, problem: &Problem) -> Self {
        let halo = (problem.stencil(), problem.halo_width());
        Self { halo, ..self.per_node(problem.per_node()) }
    }

    /// Reports how far the writing of a file of labels has come.
    pub fn set_progress(&mut self, progress: Progress) {
        self.progress = progress;
    }

    /// The bytes of a file.
    ///
    /// It fails if the format cannot hold the partition, as `.asc` cannot hold a volume.
    pub fn to_bytes(&self, format: Format) -> io::Result<Vec<u8>> {
        let mut bytes = Cursor::new(Vec::new());
        self.write(format, &mut bytes)?;
        Ok(bytes.into_inner())
    }

    /// Streams a file to `out`, which should be buffered and at its start.
    ///
    /// It fails as [`to_bytes`](Self::to_bytes) does, or if `out` does.
    pub fn write(&self, format: Format, out: &mut (impl Write + Seek)) -> io::Result<()> {
        let Self { domain, partition, frame, picture, .. } = *self;
        expect_room(format, domain)?;
        if self.fill_inactive {
            expect_fillable(domain)?;
        }
        match format {
            Format::Raw => self.labels().write_binary(0..domain.rows(), i32::to_le_bytes, out),
            Format::Nifti => nifti::write(self.labels(), frame, out),
            Format::NiftiGz => nifti::write_gzipped(self.labels(), frame, out),
            Format::Vti => vti::write(self.labels(), frame, out),
            Format::Npy => npy::write(self.labels(), out),
            Format::Csv => self.labels().write_text(0..domain.rows(), b',', out),
            Format::Text => self.labels().write_text(0..domain.rows(), b' ', out),
            Format::NetCdf => netcdf::write(self.labels(), frame, out),
            Format::AsciiGrid => ascii_grid::write(self.labels(), frame, out),
            Format::GeoTiff => geotiff::write(self.labels(), frame, out),
            Format::Png => out.write_all(&picture.png()),
            Format::Svg => out.write_all(picture.svg().as_bytes()),
            Format::MetisParts => self.labels().write_list(out),
            Format::MetisGraph => metis::write_graph(domain, out),
            Format::OpenFoam => openfoam::write(self.labels(), domain.cells(), out),
            Format::HaloPlan => halo::write(partition, self.halo, out),
            Format::RectanglesJson => rectangles::write_json(partition, out),
            Format::RectanglesCsv => rectangles::write_csv(partition, out),
        }
    }

    fn labels(&self) -> Labels<'_> {
        let filled = (self.fill_inactive && !self.domain.is_full())
            .then(|| self.filled.get_or_init(|| filled_labels(self.partition)).as_slice());
        Labels::new(self.domain, self.partition, filled, &self.progress)
    }
}

/// Refuses a volume in a format that holds one plane.
fn expect_room(format: Format, domain: &Domain) -> io::Result<()> {
    if format == Format::AsciiGrid && domain.is_volume() {
        let problem = "an ESRI ASCII grid has one layer; for a volume, use .nc, .tif or .vti";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
    }
    Ok(())
}

/// Refuses to give parts to the inactive cells of a volume, since the boxes are those of a plane.
pub fn expect_fillable(domain: &Domain) -> io::Result<()> {
    if domain.is_volume() {
        let problem = "this is a volume, and --fill-inactive is for 2-D grids";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
    }
    Ok(())
}

/// Row-major labels in which inactive cells have a part too, chosen so that the parts' bounding
/// boxes grow little. flopy makes each of those boxes a model.
pub fn filled_labels(partition: &Partition) -> Vec<i32> {
    fill::labels(partition)
}
