"""Options, results and refusals."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import perix
import pytest
from perix._loading import LabelReading


@pytest.mark.parametrize("size", [(12, 18), [12, 18], "12x18", (np.int64(12), np.uint8(18))])
def test_a_size_is_a_rectangle(size, same_as_command):
    result = perix.partition(size, 18)
    same_as_command(result, "12x18 --parts 18")
    assert result.guarantee.theorem == 2


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"effort": "fast", "threads": 1}, "--effort fast"),
        ({"method": "stripes", "periodic": "x"}, "--method stripes --periodic x"),
        ({"active": ">0.5", "connected": True}, "--active >0.5 --connected"),
        ({"per_node": 2}, "--per-node 2"),
        ({"objective": "halo", "fold": True}, "--objective halo --fold"),
        ({"fold": "first", "imbalance": 3}, "--fold=first --imbalance 3"),
        ({"shares": np.array([1, 2, 0.5, 1, 3])}, "--shares 1,2,0.5,1,3"),
        (
            {"method": "ga", "seed": 2**63, "population": 6, "generations": 3},
            f"--method ga --seed {2**63} --population 6 --generations 3",
        ),
    ],
)
def test_options_mean_what_the_flags_do(depth, options, flags, same_as_command):
    np.save("depth.npy", depth)
    same_as_command(perix.partition(depth, 5, **options), f"depth.npy --parts 5 {flags}")


def test_nodes_are_counted_and_drawn_as_the_command_does(depth, command):
    np.save("depth.npy", depth)
    result = perix.partition(depth, 6, per_node=3, effort="fast", out="a.svg")
    command("solve depth.npy --parts 6 --per-node 3 --effort fast --out b.svg --out b.png")
    assert Path("a.svg").read_text() == Path("b.svg").read_text()
    assert result.to_png() == Path("b.png").read_bytes()
    assert perix.check(depth, result.labels, per_node=3).node_halo_cells == result.node_halo_cells
    assert perix.check(depth, result.labels).node_halo_cells is None
    with pytest.raises(ValueError, match="at least 1 part"):
        perix.partition(depth, 6, per_node=0)


def test_the_stencil_and_the_fold_reach_the_files_and_the_recount(depth, command):
    np.save("depth.npy", depth)
    rules = {"objective": "halo", "stencil": "box", "halo_width": 2, "fold": True}
    seen = []
    result = perix.partition(depth, 6, **rules, out=["a.json", "a.graph"], progress=seen.append)
    flags = "--objective halo --stencil box --halo-width 2 --fold"
    command(f"solve depth.npy --parts 6 {flags} --out b.json --out b.graph")
    for kind in ["json", "graph"]:
        assert Path(f"a.{kind}").read_text() == Path(f"b.{kind}").read_text()
    assert perix.check(depth, result.labels, **rules).halo_cells == seen[-1].halo_cells
    assert f"{result.halo_cells} halo cells" in repr(result)
    for wrong in [{"stencil": "cross"}, {"halo_width": 0}, {"fold": "top"}, {"imbalance": -1}]:
        with pytest.raises(ValueError, match=next(iter(wrong)).replace("_", " ")):
            perix.partition(depth, 6, **wrong)


def test_every_flag_has_a_keyword(command):
    # Only the command checks an ocean model's files.
    for_models = {"model", "first_row", "margin", "tiles_per_rank"}
    for name, function in [
        ("solve", perix.partition),
        ("submit", perix.partition),
        ("check", perix.check),
    ]:
        flags = set(
            re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(f"{name} --help"), re.MULTILINE)
        )
        keywords = {*inspect.signature(function).parameters, *LabelReading.__annotations__}
        assert "weights" in flags
        missing = {it.replace("-", "_") for it in flags} - keywords - {"help", "json", "detach"}
        assert missing == (for_models if name == "check" else set())


def test_fractional_weights_may_be_missing_on_land(depth, same_as_command):
    weights = np.ma.masked_equal(depth, 0) / 3
    np.save("depth.npy", depth)
    np.save("weights.npy", weights.filled(np.nan))
    for given in [weights, weights.compressed(), Path("weights.npy")]:
        result = perix.partition(depth, 5, weights=given, effort="fast")
        same_as_command(result, "depth.npy --parts 5 --weights weights.npy --effort fast")


def test_a_time_limit_can_be_replayed_by_generations(depth):
    timed = perix.partition(depth, 5, time_limit=0.2)
    replayed = perix.partition(depth, 5, generations=timed.generations)
    np.testing.assert_array_equal(replayed.labels, timed.labels)


def test_every_format_has_the_bytes_that_the_command_writes(depth, command):
    names = [
        "a.npy",
        "a.csv",
        "a.nc",
        "a.asc",
        "a.tif",
        "a.png",
        "a.svg",
        "a.part.5",
        "a.graph",
        "a.labelList",
        "a.json",
    ]
    np.save("depth.npy", depth)
    Path("theirs").mkdir()
    flags = "--weights depth.npy --periodic x --effort fast --fill-inactive --picture-size 300"
    command(f"solve depth.npy --parts 5 {flags} " + " ".join(f"-o theirs/{it}" for it in names))
    options = {"weights": depth, "periodic": "x", "effort": "fast"}
    result = perix.partition(depth, 5, **options, out=names, fill_inactive=True, picture_size=300)
    for name in names:
        assert Path(name).read_bytes() == Path("theirs", name).read_bytes(), name
    np.testing.assert_array_equal(result.filled_labels(), np.load("theirs/a.npy"))
    assert result.to_png(300) == Path("theirs/a.png").read_bytes()


def test_a_result_shows_itself_and_survives_pickling(depth):
    result = perix.partition(depth, 5, effort="fast")
    assert f"{np.count_nonzero(depth)} active cells (value != 0) in 5 balanced" in repr(result)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.figures() == result.figures()
    assert copy._repr_png_() == result._repr_png_()
    assert copy._repr_png_().startswith(b"\x89PNG")


def test_check_takes_grids_lists_and_files(depth):
    result = perix.partition(depth, 5, effort="fast", out="a.part.5")
    labels, sea = result.labels, depth > 0
    expected = result.figures() | {"generations": 0, "evaluations": 0, "seconds": 0}
    expected |= {"work_seconds": 0, "span_seconds": 0}
    for given in [labels, np.where(sea, labels, np.nan), labels[sea].tolist(), "a.part.5"]:
        checked = perix.check(depth, given)
        assert checked.figures() == expected
        np.testing.assert_array_equal(checked.labels, labels, strict=True)
    assert not perix.check(depth, labels, 6).balanced
    assert not perix.check(depth, labels, shares=[1, 1, 1, 1, 2]).balanced
    assert perix.check(depth, labels, periodic="x").edge_cut > result.edge_cut


@pytest.mark.parametrize("label", [-1, 0.5, np.nan, np.inf, 2**32 + 1])
def test_check_names_a_bad_label(label):
    with pytest.raises(ValueError, match="row 1, column 2"):
        perix.check((2, 3), [[0, 0, 0], [1, 1, label]])


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"parts": 0}, ValueError, "at least 1"),
        ({"parts": -1}, ValueError, "parts is -1"),
        ({"parts": 25}, ValueError, "at most 24"),
        ({"parts": 2.0}, TypeError, "parts must be a whole number"),
        ({"mask_or_shape": (0, 3)}, ValueError, "no cells"),
        ({"mask_or_shape": (10**10, 10**10)}, ValueError, "too large"),
        ({"mask_or_shape": np.broadcast_to(1.0, (10**6, 10**6))}, ValueError, "too large"),
        ({"mask_or_shape": np.zeros((3, 4))}, ValueError, "no active cell where value != 0"),
        ({"mask_or_shape": np.ones(5)}, ValueError, "2-D"),
        ({"mask_or_shape": np.ones((2, 2, 3, 4))}, ValueError, "level="),
        ({"mask_or_shape": np.ones((2, 3, 4)), "level": 2}, ValueError, "has 2 levels"),
        ({"mask_or_shape": np.ones((3, 4), complex)}, TypeError, "complex"),
        ({"mask_or_shape": np.ones((3, 4)), "active": "0"}, ValueError, "not a rule"),
        ({"mask_or_shape": None}, TypeError, "2-D"),
        ({"mask_or_shape": "absent.nc"}, FileNotFoundError, "absent.nc"),
        ({"active": "<0"}, ValueError, "not a size"),
        ({"var": "z"}, ValueError, "var= does not apply"),
        ({"wet_levels": True}, ValueError, "wet_levels= does not apply"),
        ({"efort": "fast"}, TypeError, "efort"),
        ({"effort": "quick"}, ValueError, "fast, normal or best"),
        ({"effort": None}, TypeError, "effort"),
        ({"periodic": True}, TypeError, "periodic"),
        ({"periodic": "w"}, ValueError, "x, y, xy"),
        ({"seed": 2**64}, ValueError, "seed"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"weights": np.ones((6, 4))}, ValueError, "transpose"),
        ({"weights": -np.ones((4, 6))}, ValueError, "negative"),
        ({"shares": [1, 2, 3]}, ValueError, "3 shares"),
        ({"progress": True}, TypeError, "progress"),
        ({"key": "client.pem"}, ValueError, "need coordinator="),
        ({"out": "parts.xyz"}, ValueError, "cannot tell a format"),
        ({"out": "absent/parts.npy"}, FileNotFoundError, "does not exist"),
        ({"out": "a.png", "picture_size": 0}, ValueError, "picture_size"),
    ],
)
def test_bad_input_is_refused_by_name_before_the_search(arguments, error, words):
    usual = {"mask_or_shape": (4, 6), "parts": 2, "progress": lambda _: pytest.fail("searched")}
    with pytest.raises(error, match=re.escape(words)):
        perix.partition(**usual | arguments)


def test_an_input_is_never_overwritten(depth):
    np.save("depth.npy", depth)
    with pytest.raises(ValueError, match="is an input"):
        perix.partition("depth.npy", 2, out="./depth.npy")
    np.testing.assert_array_equal(np.load("depth.npy"), depth)


def test_an_impossible_request_is_a_runtime_error():
    with pytest.raises(RuntimeError, match="connected"):
        perix.partition([[0, 1, 0], [1, 1, 1], [0, 1, 0]], 2, connected=True)
