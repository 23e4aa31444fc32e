"""Formats figures and tables, and puts them in the page."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean

from .masks import ROOT
from .tools import Run

PAGE = ROOT / "docs/benchmarks.md"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, rule, *rows])


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{max(1, round(1000 * seconds))} ms"


def megabytes(count: int) -> str:
    return f"{count / 1e6:,.0f} MB"


def change(ratios: Iterable[float]) -> str:
    """The geometric mean, as a change in percent."""
    found = list(ratios)
    return f"{100 * (geometric_mean(found) - 1):+.1f} %".replace("-", "−") if found else ""


def comparison(
    runs: dict[str, Sequence[Run | None]], header: Sequence[str], figure: str, peers: int
) -> str:
    """A row for each case, whose first runs are the `peers`, and the means against their best."""

    def value(run: Run) -> int:
        return int(getattr(run.count, figure))

    def cell(run: Run | None) -> str:
        if run is None:
            return ""
        mark = "" if run.is_fair or run.count.balanced else "†"
        return f"{value(run):,}{mark} ({duration(run.seconds)})"

    def mean(column: int) -> str:
        pairs = ((row[column], filter(None, row[:peers])) for row in runs.values())
        return change(value(run) / min(map(value, others)) for run, others in pairs if run)

    rows = [[name, *map(cell, row)] for name, row in runs.items()]
    against = "the best peer" if peers > 1 else header[0]
    means = [f"Against {against}", *[""] * peers, *map(mean, range(peers, len(header)))]
    return table(["Domain / parts", *header], [*rows, means])


def publish(section: str, text: str, path: Path = PAGE) -> None:
    """Replaces what stands between the section's markers in the page."""
    marked = f"(<!-- {section} -->\n).*?(<!-- end -->)"
    page = re.sub(
        marked, lambda old: f"{old[1]}{text}\n{old[2]}", path.read_text(), flags=re.DOTALL
    )
    path.write_text(page)
