"""The package's functions."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._loading import LabelReading, Loaded, Loader, Periodic, Reading, Source
from ._records import Cluster, Grid, Problem, Search, Settings, StrPath, count, optional_count
from ._result import Progress, Rectangle, Result, known_fields

if TYPE_CHECKING:
    from typing_extensions import Unpack

Effort: TypeAlias = Literal["fast", "normal", "best"]
Method: TypeAlias = Literal["auto", "stripes", "ga"]
Objective: TypeAlias = Literal["cut", "halo"]
Stencil: TypeAlias = Literal["star", "d3q19", "box"]
Fold: TypeAlias = bool | Literal["last", "first"]
Shapes: TypeAlias = Literal["free", "boxes", "jagged", "tensor"]
Block: TypeAlias = Sequence[int] | str | None
OnProgress: TypeAlias = Callable[[Progress], object] | None

_log = logging.getLogger("perix")


class Posing(Reading, total=False):
    active: str | None
    weights: Source | None
    periodic: Periodic
    shares: Source | None
    connected: bool
    per_node: int | None
    objective: Objective
    stencil: Stencil
    halo_width: int
    fold: Fold
    imbalance: float | None
    layout: Shapes
    block: Block
    inactive_cost: float
    min_size: int


def partition(
    mask_or_shape: Source,
    parts: int | None = None,
    *,
    active: str | None = None,
    weights: Source | None = None,
    periodic: Periodic = None,
    shares: Source | None = None,
    connected: bool = False,
    per_node: int | None = None,
    objective: Objective = "cut",
    stencil: Stencil = "star",
    halo_width: int = 1,
    fold: Fold = False,
    imbalance: float | None = None,
    layout: Shapes = "free",
    block: Block = None,
    inactive_cost: float = 0.0,
    min_size: int = 1,
    effort: Effort = "normal",
    method: Method = "auto",
    time_limit: float | None = None,
    generations: int | None = None,
    population: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: OnProgress = None,
    out: StrPath | Iterable[StrPath] | None = None,
    fill_inactive: bool = False,
    picture_size: int | None = None,
    coordinator: str | None = None,
    key: StrPath | None = None,
    name: str | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Splits a grid into balanced parts with the least boundary, as `perix solve` does.

    Args:
        mask_or_shape: `(rows, columns)`, an array, a masked array, a DataArray, or a file's path.
            A volume is `(layers, rows, columns)`, or an array with those axes.
        parts: The number of parts. By default, the number of shares.
        active: Which values are active, such as `"<0"`. NaN and masked cells never are. Otherwise
            non-zero is, or all valid cells if some hold nodata and the rest are not just 0
            and 1.
        weights: The work in each cell, as an array or a file's path.
        periodic: `"x"` joins the first column to the last, `"y"` the first row, and `"z"` a
            volume's first layer. `"xy"`, `"xz"`, `"yz"` and `"xyz"` join several.
        shares: Each part's share of the load, as a list or a file's path.
        connected: Each part must be one piece, or one in each separate piece of the domain.
        per_node: Parts 0 to `per_node - 1` share a node, then the next `per_node`, as MPI places
            ranks. The halo between nodes is kept low, and pictures show the nodes.
        objective: What is minimised: the edges between parts, or the halo cells that they send.
        stencil: The cells that a cell reads: along one axis, up to two at once, or all.
        halo_width: How many cells deep the stencil reaches.
        fold: Tripolar: beyond the last row lie the last rows again, mirrored in x. Use `"first"`
            if the north is the first row.
        imbalance: A load may be this many percent above its share, and anything below it but empty.
        layout: Any shape; a rectangle for each part; rectangles in bands; or cuts that run right
            across. See `Result.rectangles`.
        block: Whole blocks of `(rows, columns)` or `(layers, rows, columns)` go to a part.
        inactive_cost: The work of an inactive cell inside a rectangle.
        min_size: The least side of a rectangle.
        effort: A good answer at once, a better one soon, or the lowest cut.
        method: Every stage, stripe decomposition alone, or the genetic algorithm alone.
        time_limit: Search for this many seconds, in place of the effort's budget.
        generations: Run this many generations, in place of the effort's budget.
        population: The individuals in the genetic algorithm.
        seed: The same seed gives the same labels. The default is fixed.
        threads: By default, every core. The answer does not depend on it.
        progress: Called with a `Progress` after each generation. If it raises `StopIteration`,
            the search returns its best answer so far.
        out: Files to write. They are checked before the search. See `Result.save`, also for
            `fill_inactive` and `picture_size`.
        coordinator: `"HOST:PORT"` of a cluster that is to do the search.
        key: The cluster's `client.pem`. By default, `$PERIX_KEY`.
        name: The job's name on the cluster.
        **reading: `level` or `wet_levels` for (levels, rows, columns); `var`, `band`, `size`,
            `dtype`, `skip_lines`, `skip_columns` and `decimal` for files; `weights_level`,
            `weights_var`, `weights_band`, `weights_size` and `weights_dtype`; `by_index` to
            ignore the coordinates of weights; `volume` to keep a file's levels, as `--3d` does.

    Raises:
        ValueError: The input is at fault.
        RuntimeError: No answer that keeps the rules was found.
        MemoryError: The search would not fit in memory.
        OSError: A file or the coordinator could not be reached.
        KeyboardInterrupt: On Ctrl-C. If there was an answer by then, `out` is written, and the
            exception's `result` holds it.
    """
    search = Search(effort, method, time_limit, generations, population, seed)
    threads, hook = optional_count("threads", threads), _hook(progress)
    if coordinator is None and (key is not None or name is not None):
        raise ValueError("key= and name= need coordinator=")
    settings = Settings.of(
        per_node=per_node,
        objective=objective,
        stencil=stencil,
        halo_width=halo_width,
        fold=fold,
        imbalance=imbalance,
        layout=layout,
        block=block,
        inactive_cost=inactive_cost,
        min_size=min_size,
    )
    loader = Loader(reading, Reading)
    loaded = loader.grid(mask_or_shape, active, weights, periodic)
    problem = _pose(loader, loaded, parts, shares, connected, settings)
    paths = [out] if isinstance(out, str | os.PathLike) else list(out or [])
    if paths:
        size = optional_count("picture_size", picture_size)
        has_rectangles = settings.layout != "free" or settings.block is not None
        _native.check_outputs(
            paths,
            loaded.files,
            loaded.grid,
            problem.parts,
            has_rectangles,
            bool(fill_inactive),
            size,
        )
    elif fill_inactive or picture_size is not None:
        raise ValueError("fill_inactive= and picture_size= need out=; or see Result.filled_labels")

    if coordinator is None:
        counted, raised = _native.solve(problem, search, threads or 0, hook)
    else:
        cluster = _cluster(coordinator, key)
        job = _native.submit(cluster, problem, search, _job_name(name, loaded), loaded.files)
        *_, (counted, raised) = _native.wait(cluster, job, True, hook, _notices(job))
    result = Result._of(loaded, problem.settings, *counted)
    for path in paths:
        try:
            result.save(path, fill_inactive=fill_inactive, picture_size=picture_size)
        except OSError as error:
            raised = error
    return _unless(raised, result)


def check(
    mask_or_shape: Source,
    labels: Source | Sequence[Rectangle],
    parts: int | None = None,
    *,
    active: str | None = None,
    weights: Source | None = None,
    periodic: Periodic = None,
    shares: Source | None = None,
    connected: bool = False,
    per_node: int | None = None,
    objective: Objective = "cut",
    stencil: Stencil = "star",
    halo_width: int = 1,
    fold: Fold = False,
    imbalance: float | None = None,
    layout: Shapes = "free",
    block: Block = None,
    inactive_cost: float = 0.0,
    min_size: int = 1,
    **reading: Unpack[LabelReading],
) -> Result:
    """Recounts anyone's partition. An unbalanced one is no error: see `Result.balanced`.

    `labels` is a grid, a list with a part for each active cell as METIS gives, a file's path, or
    a list of `Rectangle`s.
    By default, `parts` comes from the shares or the labels. The rest is as for `partition`, with
    `labels_level`, `labels_var`, `labels_band`, `labels_size` and `labels_dtype`.
    """
    settings = Settings.of(
        per_node=per_node,
        objective=objective,
        stencil=stencil,
        halo_width=halo_width,
        fold=fold,
        imbalance=imbalance,
        layout=layout,
        block=block,
        inactive_cost=inactive_cost,
        min_size=min_size,
    )
    loader = Loader(reading, LabelReading)
    loaded = loader.grid(mask_or_shape, active, weights, periodic)
    values, suggested = _rectangles(loaded, labels) or loader.labels(loaded, labels)
    if parts is None and shares is None:
        parts = suggested
    problem = _pose(loader, loaded, parts, shares, connected, settings)
    return Result._of(loaded, problem.settings, *_native.check(problem, values))


def _rectangles(loaded: Loaded, given: object) -> tuple[Sequence[Sequence[int]], int] | None:
    """The rectangles and their number of ranks, if that is what was given."""
    listed = None
    if isinstance(given, str | os.PathLike):
        listed = _native.read_rectangles(given)
        loaded.files += [given] if listed else []
    elif isinstance(given, tuple | list) and all(isinstance(it, Rectangle) for it in given):
        listed = [[min(count("a rectangle's field", n), 2**32 - 1) for n in it] for it in given]
    return (listed, max(it[0] for it in listed) + 1) if listed else None


def submit(
    mask_or_shape: Source,
    parts: int | None = None,
    *,
    coordinator: str | None = None,
    key: StrPath | None = None,
    name: str | None = None,
    effort: Effort = "normal",
    method: Method = "auto",
    time_limit: float | None = None,
    generations: int | None = None,
    population: int | None = None,
    seed: int | None = None,
    **problem: Unpack[Posing],
) -> int:
    """Starts a job on a cluster and returns its number, as `perix submit --detach` does.

    The arguments are those of `partition`. `coordinator` defaults to `$PERIX_COORDINATOR`.
    """
    search = Search(effort, method, time_limit, generations, population, seed)
    domain = (
        problem.pop("active", None),
        problem.pop("weights", None),
        problem.pop("periodic", None),
    )
    rules = problem.pop("shares", None), problem.pop("connected", False)
    reading: dict[str, object] = dict(problem)
    settings = Settings.of(**{it.name: reading.pop(it.name, None) for it in fields(Settings)})
    loader = Loader(reading, Reading)
    loaded = loader.grid(mask_or_shape, *domain)
    posed = _pose(loader, loaded, parts, *rules, settings)
    cluster = _cluster(coordinator, key)
    return _native.submit(cluster, posed, search, _job_name(name, loaded), loaded.files)


def fetch(
    job: int,
    *,
    coordinator: str | None = None,
    key: StrPath | None = None,
    progress: OnProgress = None,
) -> Result:
    """Waits for a job's answer, as `perix result` does. Ctrl-C leaves the job running."""
    cluster, job = _cluster(coordinator, key), count("job", job)
    grid, settings, files, (counted, raised) = _native.wait(
        cluster, job, False, _hook(progress), _notices(job)
    )
    loaded = Loaded(Grid(**grid), files=files)
    return _unless(raised, Result._of(loaded, Settings(**settings), *counted))


def _pose(
    loader: Loader,
    loaded: Loaded,
    parts: int | None,
    shares: Source | None,
    connected: bool,
    settings: Settings,
) -> Problem:
    listed = loader.shares(loaded, shares)
    loader.finish()
    if settings.fold == "last" and _native.starts_in_the_north(loaded.grid):
        cure = "for the northern one, use fold='first'"
        loaded.notes.append(f"warning: the rows start in the north, so the south is folded; {cure}")
    for note in loaded.notes:
        _log.warning("%s", note)
    return replace(loaded.pose(parts, listed, connected), settings=settings)


def _hook(progress: OnProgress) -> Callable[[str], object] | None:
    if progress is None:
        return None
    if not callable(progress):
        raise TypeError(f"progress must be a function that takes a Progress, not {progress!r}")
    return lambda text: progress(Progress(**known_fields(Progress, text)))


def _cluster(coordinator: str | None, key: StrPath | None) -> Cluster:
    if coordinator is None:
        coordinator = os.environ.get("PERIX_COORDINATOR") or _native.DEFAULT_ADDRESS
    return Cluster(coordinator, key or os.environ.get("PERIX_KEY") or None)


def _job_name(name: str | None, loaded: Loaded) -> str:
    return f"{loaded.grid.name} from Python" if name is None else name


def _notices(job: int) -> Callable[[str], object]:
    return lambda notice: _log.warning("job %d: %s", job, notice)


def _unless(raised: BaseException | None, result: Result) -> Result:
    """A search may have taken hours, so an exception carries its answer."""
    if raised is None or isinstance(raised, StopIteration):
        return result
    vars(raised).setdefault("result", result)
    raise raised
