"""Writes the tables and the plot."""

import re
from collections.abc import Iterable, Sequence

import matplotlib
from matplotlib import pyplot

from .cases import ROOT, Case
from .targets import PEERS, cut_of, misses
from .tools import Run

Results = Sequence[tuple[Case, dict[str, Run]]]
TOOLS = (*PEERS, "fast", "normal", "best")
PAGE = ROOT / "docs/benchmarks.md"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, rule, *rows])


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{max(1, round(1000 * seconds))} ms"


def cell(run: Run | None) -> str:
    if run is None:
        return ""
    if run.count is None:
        return f"over {run.seconds:.0f} s"
    return f"{run.count.cut:,}{'' if run.is_fair or run.count.balanced else '†'} ({duration(run.seconds)})"


def cuts(results: Results) -> str:
    rows = [[case.name, *(cell(runs.get(tool)) for tool in TOOLS)] for case, runs in results]
    missed = [f"- {case.name}: {miss}." for case, runs in results for miss in misses(case, runs)]
    verdict = "\n".join(["Targets missed:", "", *missed]) if missed else "Every target is met."
    return table(["Domain / parts", *TOOLS], rows) + "\n\n" + verdict


def publish(section: str, text: str) -> None:
    """Replaces what stands between the section's markers in the page."""
    marked = f"(<!-- {section} -->\n).*?(<!-- end -->)"
    page = re.sub(
        marked, lambda old: f"{old[1]}{text}\n{old[2]}", PAGE.read_text(), flags=re.DOTALL
    )
    PAGE.write_text(page)


def plot(results: Results) -> None:
    """Each answer's cut and time as ratios to METIS's, where METIS takes long enough to time."""
    matplotlib.use("Agg")
    colours = ("#222222", "#8a8a8a", "#c4622d", "#5fb8e6", "#1f74c4", "#0b2f75")
    figure, axes = pyplot.subplots(figsize=(8, 4.6), layout="constrained")
    timed = [runs for _, runs in results if runs["METIS"].seconds >= 0.01]
    axes.axhline(1, color="#cccccc", linewidth=1, zorder=0)
    axes.axvline(1, color="#cccccc", linewidth=1, zorder=0)
    for tool, colour in zip(TOOLS, colours, strict=True):
        pairs = [(runs[tool], runs["METIS"]) for runs in timed if runs[tool].count]
        axes.scatter(
            [run.seconds / metis.seconds for run, metis in pairs],
            [cut_of(run) / cut_of(metis) for run, metis in pairs],
            color=colour,
            marker="x" if tool in PEERS else "o",
            s=30,
            label=tool if tool in PEERS else f"perix {tool}",
        )
    axes.set(xscale="log", xlabel="Time, as a multiple of METIS's")
    axes.set(ylabel="Edge cut, as a multiple of METIS's", title="Lower and further left is better")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(frameon=False, loc="outside right center")
    figure.savefig(ROOT / "docs/cut-against-time.png", dpi=120)
