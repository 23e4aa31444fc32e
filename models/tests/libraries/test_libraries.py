"""PETSc and AMReX take our rectangles, and give each rank the cells that we gave it."""

import importlib
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def masks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ocean = np.load(HERE.parents[2] / "examples/ocean-1deg.npy") != 0
    np.save("ocean.npy", ocean)
    # Each level is shallower in the west.
    levels = [ocean[::4, ::4] & (np.arange(90) >= level) for level in range(60)]
    np.save("levels.npy", np.array(levels))


def solve(mask, flags):
    command = [os.environ["PERIX"], "solve", mask, "--effort", "fast", *flags.split()]
    command += ["--3d"] * (np.load(mask).ndim == 3)
    subprocess.run([*command, "--out", "labels.npy", "--out", "a.boxes.json"], check=True)
    return np.load("labels.npy"), json.loads(Path("a.boxes.json").read_text())["rectangles"]


@pytest.mark.parametrize(("mask", "parts"), [("ocean.npy", 6), ("levels.npy", 8)])
def test_a_dmda_takes_a_tensor(mask, parts):
    labels, _ = solve(mask, f"--parts {parts} --layout tensor --min-size 20")
    on_loopback = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    mpirun = ["/usr/bin/mpirun", "--allow-run-as-root", "--oversubscribe", *on_loopback]
    # Debian's petsc4py is for Debian's Python, and lies in a folder of PETSc's.
    folder = max(Path("/usr/lib/petscdir").glob("petsc*/*-real/lib/python3/dist-packages"))
    script = ["/usr/bin/python3", HERE / "dmda.py", mask, "a.boxes.json"]
    variables = os.environ | {"PYTHONPATH": str(folder)}
    subprocess.run([*mpirun, "-n", str(parts), *script], env=variables, check=True, timeout=300)
    for rank in range(parts):
        assert np.array_equal(np.load(f"owned-{rank}.npy") & (labels >= 0), labels == rank)


@pytest.fixture(scope="module")
def amrex():
    library = importlib.import_module("amrex.space3d")
    library.initialize(["amrex.verbose=0", "amrex.throw_exception=1", "amrex.signal_handling=0"])
    yield library
    library.finalize()


@pytest.mark.parametrize(
    ("mask", "flags"),
    [
        ("ocean.npy", "--parts 64 --layout boxes --min-size 4"),
        ("ocean.npy", "--parts 24 --block 16x16"),
        ("levels.npy", "--parts 20 --layout boxes"),
        ("levels.npy", "--parts 20 --block 8x8x8"),
    ],
)
def test_amrex_takes_boxes(amrex, mask, flags):
    labels, tiles = solve(mask, flags)
    boxes = amrex.Vector_Box()
    for it in tiles:
        low = np.array([it["col"], it["row"], it.get("layer", 0)])
        high = low + [it["cols"], it["rows"], it.get("layers", 1)] - 1
        boxes.append(amrex.Box(low.tolist(), high.tolist()))
    array = amrex.BoxArray(boxes)
    ranks = amrex.DistributionMapping(amrex.Vector_int([it["rank"] for it in tiles]))

    labels = labels.reshape(-1, *labels.shape[-2:])
    owners = np.full(labels.shape, -1)
    for at in range(array.size):
        low, high = array[at].small_end, array[at].big_end
        owners[tuple(slice(low[axis], high[axis] + 1) for axis in (2, 1, 0))] = ranks[at]
    # No cell is in two boxes, or outside the grid.
    assert array.numPts == (owners >= 0).sum()
    assert np.array_equal(np.where(labels >= 0, owners, -1), labels)
