"""Runs the benchmark. A section that ran its own cases, all of them, is written to the docs."""

import argparse
from collections.abc import Callable, Sequence

from . import builds, quality, report, scale
from .cases import Case, read_cases

OCEANS, MASKS = quality.OCEANS, quality.MASKS
TABLES: dict[str, tuple[Callable[[Sequence[Case]], str], Sequence[Case]]] = {
    "cuts": (quality.cuts, read_cases()),
    "tolerance": (quality.tolerance, [*OCEANS, Case("mediterranean", 48)]),
    "halo": (quality.halo, [*MASKS, Case("512x512", 512), Case("500x300", 37)]),
    "stencils": (quality.halo, quality.STENCILS),
    "nodes": (quality.nodes, [*MASKS, Case("512x512", 512)]),
    "best": (quality.best, [*OCEANS, Case("mediterranean", 48), Case("ocean-quarter", 1024)]),
    "volumes": (quality.volumes, quality.VOLUMES),
}
SCALES = {"scale": scale.scale, "huge": scale.huge}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description=__doc__)
    parser.add_argument(
        "--section",
        choices=[*TABLES, *SCALES],
        action="append",
        help="run only this; may be repeated",
    )
    parser.add_argument(
        "--case",
        nargs=2,
        metavar=("DOMAIN", "PARTS"),
        action="append",
        default=[],
        help="in place of a section's own: a size, a mask's name, or an .npy or .npz file",
    )
    parser.add_argument("--against", metavar="PERIX", help="compare with this build, not the peers")
    parser.add_argument("--effort", default="normal", help="with --against")
    parser.add_argument("--time-limit", metavar="SECONDS", help="with --against")
    return parser.parse_args()


def main() -> None:
    options = parse()
    given = [Case(domain, int(parts)) for domain, parts in options.case]
    if options.against:
        flags = ["--time-limit", options.time_limit] * bool(options.time_limit)
        print(builds.against(options.against, given or MASKS, options.effort, flags))
        return
    for section in options.section or [*TABLES, *([] if given else SCALES)]:
        if section in SCALES:
            text = SCALES[section]()
        else:
            make, cases = TABLES[section]
            text = make(given or cases)
        print(text, end="\n\n", flush=True)
        if not given:
            report.publish(section, text)


if __name__ == "__main__":
    main()
