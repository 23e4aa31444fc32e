"""perix reads what GDAL, Zarr and flopy write, cell for cell, on grids larger than the fixtures."""

import itertools
import json

import flopy
import numcodecs
import numpy as np
import pytest
import rasterio
import zarr

PLACED = {"driver": "GTiff", "count": 1, "transform": rasterio.Affine(2, 0, 5, 0, -2, 9)}


@pytest.fixture
def reads_as(perix):
    """Checks the cells that pass a threshold, and that the values add up."""

    def check(values, path, *flags):
        middle = float(np.median(values))
        flags = ["--parts=1", "--json", "--out=o.npy", f"--active=>={middle}", *flags]
        figures = json.loads(perix("solve", path, f"--weights={path}", *flags))
        assert np.array_equal(np.load("o.npy") == 0, values >= middle)
        assert figures["max_load"] == values[values >= middle].sum(dtype=float)

    return check


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize("bits", [3, 7, 9, 12, 15, 20, 24, 31])
def test_a_tiff_of_any_sample_width(reads_as, bits, order):
    kind = "uint8" if bits <= 8 else "uint16" if bits <= 16 else "uint32"
    values = np.random.default_rng(bits).integers(2**bits, size=(45, 71)).astype(kind)
    tiles = {"tiled": True, "blockxsize": 32, "blockysize": 16, "compress": "deflate"}
    for storage in [{}, tiles]:
        options = PLACED | storage | {"nbits": bits, "endianness": order, "dtype": kind}
        with rasterio.open("a.tif", "w", height=45, width=71, **options) as file:
            file.write(values, 1)
        reads_as(values, "a.tif")


@pytest.mark.parametrize(
    "name, shuffle", list(itertools.product(["blosclz", "lz4", "zlib", "zstd"], range(3)))
)
def test_blosc_chunks_of_several_blocks(reads_as, name, shuffle):
    random = np.random.default_rng(shuffle)
    # Rows that come again far apart make long and distant matches.
    rows = random.integers(1000, size=(40, 41)).repeat(random.integers(1, 20, 41), axis=1)
    values = rows[random.integers(40, size=311)].astype(["i8", "f4", "u2"][shuffle])
    blosc = numcodecs.Blosc(name, clevel=1 + 2 * shuffle, shuffle=shuffle)
    zarr.create_array("a.zarr", data=values, chunks=(301, 403), compressors=blosc, zarr_format=2)
    reads_as(values, "a.zarr")


@pytest.fixture
def cells():
    return np.random.default_rng(1).integers(-1, 3, (3, 7, 23))


def top_and_bottom(perix, path):
    for level in [0, 2]:
        perix("solve", path, "--parts=1", "--out=o.npy", f"--level={level}")
        yield np.load("o.npy") == 0


@pytest.mark.parametrize("storage", ["internal", "open/close", "external"])
@pytest.mark.filterwarnings("ignore:The program mf2005")
def test_flopys_ibound(perix, cells, storage):
    model = flopy.modflow.Modflow("bay", external_path=None if storage == "internal" else "arrays")
    flopy.modflow.ModflowDis(model, *cells.shape)
    flopy.modflow.ModflowBas(model, ibound=cells, ifrefm=storage != "external")
    model.write_input()
    assert np.array_equal(list(top_and_bottom(perix, "bay.bas")), cells[::2] != 0)


@pytest.mark.parametrize("storage", ["internal", "layered", "text", "binary"])
def test_flopys_idomain(perix, cells, storage):
    simulation = flopy.mf6.MFSimulation(verbosity_level=0)
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation)
    model = flopy.mf6.ModflowGwf(simulation, modelname="bay")
    size = {"nlay": 3, "nrow": 7, "ncol": 23, "botm": [0, -1, -2]}
    dis = flopy.mf6.ModflowGwfdis(model, idomain=cells, **size)
    if storage == "layered":
        dis.idomain.make_layered()
    elif storage != "internal":
        dis.idomain.store_as_external_file("idomain.dat", binary=storage == "binary")
    simulation.write_simulation()
    assert np.array_equal(list(top_and_bottom(perix, "bay.dis")), cells[::2] > 0)
