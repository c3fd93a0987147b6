"""Running scripts in turn, in whichever language each is."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from shakeq.scripts.files import Files
from shakeq.scripts.host import FailedError, Host
from shakeq.scripts.python import Python
from shakeq.scripts.tcl import Tcl

PYTHON = (".py", ".ipynb")


def run_scripts(host: Host, own: Files, scripts: Sequence[Path], copy: Path, on_exit: Callable[[], None]) -> str | None:
    """In this process, from the folder `copy`. Returns what stopped them, if anything did."""
    os.chdir(copy)
    try:
        is_python = scripts[0].suffix.lower() in PYTHON
        runner = Python(host, own, [copy, scripts[0].parent], on_exit) if is_python else Tcl(host, own, on_exit)
        for script in scripts:
            within = copy / os.path.relpath(script, scripts[0].parent)
            runner.run(within if within.is_file() else script)
    except FailedError as error:
        return " ".join(str(error).split())[:600]
    return None
