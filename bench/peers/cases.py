"""The benchmark's problems, as grids for perix and as graphs for its peers."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .masks import ROOT, Mask, depths, load_mask

Ints = NDArray[np.int64]
recent_mask = lru_cache(maxsize=2)(load_mask)


@dataclass(frozen=True)
class Count:
    """What a recount found."""

    cut: int
    halo: int
    balanced: bool
    overload_percent: float
    has_empty_part: bool


@dataclass(frozen=True)
class Case:
    domain: str
    parts: int
    periodic: str = ""
    weighted: bool = False
    stencil: str = "star"
    width: int = 1

    @property
    def name(self) -> str:
        traits = ["weighted"] * self.weighted + [f"periodic {self.periodic}"] * bool(self.periodic)
        traits += [f"{self.stencil} {self.width}"] * ((self.stencil, self.width) != ("star", 1))
        return ", ".join([f"{Path(self.domain).stem} / {self.parts}", *traits])

    @property
    def mask(self) -> Mask:
        return recent_mask(self.domain)

    def weights(self) -> Ints:
        return depths(self.mask, 50) if self.weighted else self.mask.astype(np.int64)

    def pairs(self, stencil: str, width: int) -> Iterator[tuple[Ints, Ints]]:
        """The active cells that read each other, numbered in row-major order. Each pair is once."""
        shape = self.mask.shape
        number = np.where(self.mask, np.cumsum(self.mask).reshape(shape) - 1, -1)
        padded = number
        for axis, name in enumerate("zyx"[-len(shape) :]):
            margins = [(width * (other == axis),) * 2 for other in range(len(shape))]
            wraps = name in self.periodic
            padded = np.pad(padded, margins, "wrap") if wraps else np.pad(padded + 1, margins) - 1
        for step in product(range(-width, width + 1), repeat=len(shape)):
            if step > (0,) * len(shape) and (stencil == "box" or np.count_nonzero(step) == 1):
                starts = zip(step, shape, strict=True)
                other = padded[tuple(slice(width + by, width + by + size) for by, size in starts)]
                active = self.mask & (other >= 0)
                yield number[active], other[active]

    def adjacency(self) -> tuple[Ints, Ints]:
        """The stencil's graph in compressed rows: each cell's start, and the neighbours."""
        a, b = map(np.concatenate, zip(*self.pairs(self.stencil, self.width), strict=True))
        shape = (int(self.mask.sum()),) * 2
        matrix = sparse.csr_matrix((np.ones(2 * len(a), bool), (np.r_[a, b], np.r_[b, a])), shape)
        return matrix.indptr, matrix.indices

    def halo(self, owner: Ints, per_node: int = 1) -> int:
        """Each cell counts once for each part on another node that reads it."""
        sent = []
        for a, b in self.pairs(self.stencil, self.width):
            apart = owner[a] // per_node != owner[b] // per_node
            a, b = a[apart], b[apart]
            sent += [a * self.parts + owner[b], b * self.parts + owner[a]]
        return len(np.unique(np.concatenate(sent)))

    def recount(self, owner: Ints) -> Count:
        """Counts from each active cell's part alone, trusting nothing that a tool reported."""
        weights = self.weights()[self.mask]
        if len(owner) != len(weights) or owner.min() < 0 or owner.max() >= self.parts:
            raise ValueError(f"{self.name}: the labels do not fit")
        loads = np.bincount(owner, weights, self.parts)
        share = weights.sum() / self.parts
        return Count(
            cut=sum(int((owner[a] != owner[b]).sum()) for a, b in self.pairs("star", 1)),
            halo=self.halo(owner),
            balanced=bool(loads.min() > 0 and np.abs(loads - share).max() < weights.max()),
            overload_percent=float(100 * (loads.max() / np.ceil(share) - 1)),
            has_empty_part=bool(loads.min() == 0),
        )


def read_cases() -> list[Case]:
    with open(ROOT / "bench/cases.csv", newline="") as table:
        rows = csv.DictReader(table)
        return [
            Case(row["domain"], int(row["parts"]), row["periodic"], bool(row["weights"]))
            for row in rows
        ]
