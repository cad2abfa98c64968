"""The progress bar, and Ctrl-C, while the library works."""
import contextlib
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Optional, Union

from . import _library
from .errors import Error

BAR_WIDTH = 30
PAUSE = 0.2  # seconds between two drawings


class Progress(NamedTuple):
    """How far a run has come. `seconds_left` is nan while there is no estimate."""

    time: float
    end_time: float
    steps: int
    seconds_left: float


ProgressLike = Union[bool, Callable[[Progress], object], None]


class _Bar:
    def __init__(self, delay: float) -> None:
        self.due = time.monotonic() + delay
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        done = progress.time / progress.end_time if progress.end_time > 0 else 1
        if time.monotonic() < self.due and not (self.width and done == 1):
            return
        self.due = time.monotonic() + PAUSE
        left = "" if math.isnan(progress.seconds_left) else f", {progress.seconds_left:.0f} s left"
        line = (f"[{'#' * round(BAR_WIDTH * done):<{BAR_WIDTH}}] {done:4.0%}  "
                f"t = {progress.time:.4g} of {progress.end_time:.4g}{left}")
        self.width = max(self.width, len(line))
        print(f"\r{line:<{self.width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.width:
            print(file=sys.stderr)


def _choose_display(progress: ProgressLike) -> Optional[Callable[[Progress], object]]:
    if progress is None:
        attended = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        return _Bar(PAUSE) if attended else None
    return progress if callable(progress) else _Bar(0) if progress else None


@contextlib.contextmanager
def _deferring_interrupts(raised: list[BaseException]) -> Iterator[None]:
    """Python runs a handler within our callbacks, from which no exception can leave."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, _catching(handler, raised))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _catching(function: Callable[..., object],
              raised: list[BaseException]) -> Callable[..., None]:
    def catcher(*arguments: Any) -> None:
        try:
            function(*arguments)
        except BaseException as error:
            raised.append(error)
    return catcher


@contextlib.contextmanager
def supervised(progress: ProgressLike) -> Iterator[_library.RunOptions]:
    """Options under which Ctrl-C, or an exception in `progress`, stops the work and is raised."""
    raised: list[BaseException] = []
    display = _choose_display(progress)
    options = _library.RunOptions(should_stop=_library.SHOULD_STOP(lambda _: bool(raised)))
    if display is not None:
        shown = _catching(display, raised)
        options.progress = _library.PROGRESS(lambda info, left, _: shown(
            Progress(info[0].time, info[0].end_time, info[0].steps, left)))
    try:
        with _deferring_interrupts(raised):
            yield options
    except Error:
        if not raised:
            raise
    finally:
        if isinstance(display, _Bar):
            display.close()
    if raised:
        raise raised[0]
