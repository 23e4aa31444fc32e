"""Volumes as sizes, arrays and files."""

from pathlib import Path

import numpy as np
import perix
import pytest
import xarray as xr
from numpy.typing import NDArray


@pytest.fixture
def rock() -> NDArray[np.bool_]:
    return np.random.default_rng(3).random((5, 7, 9)) < 0.8


def cut(labels: NDArray[np.int32]) -> int:
    turns = [np.moveaxis(labels, axis, 0) for axis in range(3)]
    return sum(int(((it[1:] != it[:-1]) & (it[1:] >= 0) & (it[:-1] >= 0)).sum()) for it in turns)


@pytest.mark.parametrize("size", [(4, 5, 6), "4x5x6"])
def test_three_sides_make_a_volume(size: tuple[int, ...] | str) -> None:
    result = perix.partition(size, 2, effort="fast")
    assert (result.labels.shape, result.layers, result.rows) == ((4, 5, 6), 4, 5)
    assert result.edge_cut == cut(result.labels)
    with pytest.raises(ValueError, match="fill_inactive=True is for 2-D"):
        result.filled_labels()


@pytest.mark.parametrize("name", ["a.npy", "a.nc", "a.tif", "a.raw", "a.nii.gz", "a.part.3"])
def test_saved_labels_are_read_back(rock: NDArray[np.bool_], tmp_path: Path, name: str) -> None:
    result = perix.partition(np.asfortranarray(rock), 3, effort="fast", out=tmp_path / name)
    assert np.array_equal(result.labels >= 0, rock)
    (~rock).tofile(tmp_path / "rock.bin")
    raw = tmp_path / "rock.bin"
    again = perix.check(raw, tmp_path / name, size=rock.shape, dtype="u1", active="==0")
    assert np.array_equal(again.labels, result.labels)
    assert again.edge_cut == cut(result.labels)


def test_levels_keep_their_coordinates(rock: NDArray[np.bool_], tmp_path: Path) -> None:
    depths = [5.0, 15, 30, 60, 100]
    sea = xr.DataArray(rock.astype("i1"), {"depth": depths}, ["depth", "y", "x"], name="sea")
    sea.to_netcdf(tmp_path / "sea.nc")
    assert perix.partition(tmp_path / "sea.nc", 1).labels.shape == (7, 9)
    labels = perix.partition(tmp_path / "sea.nc", 3, volume=True, effort="fast").to_xarray()
    assert labels.dims == sea.dims and list(labels.depth) == depths
    work = sea * sea.depth
    again = perix.check(sea, labels[::-1], weights=work[::-1].transpose("x", "y", "depth"))
    assert np.array_equal(again.labels, labels)
    assert again.max_load == np.bincount(labels.values[rock], work.values[rock]).max()
    with pytest.raises(ValueError, match="select one plane"):
        perix.partition(sea.rename(depth="time"), 3)
