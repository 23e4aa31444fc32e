//! Reads files that numpy, netCDF4, rasterio, Pillow and pandas wrote, and files as people type them.

mod binary;
mod damage;
mod esri;
mod every_format;
mod images;
mod matching;
mod matrices;
mod netcdf;
mod nodata;
mod npy;
mod overlays;
mod sea;
