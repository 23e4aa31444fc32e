"""Rectangles and blocks, against the command and a recount."""

import pickle
from pathlib import Path

import numpy as np
import perix
import pytest

TILES = {"layout": "jagged", "min_size": 5, "inactive_cost": 0.5}


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        (TILES, "--layout jagged --min-size 5 --inactive-cost 0.5"),
        ({"layout": "tensor"}, "--layout tensor"),
        ({"layout": "boxes", "imbalance": 9}, "--layout boxes --imbalance 9"),
        ({"block": (3, 4)}, "--block 3x4"),
    ],
)
def test_the_rectangles_are_the_commands_and_hold_the_labels(
    depth, same_as_command, options, flags
):
    np.save("depth.npy", depth)
    result = pickle.loads(pickle.dumps(perix.partition(depth, 6, effort="fast", **options)))
    same_as_command(result, f"depth.npy -p 6 --effort fast {flags} -o a.boxes.csv -o a.png")
    result.save("b.boxes.csv")
    assert Path("b.boxes.csv").read_bytes() == Path("a.boxes.csv").read_bytes()
    assert result.to_png() == Path("a.png").read_bytes()

    owners = np.full(depth.shape, -1)
    for it in result.rectangles:
        owners[it.row : it.row + it.rows, it.col : it.col + it.cols] = it.rank
    np.testing.assert_array_equal(np.where(depth > 0, owners, -1), result.labels)
    for given in [result.rectangles, "a.boxes.csv"]:
        checked = perix.check(depth, given, **options)
        assert checked.keeps_layout and checked.max_load == result.max_load
        assert checked.rectangles == result.rectangles


def test_a_volume_has_boxes(same_as_command):
    result = perix.partition((8, 6, 10), 4, layout="boxes", block=(2, 2, 2), effort="fast")
    same_as_command(result, "8x6x10 -p 4 --layout boxes --block 2x2x2 --effort fast")
    assert sum(it.layers * it.rows * it.cols for it in result.rectangles) == 480


def test_free_shapes_have_no_rectangles(depth):
    free = perix.partition(depth, 6, effort="fast")
    assert free.rectangles is None and free.keeps_layout is None
    assert perix.check(depth, free.labels, layout="boxes").keeps_layout is False


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"out": "a.boxes.csv"}, ValueError, "no rectangles"),
        ({"layout": "round"}, ValueError, "boxes, jagged or tensor"),
        ({"block": 4}, TypeError, "block must be"),
        ({"block": (0, 4)}, ValueError, "0x4"),
        ({"min_size": 2}, ValueError, "for rectangles"),
        ({"layout": "boxes", "inactive_cost": "1"}, TypeError, "inactive_cost"),
        ({"layout": "boxes", "imbalance": 0}, RuntimeError, "14.29 %"),
    ],
)
def test_refusals_name_their_cause(options, error, words):
    with pytest.raises(error, match=words):
        perix.partition((7, 7), 2, **options)
