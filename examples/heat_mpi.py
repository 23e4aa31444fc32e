"""Solves the heat equation with MPI, knowing nothing but a halo plan.

    mpirun -n PARTS python3 examples/heat_mpi.py PLAN.json [PLAN.json ...]

Each rank owns one part. For each plan, the result is compared with a serial run, bit for bit,
and the traffic is reported. No heat crosses a coast. Needs numpy and mpi4py.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

Plan = dict[str, Any]
Cell = tuple[int, int]
Field = NDArray[np.float64]

DIFFUSION = 0.2
STENCIL = [(-1, 0), (1, 0), (0, -1), (0, 1)]
WORLD = MPI.COMM_WORLD


def cells_of(part: Plan) -> list[Cell]:
    return [(row, col) for row, start, end in part["runs"] for col in range(start, end)]


def first_temperature(cell: Cell) -> float:
    """Rough everywhere, so that any missed or misplaced halo cell changes the result."""
    return float((cell[0] * 37 + cell[1] * 101) % 97)


def step_from(plan: Plan, cell: Cell, step: Cell) -> Cell:
    row, col = cell[0] + step[0], cell[1] + step[1]
    return (
        row % plan["rows"] if plan["periodic"]["y"] else row,
        col % plan["cols"] if plan["periodic"]["x"] else col,
    )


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
    sends = [np.array([slot[row, col] for row, col in n["send"]]) for n in part["neighbours"]]
    ranks = [neighbour["part"] for neighbour in part["neighbours"]]
    # Across a coast a cell sees itself, so that no heat flows.
    stencil = [
        np.array([slot.get(step_from(plan, cell, step), slot[cell]) for cell in owned], np.intp)
        for step in STENCIL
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
        own += DIFFUSION * sum(heat[indices] - own for indices in stencil)
    return own, sent, steps * len(ranks)


def run_serial(plan: Plan, steps: int) -> Field:
    """The same equation on the whole grid, with NaN in inactive cells."""
    heat = np.full((plan["rows"], plan["cols"]), np.nan)
    for part in plan["parts"]:
        for cell in cells_of(part):
            heat[cell] = first_temperature(cell)
    for _ in range(steps):
        ringed = np.pad(heat, 1, mode="wrap")
        if not plan["periodic"]["y"]:
            ringed[[0, -1], :] = np.nan
        if not plan["periodic"]["x"]:
            ringed[:, [0, -1]] = np.nan
        beside = [ringed[:-2, 1:-1], ringed[2:, 1:-1], ringed[1:-1, :-2], ringed[1:-1, 2:]]
        heat += DIFFUSION * sum(np.nan_to_num(other - heat) for other in beside)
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
        if plan.get("format") != "perix-halo-plan" or plan["version"] != 1:
            sys.exit(f"{path} is not a halo plan of version 1")
        if len(plan["parts"]) != WORLD.size:
            sys.exit(f"{path} needs a rank for each part: use mpirun -n {len(plan['parts'])}")
        results = WORLD.gather(run_part(plan, args.steps))
        if results is not None:
            all_same &= report(path, plan, args.steps, results)
    return 0 if all_same else 1


if __name__ == "__main__":
    sys.exit(main())
