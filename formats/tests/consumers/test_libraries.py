"""numpy, netCDF4, xarray, rasterio and Pillow read back what perix writes."""

from pathlib import Path
from xml.etree import ElementTree

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
import rioxarray  # noqa: F401 (adds .rio to xarray)
import xarray as xr
from PIL import Image
from rasterio.crs import CRS
from rasterio.transform import Affine

NORTH_UP = Affine(30, 0, 500_000, 0, -30, 4_100_000)
GRIDS = ["p.nc", "p.tif", "p.asc"]


def out(*names):
    return [f"--out={name}" for name in names]


def write_raster(name, mask, crs, transform):
    rows, cols = mask.shape
    shape = {"height": rows, "width": cols, "count": 1, "dtype": "float32", "nodata": -9999}
    with rasterio.open(name, "w", crs=crs, transform=transform, **shape) as raster:
        raster.write(np.where(mask, 2.5, -9999), 1)


def write_sea(mask, **coords):
    depth = xr.DataArray(np.where(mask, 10.0, np.nan), dims=("lat", "lon"), coords=coords)
    depth.to_dataset(name="depth").to_netcdf("sea.nc")


def south_first(mask):
    write_sea(
        mask,
        lat=("lat", np.arange(24, dtype="f4") / 2 - 5.75, {"units": "degrees_north"}),
        lon=("lon", np.arange(37) / 2 + 100.25, {"units": "degrees_east"}),
    )


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_every_grid_holds_the_same_labels(solve, mask):
    _, labels = solve("mask.npy", 11, *out("p.csv", "p.txt", *GRIDS))
    assert labels.dtype == np.int32
    assert np.array_equal(labels >= 0, mask)
    assert np.array_equal(np.unique(labels), np.arange(-1, 11))
    assert np.array_equal(np.loadtxt("p.csv", int, delimiter=","), labels)
    assert np.array_equal(np.loadtxt("p.txt", int), labels)
    for name in ["p.tif", "p.asc"]:
        with rasterio.open(name) as raster:
            assert (raster.dtypes, raster.nodata) == (("int32",), -1)
            assert np.array_equal(raster.read(1), labels)
    assert np.array_equal(np.array(Image.open("p.tif")), labels)
    with netCDF4.Dataset("p.nc") as file:
        assert np.array_equal(file["part"][:].mask, ~mask)
        assert np.array_equal(file["part"][:].data, labels)
    assert np.array_equal(xr.load_dataset("p.nc", engine="scipy").part.fillna(-1), labels)


def test_a_geotiff_of_many_strips(solve):
    _, labels = solve("701x300", 9, "--method=stripes", *out("p.tif"))
    assert np.array_equal(np.array(Image.open("p.tif")), labels)


@pytest.mark.parametrize(
    "source, epsg, transform, outputs",
    [
        ("in.tif", 32611, NORTH_UP, GRIDS),
        ("in.tif", 4326, Affine(0.25, 0, -10, 0, -0.125, 60), GRIDS),
        ("in.tif", 32611, NORTH_UP @ Affine.rotation(20), ["p.tif"]),
        ("in.asc", 32611, NORTH_UP, GRIDS),
    ],
)
def test_labels_overlay_a_raster(solve, mask, source, epsg, transform, outputs):
    write_raster(source, mask, CRS.from_epsg(epsg), transform)
    _, labels = solve(source, 5, *out("p.nc", *outputs))
    for name in outputs:
        with rasterio.open(name) as raster:
            assert raster.transform.almost_equals(transform), name
            assert np.array_equal(raster.read(1), labels), name
            assert raster.crs.to_epsg() == epsg, name
    part = xr.load_dataset("p.nc", decode_coords="all").part
    assert part.rio.crs.to_epsg() == epsg
    assert part.rio.transform().almost_equals(transform)
    assert np.array_equal(part.fillna(-1), labels)


@pytest.mark.parametrize("source", ["in.tif", "in.asc"])
@pytest.mark.parametrize(
    "system, name, units",
    [
        ("EPSG:32611", "transverse_mercator", "m"),
        ("EPSG:27700", "transverse_mercator", "m"),
        ("EPSG:2263", "lambert_conformal_conic", "US_survey_foot"),
        ("EPSG:2154", "lambert_conformal_conic", "m"),
        ("EPSG:27572", "lambert_conformal_conic", "m"),
        ("EPSG:5070", "albers_conical_equal_area", "m"),
        ("EPSG:3035", "lambert_azimuthal_equal_area", "m"),
        ("EPSG:3413", "polar_stereographic", "m"),
        ("EPSG:3031", "polar_stereographic", "m"),
        ("EPSG:3857", "mercator", "m"),
        ("EPSG:6933", "lambert_cylindrical_equal_area", "m"),
        (
            "+proj=lcc +lat_1=30 +lat_2=60 +lat_0=40 +lon_0=-97 +R=6370000",
            "lambert_conformal_conic",
            "m",
        ),
        (
            "+proj=stere +lat_0=90 +lat_ts=60 +lon_0=-45 +datum=WGS84 +units=km",
            "polar_stereographic",
            "km",
        ),
        ("+proj=utm +zone=33 +south +ellps=intl", "transverse_mercator", "m"),
        ("+proj=sinu +R=6371007.181", "sinusoidal", "m"),
    ],
)
def test_a_projection_is_written_as_a_cf_grid_mapping(solve, mask, source, system, name, units):
    size = 1e-3 if units == "km" else 1
    write_raster(source, mask, system, Affine.scale(size) @ NORTH_UP)
    solve(source, 1, *out("p.nc"))
    parts = xr.load_dataset("p.nc")
    assert (parts.crs.grid_mapping_name, parts.x.units, parts.y.units) == (name, units, units)

    def corner(crs, metres=1):
        to_angles = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
        degrees = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
        place = to_angles.transform(float(parts.x[0]) * metres, float(parts.y[0]) * metres)
        return np.multiply(place, degrees)

    # pyproj takes CF's lengths as metres, whatever the axes say.
    expected = pyproj.CRS(system)
    metres = expected.axis_info[0].unit_conversion_factor
    bare = {key: it for key, it in parts.crs.attrs.items() if key not in ["crs_wkt", "spatial_ref"]}
    bare |= {key: bare[key] * metres for key in ["false_easting", "false_northing"]}
    np.testing.assert_allclose(
        corner(pyproj.CRS.from_cf(bare), metres), corner(expected), atol=1e-6
    )
    with rasterio.open("p.nc") as raster:
        np.testing.assert_allclose(corner(pyproj.CRS(raster.crs)), corner(expected), atol=1e-6)


def test_a_rotated_grid_is_refused_as_ascii_before_the_search(perix, mask):
    write_raster("in.tif", mask, CRS.from_epsg(32611), NORTH_UP @ Affine.rotation(20))
    perix("solve", "in.tif", "--parts=5", "--time-limit=3600", *out("p.asc"), code=2)


def test_labels_overlay_a_netcdf_file_that_starts_in_the_south(solve, perix, mask):
    south_first(mask)
    figures, labels = solve("sea.nc", 6, *out(*GRIDS))
    sea, parts = xr.load_dataset("sea.nc"), xr.load_dataset("p.nc")
    xr.testing.assert_identical(parts.lat, sea.lat)
    xr.testing.assert_identical(parts.lon, sea.lon)
    assert parts.lat.dtype == np.float32
    assert (parts.part.notnull() == sea.depth.notnull()).all()
    lon, lat = np.meshgrid(sea.lon, sea.lat)
    for name in GRIDS:
        with rasterio.open(name) as raster:
            found = np.ravel(list(raster.sample(zip(lon.ravel(), lat.ravel()))))
        assert np.array_equal(found, labels.ravel()), name
        assert f'"edge_cut":{figures["edge_cut"]},' in perix("check", "sea.nc", name, "--json")


def test_curvilinear_coordinates_and_odd_names_are_kept(solve, mask):
    rows, cols = np.indices(mask.shape)
    note = {"long_name": '<b>"Breite" & längd</b>'}
    write_sea(
        mask,
        part=(("lat", "lon"), rows + cols / 100, {"units": "degrees_north"} | note),
        nav_lon=(("lat", "lon"), cols - rows / 100, {"units": "degrees_east"}),
    )
    _, labels = solve("sea.nc", 4, "--var=depth", *out("p.nc"))
    sea, parts = xr.load_dataset("sea.nc"), xr.load_dataset("p.nc")
    assert list(parts.data_vars) == ["part_"]
    assert np.array_equal(parts.part_.fillna(-1), labels)
    for name in ["part", "nav_lon"]:
        xr.testing.assert_identical(parts[name], sea[name])


def test_filled_labels_stay_integers_in_xarray(solve, mask):
    _, labels = solve("mask.npy", 4, "--fill-inactive", *out("p.nc"))
    part = xr.load_dataset("p.nc").part
    assert part.dtype == np.int32
    assert np.array_equal(part, labels)


def cell_colours(name, shape):
    """The colour a quarter of the way into each cell, clear of borders and most numbers."""
    pixels = np.array(Image.open(name).convert("RGB")).astype(int) @ [65536, 256, 1]
    zoom = pixels.shape[0] // shape[0]
    assert pixels.shape == (shape[0] * zoom, shape[1] * zoom)
    return pixels[zoom // 4 :: zoom, zoom // 4 :: zoom]


def test_the_png_and_the_rendered_svg_show_the_parts(solve, run, mask):
    _, labels = solve("mask.npy", 13, *out("p.png", "p.svg"))
    titles = ElementTree.parse("p.svg").iterfind(".//{*}title")
    assert [title.text for title in titles] == [f"part {part}" for part in range(13)]
    run("rsvg-convert", "p.svg", "-o", "svg.png")
    png, svg = cell_colours("p.png", mask.shape), cell_colours("svg.png", mask.shape)
    usual = np.array([np.median(png[labels == part]) for part in [*range(13), -1]])[labels]
    assert (png == usual).mean() > 0.97
    assert (svg == usual).mean() > 0.97
    for colours, parts in [(usual, labels), (usual.T, labels.T)]:
        assert np.array_equal(colours[1:] != colours[:-1], parts[1:] != parts[:-1])


def test_an_svg_of_too_many_parts_still_renders(perix, run):
    np.save("cells.npy", np.arange(200 * 300).reshape(200, 300))
    perix("draw", "200x300", "cells.npy", "--picture-size=600", *out("p.svg", "p.png"))
    assert Path("p.svg").stat().st_size < 1_000_000
    run("rsvg-convert", "p.svg", "-o", "svg.png")
    assert np.array_equal(cell_colours("svg.png", (200, 300)), cell_colours("p.png", (200, 300)))
