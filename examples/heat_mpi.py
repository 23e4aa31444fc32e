"""Solves the heat equation with MPI, knowing nothing but a halo plan.

    mpirun -n PARTS python3 examples/heat_mpi.py PLAN.json [PLAN.json ...]

Each rank owns one part. The plan gives the grid, in 2-D or 3-D, its seams and the stencil. For each
plan, the result is compared with a serial run, bit for bit, and the traffic is reported. No heat
crosses a coast. Needs numpy and mpi4py.
"""

import argparse
import itertools
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

Plan = dict[str, Any]
Cell = tuple[int, ...]
Field = NDArray[np.float64]

# The share of its heat that a cell trades in a step, with all its neighbours together.
DIFFUSION = 0.8
AXES_AT_ONCE = {"star": 1, "d3q19": 2, "box": 3}
WORLD = MPI.COMM_WORLD


def axes_of(plan: Plan) -> list[tuple[int, bool]]:
    """The length of each axis, with x last, and whether it wraps round."""
    names = [("layers", "z"), ("rows", "y"), ("cols", "x")]
    return [(plan[size], plan["periodic"][axis]) for size, axis in names if size in plan]


def stencil_of(plan: Plan) -> list[Cell]:
    """The steps from a cell to those that it reads."""
    width, most = plan.get("halo_width", 1), AXES_AT_ONCE[plan.get("stencil", "star")]
    steps = itertools.product(range(-width, width + 1), repeat=len(axes_of(plan)))
    return [step for step in steps if 0 < np.count_nonzero(step) <= most]


def cells_of(part: Plan) -> list[Cell]:
    return [(*line, col) for *line, start, end in part["runs"] for col in range(start, end)]


def first_temperature(cell: Cell) -> float:
    """Rough everywhere, so that any missed or misplaced halo cell changes the result."""
    return float(sum(at * factor for at, factor in zip(cell, (37, 101, 59))) % 97)


def step_from(plan: Plan, cells: list[Cell], step: Cell) -> list[Cell]:
    """Where a step leads from each cell, across the seams. That may be outside the grid."""
    axes = axes_of(plan)
    places = np.array(cells, int).reshape(-1, len(axes)) + step
    row, col = places[:, -2], places[:, -1]
    if "fold" in plan:
        seam = plan["rows"] if plan["fold"] == "last" else 0
        beyond = row >= seam if seam else row < 0
        row[beyond], col[beyond] = 2 * seam - 1 - row[beyond], plan["cols"] - 1 - col[beyond]
    for axis, (length, wraps) in enumerate(axes):
        if wraps:
            places[:, axis] %= length
    return list(map(tuple, places.tolist()))


def run_part(plan: Plan, steps: int) -> tuple[Field, int, int]:
    """This rank's temperatures, and the bytes and messages that it sent."""
    part = plan["parts"][WORLD.rank]
    owned = cells_of(part)

    # One array holds the owned cells, then each neighbour's halo in the order that it arrives.
    cells = list(owned)
    halos = []
    for neighbour in part["neighbours"]:
        halos.append(slice(len(cells), len(cells) + len(neighbour["receive"])))
        cells += map(tuple, neighbour["receive"])
    slot = {cell: index for index, cell in enumerate(cells)}
    sends = [np.array([slot[tuple(cell)] for cell in n["send"]]) for n in part["neighbours"]]
    ranks = [neighbour["part"] for neighbour in part["neighbours"]]
    # Across a coast a cell sees itself, so that no heat flows.
    stencil = [
        np.array([slot.get(to, at) for at, to in enumerate(step_from(plan, owned, step))], np.intp)
        for step in stencil_of(plan)
    ]

    heat = np.full(len(cells), np.nan)
    own = heat[: len(owned)]
    own[:] = [first_temperature(cell) for cell in owned]
    sent = 0
    for _ in range(steps):
        outgoing = [heat[indices] for indices in sends]
        requests = [WORLD.Irecv(heat[halo], rank) for halo, rank in zip(halos, ranks)]
        requests += [WORLD.Isend(values, rank) for values, rank in zip(outgoing, ranks)]
        MPI.Request.Waitall(requests)
        sent += sum(values.nbytes for values in outgoing)
        own += DIFFUSION / len(stencil) * sum(heat[indices] - own for indices in stencil)
    return own, sent, steps * len(ranks)


def with_halo(plan: Plan, heat: Field, width: int) -> Field:
    """The whole grid inside a ring of what lies beyond its edges."""
    for axis, (_, wraps) in enumerate(axes_of(plan)):
        mirrored = np.flip(heat, (-2, -1))
        ring = [(width, width) if other == axis else (0, 0) for other in range(heat.ndim)]
        heat = np.pad(heat, ring, "wrap") if wraps else np.pad(heat, ring, constant_values=np.nan)
        if axis == heat.ndim - 2 and plan.get("fold") == "last":
            heat[..., -width:, :] = mirrored[..., :width, :]
        if axis == heat.ndim - 2 and plan.get("fold") == "first":
            heat[..., :width, :] = mirrored[..., -width:, :]
    return heat


def run_serial(plan: Plan, steps: int) -> Field:
    """The same equation on the whole grid, with NaN in inactive cells."""
    heat = np.full([length for length, _ in axes_of(plan)], np.nan)
    for part in plan["parts"]:
        for cell in cells_of(part):
            heat[cell] = first_temperature(cell)
    width = plan.get("halo_width", 1)
    windows = [
        tuple(slice(width + along, width + along + size) for along, size in zip(step, heat.shape))
        for step in stencil_of(plan)
    ]
    for _ in range(steps):
        ringed = with_halo(plan, heat, width)
        heat += DIFFUSION / len(windows) * sum(np.nan_to_num(ringed[it] - heat) for it in windows)
    return heat


def report(path: Path, plan: Plan, steps: int, results: list[tuple[Field, int, int]]) -> bool:
    """Prints a line for the plan, and says whether it gave the serial answer."""
    fields, sent, messages = zip(*results)
    serial = run_serial(plan, steps)
    same = all(
        field.tolist() == [serial[cell] for cell in cells_of(part)]
        for part, field in zip(plan["parts"], fields)
    )
    print(
        f"{path}: {sum(sent):,} bytes in {sum(messages):,} messages;",
        f"the largest part has {max(map(len, fields)):,} cells;",
        "same as the serial answer" if same else "NOT the serial answer",
    )
    return same


def main() -> int:
    parser = argparse.ArgumentParser(description="The heat equation, from a Perix halo plan.")
    parser.add_argument("plans", type=Path, nargs="+", metavar="PLAN.json")
    parser.add_argument("--steps", type=int, default=100)
    args = parser.parse_args()

    all_same = True
    for path in args.plans:
        plan = json.loads(path.read_text())
        if plan.get("format") != "perix-halo-plan" or plan["version"] not in (1, 2):
            sys.exit(f"{path} is not a halo plan of version 1 or 2")
        if len(plan["parts"]) != WORLD.size:
            sys.exit(f"{path} needs a rank for each part: use mpirun -n {len(plan['parts'])}")
        results = WORLD.gather(run_part(plan, args.steps))
        if results is not None:
            all_same &= report(path, plan, args.steps, results)
    return 0 if all_same else 1


if __name__ == "__main__":
    sys.exit(main())
