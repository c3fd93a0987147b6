"""A frame's links and constraints."""

import numpy as np

from dynamics.foundations.schema import MOTIONS
from dynamics.interchange.opensees.laws import as_treated, fibre_section, spring
from dynamics.interchange.opensees.script import Handles, Script
from dynamics.models.frame.constraints import leaders
from dynamics.models.frame.links import axes_of, damping_of_links, leans, section_damping, span_of
from dynamics.models.frame.schema import FrameDescription, Link
from dynamics.models.idealisation import Treatment


def axial_link(
    script: Script, frame: FrameDescription, link: Link, ends: list[int], material: int, *, has_p_delta: bool
) -> int:
    """Its P-Δ needs directions across it, which have no stiffness of their own."""
    across = script.dimensions - 1 if has_p_delta else 0
    options: list[object] = ["-pDelta", *[0.0] * 2 * across] if has_p_delta else []
    if script.dimensions == 3:
        span = span_of(frame, link)
        options += "-orient", *span, *np.linalg.svd(span[np.newaxis])[2][1]
    materials = material, *[spring(script, 0.0)] * across
    directions = range(1, 2 + across)
    return script.add(
        "element",
        "twoNodeLink",
        *ends,
        "-mat",
        *materials,
        "-dir",
        *directions,
        *options,
        "-doRayleigh",
        remark=link.name,
    )


def _in_any_axes(script: Script, link: Link, direction: str, ends: list[int], material: int) -> tuple[int, list[int]]:
    """And its nodes in its own order, which is reversed where OpenSees's freedom opposes ours."""
    at, orientation = MOTIONS.index(direction), list[object]()
    if not link.axes:
        freedom, sign = next((number, sign) for number, (own, sign) in enumerate(script.freedoms, 1) if own == at)
    elif script.dimensions == 3:
        freedom, sign, orientation = at + 1, 1, ["-orient", *axes_of(link)[:2].ravel()]
    else:
        x, y, z = axes_of(link)[at % 3]
        freedom, sign, orientation = (3, 1 if y < 0 else -1, []) if at > 2 else (1, 1, ["-orient", x, z, 0, -z, x, 0])
    own = ends[::sign]
    options = "-mat", material, "-dir", freedom, "-doRayleigh", 1, *orientation
    return script.add("element", "zeroLength", *own, *options, remark=link.name), own


def _at_the_pivot(script: Script, handles: Handles, frame: FrameDescription, link: Link) -> list[int]:
    ends = [handles.nodes[node] for node in link.nodes]
    if link.pivot is None or not span_of(frame, link).any():
        return ends
    place, handles.has_chains = frame.nodes[link.nodes[0]] + link.pivot * span_of(frame, link), True
    arms = [script.node(place, remark="the end of a link's arm") for _ in ends]
    for end, arm in zip(ends, arms, strict=True):
        script.call("rigidLink", "beam", end, arm)
    return arms


def _fibres(script: Script, frame: FrameDescription, link: Link, ends: list[int], *, elastic: bool) -> int:
    axes, fibres = axes_of(link), frame.section_properties[str(link.section)].fibres
    assert fibres is not None
    fibres = fibres.copy()
    fibres["law"] = [as_treated(law, elastic=elastic) for law in fibres["law"]]
    theirs = np.array([axes[0], np.cross((0, -1, 0), axes[0]), (0, -1, 0)]) if frame.plane else axes
    section = fibre_section(script, fibres, theirs[1:] @ axes[1:].T, 1e-9, str(link.section))
    orientation = [each for axis in theirs[:2] for each in [*script.vector(axis), 0.0][:3]]
    return script.add("element", "zeroLengthSection", *ends, section, "-orient", *orientation, remark=link.name)


def write_links(
    script: Script, handles: Handles, frame: FrameDescription, treatment: Treatment, at_base: set[int]
) -> None:
    damping, of_sections = damping_of_links(frame), section_damping(frame)
    if frame.links:
        script.heading("Links")
    for link in frame.links:
        ends, arms = [handles.nodes[node] for node in link.nodes], _at_the_pivot(script, handles, frame, link)
        based = {node for end, arm in zip(ends, arms, strict=True) if end in at_base for node in (end, arm)}
        placed = []
        for direction, name in link.law_names().items():
            material = spring(script, as_treated(frame.laws[name], elastic=treatment.elastic))
            if direction == "axial":
                element, own = axial_link(script, frame, link, ends, material, has_p_delta=leans(link, treatment)), ends
            else:
                element, own = _in_any_axes(script, link, direction, arms, material)
            placed.append((element, own, damping[link.name, direction]))
        if link.section:
            placed.append((_fibres(script, frame, link, arms, elastic=treatment.elastic), arms, of_sections[link.name]))
        for element, own, damped in placed:
            handles.damped[element] = damped
            handles.base_ends += [(element, side) for side, node in enumerate(own) if node in based]


def write_constraints(script: Script, handles: Handles, frame: FrameDescription) -> None:
    pairs: dict[tuple[str, str], list[int]] = {}
    numbers = {MOTIONS[at]: number for number, (at, _) in enumerate(script.freedoms, 1)}
    for (node, motion), leader in leaders(frame).items():
        if motion in numbers:
            pairs.setdefault((leader, node), []).append(numbers[motion])
    for (leader, node), freedoms in pairs.items():
        script.call("equalDOF", handles.nodes[leader], handles.nodes[node], *freedoms)
    floors = {node for floor in frame.floors if floor.rigid for node in floor.nodes}
    handles.has_chains |= any(node in floors for pair in pairs for node in pair)
