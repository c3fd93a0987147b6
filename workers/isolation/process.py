"""Child processes that do calls, as their parent sees them."""

import contextlib
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

import psutil

from workers.isolation.detaching import out_of_ctrl_c
from workers.settings import Settings


class ProcessLostError(Exception):
    """It died, or was ended."""


def _send(pipe: IO[bytes], message: object) -> None:
    try:
        pickle.dump(pickle.dumps(message), pipe)
        pipe.flush()
    except (OSError, ValueError):
        raise ProcessLostError from None


def _close(popen: "subprocess.Popen[bytes]") -> None:
    popen.kill()
    with contextlib.suppress(OSError), popen:
        pass


class IsolatedProcess:
    def __init__(self, inlet: IO[bytes], outlet: IO[bytes], popen: "subprocess.Popen[bytes] | None" = None) -> None:
        self._inlet, self._outlet, self._popen = inlet, outlet, popen
        self._interpreter: psutil.Process | None = None  # on Windows, what Popen starts may only be its launcher
        self._idle_bytes = 0

    def _receive(self) -> Any:
        try:
            return pickle.load(self._outlet)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ProcessLostError from None

    def wait_until_ready(self) -> None:
        try:
            self._interpreter = psutil.Process(self._receive()[1])
        except psutil.Error:
            raise ProcessLostError from None
        self._idle_bytes = self.grown_by()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[Any]:
        _send(self._inlet, (function, arguments))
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
        """Once it is ready."""
        if self._popen:
            return self._popen.poll() is None
        return bool(self._interpreter and self._interpreter.is_running())

    def kill(self) -> None:
        with contextlib.suppress(psutil.Error):
            if self._interpreter:
                self._interpreter.kill()
        if self._popen:
            self._popen.kill()

    def close(self) -> None:
        self.kill()
        if self._popen:
            _close(self._popen)
        for pipe in (self._inlet, self._outlet):
            with contextlib.suppress(OSError):
                pipe.close()


class Launcher:
    """Each process that it starts first imports `modules`, which takes a second or two."""

    def __init__(self, settings: Settings, modules: Sequence[str]) -> None:
        self._preparation = settings, modules

    def _python(self, *inherited: int) -> tuple[IO[bytes], IO[bytes], "subprocess.Popen[bytes]"]:
        popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "workers.isolation.child", *map(str, inherited)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=inherited,
            **out_of_ctrl_c(),
        )
        assert popen.stdin and popen.stdout
        with contextlib.suppress(ProcessLostError):  # that shows when it is waited for
            _send(popen.stdin, self._preparation)
        return popen.stdin, popen.stdout, popen

    def start(self) -> IsolatedProcess:
        return IsolatedProcess(*self._python())

    def close(self) -> None:
        pass


class ForkingLauncher(Launcher):
    """One process does the importing, and the others are copies of it: ready at once, and sharing its memory."""

    IS_AVAILABLE = sys.platform == "linux" and hasattr(os, "fork")  # macOS's own libraries do not survive a fork
    _template: "tuple[subprocess.Popen[bytes], socket.socket] | None" = None

    def start(self) -> IsolatedProcess:
        if self._template is None or self._template[0].poll() is not None:
            self.close()
            ours, theirs = socket.socketpair()
            with theirs:
                self._template = self._python(theirs.fileno())[2], ours
        (their_inlet, inlet), (outlet, their_outlet) = os.pipe(), os.pipe()
        with contextlib.suppress(OSError):  # that shows when it is waited for
            socket.send_fds(self._template[1], [b"+"], [their_inlet, their_outlet])
        os.close(their_inlet)
        os.close(their_outlet)
        return IsolatedProcess(os.fdopen(inlet, "wb"), os.fdopen(outlet, "rb"))

    def close(self) -> None:
        if self._template:
            _close(self._template[0])
            self._template[1].close()
        self._template = None
