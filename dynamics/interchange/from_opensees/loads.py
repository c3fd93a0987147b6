"""A pattern's loads as a load case."""

from collections import defaultdict

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError, numbers_of
from dynamics.interchange.from_opensees.conversion import plain
from dynamics.interchange.from_opensees.domain import Pattern
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.parts import Element, Parts
from dynamics.models.frame.integration import gauss


class Loads:
    """In our axes and units, by name."""

    def __init__(self, parts: Parts, members: dict[int, Element]) -> None:
        self._parts, self._members = parts, members
        self.on_nodes: dict[str, Floats] = defaultdict(lambda: np.zeros(6))
        self.on_members: dict[str, Floats] = defaultdict(lambda: np.zeros(3))

    def add(self, pattern: Pattern, factor: float) -> None:
        for command in pattern.loads:
            with self._parts.report.trying(command):
                (self._add_nodal if command.name == "load" else self._add_to_elements)(command, factor)

    def _add_nodal(self, command: Command, factor: float) -> None:
        given = command.arguments()
        given.allow("-pattern", "-const")
        six = self._parts.domain.node(command.tag).six(numbers_of(given.leading))
        self.on_nodes[str(command.tag)] += factor * self._parts.conversion.forces(six)

    def _add_to_elements(self, command: Command, factor: float) -> None:
        given, parts = Arguments(command.words), self._parts
        given.allow("-ele", "-range", "-type", "-pattern", "-beamUniform", "-beamPoint")
        kind = "-beamPoint" if "-beamPoint" in given.flags else "-beamUniform"
        values = given.values(kind)
        if given.flags.get("-type") or not values:
            raise UnsupportedError("needs -type -beamUniform or -type -beamPoint, with its values")
        first, last = [*given.tags("-range"), 0, -1][:2]
        for tag in [*given.tags("-ele"), *(tag for tag in parts.domain.elements if first <= tag <= last)]:
            if tag in self._members:
                self._add_to_a_member(command, self._members[tag], values, factor, is_point=kind == "-beamPoint")
            else:
                parts.report.stand_in(
                    command, "names an element that is no beam-column; as in OpenSees, that load is lost"
                )

    def _add_to_a_member(
        self, command: Command, member: Element, values: list[float], factor: float, *, is_point: bool
    ) -> None:
        parts, across = self._parts, 1 if self._parts.is_plane else 2
        if len(values) < across + is_point or len(values) > across + (2 if is_point else 3):
            raise UnsupportedError("has too few or too many values; a load that varies along a member is not supported")
        rest = values[across + is_point :]
        load = np.array([*(rest[:1] or [0.0]), *values[:across], 0.0][:3]) @ member.axes * factor * parts.units.force
        start, end = (
            self._parts.conversion.point(parts.domain.nodes[int(each)].place) for each in member.entry["nodes"]
        )
        chord = end - start + member.offsets[1] - member.offsets[0]
        if is_point:
            self._add_at(command, member, chord, values[across], load)
        elif (reach := [*rest[1:], *[0.0, 1.0][len(rest[1:]) :]]) == [0.0, 1.0]:
            self._add_evenly(member, chord, end - start, load / parts.units.length)
        elif 0 <= reach[0] < reach[1] <= 1:
            loaded = (reach[1] - reach[0]) * np.linalg.norm(chord) / parts.units.length
            for at, weight in zip(*gauss(2), strict=True):
                self._add_at(command, member, chord, reach[0] + at * (reach[1] - reach[0]), load * weight * loaded)
        else:
            raise UnsupportedError("needs the ends of the loaded part in order, from 0 to 1")

    def _add_through_an_arm(self, node: str, arm: Floats, force: Floats, moment: Floats | float = 0.0) -> None:
        self.on_nodes[node] += np.concatenate([force, moment + np.cross(arm, force)])

    def _add_evenly(self, member: Element, chord: Floats, span: Floats, load: Floats) -> None:
        """Ours lies on the rigid arms too, and OpenSees's does not, so the nodes give that part back."""
        self.on_members[member.entry["name"]] += load
        arms = np.abs(member.offsets @ chord)
        shares, surplus = arms / arms.sum() if arms.any() else (0.5, 0.5), np.linalg.norm(span) - np.linalg.norm(chord)
        for node, offset, share in zip(member.entry["nodes"], member.offsets, shares, strict=True):
            if member.offsets.any():
                self._add_through_an_arm(node, offset / 2, -load * share * surplus)

    def _add_at(self, command: Command, member: Element, chord: Floats, share: float, force: Floats) -> None:
        """As the forces that would hold its ends."""
        if "releases" in member.entry or not 0 <= share <= 1:
            raise UnsupportedError(
                "puts a load on a part of a released member, or outside a member; that is not supported"
            )
        self._parts.report.stand_in(
            command,
            "loads a part of a member, and stands on its nodes as fixed-end forces: the frame deflects alike, but the "
            "member's own moments, and so its yielding, miss that load",
        )
        along = member.axes[0] * (member.axes[0] @ force)
        for node, offset, near, sign in zip(
            member.entry["nodes"], member.offsets, (1 - share, share), (1, -1), strict=True
        ):
            moment = sign * near**2 * (1 - near) * np.cross(chord, force)
            self._add_through_an_arm(node, offset, near * along + near**2 * (3 - 2 * near) * (force - along), moment)

    def entry(self) -> Entry:
        fields = {
            "nodes": {name: plain(six[:3]) for name, six in self.on_nodes.items() if six[:3].any()},
            "moments": {name: plain(six[3:]) for name, six in self.on_nodes.items() if six[3:].any()},
            "members": {name: plain(load) for name, load in self.on_members.items() if load.any()},
        }
        return {field: loads for field, loads in fields.items() if loads}
