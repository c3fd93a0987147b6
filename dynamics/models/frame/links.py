"""Links: laws between two nodes. Their directions stay as they are, however the nodes move."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.descriptions import Damped
from dynamics.elements.signal import HELD, Signal, combined
from dynamics.foundations.schema import MOTIONS
from dynamics.materials.elastic import is_linear
from dynamics.models.frame.schema import FrameDescription, Link
from dynamics.models.idealisation import EndForces, NamedSpring, Treatment
from dynamics.schema import Fault
from dynamics.sections.properties import flattened
from dynamics.solver.assembly import Assembly, SpringSignals

COINCIDENT = 1e-3
_IN_THE_PLANE = [0, 2, 4, 6, 8, 10]


def span_of(frame: FrameDescription, link: Link) -> Floats:
    return np.subtract(frame.nodes[link.nodes[1]], frame.nodes[link.nodes[0]], dtype=float)


def axes_of(link: Link) -> Floats:
    """x, y and z as rows."""
    if not link.axes:
        return np.eye(3)
    z = np.cross(link.axes.x, link.axes.y)
    axes = np.array([link.axes.x, np.cross(z, link.axes.x), z])
    return np.asarray((axes / np.linalg.norm(axes, axis=1, keepdims=True)).round(14))


def _relative(six: Floats) -> Floats:
    return np.concatenate([-six, six])


def stretching(unit: Floats) -> Floats:
    """The share of each of two nodes' twelve motions in their parting along a direction."""
    return _relative(np.concatenate([np.where(np.abs(unit) < 1e-14, 0.0, unit), np.zeros(3)]))


def _row(frame: FrameDescription, link: Link, direction: str) -> Floats:
    """The same for what one of its laws acts on."""
    span = span_of(frame, link)
    if direction == "axial":
        return stretching(span / math.hypot(*span))
    axis = axes_of(link)[MOTIONS.index(direction) % 3]
    if direction[0] == "r":
        return _relative(np.concatenate([np.zeros(3), axis]))
    row = stretching(axis)
    if link.pivot is not None:
        turning = np.cross(span, axis).round(14)
        row[3:6], row[9:] = -link.pivot * turning, (link.pivot - 1) * turning
    return row


def link_faults(frame: FrameDescription, link: Link) -> Iterator[Fault]:
    span = span_of(frame, link)
    if link.axial and np.linalg.norm(span) < COINCIDENT:
        yield Fault(("axial",), "has no direction, since the nodes coincide; give the law under ux, uy or uz")
    if frame.plane and abs(span[1]) > 1e-9:
        yield Fault(("nodes",), "leave the xz plane; check their y, or leave out plane")
    if link.axes and np.linalg.norm(np.cross(link.axes.x, link.axes.y)) < 1e-9:
        yield Fault(("axes",), "need an x and a y that point different ways")
        return
    for direction in link.law_names() if frame.plane else ():
        if direction != "axial" and not _row(frame, link, direction)[_IN_THE_PLANE].any():
            yield Fault((direction,), "does not move in the xz plane, which has ux, uz and ry; z is up")
    if link.section and frame.sections[link.section].type != "fibre":
        yield Fault(("section",), f"must be of the type fibre, and {link.section!r} is not")


def damping_of_links(frame: FrameDescription) -> dict[tuple[str, str], Damped]:
    """By link and direction. By default only a linear law is damped: another would keep a false force as it yields."""
    names = [link.name for link in frame.links]
    linear, others = (frame.damping.by_name("links", names, factor) for factor in (1.0, 0.0))
    return {
        (link.name, direction): (linear if is_linear(frame.laws[law]) else others)[link.name].of(frame.laws[law])
        for link in frame.links
        for direction, law in link.law_names().items()
    }


def leans(link: Link, treatment: Treatment) -> bool:
    return bool(link.axial) and link.p_delta and treatment.p_delta and not treatment.linearised


def section_damping(frame: FrameDescription) -> dict[str, Damped]:
    """By link. Fibres can yield, so only a group brings them in."""
    return frame.damping.by_name("links", [link.name for link in frame.links if link.section], 0.0)


def _place_fibres(
    frame: FrameDescription, assembly: Assembly, link: Link, motions: list[Signal], damped: Damped
) -> Iterator[tuple[str, Floats, SpringSignals]]:
    """Each fibre is a spring. Gives what they make of ux, ry and rz together, with the work of all under ux."""
    fibres = frame.section_properties[str(link.section)].fibres
    assert fibres is not None
    rows = {direction: _row(frame, link, direction) for direction in ("ux", "ry", "rz")}
    for direction, coordinate in (("ry", "z"), ("rz", "y")) if frame.plane else ():
        if not rows[direction][_IN_THE_PLANE].any():
            fibres = flattened(fibres, coordinate)
    deformations = [combined(row, motions) for row in rows.values()]
    arms, areas = np.array([np.ones(fibres.size), fibres["z"], -fibres["y"]]), fibres["area"]
    springs = [
        assembly.add_spring(combined(own, deformations), law, damped, f"link {link.name}", area)
        for own, law, area in zip(arms.T, fibres["law"], areas.tolist(), strict=True)
    ]
    work = combined([1] * len(springs), [each.work or HELD for each in springs])
    for (direction, row), deformation, own in zip(rows.items(), deformations, arms, strict=True):
        if own.any():
            force = combined(own * areas, [each.force for each in springs])
            yield direction, row, SpringSignals(deformation, force, work if direction == "ux" else None)


def place_links(
    frame: FrameDescription, assembly: Assembly, treatment: Treatment, motions: Mapping[str, list[Signal]]
) -> tuple[list[NamedSpring], list[EndForces]]:
    springs, ends, damping, of_sections = [], [], damping_of_links(frame), section_damping(frame)
    for link in frame.links:
        own, span = [*motions[link.nodes[0]], *motions[link.nodes[1]]], span_of(frame, link)
        rows, forces, length = [], [], math.hypot(*span)
        placed = list(_place_fibres(frame, assembly, link, own, of_sections[link.name])) if link.section else []
        for direction, law in link.law_names().items():
            row, damped = _row(frame, link, direction), damping[link.name, direction]
            signals = assembly.add_spring(combined(row, own), frame.laws[law], damped, f"link {link.name}")
            placed.append((direction, row, signals))
        for direction, row, signals in placed:
            shears = (
                direction in ("ux", "uy")
                and not (link.axes or link.section)
                and bool(link.uz or (own[2].weights == own[8].weights and not span[:2].any()))
            )
            springs.append(
                NamedSpring({"link": link.name, "direction": direction}, direction[0] == "r", signals, shears)
            )
            rows.append(row)
            forces.append(signals.force)
        if leans(link, treatment):
            leaning = forces[-1] / length
            for across in np.linalg.svd(span[np.newaxis])[2][1:]:
                rows.append(stretching(across))
                forces.append(assembly.add_p_delta(combined(rows[-1], own), leaning))
        ends.append(EndForces(link.nodes, np.array(rows), forces))
    return springs, ends
