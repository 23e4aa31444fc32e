"""Runs each partitioner on a case, once however many tables ask.

Times are CPU time, which other programs disturb little, without reading and writing files.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from .cases import Case, Count, Ints

KAHIP_STRONG = 2
PEERS_IMBALANCE = 3
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)


@dataclass(frozen=True)
class Run:
    """One answer: each active cell's part, and what it took."""

    owner: Ints
    count: Count
    seconds: float
    peak_bytes: int = 0
    report: dict[str, Any] = field(default_factory=dict)

    @property
    def is_fair(self) -> bool:
        """Whether the answer keeps the overload that the peers allow themselves."""
        count = self.count
        return not count.has_empty_part and count.overload_percent <= PEERS_IMBALANCE + 0.01


@dataclass(frozen=True)
class Finished:
    printed: str
    peak_bytes: int
    cpu_seconds: float
    wall_seconds: float

    def seconds_after(self, label: str) -> float:
        found = re.search(label + r"\s+([\d.e+-]+)", self.printed)
        if not found:
            raise RuntimeError(f"no time in:\n{self.printed}")
        return float(found[1])


def execute(*command: object) -> Finished:
    # Through `time`, since a child of this process would start with its peak memory.
    words = ["/usr/bin/time", "-o", FOLDER / "usage", "-f", "%M", *command]
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(
        [str(word) for word in words], capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    wall, after = time.perf_counter() - started, os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    return Finished(done.stdout, 1024 * int((FOLDER / "usage").read_text()), cpu, wall)


def solve(*arguments: object, command: str = "") -> tuple[dict[str, Any], Finished]:
    finished = execute(command or os.environ["PERIX"], "solve", "--json", *arguments)
    report = dict(json.loads(finished.printed))
    if not report["balanced"]:
        raise RuntimeError(f"not balanced: {arguments}")
    return report, finished


def announced(tool: str, case: Case, run: Run) -> Run:
    figures = f"cut {run.count.cut}, halo {run.count.halo}, {run.seconds:.2f} s"
    print(f"{case.name}, {tool}: {figures}", file=sys.stderr)
    return run


@cache
def perix(case: Case, effort: str, *flags: object, command: str = "") -> Run:
    """One thread, but two at `best`. With another `command`, the time is the whole process's."""
    np.save(FOLDER / "mask.npy", case.mask)
    arguments = [FOLDER / "mask.npy", "--parts", case.parts, "--effort", effort, *flags]
    arguments += ["--periodic", case.periodic] * bool(case.periodic)
    arguments += ["--3d"] * (case.mask.ndim == 3)
    if (case.stencil, case.width) != ("star", 1):
        arguments += ["--stencil", case.stencil, "--halo-width", case.width]
    if case.weighted:
        np.save(FOLDER / "weights.npy", case.weights())
        arguments += ["--weights", FOLDER / "weights.npy"]
    arguments += ["--threads", 1 + (effort == "best"), "--out", FOLDER / "labels.npy"]
    report, finished = solve(*arguments, command=command)
    owner = np.load(FOLDER / "labels.npy")[case.mask].astype(np.int64)
    count = case.recount(owner)
    seconds = finished.cpu_seconds if command else report["work_seconds"]
    run = Run(owner, count, seconds, finished.peak_bytes, report)
    is_balanced = run.is_fair if "--imbalance" in flags else count.balanced
    if not is_balanced or (count.cut, count.halo) != (report["edge_cut"], report["halo_cells"]):
        raise RuntimeError(f"{case.name}: perix reported {report}, but a recount gives {count}")
    return announced(" ".join(map(str, [command or "perix", effort, *flags])), case, run)


@lru_cache(maxsize=1)
def graph_file(case: Case) -> Path:
    """The stencil's graph in METIS's format."""
    starts, neighbours = case.adjacency()
    starts_list, names = starts.tolist(), (neighbours + 1).tolist()
    weights = case.weights()[case.mask].tolist()
    with open(FOLDER / "case.graph", "w") as graph:
        print(len(weights), len(names) // 2, *["010"] * case.weighted, file=graph)
        for cell, weight in enumerate(weights):
            beside = names[starts_list[cell] : starts_list[cell + 1]]
            graph.write(" ".join(map(str, [weight] * case.weighted + beside)) + "\n")
    return FOLDER / "case.graph"


@cache
def metis(case: Case, objective: str = "cut") -> Run:
    graph = graph_file(case)
    finished = execute("gpmetis", f"-objtype={objective}", graph, case.parts)
    owner = np.loadtxt(f"{graph}.part.{case.parts}", np.int64)
    run = Run(
        owner, case.recount(owner), finished.seconds_after("Partitioning:"), finished.peak_bytes
    )
    return announced(f"METIS {objective}", case, run)


@cache
def scotch(case: Case) -> Run:
    graph, mapping = FOLDER / "case.grf", FOLDER / "case.map"
    execute("gcv", "-ic", "-os", graph_file(case), graph)
    finished = execute("scotch_gpart", case.parts, graph, mapping, "-Cd", "-vt")
    pairs = np.loadtxt(mapping, np.int64, skiprows=1)
    owner = pairs[pairs[:, 0].argsort(), 1]
    # Scotch reports wall time, so that is scaled by the share of a core that it had.
    share = max(finished.cpu_seconds, 0.01) / max(finished.wall_seconds, 0.01)
    run = Run(
        owner, case.recount(owner), finished.seconds_after("Mapping") * share, finished.peak_bytes
    )
    return announced("Scotch", case, run)


@cache
def kahip_strong(case: Case) -> Run:
    import kahip

    starts, neighbours = (array.tolist() for array in case.adjacency())
    weights, unit_edges = case.weights()[case.mask].tolist(), [1] * len(neighbours)
    settings = (case.parts, PEERS_IMBALANCE / 100, True, 1, KAHIP_STRONG)
    started = time.process_time()
    _, labels = kahip.kaffpa(weights, starts, unit_edges, neighbours, *settings)
    seconds, owner = time.process_time() - started, np.array(labels)
    return announced("KaHIP", case, Run(owner, case.recount(owner), seconds))
