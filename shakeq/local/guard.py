"""Run as a script: `guard.py GRACE_SECONDS COMMAND...`.

It runs the command until its own standard input closes, which happens however its parent ends, SIGKILL included.
Then it sends SIGTERM, and after the grace kills whatever is left of the command's process group. Windows has neither
that signal nor such groups, and there the command is simply ended.
"""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_HAS_GROUPS = hasattr(os, "killpg")


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def _start(command: list[str]) -> "subprocess.Popen[bytes]":
    if not _HAS_GROUPS:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL)
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)  # so that no grandchild is left, even as a zombie
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, process_group=0, preexec_fn=lambda: _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    )


def _kill(child: "subprocess.Popen[bytes]") -> int:
    if not _HAS_GROUPS:
        child.kill()
        return child.wait()
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)
    status = child.wait()
    with contextlib.suppress(ChildProcessError):
        while True:
            os.waitpid(-child.pid, 0)
    return status


def guard(grace: float, command: list[str]) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    child, orphaned = _start(command), threading.Event()

    def wait_for_the_parent() -> None:
        os.read(0, 1)
        orphaned.set()

    threading.Thread(target=wait_for_the_parent, daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        while child.poll() is None and not orphaned.wait(0.1):
            pass
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if grace:
        child.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(grace)
    status = _kill(child)
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(guard(float(sys.argv[1]), sys.argv[2:]))
