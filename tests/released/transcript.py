"""Uses every command, flag and route of release 0.1.0, and notes what each answers.

`make.sh` runs this with the release's own command, and the tests with today's.
"""

import base64
import http.client
import json
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PERIX = os.environ["PERIX"]
SEA = "sea-nodata.asc --periodic x --weights depth-f4.npy"
LABELS = ["npy", "csv", "txt", "dat", "nc", "tif", "tiff", "asc", "part.5", "part"]
RESULTS = [*LABELS, "graph", "labelList", "json", "png", "svg"]
DOWNLOADS = ["npy", "nc", "tif", "asc", "csv", "txt", "png", "svg", "part", "labelList", "json"]
SUBCOMMANDS = [
    "solve",
    "check",
    "draw",
    "convert",
    "completions",
    "keys",
    "coordinator",
    "worker",
    "submit",
    "jobs",
    "workers",
    "watch",
    "result",
    "cancel",
    "delete",
    "health",
]

# `old.*` are the release's results.
LOCAL = [
    "solve 13x17 --parts 5 --json",
    "solve 20x30 -p 6 --method stripes --periodic xy --threads 1 --json",
    "solve 9x11 -p 3 --method ga --population 8 --generations 2 --seed 7 --periodic y --json",
    "solve 9x11 -p 3 --shares 1,2,2 --connected --effort best --time-limit 0.1 --json",
    f"solve {SEA} -p 4 --effort fast --fill-inactive -o a.npy --out a.png --picture-size 99 --json",
    "solve ocean.nc --var heat --wet-levels -p 1 --json",
    "solve ocean.nc --var heat --level 1 --weights-var heat --weights-level 1 -p 1 --json",
    "solve conventions.nc --var topo --active <0 --weights levels.tif --wet-levels -p 1 --json",
    "solve levels.tif --band 1 --weights sea-rgb.png --weights-band 3 -p 1 --json",
    "solve depth-german.csv --decimal comma --skip-lines 1 --skip-columns 1 -p 1 --json",
    *(f"check {SEA} old.{kind} --json" for kind in LABELS),
    f"check {SEA} old.npy --shares 1,1,1,1,9 --connected --parts 5 --json",
    "check land.nc ocean.nc --active ==0 --labels-var heat --labels-level 0 --json",
    f"check {SEA} old.tif --labels-band 1 --json",
    f"draw {SEA} old.npy --out a.svg",
    *(f"convert {SEA} old.npy --out new.{kind}" for kind in RESULTS),
    *(f"completions {shell}" for shell in ["bash", "zsh", "fish", "elvish", "powershell"]),
    "solve 4x4 --parts 17",
    "solve missing.npy --parts 2",
]
REMOTE = [
    "health",
    f"submit {SEA} -p 4 --generations 2 --name bay --out a.nc --json",
    "submit 99x99 -p 7 --time-limit 999 --detach --json",
    "cancel 2 --json",
    "delete 2 --json",
    "jobs --json",
    "workers --json",
    "watch 1 --json",
    "result 1 --out a.tif --json",
    "result 9",
]
ROUTES = ["/", "/api/status", "/api/jobs/1", "/api/jobs/9", "/metrics"]
ROUTES += [f"/jobs/1/{name}.png" for name in ["picture", "thumbnail"]]
ROUTES += [f"/jobs/1/result.{kind}" for kind in DOWNLOADS]


def run(line: str, **variables: str) -> subprocess.CompletedProcess[str]:
    command, environment = [PERIX, *line.split()], os.environ | variables
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=300, check=False
    )


def answer(line: str, **variables: str) -> dict[str, Any]:
    done = run(line, **variables)
    # `watch` prints a line for each generation.
    printed = done.stdout.splitlines()[-1] if line.startswith("watch") else done.stdout
    return {"code": done.returncode, "json": json.loads(printed or "0") if "--json" in line else 0}


def flags(subcommand: str) -> dict[str, Any]:
    text = run(f"{subcommand} --help").stdout
    found = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)|\[env: (\w+)", text, re.MULTILINE)
    return {"names": sorted({name for names in found for name in names if name})}


def get(address: str, route: str) -> dict[str, Any]:
    password = Path("keys/client.pem").read_text().split()[-1]
    secret = base64.b64encode(f"me:{password}".encode()).decode()
    connection = http.client.HTTPConnection(address, timeout=300)
    connection.request("GET", route, headers={"Authorization": f"Basic {secret}"})
    with connection.getresponse() as reply:
        body, kind = reply.read(), reply.headers.get_content_type()
    names = re.findall(r"# TYPE (\w+)", body.decode()) if route == "/metrics" else []
    parsed = json.loads(body) if route.startswith("/api") and reply.status == 200 else 0
    return {"code": reply.status, "type": kind, "json": parsed, "names": names}


@contextmanager
def daemon(line: str) -> Iterator[Iterator[str]]:
    """Gives the last word of each line that it prints."""
    with subprocess.Popen([PERIX, *line.split()], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        try:
            yield (printed.split()[-1] for printed in process.stdout)
        finally:
            process.kill()


def remote() -> dict[str, Any]:
    coordinator = """coordinator --state state --listen 127.0.0.1:0 --http 127.0.0.1:0
        --key keys/coordinator.pem --log-format json --max-cells 99999 --max-jobs 9
        --max-running 2 --max-watchers 9 --max-state-mib 99"""
    with daemon(coordinator) as printed:
        address, page = next(printed), next(printed).split("/")[2]
        worker = f"worker --coordinator {address} --key keys/worker.pem"
        client = {"PERIX_COORDINATOR": address, "PERIX_KEY": "keys/client.pem"}
        with daemon(f"{worker} --threads 1 --name first --idle-timeout 300"):
            answers = {line: answer(line, **client) for line in REMOTE}
            return answers | {route: get(page, route) for route in ROUTES}


def transcript() -> dict[str, Any]:
    """Runs in a folder with the inputs, `old.*` and `keys`."""
    helps = {f"{name} --help": flags(name) for name in SUBCOMMANDS}
    return helps | {line: answer(line) for line in LOCAL} | remote()


if __name__ == "__main__":
    run("keys keys").check_returncode()
    outputs = " ".join(f"--out old.{kind}" for kind in RESULTS)
    run(f"solve {SEA} --parts 5 {outputs}").check_returncode()
    Path("transcript.json").write_text(json.dumps(transcript(), indent=1))
