"""What each effort promises, checked against the runs of one case."""

from collections.abc import Iterator

from .cases import Case
from .tools import Run

PEERS = ("METIS", "Scotch", "KaHIP")


def cut_of(run: Run) -> int:
    assert run.count is not None, "only KaHIP is ever stopped"
    return run.count.cut


def misses(case: Case, runs: dict[str, Run]) -> Iterator[str]:
    fast, normal, metis, kahip = (runs[tool] for tool in ("fast", "normal", "METIS", "KaHIP"))
    if cut_of(fast) > cut_of(metis):
        yield "`fast` cuts more than METIS"
    is_large_rectangle = case.mask.all() and case.mask.size >= 10**6
    if metis.seconds > 0.05 and fast.seconds > metis.seconds / (20 if is_large_rectangle else 1):
        yield f"`fast` takes {fast.seconds / metis.seconds:.2f} of METIS's time"

    peers = [cut_of(runs[tool]) for tool in PEERS if tool == "METIS" or runs[tool].is_fair]
    lowest = min([*peers, case.known_peer or peers[0]])
    if cut_of(normal) > lowest or (cut_of(normal) == lowest != case.known_best):
        yield f"`normal` cuts {cut_of(normal):,}, and a peer {lowest:,}"
    if case.paper and cut_of(normal) > case.paper:
        yield f"`normal` cuts more than the paper's {case.paper:,}"
    if kahip.seconds > 2 and normal.seconds > kahip.seconds / 10:
        yield f"`normal` takes {normal.seconds:.2f} s, against KaHIP's {kahip.seconds:.1f} s"

    if best := runs.get("best"):
        if case.known_best and cut_of(best) > case.known_best:
            yield f"`best` cuts {cut_of(best):,}, and {case.known_best:,} is known"
        if best.seconds > 30:
            yield f"`best` takes {best.seconds:.0f} s"
