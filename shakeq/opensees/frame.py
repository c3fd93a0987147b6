"""A frame's nodes, supports and floors."""

from typing import Any

from dynamics.foundations.schema import Foundation
from dynamics.foundations.support import MOTIONS
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.idealising import centre_of_mass, floors_of, footing_under
from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.schema import Floor, FrameDescription
from dynamics.models.idealisation import Idealisation, Treatment
from shakeq.opensees.footings import add_footing
from shakeq.opensees.members import MemberWriter
from shakeq.opensees.script import Handles, Script


def _tie(script: Script, frame: FrameDescription, floor: Floor, nodes: dict[str, int]) -> int:
    """Returns the node that leads the rigid floor."""
    first, *others = tied = [nodes[name] for name in floor.nodes]
    if frame.plane:
        for other in others:
            script.call("equalDOF", first, other, 1)
        return first
    centre = *centre_of_mass(frame, floor, node_masses(frame)), frame.nodes[floor.nodes[0]][2]
    leader = script.node(centre, remark="a rigid floor's centre of mass")
    script.fix(leader, [motion in ("uz", "rx", "ry") for motion in MOTIONS])
    script.call("rigidDiaphragm", 3, leader, *tied)
    return leader


def write_frame(
    frame: FrameDescription, foundation: Foundation, treatment: Treatment, ours: Idealisation, period: float | None
) -> tuple[Script, Handles]:
    script, handles, nodes = Script(2 if frame.plane else 3), Handles(), dict[str, int]()
    masses, supports = node_masses(frame), {support.node: support for support in frame.supports}
    loads = loading(frame, frame.gravity if treatment.loads is None else treatment.loads)
    script.heading("Nodes and supports")
    for name, place in frame.nodes.items():
        support = supports.get(name)
        if support and (footing := footing_under(support, foundation)):
            script.lines.append(f"# {name}")
            nodes[name] = add_footing(script, handles, footing, place, masses[name], period, elastic=treatment.elastic)
        else:
            nodes[name] = script.node(place, (masses[name],) * 3 + (0.0,) * 3, name)
            script.fix(nodes[name], [support is not None and each in (support.fix or MOTIONS) for each in MOTIONS])
        handles.masses.append((nodes[name], masses[name], ours.nodes[name]))
        if loads.nodes[name].any():
            handles.loads.append(("load", nodes[name], *script.by_freedom(loads.nodes[name], signed=True)))
    handles.levels.append(nodes[frame.supports[0].node])
    for floor, _ in zip(floors_of(frame), ours.levels, strict=False):
        handles.levels.append(nodes[floor.nodes[0]])
        handles.pushed = _tie(script, frame, floor, nodes) if floor.rigid else handles.levels[-1]
    handles.has_diaphragms = not frame.plane and any(floor.rigid for floor in frame.floors)
    script.heading("Members")
    shared: dict[Any, int] = {}
    for member in frame.members:
        writer = MemberWriter(script, frame, Geometry.of(frame, member), treatment, shared)
        elements = writer.write(nodes, loads.members[member.name], handles)
        handles.base_ends += [(elements[side], side) for side, node in enumerate(member.nodes) if node in supports]
    return script, handles
