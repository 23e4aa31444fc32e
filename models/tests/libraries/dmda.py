"""Run under MPI: gives PETSc a tensor layout, and prints what each rank then holds."""

import json
import sys

import numpy as np
from petsc4py import PETSc

mask = np.load(sys.argv[1])
with open(sys.argv[2]) as file:
    tiles = json.load(file)["rectangles"]
axes = [("col", "cols"), ("row", "rows"), ("layer", "layers")][: mask.ndim]
ranges = [list({tile[start]: tile[size] for tile in tiles}.values()) for start, size in axes]
grid = PETSc.DMDA().create(
    sizes=mask.shape[::-1], proc_sizes=[len(it) for it in ranges], ownership_ranges=ranges
)

owned = np.zeros(mask.shape, bool)
owned[tuple(slice(*it) for it in grid.getRanges()[::-1])] = True
np.save(f"owned-{PETSc.COMM_WORLD.rank}.npy", owned)
