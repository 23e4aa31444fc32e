"""Gives PETSc a stencil's matrix, with each part's rows on its rank, and prints its ghost values.

The argument is a JSON object of label files and their flags. No halo plan is read.
"""

import itertools
import json
import sys

import numpy as np
from petsc4py import PETSc

WORLD = PETSc.COMM_WORLD


def read_by(cell, shape, rules):
    """The cells of the grid that one reads, itself included."""
    width = rules.get("halo-width", 1)
    most = {"star": 1, "d3q19": 2, "box": 3}[rules.get("stencil", "star")]
    wraps = [axis in rules.get("periodic", "") for axis in "zyx"[-len(shape) :]]
    for step in itertools.product(range(-width, width + 1), repeat=len(shape)):
        *layer, row, col = (at + along for at, along in zip(cell, step))
        if {"first": row < 0, "last": row >= shape[-2]}.get(rules.get("fold")):
            row, col = (-1 - row) % shape[-2], shape[-1] - 1 - col
        to = [at % n if wrap else at for at, n, wrap in zip([*layer, row, col], shape, wraps)]
        if len(step) - step.count(0) <= most and all(0 <= at < n for at, n in zip(to, shape)):
            yield tuple(to)


def matrix_of(labels, rules):
    cells = sorted(map(tuple, np.argwhere(labels >= 0).tolist()), key=lambda cell: labels[cell])
    number = {cell: index for index, cell in enumerate(cells)}
    rows = [
        sorted({number[to] for to in read_by(cell, labels.shape, rules) if to in number})
        for cell in cells
        if labels[cell] == WORLD.rank
    ]
    starts = np.cumsum([0, *map(len, rows)], dtype=PETSc.IntType)
    columns = np.concatenate(rows).astype(PETSc.IntType)
    size = len(rows), len(cells)
    return PETSc.Mat().createAIJ((size, size), csr=(starts, columns, np.ones(len(columns))))


for path, rules in json.loads(sys.argv[1]).items():
    matrix = matrix_of(np.load(path), rules)
    owned = matrix.getOwnershipIS()[0]
    overlapping = owned.duplicate()
    matrix.increaseOverlap(overlapping, 1)
    ghosts = PETSc.Vec().createWithArray([float(overlapping.getLocalSize() - owned.getLocalSize())])
    counts = {"halo_cells": int(ghosts.sum()), "max_part_halo": int(ghosts.max()[1])}
    PETSc.Sys.Print(json.dumps(counts))
