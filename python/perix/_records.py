"""The plain data that the native functions take. Arrays are flat, in row-major order."""

from __future__ import annotations

import operator
import os
from dataclasses import dataclass
from types import UnionType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

StrPath: TypeAlias = str | os.PathLike[str]
# Whole weights, and the decimal places that they keep.
Weights: TypeAlias = tuple[NDArray[np.uint64], int] | None


def count(name: str, value: Any) -> int:
    """Refuses, by name, what is not a whole number that the native functions can hold."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < 0:
        raise ValueError(f"{name} is {number}, but cannot be negative")
    if number >= 2**64:
        raise ValueError(f"{name} is {number}, which is too large")
    return number


def optional_count(name: str, value: Any) -> int | None:
    return None if value is None else count(name, value)


def _expect(
    record: object,
    *,
    counts: tuple[str, ...],
    texts: tuple[str, ...],
    text_type: type | UnionType = str,
) -> None:
    for name in counts:
        optional_count(name, getattr(record, name))
    for name in texts:
        if not isinstance(value := getattr(record, name), text_type):
            raise TypeError(f"{name} must be a string, not {value!r}")


@dataclass(frozen=True)
class Grid:
    rows: int
    cols: int
    mask: NDArray[np.bool_] | None = None
    weights: Weights = None
    periodic: str = "none"
    # The coordinates, as the JSON that a cluster stores with a job.
    frame: str = "{}"
    # Of a volume, whose `rows` are those of one layer.
    layers: int | None = None

    @classmethod
    def of_shape(cls, shape: tuple[int, ...]) -> Grid:
        *layers, rows, cols = shape
        return cls(rows, cols, layers=layers[0] if layers else None)

    @property
    def shape(self) -> tuple[int, ...]:
        plane = self.rows, self.cols
        return plane if self.layers is None else (self.layers, *plane)

    @property
    def name(self) -> str:
        return "x".join(map(str, self.shape))


@dataclass(frozen=True)
class Settings:
    """The rules that `Settings` has in the gRPC protocol."""

    per_node: int | None = None
    objective: str = "cut"
    stencil: str = "star"
    halo_width: int = 1
    fold: str = "none"
    imbalance: float | None = None
    layout: str = "free"
    block: str | None = None
    inactive_cost: float = 0.0
    min_size: int = 1

    @classmethod
    def of(cls, **given: Any) -> Settings:
        """From the caller's keywords, where None is the default `fold` may be a flag, and `block`
        a tuple."""
        if isinstance(given.get("block"), tuple | list | np.ndarray):
            given["block"] = "x".join(str(count("block", side)) for side in given["block"])
        if isinstance(given.get("fold"), bool | np.bool_):
            given["fold"] = "last" if given["fold"] else None
        return cls(**{name: value for name, value in given.items() if value is not None})

    def __post_init__(self) -> None:
        texts = ("objective", "stencil", "fold", "layout")
        _expect(self, counts=("per_node", "halo_width", "min_size"), texts=texts)
        if not isinstance(self.block, str | None):
            raise TypeError(
                f"block must be (rows, cols) or (layers, rows, cols), not {self.block!r}"
            )
        if not hasattr(self.inactive_cost, "__float__"):
            raise TypeError(f"inactive_cost must be a number, not {self.inactive_cost!r}")
        if self.imbalance is not None and not hasattr(self.imbalance, "__float__"):
            raise TypeError(f"imbalance must be a number of percent, not {self.imbalance!r}")


@dataclass(frozen=True)
class Problem:
    grid: Grid
    parts: int
    shares: list[float] | None
    connected: bool
    settings: Settings = Settings()


@dataclass(frozen=True)
class Search:
    effort: str
    method: str
    time_limit: float | None
    generations: int | None
    population: int | None
    seed: int | None

    def __post_init__(self) -> None:
        _expect(self, counts=("generations", "population", "seed"), texts=("effort", "method"))
        if self.time_limit is not None and not hasattr(self.time_limit, "__float__"):
            raise TypeError(f"time_limit must be a number of seconds, not {self.time_limit!r}")


@dataclass(frozen=True)
class File:
    path: StrPath
    var: str | None = None
    level: int | None = None
    band: int | None = None
    wet_levels: bool = False
    active: str | None = None
    skip_lines: int | None = None
    skip_columns: int | None = None
    decimal: str | None = None
    size: str | None = None
    dtype: str | None = None
    by_index: bool = False
    volume: bool = False

    def __post_init__(self) -> None:
        counts = ("level", "band", "skip_lines", "skip_columns")
        _expect(self, counts=counts, texts=("var", "active", "decimal"), text_type=str | None)


@dataclass(frozen=True)
class Cluster:
    address: str
    key: StrPath | None

    def __post_init__(self) -> None:
        if not isinstance(self.address, str):
            raise TypeError(f"coordinator must be 'HOST:PORT', not {self.address!r}")


@dataclass(frozen=True)
class LayoutRequest:
    model: str
    parts: int
    up_to: int | None
    options: str
    out: list[StrPath]
    inputs: list[StrPath]
    picture_size: int | None
