"""Sets this build beside another, to show what a change to the search gains or loses."""

import os
from collections.abc import Sequence

from .cases import Case
from .report import change, table
from .tools import perix


def against(other: str, cases: Sequence[Case], effort: str, flags: Sequence[str]) -> str:
    ratios = {}
    for case in cases:
        old, new = (perix(case, effort, *flags, command=it) for it in (other, os.environ["PERIX"]))
        ratios[case.name] = [
            new.count.cut / old.count.cut,
            max(new.seconds, 0.01) / max(old.seconds, 0.01),
            new.peak_bytes / old.peak_bytes,
        ]
    rows = [[name, *(change([ratio]) for ratio in row)] for name, row in ratios.items()]
    means = ["Mean", *map(change, zip(*ratios.values(), strict=True))]
    return table([" ".join([effort, *flags]), "Cut", "Time", "Peak memory"], [*rows, means])
