"""Research models for an interior column. They give mean strengths without safety factors, and no verdict."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from dynamics.codes.finding import MPA, Finding, Values
from dynamics.codes.punching.joint import Column, Loading, Slab

CODE = "research"
_STRUT = math.radians(35)
_FRACTURE_ENERGY = 0.16  # N/mm
# The most among the six slabs that the strut-and-tie model was fitted on, over their effective depth.
_DEEPEST_ZONE, _WIDEST_COLUMN = 0.281, 3.0
_BAR_MODULUS = 200e6
_RADIUS_IN_SPANS = 0.22  # to where the radial moment vanishes, as the fib Model Code 2010 has it
_USUAL_SPAN = 32  # effective depths


class CriticalCrack(NamedTuple):
    ultimate_load: float  # the lesser of the next two
    punching_load: float
    flexural_load: float
    rotation: float  # of the slab at the punching load


def muttoni(
    diameter: float,
    depth: float,
    ratio: float,
    concrete_strength: float,
    bar_strength: float,
    radius: float,
    aggregate_size: float = 0.016,
) -> CriticalCrack:
    """Muttoni's critical shear crack model (2008), under a concentric load and without links.

    A square column of side c has the diameter 4c/π. `radius` is to where the radial moment vanishes: 0.22 of a span.
    """
    if min(diameter, depth, ratio, concrete_strength, bar_strength) <= 0 or radius <= diameter / 2:
        raise ValueError("muttoni needs positive sizes and strengths, and a radius of over half the diameter")
    mechanical_ratio = min(ratio * bar_strength / concrete_strength, 1)
    yield_moment = mechanical_ratio * (1 - mechanical_ratio / 2) * concrete_strength * depth**2
    flexural = 2 * math.pi * yield_moment * radius / (radius - diameter / 2)
    uncracked = 0.75 * math.pi * (diameter + depth) * depth * math.sqrt(concrete_strength / MPA) * MPA

    def rotation(load: float) -> float:
        return float(1.5 * radius / depth * bar_strength / _BAR_MODULUS * (load / flexural) ** 1.5)

    def excess(load: float) -> float:
        return load - uncracked / (1 + 15 * rotation(load) * depth / (0.016 + aggregate_size))

    punching = scipy.optimize.brentq(excess, 0, uncracked)
    return CriticalCrack(min(punching, flexural), punching, flexural, rotation(punching))


def _zone_ratio(ratio: float, concrete_strength: float, bar_strength: float) -> float:
    """The strut-and-tie model's compression zone over the effective depth."""
    fc, fy = concrete_strength / MPA, bar_strength / MPA
    return 0.67 * math.sqrt(200_000 / (4500 * math.sqrt(fc)) * 2 * ratio * fy / 500 * 35 / fc)


def strut_and_tie_doubt(
    ratio: float, concrete_strength: float, bar_strength: float, diameter_over_depth: float = 0.0
) -> str | None:
    """Why the model does not hold for this slab."""
    if (zone := _zone_ratio(ratio, concrete_strength, bar_strength)) > _DEEPEST_ZONE:
        reason = f"its compression zone is {zone:.2f}·d deep, and it holds to {_DEEPEST_ZONE:.2f}·d"
    elif diameter_over_depth > _WIDEST_COLUMN:
        reason = f"the column is {diameter_over_depth:.1f}·d across, and it holds to {_WIDEST_COLUMN:g}·d"
    else:
        return None
    return f"the strut-and-tie estimate is outside its range, and may be twice too high: {reason}; rely on Muttoni's"


class StrutAndTie(NamedTuple):
    ultimate_load: float
    cracking_load: float
    compression_depth: float
    least_link_ratio: float


def strut_and_tie(
    diameter: float, thickness: float, depth: float, ratio: float, concrete_strength: float, bar_strength: float
) -> StrutAndTie:
    """Under a concentric load; a square column of side c has the diameter 4c/π.

    Its authors fitted the factors 1.845 and 2 on a few thin slabs of strong concrete: see `strut_and_tie_doubt`.
    """
    fc, fy = concrete_strength / MPA, bar_strength / MPA
    modulus, tensile = 4500 * math.sqrt(fc), 0.63 * math.sqrt(fc)
    y = _zone_ratio(ratio, concrete_strength, bar_strength) * depth
    size = (round(modulus * _FRACTURE_ENERGY / (0.56**2 * fc)) / 1000 / thickness) ** 0.33
    crack, around = (depth - y) / math.sin(_STRUT), math.pi * (diameter + 2 * (y + (depth - y) / 6) / math.tan(_STRUT))
    strut = math.pi * (diameter + 2 * y / math.tan(_STRUT)) * y * math.sin(_STRUT / 2) ** 2 / math.sin(_STRUT)
    cracking = 0.235 * 1.11 * tensile * MPA * crack * around
    return StrutAndTie(1.845 * strut * concrete_strength * size, cracking, y, 0.37 * tensile / fy / size)


def fan_moment(along: float, across: float, angle: float) -> float:
    """Over m, of the mechanism under a moment alone."""
    return 2 * along * (math.pi - angle) + across * (1 + 2 * math.cos(angle)) + along * math.tan(angle)


def fan_moment_with_shear(along: float, across: float, radius: float) -> float:
    """Over m, before the force takes its share."""
    return along * (math.pi + (across + 2 * along) / radius) + 2 * radius + across


def yield_line_moment(yield_moment: float, along: float, across: float, force: Values = 0.0) -> Values:
    """What the slab can hand to a column, kN·m: the lower of two mechanisms. `along` is its side along the span."""
    alone = scipy.optimize.minimize_scalar(
        partial(fan_moment, along, across), bounds=(0.01, 1.55), method="bounded"
    ).fun
    sheared = fan_moment_with_shear(along, across, math.sqrt(along * (across + 2 * along) / 2))
    return np.minimum(yield_moment * alone, yield_moment * sheared - force * along / 2)


def _by_muttoni(slab: Slab, column: Column, diameter: float, loading: Loading) -> Finding:
    """A moment counts as in the Model Code: by the eccentricity over the diameter of the area within the contour."""
    assert slab.concrete_strength and slab.reinforcement_ratio
    depth, span = slab.effective_depth, slab.span or _USUAL_SPAN * slab.effective_depth
    radius, strengths = max(_RADIUS_IN_SPANS * span, diameter / 2 + depth), (slab.concrete_strength, slab.bar_strength)
    model = muttoni(diameter, depth, slab.reinforcement_ratio, *strengths, radius, slab.aggregate_size)
    area = math.prod(column.sides) * (math.pi / 4 if column.is_round else 1)
    within = area + math.pi * diameter * depth / 2 + math.pi * depth**2 / 4
    force = loading.force + np.linalg.norm(loading.moments, axis=-1) / math.sqrt(4 * within / math.pi)
    note = f"the estimate of the mean to rely on, not a check; for a span of {span:.3g} m, and without links"
    return Finding(
        CODE, "Muttoni", "punching by Muttoni's model", force, model.ultimate_load, "kN", note, is_verdict=False
    )


def estimate(slab: Slab, column: Column, loading: Loading) -> Iterator[Finding]:
    assert slab.concrete_strength and slab.reinforcement_ratio
    if column.edges or slab.openings:
        return
    finding, sides = partial(Finding, CODE, note="an estimate of the mean, not a check", is_verdict=False), column.sides
    diameter = sides[0] if column.is_round else 2 * sum(sides) / math.pi
    strengths = slab.concrete_strength, slab.bar_strength
    model = strut_and_tie(diameter, slab.thickness, slab.effective_depth, slab.reinforcement_ratio, *strengths)
    by_struts = finding("strut and tie", "punching without moment", loading.force, model.ultimate_load, "kN")
    doubt = strut_and_tie_doubt(slab.reinforcement_ratio, *strengths, diameter / slab.effective_depth)
    yield replace(by_struts, note=doubt or by_struts.note)
    yield _by_muttoni(slab, column, diameter, loading)
    for axis in range(2) if slab.yield_moment and not column.is_round else ():
        limit = np.maximum(yield_line_moment(slab.yield_moment or 0, sides[axis], sides[1 - axis], loading.force), 0.01)
        yield finding("yield lines", f"moment along {'xy'[axis]}", np.abs(loading.moments[..., axis]), limit, "kN·m")
