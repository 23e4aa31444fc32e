"""Compiles the C and Fortran programs, runs them, and compares their labels with the command's."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
PERIX = Path(os.environ["PERIX"])
HEADER, MODULE = ROOT / "ffi/include/perix.h", ROOT / "ffi/fortran/perix.f90"
WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
COMPILERS = {
    "c": ["gcc", "-std=c99", *WARNINGS, "-pthread", f"-I{HEADER.parent}"],
    "f90": ["gfortran", "-std=f2018", *WARNINGS, "-fcheck=bounds,pointer", MODULE],
}
LIBRARIES = {
    "static": [PERIX.parent / "libperix.a", "-lpthread", "-ldl", "-lm"],
    "shared": [f"-L{PERIX.parent}", f"-Wl,-rpath,{PERIX.parent}", "-lperix"],
}
FIGURES = """cells edge_cut cut_lower_bound perimeter lower_bound gap_percent min_load max_load pieces
    domain_pieces halo_cells max_part_cut generations max_neighbours balanced connected optimal
    node_halo_cells"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def build(source, library="shared", flags=()):
    compiler = COMPILERS[source.rpartition(".")[2]]
    run(*compiler, *flags, ROOT / source, *LIBRARIES[library], "-o", "program")
    return "./program"


def solve(mask, flags):
    np.save("mask.npy", mask)
    report = run(PERIX, "solve", "mask.npy", *flags.split(), "--json", "--out", "labels.npy")
    return json.loads(report), np.load("labels.npy")


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("language", COMPILERS)
def test_the_examples_give_the_labels_of_the_command(language, library):
    row, col = np.mgrid[:30, :48]
    _, labels = solve((row - 11) ** 2 + (col - 17) ** 2 > 64, "--parts 6 --periodic x")
    printed = run(build(f"examples/partition.{language}", library))
    np.testing.assert_array_equal(np.loadtxt(printed.splitlines()), labels)


@pytest.mark.parametrize(
    ("language", "flags"),
    [
        ("c", []),
        ("f90", ["-ffpe-trap=invalid,zero,overflow,underflow"]),
        ("f90", ["-O2", "-fdefault-integer-8", "-fdefault-real-8"]),
    ],
)
def test_every_option_and_figure_agrees_with_the_command(language, flags):
    cell = np.arange(21 * 34).reshape(21, 34)
    np.save("weights.npy", 1 + cell % 4)
    report, labels = solve(
        (cell % 11 != 0) & (cell % 34 > cell // 34 - 9),
        "--parts 5 --weights weights.npy --shares 1,2,1,3,2 --periodic y --effort fast "
        "--method ga --seed 7 --generations 3 --population 10 --per-node 2",
    )
    program = build(f"ffi/tests/interface.{language}", flags=flags)
    version, figures, *rows = run(program).splitlines()
    assert version == run(PERIX, "--version").split()[1]
    assert list(map(float, figures.split())) == [report[name] for name in FIGURES.split()]
    np.testing.assert_array_equal(np.loadtxt(rows), labels)


@pytest.mark.parametrize("language", COMPILERS)
def test_a_volume_with_every_rule_agrees_with_the_command(language):
    cell = np.arange(6 * 8 * 11).reshape(6, 8, 11)
    np.save("weights.npy", 1 + cell % 3)
    report, labels = solve(
        cell % 7 != 0,
        "--3d --parts 4 --weights weights.npy --periodic xz --fold=first --objective halo "
        "--stencil d3q19 --halo-width 2 --imbalance 3 --effort fast",
    )
    figures, *rows = run(build(f"ffi/tests/volume.{language}")).splitlines()
    names = ["halo_cells", "halo_lower_bound", "max_part_halo", "messages", "imbalance_percent"]
    assert list(map(float, figures.split())) == [report[name] for name in names]
    np.testing.assert_array_equal(np.loadtxt(rows).reshape(labels.shape), labels)


@pytest.mark.parametrize("language", COMPILERS)
def test_rectangles_and_blocks_agree_with_the_command(language):
    row, col = np.mgrid[:21, :34]
    flags = "--parts 5 --effort fast"
    report, _ = solve(col > row - 9, f"{flags} --layout jagged --min-size 8 --inactive-cost 0.5")
    _, labels = solve(col > row - 9, f"{flags} --block 3x4")
    rectangles, *rows = run(build(f"ffi/tests/rectangles.{language}")).splitlines()
    expected = [it[key] for it in report["rectangles"] for key in ["row", "col", "rows", "cols"]]
    assert list(map(int, rectangles.split())) == expected
    np.testing.assert_array_equal(np.loadtxt(rows), labels)


def test_fortran_stops_with_the_message_if_stat_is_absent():
    command = [build("ffi/tests/interface.f90"), "fail"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "perix: the number of parts must be at least 1" in done.stderr


def test_the_fortran_constants_are_the_headers():
    in_c = dict(re.findall(r"#define (PERIX_\w+) (\d+)", HEADER.read_text()))
    assert "PERIX_OK" in in_c
    assert dict(re.findall(r"(PERIX_\w+) = (\d+)", MODULE.read_text())) == in_c


def test_the_header_serves_cpp():
    Path("main.cpp").write_text('#include "perix.h"\nint main() { return *perix_last_error(); }')
    run("g++", *WARNINGS, f"-I{HEADER.parent}", "main.cpp", *LIBRARIES["shared"], "-o", "program")
    assert run("./program") == ""
