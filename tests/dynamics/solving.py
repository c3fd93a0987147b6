import numpy as np

from dynamics.analyses.shared.definition import Subject
from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.foundations.schema import Foundation
from dynamics.models.storeys import StoreysModel
from dynamics.solver.motion import Motion
from records.artificial import artificial_motion
from records.units import G
from tests.samples import FIXED


def solver(model, foundation=FIXED, **analysis):
    return TimeHistory(type="time_history", **analysis).prepare(
        Subject(StoreysModel(**model), Foundation(**foundation))
    )


def solve(model, motion, foundation=FIXED, **analysis):
    return solver(model, foundation, **analysis).solve(motion)


def oscillator(period=1.0, ratio=0.0, height=10.0, p_delta=False, **storey):
    """Of 100 t."""
    storeys = [{"height": height, "mass": 100, "stiffness": 100 * (2 * np.pi / period) ** 2, **storey}]
    return {"name": "one", "type": "storeys", "storeys": storeys, "p_delta": p_delta, "damping": {"ratio": ratio}}


def constant(acceleration, duration):
    return Motion(np.full(2, float(acceleration)), float(duration))


def sampled(function, duration, dt):
    return Motion(function(np.arange(round(duration / dt) + 1) * dt), dt)


def shaking(seed, pga_g=0.4, duration=10.0):
    return Motion(artificial_motion(seed, pga_g * G, duration), 0.01)
