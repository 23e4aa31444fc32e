"""Each test runs in a folder of its own, with the command named by $PERIX."""

import json
import os
import subprocess

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run():
    def run(*args, code=0, **env):
        done = subprocess.run(
            list(map(str, args)),
            capture_output=True,
            text=True,
            timeout=300,
            env=os.environ | env,
            check=False,
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def perix(run):
    return lambda *args, **how: run(os.environ["PERIX"], *args, **how)


@pytest.fixture
def solve(perix):
    """Gives the figures, and the labels that the other outputs must equal."""

    def solve(domain, parts, *flags):
        flags = [*flags, "--effort", "fast", "--json", "--out", "labels.npy"]
        return json.loads(perix("solve", domain, "--parts", parts, *flags)), np.load("labels.npy")

    return solve


@pytest.fixture
def mask():
    """A lopsided sea that touches every edge, saved as mask.npy."""
    mask = np.ones((24, 37), bool)
    mask[:7, 20:33] = mask[10:15, 5:9] = mask[19:, :12] = mask[13, 30] = False
    np.save("mask.npy", mask)
    return mask
