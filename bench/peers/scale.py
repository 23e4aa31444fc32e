"""Time and memory as problems grow, and the gain from a second thread."""

import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy import ndimage

from .cases import ROOT, Mask, load_mask
from .report import duration, table
from .tools import output_of, solve


def measure(folder: Path, *arguments: object) -> tuple[float, int]:
    """The whole command's seconds and peak bytes, labels written."""
    usage = folder / "usage"
    command = [os.environ["PERIX"], "solve", *arguments, "--json", "--out", folder / "labels.npy"]
    if not json.loads(output_of("/usr/bin/time", "-o", usage, "-f", "%e %M", *command))["balanced"]:
        raise RuntimeError(f"not balanced: {arguments}")
    seconds, kilobytes = usage.read_text().split()
    return float(seconds), 1024 * int(kilobytes)


def ocean(rows: int) -> Mask:
    """The quarter-degree ocean, resampled smoothly."""
    coarse = load_mask("ocean-quarter").astype(np.float32)
    return np.asarray(ndimage.zoom(coarse, rows / len(coarse), order=1) > 0.5)


def side(cells: int) -> int:
    return round(float(np.sqrt(cells)))


def checkerboard(cells: int, square: int) -> Mask:
    rows, cols = np.indices((side(cells), side(cells))) // square
    return np.asarray((rows + cols) % 2 == 0)


# For a grid of about so many cells: its mask, and the cells in a part or None for two parts.
FAMILIES: dict[str, tuple[Callable[[int], Mask], float | None]] = {
    "Ocean, 1,000 cells a part": (lambda cells: ocean(side(cells // 2)), 1000),
    "Ocean, 2 parts": (lambda cells: ocean(side(cells // 2)), None),
    "Ocean, 1.1 cells a part": (lambda cells: ocean(side(cells // 2)), 1.1),
    "One cell wide, 100 cells a part": (lambda cells: np.ones((cells, 1), bool), 100),
    "Checkerboard, 100 cells a part": (lambda cells: checkerboard(cells, 1), 100),
    "Checkerboard of 3×3 squares, 100 cells a part": (lambda cells: checkerboard(cells, 3), 100),
}


def growth(folder: Path) -> Iterator[list[str]]:
    for name, (make, area) in FAMILIES.items():
        sizes = []
        for cells in (400_000, 4_000_000):
            mask = make(cells)
            np.save(folder / "mask.npy", mask)
            parts = int(mask.sum() / area) if area else 2
            sizes.append(measure(folder, folder / "mask.npy", "--parts", parts, "--threads", 1))
        yield [name, *(f"{duration(seconds)}, {peak / 1e6:.0f} MB" for seconds, peak in sizes)]


def large(folder: Path) -> Iterator[list[str]]:
    np.save(folder / "ocean.npy", ocean(2160))
    for name, domain, cells, parts, effort in [
        ("10000x10000", "10000x10000", 10**8, 100_000, "fast"),
        ("10000x10000", "10000x10000", 10**8, 99_991, "fast"),
        ("1/12° ocean, 2160x4320", folder / "ocean.npy", 2160 * 4320, 4096, "normal"),
    ]:
        seconds, peak = measure(folder, domain, "--parts", parts, "--effort", effort)
        figures = [duration(seconds), f"{peak / 1e6:.0f} MB", f"{peak / cells:.1f}"]
        yield [f"{name} / {parts:,}", effort, *figures]


def threads() -> str:
    problem = [ROOT / "bench/masks/mediterranean.npy", "--parts", 384, "--effort", "best"]
    one, two = (solve(*problem, "--threads", count)["seconds"] for count in (1, 2))
    return (
        f"At `best`, mediterranean / 384 takes {one:.1f} s on one thread and {two:.1f} s on two: "
        f"{one / two:.2f} times as fast."
    )


def scale(folder: Path) -> str:
    return "\n\n".join(
        [
            table(
                ["Domain / parts", "Effort", "Time", "Peak memory", "Bytes a cell"], large(folder)
            ),
            table(["At `normal`, one thread", "400,000 cells", "4,000,000 cells"], growth(folder)),
            threads(),
        ]
    )
