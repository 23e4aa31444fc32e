"""The benchmark's problems, as grids for perix and as graphs for its peers."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse

ROOT = Path(__file__).resolve().parents[2]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def load_mask(domain: str) -> Mask:
    if size := re.fullmatch(r"(\d+)x(\d+)", domain):
        return np.ones((int(size[1]), int(size[2])), bool)
    (path,) = (*ROOT.glob(f"examples/{domain}.npy"), *ROOT.glob(f"bench/masks/{domain}.npy"))
    return np.asarray(np.load(path) != 0)


@dataclass(frozen=True)
class Count:
    """What a recount found."""

    cut: int
    balanced: bool
    overload_percent: float
    has_empty_part: bool


@dataclass
class Case:
    domain: str
    parts: int
    periodic: str
    weighted: bool
    paper: int | None
    known_peer: int | None
    known_best: int | None

    @property
    def name(self) -> str:
        traits = ["weighted"] * self.weighted + [f"periodic {self.periodic}"] * bool(self.periodic)
        return ", ".join([f"{self.domain} / {self.parts}", *traits])

    @cached_property
    def mask(self) -> Mask:
        return load_mask(self.domain)

    @cached_property
    def weights(self) -> Ints:
        """Wet levels of a made-up sea floor, which deepens away from the coast to 50 levels."""
        if not self.weighted:
            return self.mask.astype(np.int64)
        offshore = ndimage.distance_transform_edt(self.mask)
        return np.asarray(np.ceil(50 * np.minimum(3 * offshore / offshore.max(), 1)), np.int64)

    @cached_property
    def edges(self) -> tuple[Ints, Ints]:
        """Pairs of adjacent active cells, which are numbered in row-major order."""
        number = np.where(self.mask, np.cumsum(self.mask).reshape(self.mask.shape) - 1, -1)
        pairs = [(number[:, :-1], number[:, 1:]), (number[:-1], number[1:])]
        pairs += [(number[:, -1], number[:, 0])] * ("x" in self.periodic)
        pairs += [(number[-1], number[0])] * ("y" in self.periodic)
        a, b = (np.concatenate([pair[end].ravel() for pair in pairs]) for end in (0, 1))
        active = (a >= 0) & (b >= 0)
        return a[active], b[active]

    def adjacency(self) -> tuple[Ints, Ints]:
        """The graph in compressed rows: where each cell's neighbours start, and the neighbours."""
        a, b = self.edges
        cells = int(self.mask.sum())
        matrix = sparse.csr_matrix(
            (np.ones(2 * len(a)), (np.r_[a, b], np.r_[b, a])), (cells, cells)
        )
        return matrix.indptr, matrix.indices

    def recount(self, owner: Ints) -> Count:
        """Counts from each active cell's part alone, trusting nothing that a tool reported."""
        weights = self.weights[self.mask]
        if len(owner) != len(weights) or owner.min() < 0 or owner.max() >= self.parts:
            raise ValueError(f"{self.name}: the labels do not fit")
        a, b = self.edges
        loads = np.bincount(owner, weights, self.parts)
        share = weights.sum() / self.parts
        return Count(
            cut=int((owner[a] != owner[b]).sum()),
            balanced=bool(loads.min() > 0 and np.abs(loads - share).max() < weights.max()),
            overload_percent=float(100 * (loads.max() / np.ceil(share) - 1)),
            has_empty_part=bool(loads.min() == 0),
        )


def read_cases() -> list[Case]:
    with open(ROOT / "bench/cases.csv", newline="") as table:
        rows = list(csv.DictReader(table))
    cases = []
    for row in rows:
        paper, peer, best = (
            int(row[column]) if row[column] else None
            for column in ("paper", "known_peer", "known_best")
        )
        parts, weighted = int(row["parts"]), bool(row["weights"])
        cases.append(Case(row["domain"], parts, row["periodic"], weighted, paper, peer, best))
    return cases
