from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._records import (
    Cluster,
    File,
    Grid,
    LayoutRequest,
    Problem,
    Search,
    Settings,
    StrPath,
    Weights,
)

_Labels: TypeAlias = NDArray[np.int32]
_Rectangles: TypeAlias = Sequence[Sequence[int]]
_Counted: TypeAlias = tuple[_Labels, _Rectangles | None, str]
_Answer: TypeAlias = tuple[_Counted, BaseException | None]
_Hook: TypeAlias = Callable[[str], object]

__all__ = [
    "DEFAULT_ADDRESS",
    "VERSION",
    "active_cells",
    "check",
    "check_outputs",
    "check_size",
    "filled_labels",
    "layout",
    "match_cells",
    "periodic_warning",
    "png",
    "read_domain",
    "read_labels",
    "read_rectangles",
    "read_shares",
    "read_weights",
    "run_command",
    "save",
    "scale_weights",
    "solve",
    "starts_in_the_north",
    "submit",
    "wait",
]

VERSION: str
DEFAULT_ADDRESS: str

def active_cells(
    values: NDArray[Any],
    missing: NDArray[np.uint8] | None,
    declares_nodata: bool,
    active: str | None,
) -> tuple[NDArray[np.bool_], str, list[str]]: ...
def match_cells(grid: Grid, frame: str) -> tuple[list[list[int] | None], list[str]]: ...
def periodic_warning(grid: Grid) -> str | None: ...
def starts_in_the_north(grid: Grid) -> bool: ...
def read_shares(file: File) -> tuple[list[float], list[str]]: ...
def check_size(layers: int | None, rows: int, cols: int) -> None: ...
def scale_weights(grid: Grid, values: NDArray[np.float64]) -> Weights: ...
def read_domain(file: File) -> tuple[dict[str, Any], str, list[str]]: ...
def read_weights(file: File, grid: Grid) -> tuple[Weights, list[str]]: ...
def read_labels(file: File, grid: Grid) -> tuple[_Labels, int, list[str]]: ...
def read_rectangles(path: StrPath) -> _Rectangles | None: ...
def solve(problem: Problem, search: Search, threads: int, progress: _Hook | None) -> _Answer: ...
def check(problem: Problem, labels: _Labels | _Rectangles) -> _Counted: ...
def submit(
    cluster: Cluster, problem: Problem, search: Search, name: str, inputs: Sequence[StrPath]
) -> int: ...
def wait(
    cluster: Cluster, job: int, cancel_if_stopped: bool, progress: _Hook | None, on_notice: _Hook
) -> tuple[dict[str, Any], dict[str, Any], list[StrPath], _Answer]: ...
def check_outputs(
    paths: Sequence[StrPath],
    inputs: Sequence[StrPath],
    grid: Grid,
    parts: int,
    has_rectangles: bool,
    fill_inactive: bool,
    picture_size: int | None,
) -> None: ...
def save(
    path: StrPath,
    grid: Grid,
    parts: int,
    labels: _Labels | _Rectangles,
    settings: Settings,
    fill_inactive: bool,
    picture_size: int | None,
) -> None: ...
def png(
    grid: Grid,
    parts: int,
    labels: _Labels | _Rectangles,
    settings: Settings,
    picture_size: int | None,
) -> bytes: ...
def filled_labels(grid: Grid, parts: int, labels: _Labels) -> _Labels: ...
def layout(grid: Grid, request: LayoutRequest) -> str: ...
def run_command(args: Sequence[str]) -> int: ...
