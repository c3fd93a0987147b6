"""A call that a pool is to make, and the ways in which it can be cut short."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any


class CutShortError(Exception):
    """The work was not wrong, but was not finished."""


class TimeLimitError(CutShortError):
    pass


class MemoryLimitError(CutShortError):
    pass


class BusyError(CutShortError):
    """Others had the processes or the memory, so it may succeed later."""


class AbandonedError(CutShortError):
    pass


def _running() -> "Future[None]":
    """So that nobody who waits for it can cancel it under the pool."""
    future: Future[None] = Future()
    future.set_running_or_notify_cancel()
    return future


@dataclass(eq=False)
class Task:
    user: str
    kind: str  # a user's long tasks of one kind do not hold up those of another
    function: Callable[..., Any]  # of a module; it is given the database, and then the arguments
    arguments: tuple[Any, ...]
    receive: Callable[[Any], None]  # each thing that the function yields, or what it returns; in the pool's thread
    seconds: float  # from now, with the wait for a process
    wait_s: float | None = None  # for a process, if that is to be less
    asked_at: float = field(default_factory=time.monotonic)
    abandoned_at: float | None = None
    ended: "Future[None]" = field(default_factory=_running)

    def abandon(self) -> None:
        self.abandoned_at = self.abandoned_at or time.monotonic()
