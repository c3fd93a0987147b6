"""What is read from a model for each frame of its animation, in the order of its scene."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.analyses.shared import readout
from dynamics.analyses.shared.readout import Gauges
from dynamics.arrays import Floats
from dynamics.elements.signal import HELD, GaugeGroup, Readings, Signal
from dynamics.models.idealisation import Idealisation

CHANNELS = ("nodes", "forces", "chord_rotations", "footings", "gaps", "loops")
_CORNERS = 4


@dataclass(frozen=True)
class Loop:
    of: str  # the name of a link, a storey or a support
    title: str
    x_label: str
    y_label: str


def _loops(frame: Idealisation) -> Iterator[tuple[Loop, Signal, Signal]]:
    for link in frame.links:
        labels = ("Rotation, rad", "Moment, kN·m") if link.is_rotation else ("Deformation, m", "Force, kN")
        yield Loop(link.keys["link"], link.keys["direction"], *labels), link.signals.deformation, link.signals.force
    for number, level in enumerate([] if frame.nodes else frame.levels, 1):
        loop, motion = Loop(f"storey {number}", "Shear", "Net drift ratio", "Shear, kN"), level.along["x"]
        yield loop, motion.net_sway / level.height, motion.shear
    for damper in frame.dampers:
        yield Loop(damper.name, "Damper", "Stroke, m", "Force, kN"), damper.signals.deformation, damper.signals.force
    for at, axis in enumerate(frame.axes):
        for each in frame.isolators:
            yield (
                Loop(each.name, f"Isolator along {axis}", "Displacement, m", "Shear, kN"),
                each.shears[at],
                each.forces[at],
            )
        for footing in frame.supports:
            moment = frame.reactions.get(footing.name, frame.raft_reactions)[4 - at] or HELD
            yield (
                Loop(footing.name, f"Footing about {'yx'[at]}", "Rotation, rad", "Moment, kN·m"),
                footing.motions[4 - at],
                moment * -1,
            )


def loops_of(frame: Idealisation) -> list[Loop]:
    return [loop for loop, _, _ in _loops(frame)]


def _of_storeys(frame: Idealisation) -> dict[str, list[Signal]]:
    """Each floor slides and tilts with the base, and each storey is a member that has only its shear."""
    base = frame.supports[0].motions if frame.supports else [HELD] * 6
    base = [frame.isolators[0].shears[0], *base[1:]] if frame.isolators else base
    floors = [level.along["x"] for level in frame.levels]
    return {
        "nodes": [*base, *(signal for floor in floors for signal in (floor.displacement, *base[1:]))],
        "forces": [signal for floor in floors for signal in [HELD, HELD, floor.shear, HELD, HELD, HELD] * 3],
    }


def gauges(frame: Idealisation) -> Gauges:
    own = {} if frame.nodes else _of_storeys(frame)
    own |= {
        "footings": [motion for each in frame.supports for motion in each.motions],
        "gaps": [gap for each in frame.supports for gap in [*each.edge_gaps, *[HELD] * _CORNERS][:_CORNERS]],
        "loops": [signal for _, *pair in _loops(frame) for signal in pair],
    }
    of_members = readout.member_gauges(frame, ("nodes", "forces", "chord_rotations")) if frame.nodes else {}
    kept = {name: group for name, group in of_members.items() if name in CHANNELS}
    return kept | {name: GaugeGroup(signals, from_gravity=False) for name, signals in own.items()}


def width_of(groups: Gauges) -> int:
    return sum(len(group.signals) for name, group in groups.items() if name in CHANNELS)


def picture(readings: Readings) -> Readings:
    return {name: readings[name].astype(np.float32) for name in CHANNELS if name in readings}


def _what_changes(forces: Floats) -> Floats:
    """Most of these stay constant, and so pack to nothing: the middle less the ends' mean, and the end's axial force,
    shears and torsion less the start's."""
    stations = forces.reshape(len(forces), -1, 3, 6).copy()
    stations[:, :, 1] -= (stations[:, :, 0] + stations[:, :, 2]) / 2
    stations[:, :, 2, :4] -= stations[:, :, 0, :4]
    sizes = np.abs(stations).max(axis=(0, 2), keepdims=True)
    is_constant = np.ptp(stations, axis=0, keepdims=True) < 1e-5 * sizes
    return np.where(is_constant, stations[:1], stations).reshape(forces.shape)


def channels(pictures: Sequence[Readings]) -> dict[str, Floats]:
    rows = {
        name: np.array([each[name] for each in pictures], dtype=float) for name, own in pictures[0].items() if own.size
    }
    if "gaps" in rows:
        rows["gaps"] = rows["gaps"].reshape(len(pictures), -1, _CORNERS).max(axis=2).clip(0)
    return rows | ({"forces": _what_changes(rows["forces"])} if "forces" in rows else {})
