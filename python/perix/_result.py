"""What a search or a recount gives back."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _native, _xarray
from ._records import Grid, Settings, StrPath, optional_count

if TYPE_CHECKING:
    from xarray import DataArray

    from ._loading import Loaded

_NOTEBOOK_PIXELS = 900


def known_fields(record: type, text: str) -> dict[str, Any]:
    """The members of a JSON object that a dataclass has fields for."""
    names = {it.name for it in fields(record)}
    return {name: value for name, value in json.loads(text).items() if name in names}


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where a search stands after a generation. The best's figures are None until there is one."""

    generation: int
    edge_cut: int | None
    cut_lower_bound: int
    perimeter: int | None
    mean_perimeter: float | None
    lower_bound: int
    gap_percent: float | None
    evaluations: int
    fraction_done: float | None
    """From 0 to 1; None if only the clock limits the search."""
    objective: str = "cut"
    halo_cells: int | None = None
    """This and its bound are None unless the objective is the halo."""
    halo_lower_bound: int | None = None


@dataclass(frozen=True, kw_only=True)
class Guarantee:
    """A theorem of Christou and Meyer: stripes come closer than `gap_percent` to the bound."""

    theorem: int
    gap_percent: float


class Rectangle(NamedTuple):
    """A rectangle or a block, and its part. Positions count from 0, and a 2-D grid has one layer."""

    rank: int
    layer: int
    row: int
    col: int
    layers: int
    rows: int
    cols: int


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """A partition and its figures, which have the names of the command's `--json`."""

    labels: NDArray[np.int32]
    """Each cell's part, from 0, with -1 in inactive cells."""
    rectangles: tuple[Rectangle, ...] | None = None
    """With `layout`, each part's rectangle. With only `block`, each block that has an active cell."""
    layers: int | None = None
    """Of a volume, whose `rows` are those of one layer."""
    rows: int
    cols: int
    cells: int
    """The active cells."""
    parts: int
    edge_cut: int
    """The pairs of adjacent active cells in different parts."""
    cut_lower_bound: int
    """No balanced partition has a smaller edge cut."""
    perimeter: int
    """Summed over parts, the cell sides that do not face a cell of the same part."""
    lower_bound: int
    """No balanced partition has a smaller perimeter."""
    gap_percent: float
    """How far the perimeter is above `lower_bound`."""
    objective: str = "cut"
    optimal: bool
    """Whether the partition is balanced and meets the lower bound on its objective."""
    balanced: bool
    """Whether no part is empty, and each load is within the heaviest cell of its fair share, or
    within `imbalance`."""
    imbalance_percent: float = 0.0
    """How far the most overloaded part is above its share."""
    min_load: float
    max_load: float
    pieces: int
    """The connected pieces of all parts together."""
    domain_pieces: int
    connected: bool
    """Whether each part has at most one piece in each piece of the domain."""
    halo_cells: int
    """The values sent in one halo exchange."""
    halo_lower_bound: int = 0
    """No balanced partition has fewer halo cells."""
    max_part_halo: int = 0
    """The most halo cells that one part receives."""
    messages: int = 0
    """The ordered pairs of parts that exchange anything."""
    node_halo_cells: int | None = None
    """With `per_node`, the halo cells that cross between nodes."""
    max_part_cut: int
    max_neighbours: int
    guarantee: Guarantee | None
    keeps_layout: bool | None = None
    """With `layout` or `block`, whether the parts have those shapes, and loads that they allow."""
    generations: int
    """The same call with this many generations gives the same labels."""
    evaluations: int
    seconds: float
    work_seconds: float = 0.0
    """The CPU time of the search's tasks and serial steps."""
    span_seconds: float = 0.0
    """The CPU time along the longest path. Work over span is how many threads it can use."""
    active_rule: str | None
    """How the active cells were picked, such as `value != 0`."""
    notes: tuple[str, ...]
    """What was chosen or skipped in reading the input."""
    _grid: Grid
    _files: tuple[StrPath, ...] = field(default=())
    _settings: Settings = field(default_factory=Settings)

    @classmethod
    def _of(
        cls,
        loaded: Loaded,
        settings: Settings,
        labels: NDArray[np.int32],
        rectangles: Sequence[Sequence[int]] | None,
        report: str,
    ) -> Result:
        figures = known_fields(cls, report)
        figures["guarantee"] = figures["guarantee"] and Guarantee(**figures["guarantee"])
        return cls(
            labels=labels.reshape(loaded.grid.shape),
            rectangles=tuple(map(Rectangle._make, rectangles)) if rectangles else None,
            active_rule=loaded.rule,
            notes=tuple(loaded.notes),
            _grid=loaded.grid,
            _files=tuple(loaded.files),
            _settings=settings,
            **figures,
        )

    def _flat_labels(self) -> NDArray[np.int32]:
        return _arrays.flat(self.labels, np.int32)

    def _partition(self) -> tuple[Grid, int, NDArray[np.int32] | Sequence[Rectangle]]:
        return self._grid, self.parts, self.rectangles or self._flat_labels()

    def figures(self) -> dict[str, Any]:
        """The figures as the command's `--json` gives them."""
        names = [it.name for it in fields(self) if not it.name.startswith("_")]
        others = ("labels", "rectangles", "active_rule", "notes")
        figures = {name: getattr(self, name) for name in names if name not in others}
        # A figure that only some settings have is left out without them.
        figures = {name: it for name, it in figures.items() if it is not None}
        if self.rectangles and self._settings.layout != "free":
            keys = [key for key in Rectangle._fields if self.layers or "layer" not in key]
            figures["rectangles"] = [
                {key: getattr(it, key) for key in keys} for it in self.rectangles
            ]
        return figures | {"guarantee": self.guarantee and asdict(self.guarantee)}

    def filled_labels(self) -> NDArray[np.int32]:
        """Labels in which inactive cells have a part too, as flopy needs."""
        filled = _native.filled_labels(self._grid, self.parts, self._flat_labels())
        return filled.reshape(self.labels.shape)

    def to_xarray(self) -> DataArray:
        """The labels, with the dimensions and coordinates of the domain's DataArray or file."""
        return _xarray.labels_in(self._grid.frame, self.labels)

    def to_png(self, picture_size: int | None = None) -> bytes:
        """The picture, at most `picture_size` pixels on its longer side."""
        size = optional_count("picture_size", picture_size)
        return _native.png(*self._partition(), self._settings, size)

    def save(
        self, path: StrPath, *, fill_inactive: bool = False, picture_size: int | None = None
    ) -> None:
        """Writes the whole file or none, in the format that its name asks for.

        Labels: .npy, .csv, .txt, .nc, .asc, .tif, .raw, .nii, .nii.gz, .vti. Pictures: .png, .svg.
        METIS: .part.P, .graph. OpenFOAM: cellDecomposition or .labelList.
        The halo plan: .json. Rectangles and blocks: .boxes.json, .boxes.csv.
        """
        size = optional_count("picture_size", picture_size)
        _native.check_outputs(
            [path],
            self._files,
            self._grid,
            self.parts,
            bool(self.rectangles),
            bool(fill_inactive),
            size,
        )
        _native.save(path, *self._partition(), self._settings, bool(fill_inactive), size)

    def _repr_png_(self) -> bytes:
        return self.to_png(_NOTEBOOK_PIXELS)

    def __repr__(self) -> str:
        rule = f" ({self.active_rule})" if self.active_rule else ""
        balance = "balanced" if self.balanced else "NOT balanced"
        if self.keeps_layout and not self.balanced:
            balance = f"near-balanced ({self.imbalance_percent:.1f} % over)"
        figure, least = f"edge cut {self.edge_cut:,}", self.cut_lower_bound
        if self.objective == "halo":
            figure, least = f"{self.halo_cells:,} halo cells", self.halo_lower_bound
        bound = "proven optimal" if self.optimal else f"lower bound {least:,}"
        return (
            f"<perix.Result: {self._grid.name}, {self.cells:,} active cells{rule} in "
            f"{self.parts:,} {balance} parts, {figure}, {bound}>"
        )
