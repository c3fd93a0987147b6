"""What some tests need and a machine may lack."""

import importlib
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("SHAKEQ_SHARED", ROOT.parent / "shared"))

needs_shared = pytest.mark.skipif(
    not (SHARED / "reference").is_dir(),
    reason="needs the real records and reference results (../shared or SHAKEQ_SHARED)",
)


def missing(tool):
    """CI installs every tool, so there its absence is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {tool}")


def imported(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        missing(module.partition(".")[0])


def opensees():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        missing("OpenSeesPy, and on Debian libblas3 and liblapack3")
    ops.logFile(os.devnull, "-noEcho")
    return ops
