"""Runs client.py, reflection and health against a real cluster with keys. Needs $PERIX."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import grpc
import numpy as np
import pytest
from google.protobuf.descriptor_pool import DescriptorPool
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import client

PERIX = os.environ["PERIX"]
OCEAN = Path(__file__).parents[1] / "ocean-1deg.npy"


def perix(*args):
    subprocess.run([PERIX, *map(str, args)], check=True, timeout=600)


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def coordinator(home, listen="127.0.0.1:0"):
    flags = ["--state", home / "state", "--listen", listen, "--key", home / "coordinator.pem"]
    with running(PERIX, "coordinator", *flags, stdout=subprocess.PIPE) as process:
        yield process.stdout.readline().split()[-1]


def worker(home, address):
    return running(PERIX, "worker", "--coordinator", address, "--key", home / "worker.pem")


def example(home, address, *args, key="client.pem"):
    flags = ["--coordinator", address, "--key", home / key, "--out", home / "got.npy"]
    return running(sys.executable, client.__file__, *args, *flags, stderr=subprocess.PIPE)


def assert_same_as_solve(home, *args):
    perix("solve", *args, "--out", home / "expected.npy")
    got, expected = np.load(home / "got.npy"), np.load(home / "expected.npy")
    np.testing.assert_array_equal(got, expected, strict=True)


@pytest.fixture
def home(tmp_path):
    perix("keys", tmp_path)
    return tmp_path


def test_a_job_outlives_a_restart_and_gives_the_labels_of_solve(home):
    first = coordinator(home)
    address = first.__enter__()
    with example(home, address, OCEAN, "--parts", 64) as process:
        try:
            assert process.stderr.readline() == "submitted job 1\n"
            assert "worker" in process.stderr.readline()
        finally:
            first.__exit__(None, None, None)
        with coordinator(home, address), worker(home, address):
            log = process.stderr.read()
        assert process.wait() == 0, log
    assert "generation 1: cut" in log
    assert_same_as_solve(home, OCEAN, "--parts", 64)


def test_a_mask_of_several_pieces_in_fortran_order(home):
    mask = np.zeros((3001, 2999), bool, order="F")
    mask[:, 1500:1530] = mask[-40:] = True
    assert mask.size > 8 * client.PIECE_BYTES
    np.save(home / "mask.npy", mask)
    args = [home / "mask.npy", "--parts", 50, "--effort", "fast", "--per-node", 8]
    with coordinator(home) as address, worker(home, address), example(home, address, *args) as run:
        log = run.stderr.read()
        assert run.wait() == 0, log
    assert_same_as_solve(home, *args)


@pytest.mark.parametrize(
    ("parts", "key", "cause"),
    [(0, "client.pem", "parts"), (4, "worker.pem", "key"), (4, "other/client.pem", "handshake")],
)
def test_refusals_are_explained(home, parts, key, cause):
    perix("keys", home / "other")
    with (
        coordinator(home) as address,
        example(home, address, OCEAN, "--parts", parts, key=key) as process,
    ):
        last = process.stderr.read().splitlines()[-1]
        assert process.wait() == 1
    assert last.startswith("error: ") and cause in last.lower()


def test_health_and_reflection(home):
    with coordinator(home) as address, client.connect(address, home / "client.pem") as channel:
        for service in ["", "perix.v1.Jobs"]:
            request = health_pb2.HealthCheckRequest(service=service)
            reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=120)
            assert reply.status == health_pb2.HealthCheckResponse.SERVING

        database = ProtoReflectionDescriptorDatabase(channel)
        assert {"perix.v1.Jobs", "grpc.health.v1.Health"} <= set(database.get_services())
        served = DescriptorPool(database).FindServiceByName("perix.v1.Jobs")
        compiled = client.pb.DESCRIPTOR.services_by_name["Jobs"]
        assert list(served.methods_by_name) == list(compiled.methods_by_name)


def test_health_needs_a_key(home):
    with coordinator(home) as address, client.connect(address, None) as channel:
        with pytest.raises(grpc.RpcError) as refusal:
            health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), timeout=120)
        assert refusal.value.code() == grpc.StatusCode.UNAUTHENTICATED
