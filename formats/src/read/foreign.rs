//! Names the formats that are not read, and says how to convert each.

use std::path::Path;

use super::beside;
use super::error::Cause;
use super::zip::Archive;

const GDAL: &str = "convert it with gdal_translate IN OUT.tif";
const RASTERISE: &str = "turn its shapes into a grid with gdal_rasterize";
const PNG: &str = "save it as PNG";
const CSV: &str = "save the grid as CSV";
const UNPACK: &str = "unpack it first";
const VOLUME: &str = "load it in Python, and save the array with numpy.save";
const AGAIN: &str = "download the file itself";

/// The position of a signature, the signature, what it marks, and the cure.
const SIGNATURES: &[(usize, &[u8], &str, &str)] = &[
    (0, b"\xff\xd8\xff", "a JPEG image, which blurs edges", PNG),
    (0, b"GIF87a", "a GIF image", PNG),
    (0, b"GIF89a", "a GIF image", PNG),
    (8, b"WEBPVP8", "a WebP image", PNG),
    (0, b"P3\n", "a PPM image", PNG),
    (0, b"P3\r", "a PPM image", PNG),
    (0, b"P6\n", "a PPM image", PNG),
    (0, b"P6\r", "a PPM image", PNG),
    (0, b"%PDF-", "a PDF document", PNG),
    (4, b"jP  \r\n", "a JPEG 2000 image", GDAL),
    (0, b"EHFA_HEADER_TAG", "an Erdas Imagine raster", GDAL),
    (0, b"DSAA", "a Surfer grid", GDAL),
    (0, b"DSBB", "a Surfer grid", GDAL),
    (0, b"DSRB", "a Surfer grid", GDAL),
    (0, b"SIMPLE  =", "a FITS image", GDAL),
    (0, b"<VRTDataset", "a virtual raster of GDAL's", GDAL),
    (0, b"SQLite format 3", "a GeoPackage or another SQLite database", GDAL),
    (0, b"ENVI\n", "the header of an ENVI raster", GDAL),
    (0, b"ENVI\r", "the header of an ENVI raster", GDAL),
    (0, b"\x0e\x03\x13\x01", "HDF4", "convert it with ncks -4 or gdal_translate"),
    (
        0,
        b"MATLAB 5.0",
        "a MATLAB file",
        "write the grid with writematrix, or load it with scipy.io.loadmat",
    ),
    (0, b"\0\0\x27\x0a\0\0\0\0", "a shapefile", RASTERISE),
    (128, b"DICM", "a DICOM image", "convert its series to NIfTI with dcm2niix"),
    (0, b"# vtk DataFile", "a VTK file", VOLUME),
    (0, b"<VTKFile", "a VTK file", VOLUME),
    (0, b"PAR1\x15", "a Parquet table", CSV),
    (0, b"\xd0\xcf\x11\xe0", "an Excel or other Office file", CSV),
    (0, b"\x80\x04\x95", "a Python pickle", "save the array with numpy.save"),
    (0, b"\x80\x05\x95", "a Python pickle", "save the array with numpy.save"),
    (0, b"\x1f\x8b\x08", "compressed twice", UNPACK),
    (0, b"\x1f\x9d", "compressed with compress", UNPACK),
    (0, b"\xfd7zXZ", "compressed with xz", UNPACK),
    (4, b"1AY&SY", "compressed with bzip2", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"version https://git-lfs", "a Git LFS pointer, not the data", "run git lfs pull"),
];

fn named(what: &str, cure: &str) -> Cause {
    Cause::Unsupported(format!("it is {what}; {cure}"))
}

/// Goes by the first bytes of a file.
pub(super) fn by_content(start: &[u8]) -> Option<Cause> {
    let marks =
        |at: usize, signature| start.get(at..).is_some_and(|rest| rest.starts_with(signature));
    if let Some((_, _, what, cure)) =
        SIGNATURES.iter().find(|(at, signature, ..)| marks(*at, signature))
    {
        return Some(named(what, cure));
    }
    let top = String::from_utf8_lossy(&start[..start.len().min(512)]).trim_start().to_lowercase();
    Some(match start {
        [b'G', b'R', b'I', b'B', _, _, _, 1 | 2, ..] => {
            named("GRIB", "convert it with cdo -f nc copy IN OUT.nc")
        }
        _ if top.starts_with("<!doctype html") || top.starts_with("<html") => {
            named("a web page", AGAIN)
        }
        _ if top.starts_with("netcdf ") && top.contains('{') => {
            named("CDL, the text form of NetCDF", "convert it with ncgen -o OUT.nc")
        }
        _ if top.starts_with("<?xml") && top.contains("<vtkfile") => named("a VTK file", VOLUME),
        _ if top.starts_with('{') && top.contains("\"feature") => named("GeoJSON", RASTERISE),
        _ => return None,
    })
}

/// Goes by the name of a binary file with no signature, and by the files beside it.
pub(super) fn by_name(path: &Path) -> Option<Cause> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    Some(match extension.to_str() {
        Some("sdat") => named("a SAGA grid", GDAL),
        Some("rst") => named("an Idrisi raster", GDAL),
        Some("hgt") => named("an SRTM tile", GDAL),
        Some("adf") => named("part of an ArcInfo grid", GDAL),
        _ if beside::sibling(path, "hdr").or_else(|| beside::appended(path, "hdr")).is_some() => {
            named("an ENVI or ESRI raster, with a .hdr file", GDAL)
        }
        _ => return None,
    })
}

pub(super) fn folder(path: &Path) -> Option<Cause> {
    path.join("hdr.adf").is_file().then(|| named("an ArcInfo grid", GDAL))
}

pub(super) fn archive(archive: &Archive) -> Cause {
    if archive.names().any(|name| name.starts_with("xl/") || name == "content.xml") {
        named("a spreadsheet", CSV)
    } else {
        named("a zip archive", UNPACK)
    }
}
