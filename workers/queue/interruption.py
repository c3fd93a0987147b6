"""Stopping a case that is no longer wanted, even where it passes no checkpoint."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Kernels and modules that are half made would serve every later case too.
_NEVER_BROKEN_OFF = ("numba.", "llvmlite.", "importlib.")
_STUCK_AFTER_S = 1.0


class Interrupted(BaseException):
    """The case is no longer wanted here. Not an Exception, so that nothing mistakes it for the case's failure."""


@dataclass
class _Stretch:
    unwanted: Callable[[], bool]
    raised_at: float | None = None


def _raise_in(thread: int, kind: type[BaseException] | None) -> None:
    """None takes back one that has not arrived yet."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(kind) if kind else None)


def _is_compiling(thread: int) -> bool:
    innermost = sys._current_frames().get(thread)
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(innermost)) if innermost else ()
    return any(module.startswith(_NEVER_BROKEN_OFF) for module in modules)


class Interrupter:
    def __init__(self) -> None:
        self._stretches: dict[int, _Stretch] = {}  # by thread
        self._lock = threading.Lock()

    @contextmanager
    def allowed(self, unwanted: Callable[[], bool]) -> Iterator[None]:
        """Inside, `Interrupted` may be raised between any two lines; so whatever is made there is then discarded."""
        thread = threading.get_ident()
        self._stretches[thread] = _Stretch(unwanted)
        try:
            yield
        finally:
            with self._lock:
                if self._stretches.pop(thread).raised_at:
                    _raise_in(thread, None)

    def forget(self) -> None:
        """After `Interrupted`, which may have come in the middle of leaving."""
        self._stretches.pop(threading.get_ident(), None)

    def look(self) -> bool:
        """From another thread. Returns whether a case is stuck in one long call of a library."""
        with self._lock:
            stretches = self._stretches.copy()
            for thread, stretch in stretches.items():
                if not stretch.raised_at and stretch.unwanted() and not _is_compiling(thread):
                    stretch.raised_at = time.monotonic()
                    _raise_in(thread, Interrupted)
        return any(each.raised_at and time.monotonic() > each.raised_at + _STUCK_AFTER_S for each in stretches.values())
