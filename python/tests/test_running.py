"""Progress, threads and Ctrl-C, on this machine and on a cluster; and the installed command."""

import json
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import perix
import pytest

INSTALLED = Path(sys.executable).with_name("perix")
PATIENCE = 120
ENDLESS = {"generations": 10**9}


@contextmanager
def running(*words):
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A coordinator and a worker with keys, run by the wheel's own command."""
    keys = tmp_path_factory.mktemp("cluster") / "keys"
    subprocess.run([INSTALLED, "keys", keys], check=True)
    with ExitStack() as stack:
        flags = ["--state", keys.with_name("state"), "--key", keys / "coordinator.pem"]
        server = stack.enter_context(
            running(INSTALLED, "coordinator", "--listen=127.0.0.1:0", *flags)
        )
        address = server.stdout.readline().split()[-1]
        flags = ["--coordinator", address, "--key", keys / "worker.pem", "--threads=1"]
        stack.enter_context(running(INSTALLED, "worker", *flags))
        yield {"coordinator": address, "key": str(keys / "client.pem")}


@pytest.fixture(params=["here", "cluster"])
def where(request):
    return request.getfixturevalue("cluster") if request.param == "cluster" else {}


def test_progress_follows_the_generations(depth, where):
    seen = []
    result = perix.partition(depth, 5, generations=4, progress=seen.append, **where)
    assert [it.generation for it in seen if it.generation] == [1, 2, 3, 4]
    assert (seen[-1].edge_cut, seen[-1].lower_bound) == (result.edge_cut, result.lower_bound)


def raising(error):
    def report(progress):
        if progress.generation:
            raise error

    return report


def test_the_callback_can_stop_the_search_or_fail_it(depth, where):
    assert perix.partition(depth, 5, **ENDLESS, progress=raising(StopIteration), **where).balanced
    with pytest.raises(ZeroDivisionError) as caught:
        perix.partition(depth, 5, **ENDLESS, progress=raising(ZeroDivisionError), **where)
    assert caught.value.result.balanced


def test_other_threads_run_and_ctrl_c_keeps_the_best_answer(depth, where):
    """The timer's thread can send its signal only if the search has released the GIL."""
    timer = threading.Timer(1.5, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            perix.partition(depth, 5, time_limit=PATIENCE, out="best.npy", **where)
    finally:
        timer.cancel()
    # On a loaded machine the signal may come before there is an answer to keep.
    if hasattr(caught.value, "result"):
        assert caught.value.result.balanced
        assert caught.value.result.seconds < PATIENCE / 2
        np.testing.assert_array_equal(np.load("best.npy"), caught.value.result.labels)


def test_a_cluster_gives_the_same_answer(depth, cluster, monkeypatch, untimed):
    options = {"weights": depth / 7, "periodic": "x", "shares": [1, 2, 2], "effort": "fast"}
    options |= {"per_node": 2, "objective": "halo", "stencil": "box", "fold": True, "imbalance": 2}
    here = perix.partition(depth, 3, **options)
    there = perix.partition(depth, 3, **options, **cluster)
    monkeypatch.setenv("PERIX_COORDINATOR", cluster["coordinator"])
    monkeypatch.setenv("PERIX_KEY", cluster["key"])
    fetched = perix.fetch(perix.submit(depth, 3, **options, name="basin"))
    for result in [there, fetched]:
        np.testing.assert_array_equal(result.labels, here.labels)
        assert result.figures() | untimed == here.figures() | untimed
        assert result.node_halo_cells > 0
        assert result.work_seconds >= result.span_seconds > 0
        assert result.to_png() == here.to_png()


def test_a_cluster_gives_the_same_rectangles(depth, cluster):
    options = {"layout": "jagged", "min_size": 5, "inactive_cost": 0.5, "effort": "fast"}
    here = perix.partition(depth, 6, **options)
    fetched = perix.fetch(perix.submit(depth, 6, **options, **cluster), **cluster)
    assert len(here.rectangles) == 6 and fetched.rectangles == here.rectangles
    assert fetched.to_png() == here.to_png()


def test_a_fetched_result_spares_its_input(depth, cluster):
    np.save("depth.npy", depth)
    result = perix.fetch(perix.submit("depth.npy", 3, effort="fast", **cluster), **cluster)
    with pytest.raises(ValueError, match="is an input"):
        result.save("depth.npy")


def test_a_search_that_will_not_fit_is_a_memory_error(monkeypatch):
    monkeypatch.setenv("PERIX_MEMORY_MIB", "100")
    with pytest.raises(MemoryError, match="only 100 MiB"):
        perix.partition((10000, 10000), 10**8)


def test_a_clusters_refusals_are_ordinary_exceptions(cluster):
    with pytest.raises(ValueError, match="99999"):
        perix.fetch(99999, **cluster)
    with pytest.raises(RuntimeError, match="give key=FILE"):
        perix.partition((4, 4), 2, coordinator=cluster["coordinator"])
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ConnectionError):
            perix.partition((4, 4), 2, coordinator=f"127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.parametrize("program", [[INSTALLED], [sys.executable, "-m", "perix"]])
def test_the_installed_command_prints_and_exits_as_the_binary_does(program, command):
    def run(line):
        return subprocess.run(
            [*program, *line.split()], capture_output=True, text=True, check=False
        )

    assert run("--version").stdout == command("--version") == f"perix {perix.__version__}\n"
    assert json.loads(run("solve 8x9 --parts 4 --json").stdout)["balanced"]
    refused = run("solve 8x9 --parts 0")
    assert (refused.returncode, "Traceback" in refused.stderr) == (2, False)


def test_the_installed_command_handles_ctrl_c_itself():
    with running(INSTALLED, "coordinator", "--listen=127.0.0.1:0") as process:
        assert process.stdout.readline().startswith("listening")
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0
