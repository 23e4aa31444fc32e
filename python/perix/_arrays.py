"""Arrays of any kind, type and memory order, as masks, weights and labels."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native, _xarray
from ._records import Grid, count


def flat(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """The array as native code can read it. It is copied only if it must be."""
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"]).reshape(-1)


@dataclass(frozen=True)
class Values:
    """Numbers, and which of them are missing."""

    what: str
    data: NDArray[Any]
    missing: NDArray[np.bool_] | None
    declares_nodata: bool

    @classmethod
    def of(cls, what: str, array: Any) -> Values:
        data = np.asarray(array)
        if data.dtype.kind not in "biuf":
            found = data.dtype if data.ndim else type(array).__name__
            raise TypeError(f"{what} must be an array of numbers or booleans, not {found}")
        if np.ma.isMaskedArray(array) and array.mask is not np.ma.nomask:
            return cls(what, data, np.ma.getmaskarray(array), True)
        if _xarray.is_data_array(array):
            markers, declares_nodata = _xarray.nodata(array)
            return cls(what, data, np.isin(data, markers) if markers else None, declares_nodata)
        return cls(what, data, None, False)

    def active(self, rule: str | None) -> tuple[NDArray[np.bool_], str, list[str]]:
        """The cells that the command would take as active, its rule, and its doubts."""
        if not isinstance(rule, str | None):
            raise TypeError(f"active must be a rule such as '<0', not {rule!r}")
        kind, size = self.data.dtype.kind, self.data.dtype.itemsize
        if kind == "b":
            data = flat(self.data, np.bool_).view(np.uint8)
        else:
            in_place = (kind, size) in [("u", 1), ("i", 1), ("f", 4)]
            data = flat(self.data, f"{kind}{size}" if in_place else np.float64)
        missing = None if self.missing is None else flat(self.missing, np.bool_).view(np.uint8)
        declares_nodata = self.declares_nodata and kind != "b"
        mask, used, notes = _native.active_cells(data, missing, declares_nodata, rule)
        return mask.reshape(self.data.shape), used, notes

    def on_grid(self, grid: Grid, dtype: DTypeLike, absent: float) -> NDArray[Any]:
        """One value for each cell, from a grid, or from a list for all cells or the active ones."""
        data = self.data.astype(dtype, copy=False)
        if self.missing is not None:
            data = np.where(self.missing, absent, data)
        shape, size = grid.shape, math.prod(grid.shape)
        if data.shape in [shape, (size,)]:
            return flat(data, dtype)
        if grid.mask is not None and data.shape == (np.count_nonzero(grid.mask),):
            spread = np.full(size, absent, dtype)
            spread[grid.mask] = data
            return spread
        cure = "; transpose it" if data.shape == shape[::-1] else ""
        raise ValueError(f"{self.what} has shape {data.shape}, but the domain has {shape}{cure}")


def with_axes(
    what: str, array: Any, level: int | None, wet_levels: bool, level_name: str, volume: bool | None
) -> Any:
    """Two dimensions, or three for `wet_levels` or a volume. Levels come first: (depth, y, x).

    If `volume` is None, three long axes make one, unless the first is time.
    """
    if not hasattr(array, "ndim") or isinstance(array, np.matrix):
        array = np.asarray(array)
    if wet_levels and level is not None:
        raise ValueError(f"give either {level_name}= or wet_levels=, not both")
    has_levels = wet_levels or level is not None
    if volume is None:
        sides = array.shape[:-2]
        volume = len(sides) - sides.count(1) == 1 and not _xarray.has_times(array)
    axes = 3 if has_levels or volume else 2
    while array.ndim > axes and 1 in array.shape[:-2]:
        array = array[(slice(None),) * array.shape.index(1) + (0,)]
    if has_levels and array.ndim != 3:
        name = "wet_levels" if wet_levels else level_name
        raise ValueError(f"{name}= needs (levels, rows, columns); {what} has shape {array.shape}")
    if level is not None:
        if count(level_name, level) >= array.shape[0]:
            raise ValueError(f"{level_name} is {level}, but {what} has {array.shape[0]} levels")
        return array[level]
    if array.ndim > axes:
        cure = f"select one plane, or pass {level_name}= or wet_levels=True"
        raise ValueError(f"{what} has shape {array.shape}; {cure}")
    return array


def whole_labels(values: Values, grid: Grid) -> NDArray[np.int32]:
    """Each active cell's part, and -1 elsewhere."""
    is_small = np.can_cast(values.data.dtype, np.int32)
    labels = values.on_grid(grid, np.int32 if is_small else np.float64, -1)
    if grid.mask is not None:
        labels = np.where(grid.mask, labels, -1)
    valid = (labels >= 0) & (labels < labels.size)
    if not is_small:
        valid &= labels == np.floor(labels)
    if grid.mask is not None:
        valid |= ~grid.mask
    if not valid.all():
        cell = int(np.argmin(valid))
        names = ["layer", "row", "column"][-len(grid.shape) :]
        place = ", ".join(map("{} {}".format, names, np.unravel_index(cell, grid.shape)))
        raise ValueError(
            f"the active cell at {place} has label {labels[cell]:g}, but parts "
            "are whole numbers from 0, and no more than the cells; is it the same mask?"
        )
    return labels.astype(np.int32)
