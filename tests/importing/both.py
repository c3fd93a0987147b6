"""A script, written as a function of `ops`, run in this process by the import and by OpenSeesPy."""

import sys
from contextlib import suppress
from functools import partial

import numpy as np
from pytest import approx

from dynamics.interchange.from_opensees.options import Options, Units
from dynamics.interchange.from_opensees.session import Session
from dynamics.interchange.from_opensees.stages import FinishedError
from dynamics.solver.motion import Motion
from records.artificial import artificial_motion
from tests.frames.describing import Solved
from tests.needs import opensees
from tests.samples import FIXED

G = 386.09  # the scripts are in kips and inches, so that every conversion is tried
INCH = 0.0254


class Ops:
    """In place of OpenSeesPy's module. A command's place is its line here."""

    def __init__(self, session):
        self.session = session

    def _call(self, name, *words):
        line = sys._getframe(1).f_lineno
        words = tuple(word.item() if isinstance(word, np.generic) else word for word in words)
        return self.session.call(name, words, lambda: f"line {line}")

    def __getattr__(self, name):
        return partial(self._call, name)


def stand_in(units="kip,in", files=None, **options):
    return Ops(Session(Options(Units.of(units), **options), (files or {}).__getitem__))


def attempted(script, units="kip,in", **options):
    ops = stand_in(units, **options)
    with suppress(FinishedError):
        script(ops)
    return ops.session.finish()


def imported(script, units="kip,in", **options):
    found = attempted(script, units, **options)
    assert not found.faults
    return found


def caveats(script, **options):
    return "\n".join(imported(script, **options).model.get("caveats", ()))


def solved(found, foundation=FIXED):
    others = {axis: samples for axis, samples in found.samples.items() if axis != "x"}
    motion = Motion(found.samples["x"], found.record_dt, **others) if found.samples else None
    return Solved(found.analysis, found.model, foundation, motion)


def in_opensees(script):
    ops = opensees()
    ops.wipe()
    return script(ops)


def choose_solver(ops):
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("Newton")


def step(ops, *dt):
    for algorithm in ("Newton", "KrylovNewton", "NewtonLineSearch"):
        ops.algorithm(algorithm)
        if ops.analyze(1, *dt) == 0:
            return
    raise AssertionError("OpenSees found no equilibrium")


def stand(ops):
    choose_solver(ops)
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    assert ops.analyze(4) == 0
    ops.loadConst("-time", 0.0)


def shake(ops, node, directions=(1,), pga=0.6 * G, seconds=2.5, dt=0.005):
    """The node's peak along each direction."""
    for direction in directions:
        samples = [0.0, *artificial_motion(direction, pga, seconds).tolist()[1:], 0.0]
        ops.timeSeries("Path", 10 + direction, "-dt", 0.01, "-values", *samples)
        ops.pattern("UniformExcitation", 10 + direction, direction, "-accel", 10 + direction)
    choose_solver(ops)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    ways = [[ops.nodeDisp(node, direction) for direction in directions]]
    for _ in range(round(seconds / dt)):
        step(ops, dt)
        ways.append([ops.nodeDisp(node, direction) for direction in directions])
    return np.abs(np.subtract(ways, ways[0])).max(axis=0)


def push(ops, node, targets, loads=(1.0, 0.0, 0.0), steps=25):
    """The load factor after each step."""
    ops.timeSeries("Linear", 20)
    ops.pattern("Plain", 20, 20)
    ops.load(node, *loads)
    choose_solver(ops)
    factors = []
    for leg in np.diff([0, *targets]):
        count = round(steps * abs(leg) / np.abs(targets).max())
        ops.integrator("DisplacementControl", node, 1, float(leg) / count)
        ops.analysis("Static", "-noWarnings")
        for _ in range(count):
            step(ops)
            factors.append(ops.getTime())
    return factors


def assert_shaken_alike(script, node, tolerance=5e-3, **options):
    """`script` returns what `shake` does."""
    theirs, row = in_opensees(script), solved(imported(script, roof=node, **options)).row
    ours = [row["peak_roof_displacement_m"], row.get("peak_roof_displacement_y_m")][: len(theirs)]
    assert ours == approx(theirs * INCH, rel=tolerance)


def assert_pushed_alike(script, tolerance=3e-3, **options):
    """`script` returns what `push` does. Both the answers that it gets and its job's curve must agree."""
    theirs, answers = in_opensees(script), script(ops := stand_in(**options))
    found = ops.session.finish()
    assert not found.faults
    margin = tolerance * np.abs(theirs).max()
    assert answers == approx(theirs, abs=margin)
    assert np.abs(solved(found).curve["load_factor"]).max() == approx(np.abs(theirs).max(), abs=margin)
