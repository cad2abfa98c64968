"""Whole runs, and their results."""
import contextlib
import functools
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._case import Case, CaseLike
from ._handle import Handle
from ._library import Floats
from ._ranks import Communicator, Ranks
from ._snapshot import Snapshot
from .errors import InputError
from .folder import Columns, Front, Tables, read_series, read_tables
from .progress import ProgressLike, supervised
from .solution import Solution, Source

PathLike = Union[str, "os.PathLike[str]"]

WITHOUT_LARGE_FILES = ("output.solution=false", "output.grid=null", "checkpoint=false")


def _round_times(end: float) -> list[float]:
    """Between 5 and 12 multiples of a round number, up to `end`."""
    if not end > 0:
        return []
    unit = 10.0 ** math.floor(math.log10(end / 5))
    step = max(each * unit for each in (1, 2, 5) if each == 1 or 5 * each * unit <= end)
    return [index * step for index in range(1, int(end / step) + 1)]


class Result(Solution):
    """The solution at the end of a run, and what was recorded on the way.

    `summary` is the content of summary.json. `history` and `probes` hold the columns of their
    tables by name. `paths` has rows t, x, y, px, py for each goal of `output.paths` that is
    reached, by its number. `folder` is where the files are, if any were asked for.
    """

    def __init__(self, tables: Tables, source: Optional[Source], folder: Optional[Path]) -> None:
        self.summary: dict[str, Any] = tables.summary
        self.history: Columns = tables.history
        self.probes: Columns = tables.probes
        self.paths: dict[int, Floats] = tables.paths
        self.folder = folder
        self._recorded_fronts, self._held = tables.fronts, source

    @property
    def _source(self) -> Source:
        if self._held is None:
            raise InputError(f"{self.folder}: holds no snapshot; run with `output.solution`")
        return self._held

    def _lines(self) -> tuple[list[Front], list[Floats]]:
        return self.fronts, list(self.paths.values())

    def _solver(self, key: str) -> Handle:
        if not isinstance(self._held, Handle):
            raise InputError(f"{self.folder}: holds only what was recorded; run with `{key}`")
        return self._held

    @functools.cached_property
    def fronts(self) -> list[Front]:
        """Those of `output.front`. Without that key, the last front, or with `solve="arrival"`
        those at some round times; an opened folder then has none."""
        if self._recorded_fronts or not isinstance(self._held, Handle):
            return self._recorded_fronts
        times = [self.time] if self._held.has_phi else _round_times(self.time)
        return [self._held.front(time) for time in times]

    def front(self, time: float) -> Front:
        """At a time of `fronts`. A new result of `solve="arrival"` gives it at any time."""
        for front in self._recorded_fronts:
            if math.isclose(front.time, time):
                return front
        return self._solver("output.front").front(float(time))

    def paths_to(self, goals: ArrayLike) -> dict[int, Floats]:
        """As `paths`, to any points."""
        return self._solver("output.paths").paths(goals)

    def __repr__(self) -> str:
        figures = (f"{key}={self.summary[key]}" for key in ("cells", "degree", "time")
                   if key in self.summary)
        return f"<hjdg.Result {' '.join(figures)}>"


@contextlib.contextmanager
def _temporary_folder(ranks: Ranks) -> Iterator[Path]:
    folder = ranks.share(lambda: tempfile.mkdtemp(prefix="hjdg-"))
    try:
        yield Path(folder)
    finally:
        if ranks.rank == 0:
            shutil.rmtree(folder)


def solve(case: CaseLike = None, /, *, out: Optional[PathLike] = None, force: bool = False,
          progress: ProgressLike = None, comm: Optional[Communicator] = None,
          **keys: Any) -> Result:
    """Solves a case: the path of a case file, a mapping of its keys, or just keywords.

    Keywords replace the keys of `case`. An array or a Raster may stand for a file, a field,
    the mesh, or a formula such as `initial`.

    `out` is a result folder to write, and `force` overwrites results in it. `progress` is True or
    False for a bar, which by default shows on a terminal, or a function that takes a Progress.
    `comm` is a communicator of mpi4py; by default all ranks take part.
    """
    ranks = Ranks(comm)
    kept = None if out is None else Path(out).absolute()
    given = Case(case, keys, None if kept is None else kept / "inputs")
    output = given.keys.get("output")
    if kept is not None:
        ranks.share(given.save_arrays)
    elif isinstance(output, dict) and output.get("grid"):
        raise InputError("output.grid: its files need a folder; give `out`, or use `result.grid`")
    with _temporary_folder(ranks) if kept is None else contextlib.nullcontext(kept) as folder:
        with supervised(progress) as options:
            options.folder, options.force = os.fsencode(folder), force
            source = given.for_library(*(WITHOUT_LARGE_FILES if kept is None else ()))
            handle = Handle(ranks, given, "hjdg_run_with", *source, options, None)
        return Result(ranks.share(lambda: read_tables(folder)), handle, kept)


def open(folder: PathLike, time: float = math.inf) -> Result:
    """Reads a result folder, with the snapshot nearest to `time`, or else the last.

    It needs neither MPI nor the inputs of the run, and each rank reads on its own.
    """
    path = Path(folder)
    tables, snapshots = read_tables(path), read_series(path, "solution")
    if not snapshots:
        return Result(tables, None, path)
    wanted = min(time, snapshots[-1][0])
    found, file = min(snapshots, key=lambda entry: abs(entry[0] - wanted))
    return Result(tables, Snapshot(file, found), path)
