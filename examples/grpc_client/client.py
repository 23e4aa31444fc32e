"""Partitions a mask on a Perix cluster, with nothing of Perix but perix.proto.

    pip install grpcio-tools numpy
    python -m grpc_tools.protoc -I proto perix.proto \\
        --python_out=examples/grpc_client --grpc_python_out=examples/grpc_client
    python examples/grpc_client/client.py examples/ocean-1deg.npy --parts 64 --out parts.npy

It finds the cluster as perix does, through PERIX_COORDINATOR and PERIX_KEY or their flags.
"""

import argparse
import os
import re
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import grpc
import numpy as np
import perix_pb2 as pb
from numpy.typing import NDArray
from perix_pb2_grpc import JobsStub

T = TypeVar("T")

PIECE_BYTES = 1 << 20
ENDED = (pb.JOB_STATE_DONE, pb.JOB_STATE_CANCELLED, pb.JOB_STATE_FAILED)


def connect(address: str, key: Path | None) -> grpc.Channel:
    """Opens a channel, with mutual TLS if there is a client.pem."""
    options: list[tuple[str, str | int]] = [("grpc.keepalive_time_ms", 10_000)]
    if key is None:
        return grpc.insecure_channel(address, options)
    blocks = re.findall(rb"-----BEGIN .+?-----END [A-Z ]+-----\s*", key.read_bytes(), re.DOTALL)
    if len(blocks) != 3:
        raise ValueError(f"{key} is not a key file; `perix keys DIR` makes them")
    private_key, certificate, root = blocks
    credentials = grpc.ssl_channel_credentials(root, private_key, certificate)
    options.append(("grpc.ssl_target_name_override", "coordinator.perix.invalid"))
    return grpc.secure_channel(address, credentials, options)


def submit(
    jobs: JobsStub,
    mask: NDArray[np.bool_],
    parts: int,
    options: pb.Options,
    settings: pb.Settings | None = None,
) -> int:
    """Uploads the mask in pieces, and returns the job's number."""
    rows, cols = mask.shape
    problem = pb.Problem(rows=rows, cols=cols, parts=parts)
    spec = pb.JobSpec(problem=problem, options=options, settings=settings)
    bits = np.packbits(mask).tobytes()

    def messages() -> Iterator[pb.SubmitRequest]:
        yield pb.SubmitRequest(spec=spec, request_id=str(uuid.uuid4()))
        for start in range(0, len(bits), PIECE_BYTES):
            yield pb.SubmitRequest(data=pb.ProblemData(mask=bits[start : start + PIECE_BYTES]))

    # A coordinator that is too old for the settings answers UNIMPLEMENTED.
    call = jobs.Submit if settings is None else jobs.SubmitWithSettings
    job: pb.Job = call(messages())
    return job.id


def watch(jobs: JobsStub, job_id: int) -> None:
    """Prints each generation that lowers the cut, until the job ends."""
    seen, best, message = 0, None, ""

    def follow() -> bool:
        nonlocal seen, best, message
        for update in jobs.Watch(pb.WatchRequest(id=job_id, after_generation=seen)):
            if update.job.message not in ("", message):
                print(update.job.message, file=sys.stderr)
            message = update.job.message
            for point in update.history:
                seen = point.generation
                if point.HasField("edge_cut") and (best is None or point.edge_cut < best):
                    best = point.edge_cut
                    print(f"generation {seen}: cut {best}", file=sys.stderr)
            if update.job.state in ENDED:
                return True
        return False

    while not retry(follow):
        pass


def fetch(jobs: JobsStub, job_id: int) -> tuple[NDArray[np.int32], pb.Report]:
    """Downloads the labels and their figures."""
    pieces = retry(lambda: list(jobs.GetResult(pb.GetResultRequest(id=job_id))))
    report = pieces[0].job.report
    values = np.array([value for piece in pieces for value in piece.labels.values], np.int32)
    lengths = [length for piece in pieces for length in piece.labels.lengths]
    return np.repeat(values, lengths).reshape(report.rows, report.cols), report


def retry(call: Callable[[], T]) -> T:
    """Repeats a call for as long as the coordinator is away; the job outlives its restart."""
    while True:
        try:
            return call()
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
            print("lost the coordinator; trying again", file=sys.stderr)
            time.sleep(1)


def main() -> None:
    parser = argparse.ArgumentParser(description="Partition a mask on a Perix cluster.")
    parser.add_argument("mask", type=Path, help="a 2-D .npy file; non-zero cells are active")
    parser.add_argument("--parts", type=int, required=True)
    parser.add_argument("--out", type=Path, required=True, help="the labels, as .npy")
    parser.add_argument("--effort", choices=["fast", "normal", "best"], default="normal")
    parser.add_argument("--per-node", type=int, help="the parts that share a node")
    parser.add_argument("--coordinator", default=os.getenv("PERIX_COORDINATOR") or "127.0.0.1:7374")
    parser.add_argument("--key", type=Path, default=os.getenv("PERIX_KEY") or None)
    args = parser.parse_args()

    try:
        mask = np.nan_to_num(np.load(args.mask)) != 0
        if mask.ndim != 2:
            raise ValueError(f"{args.mask} has {mask.ndim} dimensions, and a mask has 2")
        with connect(args.coordinator, args.key) as channel:
            jobs = JobsStub(channel)
            options = pb.Options(effort=f"EFFORT_{args.effort.upper()}")
            settings = None if args.per_node is None else pb.Settings(per_node=args.per_node)
            job_id = submit(jobs, mask, args.parts, options, settings)
            print(f"submitted job {job_id}", file=sys.stderr)
            watch(jobs, job_id)
            labels, report = fetch(jobs, job_id)
        np.save(args.out, labels)
    except grpc.RpcError as error:
        if error.code() == grpc.StatusCode.UNIMPLEMENTED:
            sys.exit("error: the coordinator is too old for these settings; upgrade it")
        sys.exit(f"error: {error.details()}")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(
        f"edge cut {report.edge_cut}, {report.gap_percent:.2f} % above the bound on the perimeter"
    )


if __name__ == "__main__":
    main()
