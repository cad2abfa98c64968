"""MPI, started when it is first needed unless the script has done that."""
import atexit
import ctypes
import functools
import pickle
import sys
from collections.abc import Callable
from typing import Optional, Protocol, TypeVar

from ._library import call, library

T = TypeVar("T")


class Communicator(Protocol):
    """A communicator of mpi4py."""

    def py2f(self) -> int: ...


def _ask(name: str, *arguments: object) -> int:
    answer = ctypes.c_int()
    getattr(library, name)(*arguments, ctypes.byref(answer))
    return answer.value


def is_running() -> bool:
    return not _ask("MPI_Finalized")


def _end() -> None:
    # After an exception on this rank alone, ending MPI would wait for the others for ever.
    begun = _begin.cache_info().currsize > 0 and is_running()
    if begun and not (hasattr(sys, "last_value") and Ranks(None).size > 1):
        library.hjdg_mpi_end()


@functools.cache
def _begin() -> None:
    call("hjdg_mpi_begin")


atexit.register(_end)  # before any solver's, and so run after them


class Ranks:
    """The processes that share a solver."""

    def __init__(self, comm: Optional[Communicator]) -> None:
        _begin()
        fortran = None if comm is None else ctypes.byref(ctypes.c_int(comm.py2f()))
        self.handle = library.hjdg_mpi_comm(fortran)
        self.rank = _ask("MPI_Comm_rank", self.handle)
        self.size = _ask("MPI_Comm_size", self.handle)

    def share(self, make: Callable[[], T], root: int = 0) -> T:
        """Calls `make` on one rank. All ranks return its result, or raise its exception."""
        if self.size == 1:
            return make()
        try:
            data = pickle.dumps((make() if self.rank == root else None, None))
        except Exception as error:
            data = pickle.dumps((None, error))
        size = ctypes.c_size_t(len(data))
        library.hjdg_mpi_broadcast(self.handle, root, ctypes.byref(size), ctypes.sizeof(size))
        room = ctypes.create_string_buffer(data if self.rank == root else b"", size.value)
        library.hjdg_mpi_broadcast(self.handle, root, room, size)
        result: T
        result, failure = pickle.loads(room.raw)
        if failure is not None:
            raise failure
        return result
