"""Nodes that share a motion. One of them leads, and the others have no freedom of their own for it."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.models.frame.links import COINCIDENT, axes_of
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.schema import FrameDescription, once_for_a_frame
from dynamics.schema import Fault

IN_A_FLOOR = ("ux", "uy", "rz")
_FIXED = "a fixed support"


def _sharing(frame: FrameDescription, motion: str) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for first, second in (pair for each in frame.constraints if motion in each.equal for pair in pairwise(each.nodes)):
        one, other = groups.setdefault(first, [first]), groups.setdefault(second, [second])
        if one is not other:
            one += other
            groups |= dict.fromkeys(other, one)
    return list({id(group): group for group in groups.values()}.values())


def _holders(frame: FrameDescription, motion: str) -> dict[str, str]:
    """What else governs this motion of a node."""
    holders = {
        node: f"the rigid floor {index + 1}" + ("" if frame.plane else f" at {node!r}")
        for index, floor in enumerate(frame.floors)
        for node in (floor.nodes if floor.rigid and motion in IN_A_FLOOR else ())
    }
    for support in frame.supports:
        if motion in (support.fix or MOTIONS):
            holders[support.node] = _FIXED if support.fix else f"the footing of {support.node!r}"
    return holders


def leaders(frame: FrameDescription) -> dict[tuple[str, str], str]:
    """For each node and motion that follows another node's."""
    found: dict[tuple[str, str], str] = {}
    for motion in MOTIONS if frame.constraints else ():
        holders = _holders(frame, motion)
        for group in _sharing(frame, motion):
            leader = next((node for node in group if node in holders), group[0])
            found |= {(node, motion): leader for node in group if node != leader and node not in holders}
    return found


def constraint_faults(frame: FrameDescription) -> Iterator[Fault]:
    masses = node_masses(frame) if frame.constraints else {}
    for motion in MOTIONS if frame.constraints else ():
        holders = _holders(frame, motion)
        for group in _sharing(frame, motion):
            held = list(dict.fromkeys(holders[node] for node in group if node in holders))
            if len(held) > 1:
                yield Fault(("constraints",), f"make {motion} equal at {held[0]} and at {held[1]}; free one of them")
            heavy = [node for node in group if masses[node] and node not in holders and motion != "rz"]
            if heavy and held and "rigid floor" in held[0] and not frame.plane:
                yield Fault(("constraints",), f"tie the mass of {heavy[0]!r} to {held[0]}; list that node in the floor")


def _has_an_arm(frame: FrameDescription, nodes: list[str] | tuple[str, str], motions: list[str], axes: Floats) -> bool:
    reach = np.ptp([axes @ frame.nodes[node] for node in nodes], axis=0)
    return any(np.delete(reach, axis).max() > COINCIDENT for axis in range(3) if MOTIONS[axis] in motions)


def with_lost_couples(frame: FrameDescription) -> list[str]:
    """The links and constraints whose two forces do not lie in one line. Nothing carries their couple."""
    unarmed = (each for each in frame.links if each.pivot is None)
    links = [
        f"link {each.name}" for each in unarmed if _has_an_arm(frame, each.nodes, list(each.law_names()), axes_of(each))
    ]
    tied = (each for each in frame.constraints if _has_an_arm(frame, each.nodes, list(each.equal), np.eye(3)))
    return links + [f"the constraint of {each.nodes[0]}" for each in tied]


@once_for_a_frame
def turning_links(frame: FrameDescription) -> set[str]:
    """The nodes of the links that have a law for a rotation."""
    return {node for each in frame.links if each.rx or each.ry or each.rz or each.section for node in each.nodes}


def turning_constraints(frame: FrameDescription) -> list[str]:
    """The nodes through which a constraint passes a moment."""
    return [node for each in frame.constraints if {"rx", "ry", "rz"} & set(each.equal) for node in each.nodes]


def ends_at_links(frame: FrameDescription) -> list[str]:
    """The members that a link or a constraint cuts off from the next member or from their support."""
    pairs, count = (
        frame.joined_pairs()[len(frame.members) :],
        Counter(node for each in frame.members for node in each.nodes),
    )
    cut = {node for pair in pairs if math.dist(*(frame.nodes[each] for each in pair)) < COINCIDENT for node in pair}
    cut |= {node for pair in pairs for node in pair if count[node] == 1} - {each.node for each in frame.supports}
    return [each.name for each in frame.members if cut & set(each.nodes)]
