"""`faulty_worker.py FAULT ARGS...` is `shakeq ARGS...` with a solver that misbehaves on the scale 13."""

import os
import re
import signal
import sys
import time

import workers.version

FAULT = sys.argv.pop(1)
if FAULT == "other-version":
    workers.version.SOLVER_VERSION = "other"

from dynamics.analyses.time_history.solver import TimeHistorySolver  # noqa: E402
from shakeq.cli import main  # noqa: E402

solve = TimeHistorySolver.solve


def misbehave(self, motion, checkpoint, *detailed):
    if motion.scale == 13:
        if FAULT == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if FAULT == "raise":
            raise ZeroDivisionError("a bug")
        while FAULT == "endless":
            checkpoint()
        while FAULT == "deaf":
            sum(range(1000))
        if FAULT == "stuck":
            time.sleep(600)  # one long call that lets other threads run, as a factorisation does
        if FAULT == "hang":
            re.match(r"(a+)+b", "a" * 100)  # holds the interpreter's lock, so no other thread runs either
    return solve(self, motion, checkpoint, *detailed)


TimeHistorySolver.solve = misbehave
main()
