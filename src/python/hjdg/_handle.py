"""One solver of the library, which lives as long as this object."""
import ctypes
import weakref
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ._case import Case
from ._library import Floats, call, call_for_table, library, lock
from ._ranks import Ranks, is_running
from .errors import InputError
from .folder import Front, paths_by_goal, split_by_number
from .solution import Box, as_points


def _destroy(pointer: ctypes.c_void_p, case: Case) -> None:
    """Holds the case, whose arrays must outlive the solver."""
    with lock:
        if pointer and is_running():
            library.hjdg_solver_destroy(pointer)
        pointer.value = None


class Handle:
    def __init__(self, ranks: Ranks, case: Case, function: str, *arguments: Any) -> None:
        """Calls the function that creates the solver, whose last parameter receives it."""
        self._ranks, self._pointer = ranks, ctypes.c_void_p()
        self.close = weakref.finalize(self, _destroy, self._pointer, case)
        call(function, ranks.handle, *arguments, ctypes.byref(self._pointer))
        ends = (ctypes.c_double * 4)()
        library.hjdg_solver_box(self.pointer, ends)
        self.box: Box = (ends[0], ends[1], ends[2], ends[3])
        self.dimension: int = self.info.dimension
        self.has_phi: bool = library.hjdg_solver_has_phi(self.pointer)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result or a solver cannot be copied or pickled; pass on its arrays, or "
                        "solve with `out` and pass on the folder for `hjdg.open`")

    @property
    def pointer(self) -> ctypes.c_void_p:
        if not self._pointer:
            raise InputError("this solver has been closed; ask before its `with` block ends")
        return self._pointer

    @property
    def info(self) -> Any:
        return library.hjdg_solver_info(self.pointer)

    @property
    def time(self) -> float:
        return float(self.info.time)

    def sample(self, name: str, points: Floats) -> Floats:
        points, values = np.ascontiguousarray(points), np.empty(len(points))
        call("hjdg_solver_sample", self.pointer, name.encode(), len(points), points.ctypes.data,
             values.ctypes.data)
        return values

    def cells(self) -> Floats:
        own = call_for_table("hjdg_solver_mesh", self.pointer)
        rows = np.concatenate([self._ranks.share(lambda: own, root)
                               for root in range(self._ranks.size)])
        return np.asarray(rows[np.argsort(rows[:, 0]), 1:]).reshape(len(rows), -1, 2)

    def front(self, time: float) -> Front:
        return Front(time, split_by_number(call_for_table("hjdg_solver_front", self.pointer, time)))

    def paths(self, goals: ArrayLike) -> dict[int, Floats]:
        points = as_points(goals, self.dimension).reshape(-1, 2)
        return paths_by_goal(
            call_for_table("hjdg_solver_paths", self.pointer, len(points), points.ctypes.data))
