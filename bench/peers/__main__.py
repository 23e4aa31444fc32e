"""Runs the benchmark. Only a whole section, with every case and effort, rewrites the docs."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import report, scale, tools
from .cases import Case, read_cases
from .tools import Run


def median_of(run: Callable[[], Run]) -> Run:
    """A short run is made three times, since its time is noisy."""
    runs = [run()]
    if runs[0].seconds < 1:
        runs += [run(), run()]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def on_two_threads(case: Case, folder: Path) -> dict[str, Run]:
    return announced(case, {"best": tools.perix(case, folder, "best", threads=2)})


def on_one_thread(case: Case, folder: Path, kahip_limit: float) -> dict[str, Run]:
    graph = tools.write_graph(case, folder)
    runs = {
        "METIS": median_of(lambda: tools.metis(case, graph)),
        "fast": median_of(lambda: tools.perix(case, folder, "fast", threads=1)),
        "Scotch": tools.scotch(case, graph),
        "KaHIP": tools.kahip_strong(case, kahip_limit),
        "normal": median_of(lambda: tools.perix(case, folder, "normal", threads=1)),
    }
    return announced(case, runs)


def announced(case: Case, runs: dict[str, Run]) -> dict[str, Run]:
    print(case.name, *(f"{tool} {report.cell(run)}" for tool, run in runs.items()), file=sys.stderr)
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description=__doc__)
    parser.add_argument("--section", choices=["cuts", "scale"], help="run only this one")
    parser.add_argument("--only", metavar="TEXT", default="", help="cases whose name has this")
    parser.add_argument("--skip-best", action="store_true", help="leave out --effort best")
    parser.add_argument("--kahip-limit", type=float, default=40, metavar="SECONDS")
    options = parser.parse_args()
    is_whole = not (options.only or options.skip_best)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.section != "scale":
            cases = [case for case in read_cases() if options.only in case.name]
            results = [(case, on_one_thread(case, folder, options.kahip_limit)) for case in cases]
            for case, runs in [] if options.skip_best else results:
                runs.update(on_two_threads(case, folder))
            print(report.cuts(results), flush=True)
            if is_whole:
                report.publish("cuts", report.cuts(results))
                report.plot(results)
        if options.section != "cuts" and is_whole:
            text = scale.scale(folder)
            print(text)
            report.publish("scale", text)


if __name__ == "__main__":
    main()
