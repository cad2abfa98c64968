"""Solving step by step."""
import ctypes
from typing import Any, Optional

from numpy.typing import ArrayLike

from ._case import Case, CaseLike
from ._handle import Handle
from ._library import Floats, call
from ._ranks import Communicator, Ranks
from .folder import Front
from .progress import ProgressLike, supervised
from .solution import Solution


class Solver(Solution):
    """Holds the initial data of a case, or the solution of a steady or arrival case.

    It takes a case as `solve` does, but needs `end_time` only if the equation depends on t. It
    writes no files, and steps past the case's `stop`. Its memory is freed with it, or at once by
    `close` or a `with` block.
    """

    def __init__(self, case: CaseLike = None, /, *, comm: Optional[Communicator] = None,
                 **keys: Any) -> None:
        given = Case(case, keys)
        with supervised(False) as options:
            self._handle = Handle(Ranks(comm), given, "hjdg_solver_create_with",
                                  *given.for_library(), options)

    @property
    def _source(self) -> Handle:
        return self._handle

    def _lines(self) -> tuple[list[Front], list[Floats]]:
        return [self.front()], []

    def advance(self, time: float, *, progress: ProgressLike = None) -> "Solver":
        """Takes steps, the last of which ends at `time`. After Ctrl-C the solver can go on."""
        with supervised(progress) as options:
            call("hjdg_solver_advance_with", self._handle.pointer, float(time), options)
        return self

    @property
    def steps(self) -> int:
        return int(self._handle.info.steps)

    def errors(self) -> dict[str, float]:
        """`l1`, `l2` and `linf` of the distance from the case's `exact` solution."""
        norms = (ctypes.c_double * 3)()
        call("hjdg_solver_errors", self._handle.pointer, norms)
        return dict(zip(["l1", "l2", "linf"], norms))

    def front(self, time: Optional[float] = None) -> Front:
        """The present front. With `solve="arrival"`, that at any time."""
        return self._handle.front(self.time if time is None else float(time))

    def paths_to(self, goals: ArrayLike) -> dict[int, Floats]:
        """Optimal paths with rows t, x, y, px, py, by the number of each goal that is reached."""
        return self._handle.paths(goals)

    def close(self) -> None:
        self._handle.close()

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()
