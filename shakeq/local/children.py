"""Child processes that are started again if they die, and never outlive their parent."""

import logging
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from shakeq.errors import ShakeqError
from workers.isolation.detaching import out_of_ctrl_c

_GUARD = Path(__file__).with_name("guard.py")
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 5.0
_LOOK_EVERY_S = 1.0

log = logging.getLogger(__name__)


class Child:
    def __init__(
        self,
        name: str,
        command: list[str],
        env: Mapping[str, str],
        output: IO[bytes] | None,
        grace: float,
        *,
        prepare: Callable[[], object] = lambda: None,
        needs: Path | None = None,
    ) -> None:
        """`prepare` comes before each new start. `needs` is a file that it makes, and is of no use without."""
        self.name, self.deaths, self._prepare, self._needs = name, 0, prepare, needs
        self._launch: Callable[[], subprocess.Popen[bytes]] = lambda: subprocess.Popen(
            [sys.executable, "-I", "-S", str(_GUARD), str(grace), *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=output,
            env=env,
            **out_of_ctrl_c(),
        )
        self._process = self._launch()
        self._lock, self._stopping = threading.Lock(), threading.Event()
        threading.Thread(target=self._supervise, name=name, daemon=True).start()

    def _wait(self) -> int:
        looks_in_vain = 0
        while self._needs and looks_in_vain < 3:
            with suppress(subprocess.TimeoutExpired):
                return self._process.wait(_LOOK_EVERY_S)
            looks_in_vain = 0 if self._needs.exists() else looks_in_vain + 1
        if self._needs:
            log.warning("a process has lost its file", extra={"part": self.name, "file": str(self._needs)})
            with self._lock:
                self._release()
        return self._process.wait()

    def _supervise(self) -> None:
        while True:
            status = self._wait()
            if self._stopping.wait(min(_FIRST_PAUSE_S * (self.deaths + 1), _LONGEST_PAUSE_S)):
                return
            log.warning("a process ended, and is started again", extra={"part": self.name, "status": status})
            with self._lock:
                if self._stopping.is_set():
                    return
                self._release()
                self.deaths += 1
                try:
                    self._prepare()
                    self._process = self._launch()
                except (OSError, ShakeqError) as error:
                    log.error("a process cannot be started", extra={"part": self.name, "reason": str(error)})

    def _release(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()

    def stop(self) -> None:
        with self._lock:
            self._stopping.set()
            self._release()
        self._process.wait()
