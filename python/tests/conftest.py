"""The tests run against the installed package, and compare it with the separately built command."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PERIX_COORDINATOR", raising=False)
    monkeypatch.delenv("PERIX_KEY", raising=False)


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell starts its background jobs with SIGINT ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def depth():
    """A basin that is neither square nor symmetric. Land is 0."""
    row, col = np.mgrid[:24, :37]
    sea = ((row - 9) ** 2 + (col - 13) ** 2 > 30) & (col > row - 15)
    return np.where(sea, 1.0 + (row + 2 * col) % 5, 0.0)


@pytest.fixture
def command():
    def run(line):
        words = [os.environ["PERIX"], *line.split()]
        done = subprocess.run(words, capture_output=True, text=True, timeout=300, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def untimed():
    """Joined to figures, it hides those that differ from run to run."""
    return dict.fromkeys(["seconds", "work_seconds", "span_seconds"])


@pytest.fixture
def same_as_command(command, untimed):
    def compare(result, flags):
        report = json.loads(command(f"solve {flags} --json --out expected.npy"))
        np.testing.assert_array_equal(result.labels, np.load("expected.npy"), strict=True)
        assert result.figures() | untimed == report | untimed

    return compare
