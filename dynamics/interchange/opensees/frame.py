"""A frame's nodes, supports and floors."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.interchange.opensees.base import BaseWriter
from dynamics.interchange.opensees.infills import write_infills
from dynamics.interchange.opensees.links import write_constraints, write_links
from dynamics.interchange.opensees.members import MemberWriter
from dynamics.interchange.opensees.script import Handles, Script
from dynamics.models.frame import floors
from dynamics.models.frame.additions import additions_to
from dynamics.models.frame.base import Founding
from dynamics.models.frame.column_lines import ColumnLine, column_lines
from dynamics.models.frame.constraints import IN_A_FLOOR, leaders
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.schema import Floor, FrameDescription
from dynamics.models.idealisation import Idealisation, Treatment


def _tie(
    script: Script,
    handles: Handles,
    frame: FrameDescription,
    floor: Floor,
    shift: tuple[float, float],
    ours: Idealisation,
) -> int:
    """Returns the node that leads the rigid floor. If its mass is shifted, that node has all of it."""
    first, *others = tied = [handles.nodes[name] for name in floor.nodes]
    if frame.plane:
        for other in others:
            script.call("equalDOF", first, other, 1)
        return first
    masses = floors.masses_by_motion(frame, shift)
    mass = [sum(masses[motion][name] for name in floor.nodes) if any(shift) else 0.0 for motion in ("ux", "uy")]
    inertia = floors.rotary_inertia(frame, floor, masses) if any(shift) else floor.rotary_inertia
    centre = *floors.shifted_centre(frame, floor, masses, shift), frame.nodes[floor.nodes[0]][2]
    leader = script.node(centre, (*mass, 0.0, 0.0, 0.0, inertia), "a rigid floor's centre of mass")
    script.fix(leader, [motion in ("uz", "rx", "ry") for motion in MOTIONS])
    script.call("rigidDiaphragm", 3, leader, *tied)
    if any(mass):
        handles.masses.append((leader, mass, ours.nodes[floor.nodes[0]]))
    return leader


def _shares(handles: Handles, names: Sequence[str], masses: Mapping[str, float]) -> dict[int, float]:
    """Of each node in their centre of mass, or in their mean if they have no mass."""
    total = sum(masses.get(name, 0.0) for name in names)
    return {handles.nodes[name]: masses[name] / total if total else 1 / len(names) for name in names}


def _note_the_readings(handles: Handles, frame: FrameDescription, ours: Idealisation) -> None:
    masses, all_floors = node_masses(frame), floors.floors_of(frame)
    supports = [support.node for support in frame.supports]
    rigid = {name for floor in frame.floors if floor.rigid for name in floor.nodes}
    handles.levels.append(handles.nodes[supports[0]])
    handles.read_at.append(_shares(handles, supports[:1] if all_floors[0].read_at == "first_node" else supports, {}))
    for floor, level, lines in zip(all_floors, ours.levels, column_lines(frame), strict=False):
        handles.levels.append(handles.nodes[floor.nodes[0]])
        handles.read_at.append(
            _shares(handles, floor.nodes[:1] if floor.read_at == "first_node" else floor.nodes, masses)
        )
        for top, bottom in lines or [ColumnLine(each.top, each.bottom) for each in level.along["x"].lines]:
            x, y, height = (above - below for above, below in zip(frame.nodes[top], frame.nodes[bottom], strict=True))
            leaning = (x, y) if lines and bottom in rigid and not frame.plane else (0.0, 0.0)
            handles.lines.append((handles.nodes[top], handles.nodes[bottom], height, *leaning))


def _write_members(
    script: Script,
    handles: Handles,
    frame: FrameDescription,
    treatment: Treatment,
    loads: Mapping[str, Floats],
    at_base: set[int],
) -> None:
    shared: dict[Any, int] = {}
    nodes, damping = handles.nodes, frame.damping.by_name("members", [member.name for member in frame.members])
    for member in frame.members:
        writer = MemberWriter(script, frame, Geometry.of(frame, member), treatment, shared)
        ends = writer.write(nodes, loads[member.name], handles, damping[member.name])
        handles.base_ends += [end for end, node in zip(ends, member.nodes, strict=True) if nodes[node] in at_base]


def write_frame(
    frame: FrameDescription, founding: Founding, treatment: Treatment, ours: Idealisation, period: float | None
) -> tuple[Script, Handles]:
    script, handles, shift = Script(2 if frame.plane else 3), Handles(), treatment.mass_shift
    nodes, supports = handles.nodes, {support.node: support for support in frame.supports}
    loads, bare = (
        loading(frame, frame.gravity if treatment.loads is None else treatment.loads),
        floors.bare_nodes(frame),
    )
    floors.hand_on_loads(frame, loads.nodes)
    masses = floors.masses_by_motion(frame, shift)
    led = {name for floor in frame.floors if floor.rigid and any(shift) for name in floor.nodes}
    script.heading("Nodes and supports")
    base = BaseWriter(script, handles, frame, ours, period)
    base.write(founding, masses)
    for name, place in frame.nodes.items():
        support = supports.get(name)
        own = [0.0 if name in led and motion in IN_A_FLOOR else masses[motion][name] for motion in MOTIONS]
        if name not in nodes:
            nodes[name] = script.node(place, own, name)
            held = (support.fix or MOTIONS) if support else ("uz", "rx", "ry") if name in bare else ()
            script.fix(nodes[name], [each in held for each in MOTIONS])
        handles.masses.append((nodes[name], own[:2], ours.nodes[name]))
        if loads.nodes[name].any():
            handles.loads.append(("load", nodes[name], *script.by_freedom(loads.nodes[name], signed=True)))
    for floor, _ in zip(floors.floors_of(frame), ours.levels, strict=False):
        handles.pushed = _tie(script, handles, frame, floor, shift, ours) if floor.rigid else nodes[floor.nodes[0]]
    _note_the_readings(handles, frame, ours)
    roof = floors.floors_of(frame)[-1]
    on_the_roof = floors.nodes_on(frame, roof)
    for axis in ours.axes:
        is_led = roof.rigid and len(on_the_roof) == len(roof.nodes)
        handles.roof[axis] = {handles.pushed: 1.0} if is_led else _shares(handles, on_the_roof, masses[f"u{axis}"])
    handles.has_diaphragms = not frame.plane and any(floor.rigid for floor in frame.floors)
    write_constraints(script, handles, frame)
    tied_down = (node for (node, motion), leader in leaders(frame).items() if motion == "ux" and leader in supports)
    at_base = {nodes[node] for node in (*supports, *tied_down)}
    script.heading("Members")
    _write_members(script, handles, frame, treatment, loads.members, at_base)
    write_links(script, handles, frame, treatment, at_base)
    added = additions_to(frame, founding)
    unloaded = {member.name: np.zeros(3) for member in added.members}
    _write_members(script, handles, added, replace(treatment, bowing=False), unloaded, at_base)
    write_links(script, handles, added, treatment, at_base)
    base.let_ride(masses)
    write_infills(script, handles, frame, treatment, ours, at_base)
    return script, handles
