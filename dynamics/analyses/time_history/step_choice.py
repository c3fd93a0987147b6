"""The time step of a case that gives none: halve it until the peaks stop moving."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from dynamics.solver.structure import Response

MAX_STEPS = 20_000_000
_STEPS_PER_PERIOD = 100
# An oscillator much stiffer than the record's sampling follows the ground, and needs no finer step to do so.
_MOST_STEPS_PER_SAMPLE = 16
_HALVINGS = 6
# Half the 1 % that is promised, since two steps can agree by chance.
_SETTLED = 0.005


def first_step(record_dt: float, period: float) -> float:
    """A whole fraction of the record's step, so that every sample is met."""
    return record_dt / min(math.ceil(record_dt * _STEPS_PER_PERIOD / period), _MOST_STEPS_PER_SAMPLE)


def _agree(coarse: "Response", fine: "Response") -> bool:
    if coarse.ending != "ok" or fine.ending != "ok":
        return coarse.ending == fine.ending
    # Both directions count against the larger, so that one that hardly moves does not hold the step down.
    for kind in ("displacement", "drift", "line_drift", "tilt"):
        before, after = (
            np.concatenate([each.peak.get(kind, []), each.peak.get(f"{kind}_y", [])]) for each in (coarse, fine)
        )
        if abs(before - after).max(initial=0) > _SETTLED * after.max(initial=0):
            return False
    return True


def refine(respond: Callable[[float], "Response"], dt: float, shortest: float) -> tuple["Response", bool]:
    """The finer of the first two responses that agree, and whether any did."""
    response = respond(max(dt, shortest))
    for _ in range(_HALVINGS):
        if response.dt / 2 < shortest:
            break
        coarse, response = response, respond(response.dt / 2)
        if _agree(coarse, response):
            return response, True
    return response, False
