"""Rectangles beside Zoltan's recursive bisection. Only a whole run rewrites the docs."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from scipy import ndimage

from . import tools
from .cases import Case, Ints
from .masks import ROOT
from .report import duration, megabytes, publish, table
from .scale import ocean
from .tools import FOLDER

PAGE = ROOT / "docs/rectangles.md"
PARTS = {
    "ocean-1deg": (16, 64, 256),
    "mediterranean": (48, 384),
    "ocean-quarter": (128, 1024),
    "ellipse": (64,),
    "annulus": (100,),
}
LAYOUTS = {
    "`boxes`, `fast`": "--layout boxes --effort fast",
    "`boxes`": "--layout boxes",
    "`jagged`": "--layout jagged",
    "`boxes` at 3 %": "--layout boxes --imbalance 3",
}


@dataclass(frozen=True)
class Answer:
    cut: int
    overload_percent: float
    seconds: float

    def __str__(self) -> str:
        return f"{self.cut:,} / {self.overload_percent:.1f} % / {duration(self.seconds)}"


def overload(case: Case, owner: Ints) -> float:
    return float(100 * (np.bincount(owner).max() * case.parts / len(owner) - 1))


def recount(case: Case, owner: Ints, seconds: float) -> Answer:
    """Fails unless the box round each part holds no active cell of another."""
    labels = np.zeros(case.mask.shape, np.int64)
    labels[case.mask] = owner + 1
    for label, box in enumerate(ndimage.find_objects(labels, case.parts), 1):
        if box is None or not np.isin(labels[box], [0, label]).all():
            raise RuntimeError(f"{case.name}: part {label - 1} is not a rectangle")
    return Answer(case.recount(owner).cut, overload(case, owner), seconds)


def zoltan(case: Case) -> Answer:
    places = np.argwhere(case.mask)[:, ::-1].astype(np.float64)
    command = [os.environ["ZOLTAN_RCB"], str(case.parts), str(len(places))]
    done = subprocess.run(command, input=places.tobytes(), capture_output=True, check=True)
    owner = np.frombuffer(done.stdout, np.intc).astype(np.int64)
    return recount(case, owner, float(done.stderr.split(b"Seconds:")[1].split()[0]))


def solve(parts: int, flags: str) -> tools.Finished:
    """Of the mask that was last saved."""
    command = [os.environ["PERIX"], "solve", FOLDER / "mask.npy", "--parts", parts]
    return tools.execute(*command, "--threads", 1, "--json", *flags.split())


def perix(case: Case, flags: str) -> Answer:
    np.save(FOLDER / "mask.npy", case.mask)
    labels = FOLDER / "labels.npy"
    report = json.loads(solve(case.parts, f"{flags} --out {labels}").printed)
    answer = recount(case, np.load(labels)[case.mask], report["work_seconds"])
    agrees = np.isclose(answer.overload_percent, report["imbalance_percent"])
    if answer.cut != report["edge_cut"] or not agrees:
        raise RuntimeError(f"{case.name}: perix reported {report}, but a recount gives {answer}")
    return answer


def metis(case: Case) -> Answer:
    run = tools.metis(case)
    return Answer(run.count.cut, overload(case, run.owner), run.seconds)


def compare(cases: Sequence[Case]) -> str:
    results = []
    for case in cases:
        ours = {name: perix(case, flags) for name, flags in LAYOUTS.items()}
        results.append({"Zoltan": zoltan(case), **ours, "METIS, free shapes": metis(case)})
        print(case.name, *results[-1].values(), sep=" | ", file=sys.stderr)

    def against_zoltan(tool: str) -> str:
        cut = geometric_mean(it[tool].cut / it["Zoltan"].cut for it in results)
        time = geometric_mean(it[tool].seconds / it["Zoltan"].seconds for it in results)
        above = np.mean([it[tool].overload_percent for it in results])
        return f"{cut:.3f}× / {above:.1f} % / {time:.1f}×"

    rows = [[case.name, *map(str, it.values())] for case, it in zip(cases, results, strict=True)]
    means = ["Mean, against Zoltan", *map(against_zoltan, results[0])]
    return table(["Domain / parts", *results[0]], [*rows, means])


def growth() -> Iterator[list[str]]:
    """A thousand cells of the grid to a part."""
    for cells in (10**6, 10**7):
        np.save(FOLDER / "mask.npy", ocean(cells))
        runs = [solve(cells // 1000, f"--layout {layout}") for layout in ("boxes", "jagged")]
        figures = (f"{duration(it.cpu_seconds)}, {megabytes(it.peak_bytes)}" for it in runs)
        yield [f"{cells:,} / {cells // 1000:,}", *figures]


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/rectangles.sh", description=__doc__)
    parser.add_argument("--only", metavar="TEXT", default="", help="cases whose name has this")
    only = parser.parse_args().only
    cases = [Case(domain, parts) for domain, counts in PARTS.items() for parts in counts]
    text = compare([case for case in cases if only in case.name])
    if not only:
        text += "\n\n" + table(["The ocean's grid / parts", "`boxes`", "`jagged`"], growth())
        publish("rectangles", text, PAGE)
    print(text)


if __name__ == "__main__":
    main()
