"""libhjdg through ctypes. The declarations follow hjdg.h."""
import ctypes
import inspect
import re
import threading
import warnings
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import BY_STATUS, Notice

Floats = NDArray[np.float64]
Comm = c_void_p  # as wide as the MPI_Comm of any MPI


class Settings(ctypes.Structure):
    _fields_ = [("count", c_int), ("items", POINTER(c_char_p))]


class Case(ctypes.Structure):
    _fields_ = [("file", c_char_p), ("text", c_char_p), ("settings", Settings)]


class Array(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("rows", c_size_t), ("columns", c_size_t),
                ("values", c_void_p)]


class Arrays(ctypes.Structure):
    _fields_ = [("count", c_int), ("items", POINTER(Array))]


class Table(ctypes.Structure):
    _fields_ = [("rows", c_size_t), ("columns", c_size_t), ("values", POINTER(c_double))]


class Info(ctypes.Structure):
    _fields_ = [("dimension", c_int), ("degree", c_int), ("ranks", c_int), ("cells", c_int64),
                ("dofs", c_int64), ("steps", c_int64), ("time", c_double), ("end_time", c_double),
                ("last_step", c_double), ("has_exact", c_bool)]


PROGRESS = ctypes.CFUNCTYPE(None, POINTER(Info), c_double, c_void_p)
SHOULD_STOP = ctypes.CFUNCTYPE(c_bool, c_void_p)
NOTICE = ctypes.CFUNCTYPE(None, c_char_p, c_void_p)


class RunOptions(ctypes.Structure):
    _fields_ = [("folder", c_char_p), ("force", c_bool), ("progress", PROGRESS),
                ("should_stop", SHOULD_STOP), ("context", c_void_p)]


_SIGNATURES: dict[str, list[Any]] = {  # the result, then the parameters
    "hjdg_version": [c_char_p],
    "hjdg_message": [c_char_p],
    "hjdg_set_notice_handler": [None, NOTICE, c_void_p],
    "hjdg_mpi_begin": [c_int],
    "hjdg_mpi_end": [None],
    "hjdg_mpi_comm": [Comm, c_void_p],
    "hjdg_mpi_broadcast": [None, Comm, c_int, c_void_p, c_size_t],
    "hjdg_run_with": [c_int, Comm, Case, Arrays, RunOptions, c_void_p, c_void_p],
    "hjdg_solver_create_with": [c_int, Comm, Case, Arrays, RunOptions, c_void_p],
    "hjdg_solver_destroy": [None, c_void_p],
    "hjdg_solver_advance_with": [c_int, c_void_p, c_double, RunOptions],
    "hjdg_solver_info": [Info, c_void_p],
    "hjdg_solver_errors": [c_int, c_void_p, c_void_p],
    "hjdg_solver_box": [None, c_void_p, c_void_p],
    "hjdg_solver_has_phi": [c_bool, c_void_p],
    "hjdg_solver_sample": [c_int, c_void_p, c_char_p, c_size_t, c_void_p, c_void_p],
    "hjdg_solver_mesh": [c_int, c_void_p, POINTER(Table)],
    "hjdg_solver_front": [c_int, c_void_p, c_double, POINTER(Table)],
    "hjdg_solver_paths": [c_int, c_void_p, c_size_t, c_void_p, POINTER(Table)],
    "hjdg_table_free": [None, POINTER(Table)],
    "MPI_Comm_rank": [c_int, Comm, c_void_p],
    "MPI_Comm_size": [c_int, Comm, c_void_p],
    "MPI_Finalized": [c_int, c_void_p]}


def _load() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(str(Path(__file__).with_name("libhjdg.so.0")))
    except OSError as error:
        raise ImportError(f"cannot load hjdg's library: {error}; install the package with pip, "
                          "or put a build folder's `python` on PYTHONPATH") from None
    for name, (result, *parameters) in _SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, parameters
    return loaded


library = _load()
lock = threading.RLock()  # the library serves one thread at a time
_notices: list[bytes] = []
_keep_notice = NOTICE(lambda text, _: _notices.append(text))
library.hjdg_set_notice_handler(_keep_notice, None)


def _readable(text: bytes) -> str:
    """Without the number of a line in a text that the user never saw."""
    return re.sub(r"^case(:\d+)?: ", "", text.decode(errors="replace"))


def _depth_of_user() -> int:
    """The `stacklevel` at which a warning of our caller points out of this package."""
    depth, frames = 1, inspect.stack(0)[1:]
    while depth < len(frames) and Path(frames[depth - 1].filename).parent == Path(__file__).parent:
        depth += 1
    return depth


def version() -> str:
    return _readable(library.hjdg_version())


def call(name: str, *arguments: Any) -> None:
    """Calls a function that returns a status. Notices become warnings, and failures exceptions."""
    with lock:
        status = getattr(library, name)(*arguments)
        message, notices = _readable(library.hjdg_message()), _notices.copy()
        _notices.clear()
    for text in notices:
        warnings.warn(_readable(text), Notice, stacklevel=_depth_of_user())
    if status:
        raise BY_STATUS[status](message)


def call_for_table(name: str, *arguments: Any) -> Floats:
    table = Table()
    try:
        call(name, *arguments, table)
        values = np.empty((table.rows, table.columns))
        ctypes.memmove(values.ctypes.data, table.values, values.nbytes)
        return values
    finally:
        library.hjdg_table_free(table)
