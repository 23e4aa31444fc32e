"""Ocean models' layouts equal the command's."""

import json
import os
import signal
import threading
from dataclasses import asdict
from pathlib import Path

import numpy as np
import perix
import pytest
import xarray


@pytest.mark.parametrize("model", ["mom6", "nemo", "mitgcm", "croco", "hycom", "blom"])
def test_a_layout_is_the_commands(model, depth, command):
    mask = np.kron(depth, np.ones((3, 4)))
    np.save("mask.npy", mask)
    found = perix.layout(mask, 12, model=model, periodic="x", out="python.png")
    flags = f"--model {model} --parts 12 --periodic x --json --out command.png"
    expected = json.loads(command(f"layout mask.npy {flags}"))
    figures = asdict(found)
    del figures["warnings"]
    assert figures.items() <= expected.items()
    assert Path("python.png").read_bytes() == Path("command.png").read_bytes()
    ranks = found.ranks()
    assert np.bincount(ranks[(mask != 0) & (ranks >= 0)]).max() == found.max_load


def test_a_range_gives_the_commands_table(depth, command):
    np.save("mask.npy", depth)
    rows = perix.layout("mask.npy", range(4, 31), "nemo", fold=True, pivot="t", out=["rows.csv"])
    table = command("layout mask.npy --model nemo --parts 4..30 --fold --pivot t --json")
    assert [asdict(row) for row in rows] == json.loads(table)["layouts"]
    assert len(Path("rows.csv").read_text().splitlines()) == len(rows) + 1


def test_falling_latitudes_turn_the_rows():
    mask = np.zeros((40, 8))
    mask[:15] = 1
    array = xarray.DataArray(mask, {"lat": np.linspace(60, 21, 40), "lon": np.arange(8.0)})
    found = perix.layout(array, 1, "mom6", out="mask_table")
    assert found.north_first and found.tiles[0].row == 0
    assert Path("mask_table").read_text() == found.files["mask_table"] == "1\n1,2\n1,1\n"
    assert not perix.layout(array, 1, "mom6", first_row="south").north_first


@pytest.mark.parametrize(
    ("parts", "model", "options", "error", "words"),
    [
        (7, "mom6", {}, RuntimeError, "6 and 8"),
        (4, "roms", {}, ValueError, "unknown model"),
        (range(9, 3), "nemo", {}, ValueError, "must rise"),
        (4.5, "nemo", {}, TypeError, "whole number"),
        (4, "nemo", {"margin": 2}, ValueError, "no use for margin"),
        (4, "nemo", {"first_row": "top"}, ValueError, "'south' or 'north'"),
        (4, "mitgcm", {"block": (5, 4)}, ValueError, "do not divide"),
        (4, "hycom", {"inactive_cost": np.nan}, ValueError, "finite"),
        (4, "mom6", {"effort": "best"}, TypeError, "effort"),
        (4, "mom6", {"out": "nowhere/mask_table"}, OSError, "nowhere"),
    ],
)
def test_bad_input_names_its_cause(parts, model, options, error, words):
    with pytest.raises(error, match=words):
        perix.layout((16, 16), parts, model, **options)


def test_ctrl_c_ends_a_long_survey():
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        perix.layout((2000, 2000), range(1, 10**6), "nemo")
