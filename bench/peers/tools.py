"""Runs each partitioner on a case. Times leave out reading and writing files."""

import json
import multiprocessing
import os
import re
import subprocess
import time
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from .cases import Case, Count, Ints

KAHIP_STRONG = 2
KAHIP_IMBALANCE = 0.03


@dataclass(frozen=True)
class Run:
    """One answer. A run that was stopped has no count."""

    seconds: float
    count: Count | None

    @property
    def is_fair(self) -> bool:
        """Whether the answer keeps the 3 % of overload that the peers allow themselves."""
        count = self.count
        return count is not None and not count.has_empty_part and count.overload_percent <= 3.01


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def solve(*arguments: object) -> dict[str, Any]:
    return dict(json.loads(output_of(os.environ["PERIX"], "solve", "--json", *arguments)))


def perix(case: Case, folder: Path, effort: str, threads: int) -> Run:
    np.save(folder / "mask.npy", case.mask)
    arguments: list[object] = [folder / "mask.npy", "--parts", case.parts, "--effort", effort]
    arguments += ["--periodic", case.periodic] * bool(case.periodic)
    if case.weighted:
        np.save(folder / "weights.npy", case.weights)
        arguments += ["--weights", folder / "weights.npy"]
    report = solve(*arguments, "--threads", threads, "--out", folder / "labels.npy")
    count = case.recount(np.load(folder / "labels.npy")[case.mask])
    if not count.balanced or count.cut != report["edge_cut"]:
        raise RuntimeError(f"{case.name}: perix reported {report}, but a recount gives {count}")
    return Run(report["seconds"], count)


def write_graph(case: Case, folder: Path) -> Path:
    """Writes the case in METIS's format, and converts that to Scotch's."""
    starts, neighbours = (array.tolist() for array in case.adjacency())
    weights = case.weights[case.mask].tolist()
    path = folder / "case.graph"
    with open(path, "w") as graph:
        print(len(weights), len(neighbours) // 2, *["010"] * case.weighted, file=graph)
        for cell, weight in enumerate(weights):
            beside = (other + 1 for other in neighbours[starts[cell] : starts[cell + 1]])
            graph.write(" ".join(map(str, [*[weight] * case.weighted, *beside])) + "\n")
    output_of("gcv", "-ic", "-os", path, path.with_suffix(".grf"))
    return path


def seconds_in(printed: str, pattern: str) -> float:
    found = re.search(pattern + r"\s+([\d.e+-]+)", printed)
    if not found:
        raise RuntimeError(f"no time in:\n{printed}")
    return float(found[1])


def metis(case: Case, graph: Path) -> Run:
    printed = output_of("gpmetis", graph, case.parts)
    owner = np.loadtxt(f"{graph}.part.{case.parts}", np.int64)
    return Run(seconds_in(printed, "Partitioning:"), case.recount(owner))


def scotch(case: Case, graph: Path) -> Run:
    mapping = graph.with_suffix(".map")
    printed = output_of(
        "scotch_gpart", case.parts, graph.with_suffix(".grf"), mapping, "-Cd", "-vt"
    )
    pairs = np.loadtxt(mapping, np.int64, skiprows=1)
    return Run(seconds_in(printed, "Mapping"), case.recount(pairs[pairs[:, 0].argsort(), 1]))


def call_kahip(case: Case, answers: Connection) -> None:
    import kahip

    starts, neighbours = (array.tolist() for array in case.adjacency())
    weights, unit_edges = case.weights[case.mask].tolist(), [1] * len(neighbours)
    answers.send("started")
    started = time.perf_counter()
    _, owner = kahip.kaffpa(
        weights, starts, unit_edges, neighbours, case.parts, KAHIP_IMBALANCE, True, 1, KAHIP_STRONG
    )
    answers.send((time.perf_counter() - started, owner))


def kahip_strong(case: Case, limit: float) -> Run:
    """Runs in a process of its own, so that it can be stopped after `limit` seconds."""
    answers, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=call_kahip, args=(case, sender))
    process.start()
    sender.close()
    try:
        answers.recv()
        if not answers.poll(limit):
            return Run(limit, None)
        seconds, labels = answers.recv()
        owner: Ints = np.array(labels)
        return Run(seconds, case.recount(owner))
    finally:
        process.kill()
        process.join()
