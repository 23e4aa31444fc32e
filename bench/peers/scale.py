"""Time and memory as problems grow. The figures are the whole command's, on one thread."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import ndimage

from .masks import Mask, load_mask, sphere_pack
from .report import duration, megabytes, table
from .tools import FOLDER, solve


def ocean(cells: int) -> Mask:
    """The quarter-degree ocean, resampled smoothly."""
    coarse = load_mask("ocean-quarter").astype(np.float32)
    return np.asarray(ndimage.zoom(coarse, np.sqrt(cells / coarse.size), order=1) > 0.5)


def checkerboard(cells: int) -> Mask:
    return np.asarray(np.indices([round(float(np.sqrt(cells)))] * 2).sum(0) % 2 == 0)


# For a grid of about so many cells: its mask, and the cells in a part or None for two parts.
FAMILIES: dict[str, tuple[Callable[[int], Mask], float | None]] = {
    "Ocean, 1,000 cells a part": (ocean, 1000),
    "Ocean, 2 parts": (ocean, None),
    "Ocean, 1.1 cells a part": (ocean, 1.1),
    "One cell wide, 100 cells a part": (lambda cells: np.ones((cells, 1), bool), 100),
    "Checkerboard, 100 cells a part": (checkerboard, 100),
}


def measured(*arguments: object) -> str:
    _, finished = solve(*arguments, "--threads", 1, "--out", FOLDER / "labels.npy")
    return f"{duration(finished.cpu_seconds)}, {megabytes(finished.peak_bytes)}"


def growth() -> Iterator[list[str]]:
    for name, (make, area) in FAMILIES.items():
        sizes = []
        for mask in map(make, (400_000, 4_000_000)):
            np.save(FOLDER / "mask.npy", mask)
            sizes.append(
                measured(FOLDER / "mask.npy", "--parts", int(mask.sum() / area) if area else 2)
            )
        yield [name, *sizes]


def scale() -> str:
    plain = measured("10000x10000", "--parts", 99_991, "--effort", "fast")
    header = ["At `normal`", "400,000 cells", "4,000,000 cells"]
    return f"{table(header, growth())}\n\n`10000x10000` in 99,991 parts at `fast`: {plain}."


def huge() -> str:
    """Needs 1.5 GB of memory to make the pack, and 3 GB of disk. Has two threads."""
    rows = []
    for side, parts in [(437, 341), (1000, 4096)]:
        with open(FOLDER / "pack.raw", "wb") as raw:
            raw.writelines(layer.tobytes() for layer in sphere_pack(side))
        size = "x".join([str(side)] * 3)
        arguments = ["--size", size, "--dtype", "u1", "--parts", parts, "--effort", "fast"]
        report, finished = solve(
            FOLDER / "pack.raw", *arguments, "--threads", 2, "--out", FOLDER / "labels.raw"
        )
        seconds = finished.cpu_seconds
        times = [duration(seconds), f"{1e9 * seconds / side**3:.0f} ns"]
        width = f"{report['work_seconds'] / report['span_seconds']:.1f}"
        rows.append(
            [
                f"{size} / {parts:,}",
                f"{report['edge_cut']:,}",
                *times,
                megabytes(finished.peak_bytes),
                width,
            ]
        )
    return table(
        ["Sphere pack / parts", "Cut", "Time", "For each cell", "Peak memory", "Work over span"],
        rows,
    )
