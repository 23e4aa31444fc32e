"""The tables that set each figure beside the peers'."""

from collections.abc import Sequence
from dataclasses import replace

from .cases import Case, read_cases
from .report import change, comparison, megabytes, table
from .tools import Run, kahip_strong, metis, perix, scotch

HALO = ("--objective", "halo")
# KaHIP's strong preset takes minutes on more cells than this.
MOST_KAHIP_CELLS = 200_000

OCEANS = [Case("ocean-1deg", parts) for parts in (16, 64, 256)]
MASKS = [
    case
    for case in read_cases()
    if case == Case(case.domain, case.parts) and case.domain[0].isalpha()
]
STENCILS = [
    replace(case, stencil=stencil, width=width)
    for case in (OCEANS[1], Case("mediterranean", 48))
    for stencil, width in [("star", 2), ("star", 4), ("box", 1), ("box", 2)]
]
VOLUMES = [Case("brain", 256), Case("sea-levels", 96), Case("sphere-pack", 64), Case("foam", 48)]


def kahip_if_small(case: Case) -> Run | None:
    return kahip_strong(case) if case.mask.sum() <= MOST_KAHIP_CELLS else None


def cuts(cases: Sequence[Case]) -> str:
    runs: dict[str, Sequence[Run | None]] = {
        case.name: [
            metis(case),
            scotch(case),
            kahip_if_small(case),
            perix(case, "fast"),
            perix(case, "normal"),
        ]
        for case in cases
    }
    return comparison(runs, ["METIS", "Scotch", "KaHIP", "`fast`", "`normal`"], "cut", 3)


def tolerance(cases: Sequence[Case]) -> str:
    runs: dict[str, Sequence[Run | None]] = {
        case.name: [
            kahip_if_small(case) or metis(case),
            perix(case, "normal"),
            perix(case, "normal", "--imbalance", 3),
        ]
        for case in cases
    }
    return comparison(runs, ["KaHIP", "`normal`", "`normal --imbalance 3`"], "cut", 1)


def halo(cases: Sequence[Case]) -> str:
    runs: dict[str, Sequence[Run | None]] = {
        case.name: [
            metis(case, "vol"),
            perix(case, "normal"),
            perix(case, "fast", *HALO),
            perix(case, "normal", *HALO),
        ]
        for case in cases
    }
    return comparison(runs, ["METIS", "Cut, `normal`", "Halo, `fast`", "Halo, `normal`"], "halo", 1)


def nodes(cases: Sequence[Case]) -> str:
    rows, ratios = [], []
    for case in cases:
        plain = perix(case, "normal")
        for size in [size for size in (8, 32, 128) if size < case.parts]:
            asked = perix(case, "normal", "--per-node", size)
            peer, *own = (case.halo(run.owner, size) for run in (metis(case), plain, asked))
            if own[1] != asked.report["node_halo_cells"]:
                raise RuntimeError(f"{case.name}: a recount gives {own[1]}, not {asked.report}")
            ratios.append([own[0] / peer, own[1] / peer, asked.count.cut / plain.count.cut])
            rows.append(
                [
                    f"{case.name}, {size}",
                    *(f"{it:,}" for it in (peer, *own)),
                    change(ratios[-1][2:]),
                ]
            )
    means = ["Against METIS", "", *map(change, zip(*ratios, strict=True))]
    header = ["Domain / parts, parts to a node", "METIS", "No flag", "`--per-node`", "Its cut"]
    return table(header, [*rows, means])


def best(cases: Sequence[Case]) -> str:
    rows = []
    for case in cases:
        normal, longer = perix(case, "normal"), perix(case, "best")
        peer = min(run.count.cut for run in (metis(case), kahip_if_small(case)) if run)
        widths = (
            run.report["work_seconds"] / run.report["span_seconds"] for run in (normal, longer)
        )
        gains = (change([longer.count.cut / cut]) for cut in (normal.count.cut, peer))
        figures = [f"{longer.count.cut:,} ({longer.seconds:.0f} s)", *gains]
        rows.append([case.name, *figures, *(f"{width:.0f}" for width in widths)])
    header = ["Domain / parts", "`best`", "Against `normal`", "Against the best peer"]
    return table([*header, "Work over span: `normal`", "`best`"], rows)


def volumes(cases: Sequence[Case]) -> str:
    for_cut: dict[str, Sequence[Run | None]] = {}
    for_halo: dict[str, Sequence[Run | None]] = {}
    memory = []
    for case in cases:
        runs = [metis(case), scotch(case), perix(case, "fast"), perix(case, "normal")]
        for_cut[case.name] = runs
        for_halo[case.name] = [
            metis(case, "vol"),
            scotch(case),
            perix(case, "fast", *HALO),
            perix(case, "normal", *HALO),
        ]
        memory.append(
            [case.name, f"{case.mask.sum():,}", *(megabytes(run.peak_bytes) for run in runs)]
        )
    header = ["METIS", "Scotch", "`fast`", "`normal`"]
    return "\n\n".join(
        [
            "The cut:",
            comparison(for_cut, header, "cut", 2),
            "Halo cells, with METIS's volume objective and `--objective halo`:",
            comparison(for_halo, header, "halo", 2),
            "Peak memory, for the cut:",
            table(["Domain / parts", "Active cells", *header], memory),
        ]
    )
