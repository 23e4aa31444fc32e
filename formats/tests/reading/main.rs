//! Reads files that numpy, netCDF4, rasterio, Pillow and pandas wrote, and files as people type them.

mod archives;
mod binary;
mod damage;
mod esri;
mod every_format;
mod images;
mod matching;
mod matrices;
mod modflow;
mod netcdf;
mod nodata;
mod npy;
mod overlays;
mod points;
mod rasters;
mod scans;
mod sea;
mod volumes;
mod wrapped;
