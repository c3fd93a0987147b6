"""One child process that does calls, as its parent sees it."""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import psutil

from workers.settings import Settings


class ProcessLostError(Exception):
    """It died, or was ended."""


def out_of_ctrl_c() -> dict[str, Any]:
    """Options for Popen. Ctrl-C then reaches only the parent, which stops its children in order."""
    if hasattr(os, "setsid"):
        return {"start_new_session": True}
    return {"creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)}


class IsolatedProcess:
    def __init__(self) -> None:
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "workers.isolation.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **out_of_ctrl_c(),
        )
        self._interpreter: psutil.Process | None = None  # on Windows, what Popen starts may only be its launcher
        self._idle_bytes = 0

    def _send(self, message: object) -> None:
        assert self._popen.stdin
        try:
            pickle.dump(pickle.dumps(message), self._popen.stdin)
            self._popen.stdin.flush()
        except OSError:
            raise ProcessLostError from None

    def _receive(self) -> Any:
        assert self._popen.stdout
        try:
            return pickle.load(self._popen.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ProcessLostError from None

    def prepare(self, settings: Settings, modules: Sequence[str]) -> None:
        """Returns once it has imported them."""
        self._send((settings, modules))
        try:
            self._interpreter = psutil.Process(self._receive()[1])
        except psutil.Error:
            raise ProcessLostError from None
        self._idle_bytes = self.grown_by()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[Any]:
        self._send((function, arguments))
        while True:
            kind, content = self._receive()
            if kind == "error":
                raise content
            if kind == "done":
                return
            yield content

    def grown_by(self) -> int:
        """Bytes of memory, since it was ready."""
        with contextlib.suppress(psutil.Error):
            return int(self._interpreter.memory_info().rss) - self._idle_bytes if self._interpreter else 0
        return 0

    def is_alive(self) -> bool:
        return self._popen.poll() is None

    def kill(self) -> None:
        with contextlib.suppress(psutil.Error):
            if self._interpreter:
                self._interpreter.kill()
        self._popen.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError), self._popen:
            pass
