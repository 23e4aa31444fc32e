"""Today's command answers as the release's did. $RELEASED is the unpacked archive."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray
from transcript import RESULTS, run, transcript

RELEASED = Path(os.environ["RELEASED"])
THEN = json.loads((RELEASED / "made/transcript.json").read_text())
# Bounds may tighten, and a search may find another answer to the same problem.
BOUNDS = {"lower_bound", "cut_lower_bound", "gap_percent", "optimal"}
PROBLEM = {"rows", "cols", "cells", "parts", "domain_pieces", "balanced", "job", "name", "state"}


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(shutil.copytree(RELEASED / "made", tmp_path_factory.mktemp("now") / "made"))
        yield transcript()


def assert_extends(new, old, is_fixed, key=""):
    """Keys may be added. Values keep their types, and stay the same where `is_fixed(key)`."""
    if None in (new, old):
        assert new is old or not is_fixed(key), (key, new, old)
    elif isinstance(old, dict):
        assert not old.keys() - new.keys()
        for name, value in old.items():
            assert_extends(new[name], value, is_fixed, name)
    elif isinstance(old, list):
        assert len(new) == len(old) if is_fixed(key) else bool(new) == bool(old), key
        for pair in zip(new, old, strict=False):
            assert_extends(*pair, is_fixed, key)
    else:
        assert type(new) is type(old) and (new == old or not is_fixed(key)), (key, new, old)


@pytest.mark.parametrize("request_", THEN)
def test_flags_codes_and_keys_are_kept(now, request_):
    new, old = now[request_], THEN[request_]
    assert (new.get("code"), new.get("type")) == (old.get("code"), old.get("type"))
    assert not set(old.get("names", [])) - set(new.get("names", []))

    def is_fixed(key):
        return key not in BOUNDS if request_.startswith("check") else key in PROBLEM

    assert_extends(new.get("json", 0), old.get("json", 0), is_fixed)


@pytest.mark.usefixtures("now")
@pytest.mark.parametrize("kind", RESULTS)
def test_the_same_labels_give_the_same_file(kind):
    new, old = Path(f"new.{kind}").read_bytes(), Path(f"old.{kind}").read_bytes()
    if kind == "json":
        assert_extends(json.loads(new), json.loads(old), lambda _: True)
    elif kind == "nc":
        opened = (xarray.open_dataset(f"{age}.nc", decode_cf=False) for age in ["new", "old"])
        assert_extends(*(it.to_dict() for it in opened), lambda _: True)
    elif kind in ("png", "svg"):
        assert new[:4] == old[:4]
    else:
        assert new == old


@pytest.mark.usefixtures("now")
def test_the_released_mpi_example_runs_from_either_plan():
    assert run("solve sea-nodata.asc --periodic x --parts 5 --out today.json").returncode == 0
    on_loopback = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", *on_loopback, "-n", "5"]
    example = [sys.executable, RELEASED / "source/examples/heat_mpi.py", "--steps=5"]
    printed = subprocess.check_output([*mpirun, *example, "old.json", "today.json"], timeout=300)
    assert printed.count(b"same as the serial answer") == 2
