"""Under a real MPI, the heat example and PETSc send the halo that perix counts."""

import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
OCEAN = EXAMPLES / "ocean-1deg.npy"

# A domain, and what differs from a star of width 1 on a grid with no seams.
CASES = [
    ("mask.npy", {"halo-width": 4, "periodic": "xy"}),
    ("mask.npy", {"stencil": "box"}),
    ("mask.npy", {"stencil": "box", "halo-width": 2, "periodic": "x", "fold": "last"}),
    ("mask.npy", {"halo-width": 3, "fold": "first"}),
    ("3x10", {"stencil": "box", "halo-width": 8, "periodic": "xy"}),
    ("rock.npy", {}),
    ("rock.npy", {"stencil": "d3q19", "periodic": "xyz"}),
    ("rock.npy", {"stencil": "box", "halo-width": 2, "periodic": "xz", "fold": "last"}),
]
RANKS = 5


@pytest.fixture
def mpirun(run):
    settings = {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
        "OMPI_MCA_mpi_yield_when_idle": "1",
    }
    return lambda ranks, *command, **how: run(
        "mpirun", "--oversubscribe", "-n", ranks, *command, **how, **settings
    )


@pytest.fixture
def heat(mpirun):
    example = [sys.executable, EXAMPLES / "heat_mpi.py", "--steps=20"]
    return lambda ranks, *plans, **how: mpirun(ranks, *example, *plans, **how)


@pytest.fixture
def solved(solve, mask):
    """Writes each case's plan and labels as N.json and N.npy, and gives their figures."""
    np.save("rock.npy", np.random.default_rng(1).random((7, 9, 12)) < 0.7)
    figures = []
    for number, (domain, rules) in enumerate(CASES):
        flags = [f"--{name}={value}" for name, value in rules.items()]
        flags += ["--3d"] * (domain == "rock.npy") + ["--objective=halo"]
        outputs = [f"--out={number}.json", f"--out={number}.npy"]
        figures.append(solve(domain, RANKS, *flags, *outputs)[0])
    return figures


def test_mpi_gives_the_serial_answer_for_any_stencil_and_sends_what_was_counted(solved, heat):
    lines = heat(RANKS, *(f"{number}.json" for number in range(len(CASES)))).splitlines()
    for line, figures in zip(lines, solved, strict=True):
        sent = (
            f": {20 * 8 * figures['halo_cells']:,} bytes in {20 * figures['messages']:,} messages"
        )
        assert sent in line and line.endswith("same as the serial answer")


def test_petsc_finds_the_same_ghost_values(solved, mpirun):
    cases = json.dumps({f"{number}.npy": rules for number, (_, rules) in enumerate(CASES)})
    # Debian's petsc4py is for Debian's Python, and lies in a folder of PETSc's.
    script = ["/usr/bin/python3", Path(__file__).with_name("petsc_ghosts.py"), cases]
    folder = max(Path("/usr/lib/petscdir").glob("petsc*/*-real/lib/python3/dist-packages"))
    lines = mpirun(RANKS, *script, PYTHONPATH=str(folder)).splitlines()
    for line, figures in zip(lines, solved, strict=True):
        assert json.loads(line) == {key: figures[key] for key in ["halo_cells", "max_part_halo"]}


def test_mpi_gives_the_serial_answer_with_our_plan_and_with_metis(solve, perix, run, heat):
    figures, _ = solve(OCEAN, 8, "--periodic=x", "--out=perix.json", "--out=g.graph")
    volume = re.search(r"volume: (\d+)", run("gpmetis", "g.graph", 8))[1]
    perix("convert", OCEAN, "g.graph.part.8", "--periodic=x", "--out=metis.json")
    ours, theirs = heat(8, "perix.json", "metis.json").splitlines()
    for line, cells in [(ours, figures["halo_cells"]), (theirs, int(volume))]:
        assert f": {20 * 8 * cells:,} bytes" in line
        assert line.endswith("same as the serial answer")


def test_mpi_notices_a_plan_whose_order_does_not_match(solve, heat, mask):
    solve("mask.npy", 3, "--periodic=xy", "--out=good.json")
    plan = json.loads(Path("good.json").read_text())
    plan["parts"][0]["neighbours"][0]["send"].reverse()
    Path("bad.json").write_text(json.dumps(plan))
    good, bad = heat(3, "good.json", "bad.json", code=1).splitlines()
    assert good.endswith("same as the serial answer")
    assert bad.endswith("NOT the serial answer")
