"""A frame's gravity, and its masses against the weight that they stand for."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.schema import FrameDescription
from dynamics.plausibility.ranges import figure
from dynamics.schema import Fault
from records.units import G

# Mass times g over weight. Gravity may hold more of the live load than the mass does, and the reverse is rarer.
_LEAST, _MOST = 0.58, 1.5
_LEFT_OUT = 0.2  # of the weight
_NOTABLE = 0.02  # of the whole weight or mass


def _node_forces(frame: FrameDescription, factors: Mapping[str, float]) -> dict[str, list[float]]:
    """Along x, y and z, with half of a member's load at each end."""
    loads = loading(frame, factors)
    forces = {node: loads.nodes[node][:3] for node in frame.nodes}
    for member in frame.members:
        if member.name in loads.members:
            half = loads.members[member.name] * math.dist(*(frame.nodes[node] for node in member.nodes)) / 2
            for node in member.nodes:
                forces[node] += half
    return {node: force.tolist() for node, force in forces.items()}


def node_weights(frame: FrameDescription, factors: Mapping[str, float]) -> dict[str, float]:
    return {node: 0.0 - force[2] for node, force in _node_forces(frame, factors).items()}


def _by_level(frame: FrameDescription, values: Mapping[str, float]) -> dict[float, float]:
    """Summed at the nearest floor, or without floors at each height. What is nearest the base is left out."""
    base = min(frame.nodes[support.node][2] for support in frame.supports)
    floors = [frame.nodes[floor.nodes[0]][2] for floor in frame.floors]
    held = {support.node for support in frame.supports if support.footing or "ux" in (support.fix or ())}
    sums: dict[float, float] = defaultdict(float)
    for node, (_, _, z) in frame.nodes.items():
        level = min([*reversed(floors), base], key=lambda each: abs(each - z)) if floors else round(z, 3)
        if node not in held and not (floors and level == base):
            sums[level] += values[node]
    return sums


def gravity_slips(frame: FrameDescription) -> Iterator[Fault]:
    for case, factor in frame.gravity.items():
        forces = _node_forces(frame, {case: factor})
        x, y, z = np.sum(list(forces.values()), axis=0)
        size = np.abs(list(forces.values())).sum()
        levels = _by_level(frame, {node: force[2] for node, force in forces.items()})
        if z > _NOTABLE * size:
            path = ("gravity", case) if factor < 0 else ("loads", case)
            yield Fault(path, f"gravity acts upwards, with {figure(z)} kN; z is up, so a weight is negative")
        elif math.hypot(x, y) > max(-z, 0.5 * size) and math.hypot(x, y) > 0.5 * _weight_of(frame):
            yield Fault(("loads", case), "gravity acts sideways; loads are [x, y, z], and z is up")
        elif frame.floors and (lifted := [at for at, force in levels.items() if force > _NOTABLE * size]):
            yield Fault(("loads", case), f"gravity acts upwards at z = {lifted[0]:g} m; is a minus sign missing?")


def _weight_of(frame: FrameDescription) -> float:
    return math.fsum(node_weights(frame, frame.gravity).values())


def _why_more(ratio: float) -> str:
    if ratio > 300:
        return "are the masses in kg, and not t?"
    if 7 < ratio < 13:
        return "are the masses weights in kN, or the loads in t?"
    return "is a load missing from gravity, or a mass counted twice? Masses carry no weight, so P-Δ is too small"


def _counted_twice(frame: FrameDescription) -> bool:
    """Whether `masses` repeats what `mass_from` gives the same nodes."""
    derived = node_weights(frame, frame.mass_from)
    given = {node: mass for node in frame.masses if (mass := frame.swaying_mass(node))}
    return bool(given) and 0.8 < math.fsum(derived[node] for node in given) / (G * math.fsum(given.values())) < 1.25


def _disagreement(mass: float, weight: float, place: str) -> Iterator[Fault]:
    figures = f"{place}: {figure(mass)} t against {figure(weight)} kN, which is {figure(weight / G)} t"
    if G * mass < _LEAST * weight:
        cause = "are the loads in N, and not kN?" if 0 < 300 * G * mass < weight else "is a mass missing?"
        yield Fault(("masses",), f"there is less mass than weight{figures}; {cause} Loads have mass only by mass_from")
    elif G * mass > _MOST * weight:
        cause = _why_more(G * mass / weight if weight else _MOST)
        yield Fault(("masses",), f"there is more mass than weight{figures}; {cause}")


def left_out_slips(frame: FrameDescription, cases: Iterable[str]) -> Iterator[Fault]:
    """Of the user's own load cases, in an analysis that moves the masses."""
    whole = _weight_of(frame)
    for case in (case for case in cases if whole > 0):
        weight = math.fsum(node_weights(frame, {case: 1}).values())
        if case not in frame.gravity and case not in frame.mass_from and weight > _LEFT_OUT * whole:
            yield Fault(
                ("gravity",), f"leaves out the load case {case!r}, of {figure(weight)} kN; give it a factor, or 0"
            )
        elif (
            frame.mass_from
            and not frame.masses
            and case not in frame.mass_from
            and frame.gravity.get(case, 0) * weight > _LEFT_OUT * whole
        ):
            yield Fault(
                ("mass_from",), f"leaves out the load case {case!r}, which gravity holds; give it a factor, or 0"
            )


def inertia_slips(frame: FrameDescription) -> Iterator[Fault]:
    masses, turning = node_masses(frame), node_masses(frame, "rz")
    for index, floor in enumerate(frame.floors if not frame.plane else ()):
        own = [masses[node] for node in floor.nodes]
        has_inertia = floor.rotary_inertia or any(turning[node] for node in floor.nodes)
        if floor.rigid and len(own) > 2 and not has_inertia and max(own) > 0.9 * sum(own):
            yield Fault(
                ("floors", index), "has its mass at one node, so it twists without inertia; give rotary_inertia"
            )


def mass_slips(frame: FrameDescription) -> Iterator[Fault]:
    if frame.mass_from and _counted_twice(frame):
        yield Fault(("mass_from",), "adds to masses, which hold as much already, so the mass counts twice; keep one")
        return
    masses, weights = _by_level(frame, node_masses(frame)), _by_level(frame, node_weights(frame, frame.gravity))
    mass, weight = math.fsum(masses.values()), math.fsum(weights.values())
    if weight <= 0 or min(weights.values()) < -_NOTABLE * weight:  # each has a warning of its own
        return
    notable = [at for at in masses if masses[at] > _NOTABLE * mass or weights[at] > _NOTABLE * weight]
    if not frame.floors:
        # Its masses may be gathered at other heights than its loads, so a bare height counts only if the sum is short.
        notable = [at for at in notable if not masses[at] and G * mass < 0.9 * weight]
    on_levels = [slip for at in notable for slip in _disagreement(masses[at], weights[at], f" at z = {at:g} m")]
    overall = list(_disagreement(mass, weight, ""))
    yield from overall if overall and len(on_levels) in (0, len(masses)) else on_levels
