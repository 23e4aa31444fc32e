//! The formats, and the file names that ask for them.

use std::fmt;
use std::path::Path;

pub(super) const NAMES: &str = ".npy, .csv, .txt, .nc, .asc, .tif, .raw, .nii, .nii.gz, .vti, .png, .svg, .part.P, .graph, .labelList, .json, .boxes.json or .boxes.csv";

/// A kind of file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Labels as a numpy array of int32.
    Npy,
    /// Labels between commas, a row to a line.
    Csv,
    /// Labels between spaces, a row to a line.
    Text,
    /// Labels in classic NetCDF, with the input's coordinates.
    NetCdf,
    /// Labels as an ESRI ASCII grid.
    AsciiGrid,
    /// Labels as a GeoTIFF of int32, with a page for each layer.
    GeoTiff,
    /// A picture in pixels.
    Png,
    /// A picture in outlines.
    Svg,
    /// The part of each active cell, as METIS writes it.
    MetisParts,
    /// The domain as a METIS graph, whose vertices are the active cells.
    MetisGraph,
    /// The `labelList` of OpenFOAM's manual decomposition.
    OpenFoam,
    /// The cells that parts exchange, in JSON.
    HaloPlan,
    /// Each rectangle or block with its rank, in JSON.
    RectanglesJson,
    /// The same in CSV.
    RectanglesCsv,
    /// Labels as little-endian int32, with no header.
    Raw,
    /// Labels in NIfTI, with the input's placement.
    Nifti,
    /// The same, gzipped.
    NiftiGz,
    /// Labels as VTK's image data.
    Vti,
}

impl Format {
    /// The format that a file's name asks for, in any letter case.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        if name == "celldecomposition" {
            return Some(Self::OpenFoam);
        }
        Some(match name.rsplit_once('.')?.1 {
            "npy" => Self::Npy,
            "csv" if name.ends_with(".boxes.csv") => Self::RectanglesCsv,
            "json" if name.ends_with(".boxes.json") => Self::RectanglesJson,
            "csv" => Self::Csv,
            "txt" | "dat" => Self::Text,
            "nc" => Self::NetCdf,
            "asc" => Self::AsciiGrid,
            "tif" | "tiff" => Self::GeoTiff,
            "raw" => Self::Raw,
            "nii" => Self::Nifti,
            "gz" if name.ends_with(".nii.gz") => Self::NiftiGz,
            "vti" => Self::Vti,
            "png" => Self::Png,
            "svg" => Self::Svg,
            "part" => Self::MetisParts,
            "graph" => Self::MetisGraph,
            "labellist" => Self::OpenFoam,
            "json" => Self::HaloPlan,
            _ => return parts_in_name(path).map(|_| Self::MetisParts),
        })
    }
}

/// The P of `NAME.part.P`.
pub(super) fn parts_in_name(path: &Path) -> Option<usize> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    name.rsplit_once(".part.")?.1.parse().ok()
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Npy => "numpy labels",
            Self::Csv => "CSV labels",
            Self::Text => "text labels",
            Self::NetCdf => "NetCDF labels",
            Self::AsciiGrid => "ESRI ASCII labels",
            Self::GeoTiff => "GeoTIFF labels",
            Self::Raw => "raw labels, little-endian int32",
            Self::Nifti | Self::NiftiGz => "NIfTI labels",
            Self::Vti => "VTK labels",
            Self::Png | Self::Svg => "picture",
            Self::MetisParts => "METIS partition",
            Self::MetisGraph => "METIS graph",
            Self::OpenFoam => "OpenFOAM decomposition",
            Self::HaloPlan => "halo plan",
            Self::RectanglesJson | Self::RectanglesCsv => "rectangles",
        })
    }
}
