"""A frame's load cases combined, and its masses."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.models.frame.schema import FrameDescription, Member, NodeMass
from records.units import G


@dataclass(frozen=True)
class Loading:
    nodes: dict[str, Floats]  # six numbers each; any node may be asked for
    members: dict[str, Floats]  # three


def mass_per_metre(frame: FrameDescription, member: Member) -> float:
    """Of a tapered member, the mean of its ends'."""
    masses = [
        frame.section_properties[name].mass or 0.0 for name in (member.section, member.end_section or member.section)
    ]
    return sum(masses) / 2


def loading(frame: FrameDescription, factors: Mapping[str, float]) -> Loading:
    total = Loading(defaultdict(lambda: np.zeros(6)), defaultdict(lambda: np.zeros(3)))
    for name, factor in factors.items():
        case = frame.loads[name]
        for part, loads in ((slice(3), case.nodes), (slice(3, 6), case.moments)):
            for node, load in loads.items():
                total.nodes[node][part] += factor * np.array(load)
        for member_name, line_load in case.members.items():
            total.members[member_name] += factor * np.array(line_load)
        for member in frame.members if case.self_weight else []:
            total.members[member.name][2] -= factor * G * mass_per_metre(frame, member)
    return total


def node_masses(frame: FrameDescription, motion: str | None = None) -> dict[str, float]:
    """Those given, and those of `mass_from`, a member's load going half to each node. By default, those that sway."""

    def given(node: str) -> float:
        mass = frame.masses.get(node)
        if motion and isinstance(mass, NodeMass):
            return float(getattr(mass, motion))
        return 0.0 if is_rotation else frame.swaying_mass(node)

    is_rotation = motion in ("rx", "ry", "rz")
    weights = loading(frame, {} if is_rotation else frame.mass_from)
    masses = {node: given(node) - weights.nodes[node][2] / G for node in frame.nodes}
    for member in frame.members if weights.members else ():
        length = math.dist(*(frame.nodes[node] for node in member.nodes))
        for node in member.nodes:
            masses[node] -= weights.members[member.name][2] * length / 2 / G
    for node, (start, end, share) in frame.cut_nodes().items():  # so that a load brings no mode of its own
        mass, masses[node] = masses[node], 0.0
        masses[start] += mass * (1 - share)
        masses[end] += mass * share
    return masses
