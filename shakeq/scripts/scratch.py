"""A child process with a time limit, in a scratch copy of a script's folder. It is no sandbox."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from shakeq.errors import ShakeqError

OUTCOME = "outcome.json"
# What is left out of the copy is still read, from where it is.
_MOST_BYTES, _MOST_FILES = 500 * 2**20, 5000
_DEPTH = ("a", "b", "c")  # so that ../results is scratch too


def _copy_folder(folder: Path, copy: Path) -> None:
    """The nearest files first. Links are copied as files, so that nothing is written through one."""
    room, count, waiting = _MOST_BYTES, _MOST_FILES, [folder]
    for source in waiting:
        (target := copy / source.relative_to(folder)).mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            for path in sorted(source.iterdir()):
                if (count := count - 1) < 0:
                    return
                if path.is_file() and (size := path.stat().st_size) <= room:
                    with suppress(OSError):
                        shutil.copyfile(path, target / path.name)
                        room -= size
                elif path.is_dir() and not (
                    path.is_symlink() or path.name.startswith(".") or copy.is_relative_to(path)
                ):
                    waiting.append(path)


def _end(process: "subprocess.Popen[bytes]") -> None:
    """With whatever it has started."""
    with suppress(psutil.Error):
        for child in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    process.kill()


def run_in_scratch(
    module: str, scripts: Sequence[Path], request: dict[str, Any], seconds: float, *, echo: bool
) -> dict[str, Any]:
    """`module` is given the path of the request, and writes OUTCOME beside it. Raises ShakeqError."""
    with tempfile.TemporaryDirectory(prefix="shakeq-import-", ignore_cleanup_errors=True) as name:
        scratch, paths = Path(name).resolve(), [script.absolute().parent.resolve() / script.name for script in scripts]
        copy = scratch.joinpath(*_DEPTH, paths[0].parent.name or "root")
        _copy_folder(paths[0].parent, copy)
        asked = scratch / "request.json"
        asked.write_text(json.dumps(request | {"scripts": list(map(str, paths)), "copy": str(copy)}), encoding="utf-8")
        shown = sys.stderr if echo else subprocess.DEVNULL
        # A script has no business with the keys and addresses of a service.
        environment = {key: value for key, value in os.environ.items() if not key.startswith("SHAKEQ_")}
        command = [sys.executable, "-P", "-m", module, str(asked)]
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=shown,
            stderr=shown,
            env=environment | {"PYTHONIOENCODING": ":replace"},
        ) as process:
            try:
                process.wait(seconds)
            except subprocess.TimeoutExpired:
                raise ShakeqError(
                    f"{scripts[0]}: was still running after {seconds:g} s; look for a loop that never ends "
                    "with --echo, or raise --time-limit"
                ) from None
            finally:
                if process.poll() is None:
                    _end(process)
        if not (scratch / OUTCOME).exists():
            raise ShakeqError(
                f"{scripts[0]}: ended its process with the status {process.returncode}; --echo shows what it printed"
            )
        outcome: dict[str, Any] = json.loads((scratch / OUTCOME).read_text(encoding="utf-8"))
        return outcome
