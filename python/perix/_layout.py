"""Ocean models' layouts."""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._loading import Loader, Periodic, Reading, Source, _size
from ._records import LayoutRequest, StrPath, count, optional_count
from ._result import known_fields

if TYPE_CHECKING:
    from typing_extensions import Unpack

Model: TypeAlias = Literal["mom6", "nemo", "mitgcm", "croco", "hycom", "blom"]

_COUNTS = ("halo_width", "margin", "tiles_per_rank", "levels", "min_size")
_CHOICES = {"first_row": ("south", "north"), "pivot": ("t", "f")}


class LayoutOptions(Reading, total=False):
    active: str | None
    weights: Source | None
    periodic: Periodic
    fold: bool
    first_row: Literal["south", "north"] | None
    halo_width: int | None
    margin: int | None
    pivot: Literal["t", "f"] | None
    no_xios: bool
    block: tuple[int, int] | str | None
    tiles_per_rank: int | None
    levels: int | None
    inactive_cost: float | None
    min_size: int | None
    out: StrPath | Iterable[StrPath] | None
    picture_size: int | None


@dataclass(frozen=True, kw_only=True)
class Tile:
    """A rank's rectangle: `mask[row : row + rows, col : col + cols]`."""

    rank: int
    row: int
    col: int
    rows: int
    cols: int


@dataclass(frozen=True, kw_only=True)
class LayoutFigures:
    """What a layout costs, named as in `perix layout --json`."""

    parts: int
    tiles_x: int
    tiles_y: int
    tiles_dropped: int
    tiles_per_rank: int
    largest_tile: int
    largest_tile_rows: int
    largest_tile_cols: int
    min_load: float
    max_load: float
    imbalance_percent: float


@dataclass(frozen=True, kw_only=True)
class Layout(LayoutFigures):
    """The tiles of every rank, with the `settings` to paste and the text of the model's `files`."""

    model: Model
    rows: int
    cols: int
    cells: int
    edge_cut: int
    north_first: bool
    warnings: list[str]
    settings: str
    files: dict[str, str] = field(repr=False)
    tiles: list[Tile] = field(repr=False)

    def ranks(self) -> NDArray[np.int32]:
        """The rank whose tile holds each cell, land too, and -1 outside the tiles."""
        ranks = np.full((self.rows, self.cols), -1, np.int32)
        for tile in self.tiles:
            ranks[tile.row : tile.row + tile.rows, tile.col : tile.col + tile.cols] = tile.rank
        return ranks


@overload
def layout(
    mask_or_shape: Source, parts: int, model: Model, **options: Unpack[LayoutOptions]
) -> Layout: ...
@overload
def layout(
    mask_or_shape: Source, parts: range, model: Model, **options: Unpack[LayoutOptions]
) -> list[LayoutFigures]: ...
def layout(
    mask_or_shape: Source, parts: int | range, model: Model, **options: Unpack[LayoutOptions]
) -> Layout | list[LayoutFigures]:
    """Lays out an ocean model's tiles, as `perix layout` does.

    Args:
        mask_or_shape: As for `partition`.
        parts: The number of ranks; or a `range`, for the figures of the counts worth asking for.
        model: `"mom6"`, `"nemo"`, `"mitgcm"`, `"croco"`, `"hycom"` or `"blom"`.
        **options: The command's flags, with `_` for `-`: `periodic`, `fold`, `first_row`,
            `halo_width`, `margin`, `pivot`, `no_xios`, `block`, `tiles_per_rank`, `levels`,
            `inactive_cost`, `min_size`, `out` and `picture_size`; and those that read the domain.

    Raises:
        ValueError: The input is at fault.
        RuntimeError: The model has no layout for so many ranks. The message names the nearest.
        OSError: A file could not be read or written.
    """
    given: dict[str, Any] = dict(options)
    first, last = _counts(parts)
    rules, out = _rules(given), given.pop("out", None)
    paths = [out] if isinstance(out, str | os.PathLike) else list(out or [])
    size = optional_count("picture_size", given.pop("picture_size", None))
    domain = [given.pop(name, None) for name in ("active", "weights", "periodic")]
    loader = Loader(given, Reading)
    loaded = loader.grid(mask_or_shape, *domain)
    loader.finish()
    _warn(loaded.notes)
    request = LayoutRequest(model, first, last, rules, paths, loaded.files, size)
    text = _native.layout(loaded.grid, request)
    if last is not None:
        return [LayoutFigures(**row) for row in json.loads(text)["layouts"]]
    found = known_fields(Layout, text)
    _warn(found["warnings"])
    found["tiles"] = [Tile(**tile) for tile in found["tiles"]]
    return Layout(**found)


def _warn(notes: list[str]) -> None:
    for note in notes:
        logging.getLogger("perix").warning("%s", note)


def _counts(parts: int | range) -> tuple[int, int | None]:
    if not isinstance(parts, range):
        return count("parts", parts), None
    if parts.step != 1 or not parts:
        raise ValueError(f"parts is {parts}, but a range must rise in steps of 1")
    return count("parts", parts[0]), count("parts", parts[-1])


def _rules(given: dict[str, Any]) -> str:
    """Takes the model's own options out of `given`, and gives them in JSON."""
    rules: dict[str, Any] = {name: optional_count(name, given.pop(name, None)) for name in _COUNTS}
    rules |= {name: bool(given.pop(name, False)) for name in ("fold", "no_xios")}
    for name, choices in _CHOICES.items():
        rules[name] = given.pop(name, None)
        if rules[name] not in (None, *choices):
            raise ValueError(f"{name} is {rules[name]!r}; use {choices[0]!r} or {choices[1]!r}")
    if (block := given.pop("block", None)) is not None:
        rules["block"] = _size(block)
        if rules["block"] is None:
            raise TypeError(f"block must be (rows, columns) or 'ROWSxCOLS', not {block!r}")
    if (cost := given.pop("inactive_cost", None)) is not None:
        rules["inactive_cost"] = float(cost)
        if not np.isfinite(cost):
            raise ValueError(f"inactive_cost is {cost}, but must be finite")
    return json.dumps(rules)
