"""Turns the caller's domain, weights and labels into a grid: sizes, arrays and files alike."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, TypedDict, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _native, _xarray
from ._arrays import Values
from ._records import File, Grid, Problem, StrPath, count

Source: TypeAlias = ArrayLike | StrPath
Size: TypeAlias = str | tuple[int, ...] | None
Periodic: TypeAlias = Literal["x", "y", "z", "xy", "xz", "yz", "xyz", "none"] | None


class Reading(TypedDict, total=False):
    """Which part of the domain and the weights to read, as the command's flags say it."""

    level: int | None
    wet_levels: bool
    volume: bool
    var: str | None
    band: int | None
    size: Size
    dtype: DTypeLike | None
    weights_level: int | None
    weights_var: str | None
    weights_band: int | None
    weights_size: Size
    weights_dtype: DTypeLike | None
    by_index: bool
    skip_lines: int | None
    skip_columns: int | None
    decimal: Literal["point", "comma"] | None


class LabelReading(Reading, total=False):
    labels_level: int | None
    labels_var: str | None
    labels_band: int | None
    labels_size: Size
    labels_dtype: DTypeLike | None


def _is_path(source: object) -> TypeGuard[StrPath]:
    return isinstance(source, str | os.PathLike)


def _size(domain: object) -> tuple[int, ...] | None:
    if isinstance(domain, str) and re.fullmatch(r"[0-9]+([xX×][0-9]+){1,2}", domain):
        domain = [int(side) for side in re.split("[xX×]", domain)]
    if isinstance(domain, tuple | list) and len(domain) in (2, 3) and np.ndim(domain[0]) == 0:
        return tuple(map(count, ["layers", "rows", "columns"][-len(domain) :], domain))
    return None


def _full(shape: tuple[int, ...]) -> Grid:
    grid = Grid.of_shape(shape)
    _native.check_size(grid.layers, grid.rows, grid.cols)
    return grid


def _spelled_size(name: str, size: Any) -> str | None:
    if isinstance(size, str | None):
        return size
    if not isinstance(size, tuple | list):
        raise TypeError(f"{name} must be (rows, columns) or 'ROWSxCOLS', not {size!r}")
    return "x".join(str(count(name, side)) for side in size)


def _spelled_dtype(dtype: Any) -> str | None:
    """Text is passed on as it is, since only a `<` that the caller wrote settles a doubt."""
    if isinstance(dtype, str | None):
        return dtype
    dtype = np.dtype(dtype)
    return str(dtype.str).removeprefix("<" if dtype.byteorder == "=" else "")


@dataclass
class Loaded:
    """A grid, and what there is to tell of how it was read."""

    grid: Grid
    rule: str | None = None
    notes: list[str] = field(default_factory=list)
    files: list[StrPath] = field(default_factory=list)

    def pose(self, parts: int | None, shares: list[float] | None, connected: bool) -> Problem:
        if parts is None and shares is not None:
            parts = len(shares)
        if parts is None:
            raise TypeError("give the number of parts, or shares=")
        return Problem(self.grid, count("parts", parts), shares, bool(connected))


class Loader:
    """Takes each option as it is used, so that one with no effect is refused and not ignored."""

    def __init__(self, options: Mapping[str, object], known: type) -> None:
        for name in options.keys() - known.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {name!r}")
        given = {name: it for name, it in options.items() if it is not None and it is not False}
        self._unused: dict[str, Any] = given
        self._given: dict[str, Any] = dict(given)

    def _take(self, name: str) -> Any:
        self._unused.pop(name, None)
        return self._given.get(name)

    def finish(self) -> None:
        for name in self._unused:
            raise ValueError(f"{name}= does not apply to this input; leave it out")

    def _file(self, path: StrPath, prefix: str, **more: Any) -> File:
        picks = {name: self._take(prefix + name) for name in ("var", "level", "band")}
        picks["size"] = _spelled_size(prefix + "size", self._take(prefix + "size"))
        picks["dtype"] = _spelled_dtype(self._take(prefix + "dtype"))
        by_index = bool(prefix and self._take("by_index"))
        return File(path, **picks, decimal=self._take("decimal"), by_index=by_index, **more)

    def _axes(self, what: str, array: Any, prefix: str, wet: bool, volume: bool | None) -> Any:
        level = prefix + "level"
        return _arrays.with_axes(what, array, self._take(level), wet, level, volume)

    def _overlay(self, loaded: Loaded, what: str, array: Any, wet_levels: bool = False) -> Any:
        """Weights or labels, with a DataArray's cells laid over the domain's by coordinates."""
        grid, by_index = loaded.grid, self._take("by_index")
        array = array if by_index else _xarray.transposed(array, grid.frame)
        array = self._axes(what, array, f"{what}_", wet_levels, grid.layers is not None)
        axes = len(grid.shape)
        if by_index or not _xarray.is_data_array(array) or array.shape[-axes:] != grid.shape:
            return array
        try:
            found, notes = _native.match_cells(grid, _xarray.frame_of(array, axes))
        except ValueError as error:
            raise ValueError(f"{what}: {error}") from None
        loaded.notes += [f"{what}: {note}" for note in notes]
        orders = zip(array.dims[-axes:], found[-axes:], strict=True)
        return array.isel({name: order for name, order in orders if order is not None})

    def shares(self, loaded: Loaded, shares: Source | None) -> list[float] | None:
        if _is_path(shares):
            listed, notes = _native.read_shares(File(shares, decimal=self._take("decimal")))
            loaded.notes += notes
            loaded.files.append(shares)
            return listed
        if shares is None:
            return None
        array = np.asarray(shares, np.float64)
        if array.ndim != 1:
            raise ValueError("shares must be a list with one number for each part")
        return [float(share) for share in array]

    def grid(
        self, domain: Source, active: str | None, weights: Source | None, periodic: Periodic
    ) -> Loaded:
        if not isinstance(periodic, str | None):
            raise TypeError(f"periodic must be axes such as 'x' or 'xy', or None, not {periodic!r}")
        picks_weights = any(name.startswith("weights_") for name in self._given)
        if weights is None and picks_weights and not _size(domain):
            weights = domain
        if size := _size(domain):
            if active is not None:
                raise ValueError("active= needs an array or a file as the domain, not a size")
            if len(size) == 3:
                self._take("volume")
            loaded = Loaded(_full(size))
        else:
            wet_levels = weights is None and bool(self._take("wet_levels"))
            if _is_path(domain):
                loaded = self._read(domain, active, wet_levels)
            else:
                loaded = self._convert(domain, active, wet_levels)
        if weights is not None:
            self._weigh(loaded, weights)
        loaded.grid = replace(loaded.grid, periodic=periodic or "none")
        if periodic and (warning := _native.periodic_warning(loaded.grid)):
            loaded.notes.append(warning)
        return loaded

    def _read(self, path: StrPath, active: str | None, wet_levels: bool) -> Loaded:
        skips = {name: self._take(name) for name in ("skip_lines", "skip_columns")}
        volume = bool(self._take("volume"))
        file = self._file(path, "", active=active, wet_levels=wet_levels, volume=volume, **skips)
        fields, rule, notes = _native.read_domain(file)
        return Loaded(Grid(**fields), rule, notes, [path])

    def _convert(self, array: Any, active: str | None, wet_levels: bool) -> Loaded:
        picks_plane = wet_levels or "level" in self._given
        volume = None if picks_plane else self._take("volume")
        array = self._axes("the domain", array, "", wet_levels, volume)
        if volume and array.ndim != 3:
            raise ValueError(f"volume= needs three axes; the domain has shape {array.shape}")
        if array.ndim < 2:
            error = ValueError if array.ndim else TypeError
            raise error(
                "the domain must be (rows, columns), a 2-D array, a volume, or a file's path"
            )
        grid = _full(array.shape[wet_levels:])
        values = Values.of("the domain", array)
        wet, rule, notes = values.active(active)
        mask = wet.any(axis=0) if wet_levels else wet
        if not mask.any():
            raise ValueError(f"the mask has no active cell where {rule}; choose some with active=")
        frame = _xarray.frame_of(array, len(grid.shape)) if _xarray.is_data_array(array) else "{}"
        loaded = Loaded(replace(grid, mask=mask.ravel(), frame=frame), rule, notes)
        if wet_levels:
            self._set_weights(loaded, Values.of("weights", wet.sum(axis=0)))
        return loaded

    def _weigh(self, loaded: Loaded, weights: Source) -> None:
        wet_levels = bool(self._take("wet_levels"))
        if _is_path(weights):
            file = self._file(weights, "weights_", wet_levels=wet_levels)
            if os.fspath(weights) in [os.fspath(it) for it in loaded.files]:
                own = self._file(weights, "")
                var, size, dtype = (
                    file.var or own.var,
                    file.size or own.size,
                    file.dtype or own.dtype,
                )
                file = replace(file, var=var, size=size, dtype=dtype)
            scaled, notes = _native.read_weights(file, loaded.grid)
            loaded.grid = replace(loaded.grid, weights=scaled)
            loaded.notes += notes
            loaded.files.append(weights)
            return
        values = Values.of("weights", self._overlay(loaded, "weights", weights, wet_levels))
        if wet_levels:
            values = Values.of("weights", values.active(None)[0].sum(axis=0))
        self._set_weights(loaded, values)

    @staticmethod
    def _set_weights(loaded: Loaded, values: Values) -> None:
        scaled = _native.scale_weights(loaded.grid, values.on_grid(loaded.grid, np.float64, np.nan))
        loaded.grid = replace(loaded.grid, weights=scaled)

    def labels(self, loaded: Loaded, labels: Source) -> tuple[NDArray[np.int32], int]:
        """Each cell's part, and the number of parts that the labels suggest."""
        if _is_path(labels):
            values, parts, notes = _native.read_labels(self._file(labels, "labels_"), loaded.grid)
            loaded.notes += notes
            return values, parts
        array = self._overlay(loaded, "labels", labels)
        values = _arrays.whole_labels(Values.of("labels", array), loaded.grid)
        return values, int(values.max()) + 1
