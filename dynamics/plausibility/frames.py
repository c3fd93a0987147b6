"""A frame's sizes, loads and hinges, against its members."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from dynamics.models.frame.schema import FrameDescription, Hinges, LoadCase, Member
from dynamics.patterns import whole_name
from dynamics.plausibility import ranges as of
from dynamics.plausibility.ranges import Range, figure
from dynamics.schema import Fault
from dynamics.sections.explicit import ElasticSection
from dynamics.sections.properties import Properties

_MEMBER = Range("a member's length", 0, 150, of.METRES)
_LINE_LOAD = Range("a load along a member", 0, 1500, of.LINE_LOAD)
# No member stands these: a strain, a sway with both ends clamped, and a sag between clamped ends, over its length.
_STRAIN, _SWAY, _SAG = 0.01, 0.1, 0.05
_YIELD_STRAINS = 5e-6, 0.05
_IN_NEWTONS = "is it in N, and not kN?"


def _length(frame: FrameDescription, member: Member) -> float:
    return math.dist(*(frame.nodes[node] for node in member.nodes))


def size_slips(frame: FrameDescription) -> Iterator[Fault]:
    if longest := max(frame.members, key=lambda member: _length(frame, member), default=None):
        yield from _MEMBER.slips(("nodes", longest.nodes[1]), _length(frame, longest))
    extent = float(np.linalg.norm(np.ptp(list(frame.nodes.values()), axis=0)))
    for name, section in frame.sections.items():
        if not isinstance(section, ElasticSection):
            continue
        field = "inertia_y" if section.inertia_y >= (section.inertia_z or 0) else "inertia_z"
        radius = math.sqrt(getattr(section, field) / section.area)
        if radius > min(extent, 8.0) or (section.area > 5 and radius > 0.2 * extent):
            yield Fault(
                ("sections", name, field),
                f"makes a section too deep for this frame, with a radius of gyration of {figure(radius)} m; "
                "are it and the area in cm⁴ and cm², and not m⁴ and m²?",
            )


def _bearable(frame: FrameDescription, members: list[Member], force: tuple[float, float, float]) -> float:
    """A generous bound on the force in that direction which these members can take from their node."""
    total = 0.0
    for member in members:
        start, end = (frame.nodes[node] for node in member.nodes)
        length, rigidities = _length(frame, member), frame.section_properties[member.section].stiffness.diagonal()
        along = min(abs(float(np.dot(np.subtract(end, start), force))) / (length * math.hypot(*force)), 1.0)
        across = min(12 * _SWAY * rigidities[1:].max() / length**2, _STRAIN * rigidities[0])
        total += _STRAIN * rigidities[0] * along + across * math.sqrt(1 - along**2)
    return total


def _line_load_slips(frame: FrameDescription, member: Member, load: float) -> Iterator[Fault]:
    rigidity = frame.section_properties[member.section].stiffness.diagonal()[1:].max()
    if not _LINE_LOAD.holds(load):
        yield from _LINE_LOAD.slips((), load)
    elif member.type == "beam" and load * _length(frame, member) ** 3 > 384 * _SAG * rigidity:
        yield Fault((), f"is far more than this member can carry, at {figure(load)} kN/m; is it in N/m, and not kN/m?")


def load_slips(frame: FrameDescription, loads: dict[str, LoadCase]) -> Iterator[Fault]:
    """`loads` are those that the job writes out."""
    by_name = {name: member for member in frame.members for name in (whole_name(member.name), member.name)}
    joined = defaultdict(list)
    for member in frame.members:
        for node in member.nodes:
            joined[node].append(member)
    held = {support.node for support in frame.supports}
    for name, case in loads.items():
        for node, force in case.nodes.items():
            size = math.hypot(*force)
            if size and node not in held and joined[node] and size > _bearable(frame, joined[node], force):
                message = f"is far more than the members there can carry, at {figure(size)} kN; {_IN_NEWTONS}"
                yield Fault(("loads", name, "nodes", node), message)
        for loaded, load in case.members.items():
            slips = _line_load_slips(frame, by_name[loaded], math.hypot(*load))
            yield from (slip.under("loads", name, "members", loaded) for slip in slips)


def hinge_slips(hinges: Hinges, section: Properties) -> Iterator[Fault]:
    """By the strain at which each would yield, at about the section's radius of gyration."""
    axial, about_y, about_z = section.stiffness.diagonal().tolist()
    per_strain = {
        "yield_axial": axial,
        "yield_moment_y": math.sqrt(axial * about_y),
        "yield_moment_z": math.sqrt(axial * about_z),
    }
    for field, rigidity in per_strain.items():
        if rigidity and (strengths := getattr(hinges, field)):
            strain = max(strengths) / rigidity
            if strain > _YIELD_STRAINS[1]:
                yield Fault((field,), f"is far too strong for its section, a strain of {strain:.2g}; {_IN_NEWTONS}")
            elif strain < _YIELD_STRAINS[0]:
                yield Fault((field,), f"is far too weak for its section, a strain of {strain:.2g}; is it in MN?")
