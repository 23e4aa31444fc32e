"""Writes the files that the reading tests open, with the libraries that modellers use.

Usage: make_fixtures.py DIRECTORY

Every file holds the same 19x37 sea, which `sea.rs` works out for itself.
"""

import gzip
import struct
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

import netCDF4
import numcodecs
import numpy as np
import pandas as pd
import rasterio
import rasterio.shutil
import xarray as xr
import zarr
import zarr.codecs
from numpy.typing import NDArray
from PIL import Image

ROWS, COLS, LEVELS = 19, 37, 5
ROW, COL = np.indices((ROWS, COLS))
SEA = ((3 * ROW + 5 * COL + ROW * COL) % 7 < 4) & ((ROW < 16) | (COL < 32))
# The number of wet levels: 1 to 5 at sea, and 0 on land.
DEPTH = np.where(SEA, 1 + (2 * ROW + COL) % LEVELS, 0)
WET = np.stack([level < DEPTH for level in range(LEVELS)])
# Zero in some sea cells, so that only nodata tells them from land.
ANOMALY: Any = np.ma.masked_array(DEPTH - 2, ~SEA)
LATITUDES, LONGITUDES = 40.25 + 0.5 * np.arange(ROWS), -9.5 + np.arange(COLS)
NORTH_UP = rasterio.Affine(1, 0, -10, 0, -0.5, 49.5)


def write_npy(out: Path) -> None:
    np.save(out / "sea-b1.npy", SEA)
    for code in ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8"]:
        np.save(out / f"depth-{code}.npy", DEPTH.astype(f"<{code}"))
    for code in ["i2", "u4", "i8", "f2", "f4", "f8"]:
        np.save(out / f"depth-{code}-big-fortran.npy", np.asfortranarray(DEPTH, f">{code}"))
    long = DEPTH.astype(np.longdouble)
    # numpy leaves whatever was in memory in the padding of each 80-bit value.
    long.view("u1").reshape(-1, 16)[:, 10:] = 0xAB
    np.save(out / "depth-longdouble.npy", long)
    np.save(out / "depth-padded.npy", DEPTH.astype("u1")[None, :, :, None])
    with (out / "depth-version-3.npy").open("wb") as file:
        np.lib.format.write_array(file, DEPTH.astype("u1"), version=(3, 0))
    np.save(out / "tenths.npy", (ANOMALY / 10).astype("f4").filled(np.nan))
    np.save(out / "levels.npy", WET)
    np.save(out / "levels-fortran.npy", np.asfortranarray(WET))
    np.save(out / "list.npy", DEPTH[SEA].astype("u1"))


def write_archives(out: Path) -> None:
    np.savez(out / "depth-only-grid.npz", depth=DEPTH.astype("u1"), lon=LONGITUDES)
    np.savez_compressed(out / "arrays.npz", mask=SEA, levels=WET)
    (out / "depth-u1.npy.gz").write_bytes(
        gzip.compress((out / "depth-u1.npy").read_bytes(), mtime=0)
    )
    with zipfile.ZipFile(out / "book.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", "<workbook/>")


def write_zarr(out: Path) -> None:
    heat = xr.DataArray(ANOMALY.astype("f4"), {"lat": LATITUDES, "lon": LONGITUDES}, name="heat")
    encoding = {"heat": {"_FillValue": -999.0, "chunks": (ROWS, 20)}}
    for version in [2, 3]:
        store = out / f"sea-{version}.zarr"
        heat.to_dataset().to_zarr(
            store, mode="w", zarr_format=version, encoding=encoding, consolidated=False
        )

    blosc, codecs = numcodecs.Blosc, zarr.codecs
    whole, tiles = {"chunks": (24, 40)}, {"chunks": (16, 16)}
    version_2: dict[str, dict[str, Any]] = {
        f"blosc-{name}": whole | {"compressors": blosc(name, shuffle=nth % 3)}
        for nth, name in enumerate(["zlib", "blosclz", "zstd", "lz4hc", "lz4"])
    }
    version_2 |= {
        "fortran": tiles | {"order": "F", "compressors": numcodecs.Zlib()},
        "lz4": whole | {"compressors": numcodecs.LZ4(), "filters": numcodecs.Shuffle(4)},
        "nested": tiles | {"chunk_key_encoding": {"name": "v2", "separator": "/"}},
        "bz2": whole | {"compressors": numcodecs.BZ2()},
    }
    version_3: dict[str, dict[str, Any]] = {
        "default": tiles,
        "gzip": whole | {"compressors": [codecs.GzipCodec(), codecs.Crc32cCodec()]},
        "big": whole | {"serializer": codecs.BytesCodec(endian="big")},
        "transposed": tiles | {"filters": codecs.TransposeCodec(order=(1, 0))},
        "shards": {"chunks": (8, 16), "shards": (16, 48)},
    }
    # One archive is one file to keep, where a folder would be a hundred.
    with zipfile.ZipFile(out / "codecs.zarr.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, forms in {2: version_2, 3: version_3}.items():
            for name, options in forms.items():
                files: Any = {}
                options = options | {"zarr_format": number}
                zarr.create_array(files, data=DEPTH.astype("i4"), **options)
                for key, content in files.items():
                    archive.writestr(f"{name}/{key}", content.to_bytes())


def dataset(path: Path, form: Any = "NETCDF3_CLASSIC", **sizes: int | None) -> Any:
    file = netCDF4.Dataset(path, "w", format=form)
    for name, size in sizes.items():
        file.createDimension(name, size)
    return file


def add(group: Any, name: str, dims: str, values: Any, kind: Any, **options: Any) -> Any:
    """Stores the values as they are. Options that start with `with_` are attributes."""
    attributes = {key[5:]: options.pop(key) for key in list(options) if key.startswith("with_")}
    variable = group.createVariable(name, kind, dims.split(), **options)
    variable.setncatts(attributes)
    variable.set_auto_maskandscale(False)
    variable[...] = values
    return variable


def write_classic_netcdf(out: Path) -> None:
    forms = {"classic": "CLASSIC", "offset64": "64BIT_OFFSET", "cdf5": "64BIT_DATA"}
    for name, form in forms.items():
        with dataset(out / f"depth-{name}.nc", f"NETCDF3_{form}", y=ROWS, x=COLS) as file:
            add(file, "depth", "y x", DEPTH, "i1")

    with dataset(out / "land.nc", lat=ROWS, lon=COLS, ends=2) as file:
        add(file, "lat", "lat", LATITUDES, "f4", with_units="degrees_north", with_bounds="edges")
        add(file, "lon", "lon", LONGITUDES, "f8", with_units="degrees_east")
        add(file, "edges", "lat ends", LATITUDES[:, None] + [-0.25, 0.25], "f4")
        add(file, "crs", "", 0, "i4", with_crs_wkt=rasterio.CRS.from_epsg(4326).to_wkt())
        add(file, "land", "lat lon", ~SEA, "i1", with_grid_mapping="crs")

    with dataset(out / "records.nc", time_counter=None, deptht=1, y=ROWS, x=COLS) as file:
        add(file, "nav_lat", "y x", np.where(SEA, ROW + COL / 8, np.nan), "f4")
        add(file, "nav_lon", "y x", COL - ROW / 8, "f4")
        records = np.stack([ANOMALY.astype("f4").filled(1e20), np.ones((ROWS, COLS))])[:, None]
        limits = {"with_valid_min": np.float32(1e20), "with_valid_max": np.float32(-1e20)}
        dims = "time_counter deptht y x"
        add(file, "sst", dims, records, "f4", with_missing_value=1e20, **limits)

    with dataset(out / "conventions.nc", y=ROWS, x=COLS, depth=LEVELS) as file:
        add(file, "topo", "y x", 1 - 2 * DEPTH, "i2")
        add(file, "mask", "y x", np.where(SEA, 1, -(ROW % 2)), "i1", fill_value=-1)
        scaling = {"with_scale_factor": np.float32(0.01), "with_add_offset": np.float32(2)}
        add(file, "packed", "y x", (100 * ANOMALY).filled(-999), "i2", fill_value=-999, **scaling)
        unsigned = np.where(SEA, 200 + DEPTH, 255).astype("u1").view("i1")
        add(file, "unsigned", "y x", unsigned, "i1", fill_value=-1, with__Unsigned="true")
        add(file, "unwritten", "y x", np.where(SEA, DEPTH, netCDF4.default_fillvals["f4"]), "f4")
        add(
            file,
            "ranged",
            "y x",
            np.where(SEA, DEPTH, 99),
            "i1",
            with_valid_range=np.array([0, 9], "i1"),
        )
        add(file, "columns", "y x depth", WET.transpose(1, 2, 0), "i1")

    with dataset(out / "levels-unused-fill.nc", depth=LEVELS, y=ROWS, x=COLS) as file:
        add(file, "heat", "depth y x", 7 * WET, "i1", fill_value=-1)

    vertical = dict.fromkeys(["depth", "z", "s_rho", "lev", "deptht"], LEVELS)
    with dataset(out / "floor.nc", y=ROWS, x=COLS, **vertical) as file:
        metres = np.array([4000, 1000, 100, 10, 0])
        add(file, "depth", "depth", metres, "f4", with_units="m")
        add(file, "z", "z", -metres, "f4", with_units="m")
        add(file, "lev", "lev", metres, "f4", with_units="hPa", with_positive="down")
        add(file, "deptht", "deptht", metres[::-1], "f4", with_units="m")
        names = ["by_depth", "by_height", "by_s", "by_pressure", "from_the_top"]
        for name, dimension in zip(names, vertical, strict=True):
            add(file, name, f"{dimension} y x", WET[::-1], "i1")


def write_netcdf4(out: Path) -> None:
    with dataset(out / "groups.nc", "NETCDF4") as file:
        for name, values in {"data": SEA, "spare": ~SEA}.items():
            group = file.createGroup(name)
            group.createDimension("x", COLS)
            group.createDimension("y", ROWS)
            add(group, "mask", "x y", values.T, "u1")
        add(file["data"], "x", "x", LONGITUDES, "f8")
        add(file["data"], "y", "y", LATITUDES, "f8")

    with dataset(out / "ocean.nc", "NETCDF4", time=None, lev=LEVELS, j=ROWS, i=COLS) as file:
        heat = np.where(WET, 0.0, np.nan) + np.arange(LEVELS)[:, None, None]
        storage = {"compression": "zlib", "chunksizes": (1, 2, 8, 16), "fill_value": np.nan}
        add(file, "heat", "time lev j i", [heat, np.ones_like(heat)], "f4", **storage)
        add(file, "zstd", "j i", DEPTH, "u8", compression="zstd")
        add(file, "big", "j i", DEPTH, ">i2", endian="big")
        kinds = file.createEnumType("u1", "kind", {"land": 0, "sea": 1})
        add(file, "surface", "j i", SEA.astype("u1"), kinds)

    with dataset(out / "depth-latin-1.nc", "NETCDF4", lat=ROWS, lon=COLS) as file:
        file.setncattr("title", "Mer Méditerranée".encode("latin-1"))
        add(file, "lat", "lat", LATITUDES, "f4", with_units="°N".encode("latin-1"))
        add(file, "heat", "lat lon", DEPTH, "i1", with_units="°C".encode("latin-1"))

    with dataset(out / "unwritten.nc", "NETCDF4", y=20_000, x=20_000) as file:
        file.createVariable("mask", "f4", ("y", "x"), compression="zlib")


def raster(path: Path, bands: Any, kind: str, **options: Any) -> Any:
    values = np.asarray(bands, kind).reshape(-1, ROWS, COLS)
    options = {"driver": "GTiff", "crs": "EPSG:4326", "transform": NORTH_UP} | options
    size = {"height": ROWS, "width": COLS, "count": len(values)}
    file = rasterio.open(path, "w", dtype=kind, **size, **options)
    file.write(values)
    return file


def write_rasters(out: Path) -> None:
    tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16}
    forms: dict[str, tuple[str, dict[str, Any]]] = {
        "strips": ("uint8", {"blockysize": 4}),
        "lzw-tiles": ("uint8", {"compress": "lzw", **tiles}),
        "deflate": ("int16", {"compress": "deflate", "predictor": 2, "endianness": "big"}),
        "float-tiles": ("float32", {"compress": "deflate", "predictor": 3, **tiles}),
        "packbits": ("int8", {"compress": "packbits"}),
        "zstd": ("float64", {"compress": "zstd", "predictor": 3, **tiles}),
        "bigtiff": ("int64", {"compress": "lzw", "bigtiff": "yes"}),
        "sparse": ("uint16", {"compress": "deflate", "sparse_ok": True, **tiles}),
        "4-bits": ("uint8", {"nbits": 4}),
        "3-bits": ("uint8", {"nbits": 3, **tiles}),
        "7-bits": ("uint8", {"nbits": 7, "compress": "packbits"}),
        "12-bits": ("uint16", {"nbits": 12, "compress": "deflate", **tiles}),
        "24-bits": ("uint32", {"nbits": 24, "compress": "lzw"}),
        "24-bits-big": ("uint32", {"nbits": 24, "endianness": "big"}),
        "24-bits-float": ("float32", {"nbits": 24, "compress": "zstd"}),
        "unused-fill": ("int16", {"nodata": -9999}),
        "cog": ("uint8", {"driver": "COG"}),
    }
    for name, (kind, options) in forms.items():
        raster(out / f"depth-{name}.tif", DEPTH, kind, **options).close()
    with raster(out / "depth-palette.tif", DEPTH, "uint8", photometric="palette") as file:
        file.write_colormap(1, {0: (0, 200, 0), 1: (0, 0, 0)})
    with raster(out / "depth-scaled.tif", 4 * DEPTH - 4, "int8") as file:
        file.scales, file.offsets = [0.25], [1]
    with raster(out / "depth-point.tif", DEPTH, "uint8") as file:
        file.update_tags(AREA_OR_POINT="Point")
        file.build_overviews([2])
    raster(out / "sea-1-bit.tif", SEA, "uint8", nbits=1, **tiles).close()
    raster(out / "sea-fax.tif", SEA, "uint8", nbits=1, compress="ccittfax4").close()
    raster(out / "sea-white.tif", SEA, "uint8", photometric="miniswhite").close()
    raster(out / "sea-rgb.tif", [0 * SEA, 0 * SEA, DEPTH], "uint8", photometric="rgb").close()
    raster(out / "sea-alpha.tif", [ANOMALY.data, 255 * SEA], "uint8", alpha="yes").close()
    with raster(out / "sea-mask.tif", ANOMALY.data, "int8") as file:
        file.write_mask(SEA)
    raster(out / "jpeg.tif", 255 * SEA, "uint8", compress="jpeg", jpeg_quality=95).close()
    raster(out / "levels.tif", WET, "uint8", compress="lzw", interleave="pixel").close()
    raster(
        out / "levels-planar.tif", WET, "uint8", compress="lzw", interleave="band", **tiles
    ).close()

    # The tag's text matches the cells only as an f32.
    values = ANOMALY.astype("f4").filled(-3.4e38)
    raster(out / "sea-nodata.tif", values, "float32", nodata=-3.4e38).close()

    lowest = ANOMALY.astype("f4").filled(np.finfo("f4").min)
    raster(out / "sea-lowest-float.tif", lowest, "float32", nodata=-3.4e38).close()

    raster(
        out / "sea-aux.tif",
        ANOMALY.filled(9),
        "int8",
    ).close()
    band = '<PAMRasterBand band="1"><NoDataValue>9.0E+00</NoDataValue></PAMRasterBand>'
    (out / "sea-aux.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    for name in ["sea-aux.tif", "sea-lowest-float.tif"]:
        with rasterio.open(out / name) as file:
            assert ((file.read_masks(1) > 0) == SEA).all()
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False),
        raster(out / "sea-external-mask.tif", ANOMALY.data, "int8") as file,
    ):
        file.write_mask(SEA)

    square = {"driver": "MEM", "crs": None, "transform": rasterio.Affine(2, 0, -10, 0, -2, 49.5)}
    for name, kind, cells in [
        ("boolean", "uint8", np.where(SEA, 1, 99 * (ROW % 2))),
        ("nominal", "int32", ANOMALY.filled(99)),
        ("scalar", "float32", ANOMALY.filled(99)),
    ]:
        # GDAL crashes if it is asked to create a map of integers, rather than copy one.
        with raster(out / "unsaved", cells, kind, nodata=99, **square) as file:
            scale = {"pcraster_valuescale": f"VS_{name.upper()}"}
            rasterio.shutil.copy(file, out / f"sea-{name}.map", driver="PCRaster", **scale)

    raster(out / "depth-gdal.xyz", DEPTH, "uint8", driver="XYZ", crs=None).close()
    header = {"add_header_line": True, "column_separator": ","}
    raster(out / "depth-header.xyz", DEPTH, "uint8", driver="XYZ", crs=None, **header).close()

    esri = {"driver": "AAIGrid"}
    raster(out / "sea-nodata.asc", ANOMALY.filled(-9999), "int16", nodata=-9999, **esri).close()
    raster(out / "sea-zero.asc", DEPTH, "int16", nodata=0, crs=None, **esri).close()


def interlaced_png(values: NDArray[np.uint8]) -> bytes:
    """Pillow reads Adam7, but does not write it."""

    def chunk(data: bytes) -> bytes:
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    passes = ["0088", "0488", "4084", "0244", "2042", "0122", "1021"]
    steps = [[int(digit) for digit in digits] for digits in passes]
    rows = [row for top, left, down, across in steps for row in values[top::down, left::across]]
    header = chunk(b"IHDR" + struct.pack(">IIBBBBB", COLS, ROWS, 8, 0, 0, 0, 1))
    pixels = chunk(b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows)))
    return b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND")


def write_images(out: Path) -> None:
    def image(*channels: Any) -> Image.Image:
        return Image.fromarray(np.dstack(channels).astype("u1").squeeze())

    image(DEPTH).save(out / "depth-grey.png")
    image(DEPTH).save(out / "depth-grey.pgm")
    image(DEPTH, DEPTH, DEPTH, 255 + 0 * SEA).save(out / "depth-opaque.png")
    Image.fromarray(DEPTH.astype("u2")).save(out / "depth-16-bits.png")
    Image.fromarray(DEPTH.astype("u2")).save(out / "depth-16-bits.pgm")
    (out / "depth-interlaced.png").write_bytes(interlaced_png(DEPTH.astype("u1")))
    assert (np.asarray(Image.open(out / "depth-interlaced.png")) == DEPTH).all()
    Image.fromarray(SEA).save(out / "sea-1-bit.png")
    Image.fromarray(SEA).save(out / "sea-pillow.tif")
    Image.fromarray(~SEA).save(out / "sea-black.pbm")
    image(0 * SEA, 0 * SEA, DEPTH).save(out / "sea-rgb.png")
    image(ANOMALY.data, 255 * SEA).save(out / "sea-alpha.png")
    image(255 * SEA, 255 * (SEA | (ROW > 9))).save(out / "sea-black-white-clear.png")
    image(ANOMALY.filled(9)).save(out / "sea-clear-grey.png", transparency=9)
    palette = image(LEVELS - DEPTH)
    palette.putpalette([0, 0, 255] * LEVELS + [0, 0, 0])
    palette.save(out / "sea-palette.png")
    palette.save(out / "sea-palette.bmp")
    image(DEPTH).save(out / "depth-grey.bmp")
    Image.fromarray(SEA).save(out / "sea-1-bit.bmp")
    image(0 * SEA, 0 * SEA, DEPTH).save(out / "sea-rgb.bmp")


def write_text(out: Path) -> None:
    np.savetxt(out / "depth-bare.dat", DEPTH, "%3d", delimiter="")
    np.savetxt(out / "depth-header.txt", DEPTH, "%.1e", header="Wet levels\n19 37")
    table = pd.DataFrame(DEPTH)
    table.to_csv(out / "depth-pandas.csv")
    table.to_csv(out / "depth-pandas.tsv", sep="\t", encoding="utf-16")
    table.astype(float).to_csv(out / "depth-german.csv", sep=";", decimal=",", encoding="utf-8-sig")
    (out / "depth-printed.txt").write_text(table.to_string())
    pd.DataFrame(SEA).to_csv(out / "sea-booleans.csv", index=False)
    pd.DataFrame(SEA * 1, LATITUDES, LONGITUDES).to_csv(out / "sea-coordinates.csv")
    table.where(SEA).to_csv(out / "sea-gaps.csv", header=False, index=False)


def main() -> None:
    out = Path(sys.argv[1])
    out.mkdir(parents=True, exist_ok=True)

    writers = [
        write_npy,
        write_archives,
        write_zarr,
        write_classic_netcdf,
        write_netcdf4,
        write_rasters,
        write_images,
        write_text,
    ]
    for write in writers:
        write(out)


if __name__ == "__main__":
    main()
