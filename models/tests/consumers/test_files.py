"""MITgcmutils finds the same blank tiles, and Fortran reads the files as the models do."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from MITgcmutils.utils import gen_blanklist

ROOT = Path(__file__).parents[3]
OCEAN = ROOT / "examples/ocean-1deg.npy"

EXCH2 = """\
      PROGRAM MAIN
      IMPLICIT NONE
      INCLUDE 'SIZE.h'
      INTEGER dimsFacets(2), blankList(99999)
      NAMELIST /W2_EXCH2_PARM01/ dimsFacets, blankList
      blankList = 0
      READ(*, NML=W2_EXCH2_PARM01)
      PRINT *, sNx, sNy, nSx*nSy*nPx*nPy, Nr, dimsFacets
      PRINT *, PACK(blankList, blankList.NE.0)
      END
"""

PATCH = """\
      PROGRAM MAIN
      INTEGER HEAD(8), I0(299,299), NI(299,299), J0(299), NJ(299)
      READ(*, '(/8I6/)') HEAD
      DO N = 1, HEAD(3)
        READ(*, '(12X,8I6)') I0(:HEAD(2),N)
        READ(*, '(12X,8I6)') NI(:HEAD(2),N)
      END DO
      READ(*, *)
      READ(*, '(12X,8I6)') J0(:HEAD(3))
      READ(*, '(12X,8I6)') NJ(:HEAD(3))
      DO N = 1, HEAD(3)
        DO M = 1, HEAD(2)
          IF (NI(M,N).GT.0) PRINT *, J0(N)-1, I0(M,N)-1, NJ(N), NI(M,N)
        END DO
      END DO
      END
"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def output(*words, given=None):
    return subprocess.run(words, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout


def layout(mask, flags):
    return json.loads(output(os.environ["PERIX"], "layout", mask, "--json", *flags.split()))


def read_in_fortran(program, text):
    Path("main.f").write_text(program)
    output("gfortran", "main.f")
    return [int(word) for word in output("./a.out", given=text).split()]


@pytest.mark.parametrize(
    ("mask", "rows", "cols"),
    [
        (OCEAN, 10, 10),
        (OCEAN, 4, 15),
        (ROOT / "bench/masks/ocean-quarter.npy", 30, 20),
    ],
)
@pytest.mark.parametrize("first_row", ["south", "north"])
def test_the_blank_list_is_that_of_mitgcmutils(mask, rows, cols, first_row):
    depth = -100.0 * np.load(mask)[:: 1 if first_row == "south" else -1]
    expected = gen_blanklist(depth, cols, rows)
    kept = depth.size // (rows * cols) - len(expected)
    flags = f"--model mitgcm --block {rows}x{cols} --parts {kept} --first-row {first_row}"
    layout(mask, f"{flags} --levels 15 --out data.exch2 --out SIZE.h")
    # MITgcm drops the comments, and ends the namelist as the compiler wants.
    lines = [line for line in Path("data.exch2").read_text().splitlines() if line[0] != "#"]
    found = read_in_fortran(EXCH2, "\n".join([*lines[:-1], "/\n"]))
    assert found == [cols, rows, kept, 15, *depth.shape[::-1], *expected]


@pytest.mark.parametrize("flags", ["--parts 3", "--parts 128 --fold", "--parts 400 --periodic x"])
def test_fixed_columns_hold_the_tiles(flags):
    tiles = layout(OCEAN, f"--model hycom {flags} --out patch.input")["tiles"]
    expected = [tile[key] for tile in tiles for key in ("row", "col", "rows", "cols")]
    assert read_in_fortran(PATCH, Path("patch.input").read_text()) == expected
