"""perix reads the volumes that nibabel, ITK, pynrrd, tifffile and xarray write, cell for cell."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
import xarray as xr
from PIL import Image

VALUES = np.random.default_rng(2).integers(100, size=(11, 6, 9))
Check = Callable[..., None]


@pytest.fixture
def reads_as(perix: Callable[..., str]) -> Check:
    """Checks the cells that pass a threshold, and that their values add up."""

    def check(path: str, *flags: str) -> None:
        common = ["--parts=1", "--json", "--out=o.npy", "--active=>40", f"--weights={path}"]
        figures = json.loads(perix("solve", path, *common, *flags))
        assert np.array_equal(np.load("o.npy") == 0, VALUES > 40)
        assert figures["max_load"] == VALUES[VALUES > 40].sum()

    return check


@pytest.mark.parametrize("kind", ["u1", "i2", "u4", "i8", "f4", "f8"])
@pytest.mark.parametrize("name", ["a.mha", "a.mhd", "a.nrrd", "a.nhdr", "a.nii.gz", "a.img"])
def test_itk(reads_as: Check, name: str, kind: str) -> None:
    sitk.WriteImage(sitk.GetImageFromArray(VALUES.astype(kind)), name, kind in ["i2", "f8"])
    reads_as(name)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["Nifti1Image", "Nifti2Image", "Nifti2Pair", "AnalyzeImage"])
def test_nibabel(reads_as: Check, kind: str, order: str) -> None:
    image, name = getattr(nibabel, kind), "a.nii" if kind[-6:-5].isdigit() else "a.hdr"
    series = np.stack([VALUES, 0 * VALUES]).T.astype("i2")
    image(series, np.eye(4), image.header_class(endianness=order)).to_filename(name)
    reads_as(name)


@pytest.mark.parametrize("encoding", ["raw", "gzip", "ascii"])
def test_pynrrd(reads_as: Check, encoding: str) -> None:
    nrrd.write("a.nrrd", VALUES.astype(">i2"), {"encoding": encoding}, index_order="C")
    reads_as("a.nrrd")


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"compression": "zlib", "tile": (16, 16), "bigtiff": True},
        {"photometric": "miniswhite"},
        {"imagej": True},
        {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"axes": "ZYX"}},
        {"ome": True},
    ],
)
def test_a_tiff_stack(reads_as: Check, perix: Callable[..., str], how: dict[str, Any]) -> None:
    tifffile.imwrite("a.tif", VALUES.astype("u2"), **how)
    reads_as("a.tif", "--3d")
    for flags, layer in [([], 0), (["--level=7"], 7)]:
        perix("solve", "a.tif", "--parts=1", "--out=o.npy", "--active=>40", *flags)
        assert np.array_equal(np.load("o.npy") == 0, VALUES[layer] > 40)


@pytest.mark.parametrize("truncate", [False, True])
def test_a_channel_of_a_hyperstack(reads_as: Check, truncate: bool) -> None:
    images = np.zeros((2, 11, 3, 6, 9), "u1")
    images[0, :, 1] = VALUES
    tifffile.imwrite("a.tif", images, imagej=True, truncate=truncate, metadata={"axes": "TZCYX"})
    reads_as("a.tif", "--3d", "--band=2", "--weights-band=2")


@pytest.mark.parametrize("extension", ["tif", "png", "bmp"])
def test_a_folder_of_slices(reads_as: Check, extension: str) -> None:
    Path("scan").mkdir()
    for number, layer in enumerate(VALUES):
        Image.fromarray(layer.astype("u1")).save(f"scan/slice{number}.{extension}")
    reads_as("scan")


@pytest.mark.parametrize("order", [("depth", "y", "x"), ("y", "x", "depth")])
def test_netcdf_levels_in_chunks(reads_as: Check, order: tuple[str, ...]) -> None:
    sea = xr.DataArray(VALUES, dims=("depth", "y", "x"), name="sea").transpose(*order)
    sea.to_netcdf("a.nc", encoding={"sea": {"zlib": True, "chunksizes": (4, 4, 4)}})
    reads_as("a.nc", "--3d")


def test_npz(reads_as: Check) -> None:
    np.savez_compressed("a.npz", rock=VALUES)
    reads_as("a.npz")
