"""What kind of concrete member each is, which longer member it is a part of, and its shear span."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from dynamics.arrays import Floats
from dynamics.models.frame.constraints import turning_constraints, turning_links
from dynamics.models.frame.geometry import Y_START, Z_START, Geometry
from dynamics.models.frame.schema import FrameDescription, once_for_a_frame
from dynamics.sections.explicit import FibreSection
from dynamics.sections.shapes import Reinforced

WALL_SLENDERNESS = 4.0  # depth over thickness, as in EN 1998-1 5.1.2
_ACROSS = math.sqrt(0.5)  # a cosine
_STRAIGHT = 0.999  # the cosine between two parts of one member


class Spans:
    """A member goes by its place in the frame's list, an end by its `side`, and y and z by the `axis` 0 or 1."""

    def __init__(self, frame: FrameDescription) -> None:
        self._frame, self.geometries = frame, [Geometry.of(frame, member) for member in frame.members]
        self._meeting = defaultdict(list)
        for index, member in enumerate(frame.members):
            for node in member.nodes:
                self._meeting[node].append(index)
        self._held = {each.node for each in frame.supports if each.footing or {"rx", "ry"} & set(each.fix or ())}
        self._held |= {*turning_constraints(frame), *turning_links(frame)}
        self._marked = {each.node for each in frame.supports} | {node for floor in frame.floors for node in floor.nodes}
        self._anchored = self._marked | {node for pair in frame.joined_pairs()[len(frame.members) :] for node in pair}
        self._marked |= set(filter(frame.swaying_mass, frame.masses))
        self._marked |= {
            node for panel in frame.infills for node in panel.nodes
        }  # a short one holds its columns captive
        upright = [index for index in range(len(frame.members)) if self.is_upright(index)]
        self._above = {self.bottom_and_top(index)[0]: index for index in upright}
        self.divisions = self._divisions()

    def bottom_and_top(self, index: int) -> list[str]:
        return sorted(self._frame.members[index].nodes, key=lambda node: self._frame.nodes[node][2])

    def is_upright(self, index: int) -> bool:
        return bool(abs(self.geometries[index].chord[2]) > self.geometries[index].length * math.sqrt(0.5))

    def kind(self, index: int) -> str:
        """beam, column or wall."""
        if not self.is_upright(index):
            return "beam"
        name = self._frame.members[index].section
        section, extent = self._frame.sections[name], self._frame.section_properties[name].extent
        webs = section.webs() if isinstance(section, Reinforced | FibreSection) else None
        depths = extent[1] - extent[0], extent[3] - extent[2]
        is_wall = webs and any(
            depth > WALL_SLENDERNESS * max(own) + 1e-9 for depth, own in zip(depths, webs, strict=True)
        )
        return "wall" if is_wall else "column"

    def _cosine(self, index: int, direction: Floats) -> float:
        return abs(float(self.geometries[index].chord @ direction)) / self.geometries[index].length

    def _axis(self, index: int, row: int) -> Floats:
        axes = self.geometries[index].axes
        assert axes is not None
        return np.asarray(axes[row])

    def _divisions(self) -> dict[str, list[int]]:
        """The nodes at which one member only runs straight on into another, each with the two."""
        return {
            node: own
            for node, own in self._meeting.items()
            if len(own) == 2 and node not in self._marked and self._cosine(own[0], self._axis(own[1], 0)) > _STRAIGHT
        }

    def parts_beyond(self, index: int, side: int) -> Iterator[tuple[int, int]]:
        """The parts of the whole member past this end of one, each with its far side."""
        members, seen = self._frame.members, {index}
        while parts := set(self.divisions.get(node := members[index].nodes[side], ())) - seen:
            seen.add(index := parts.pop())
            side = 1 - members[index].nodes.index(node)
            yield index, side

    def can_have_a_lap(self, index: int, side: int) -> bool:
        """The foot of a column or wall, or either end of a beam; not where a member is only divided."""
        node = self._frame.members[index].nodes[side]
        return node not in self.divisions and (not self.is_upright(index) or node == self.bottom_and_top(index)[0])

    def _dangles(self, index: int, node: str) -> bool:
        """Whether it is a cantilever from that node."""
        side = 1 - self._frame.members[index].nodes.index(node)
        index, side = [(index, side), *self.parts_beyond(index, side)][-1]
        tip = self._frame.members[index].nodes[side]
        return len(self._meeting[tip]) == 1 and tip not in self._anchored

    def _in_the_plane(self, index: int, node: str, about: Floats) -> list[int]:
        """The other members at a node that can hold it, as it bends about that axis. One along the axis only twists."""
        others = (each for each in self._meeting[node] if each != index and self._cosine(each, about) < _ACROSS)
        return [
            each
            for each in others
            if not self._dangles(each, node) or self._cosine(each, self._axis(index, 0)) > _STRAIGHT
        ]

    def _bends(self, index: int, node: str, about: Floats) -> bool:
        axis = int(abs(self._axis(index, 2) @ about) > abs(self._axis(index, 1) @ about))
        active = self.geometries[index].active(in_plane=bool(self._frame.plane))
        return bool(active[(Y_START, Z_START)[axis] + self._frame.members[index].nodes.index(node)])

    def turns_freely(self, index: int, side: int, axis: int) -> bool:
        return self._is_free(index, self._frame.members[index].nodes[side], self._axis(index, 1 + axis))

    def _is_free(self, index: int, node: str, about: Floats) -> bool:
        is_held = node in self._held or any(
            self._bends(each, node, about) for each in self._in_the_plane(index, node, about)
        )
        return not (is_held and self._bends(index, node, about))

    def _run_on(self, index: int, side: int, axis: int) -> tuple[float, bool]:
        """How far a member runs on past this end as it bends about an axis, and whether it is free to turn there."""
        along, about, node = self._axis(index, 0), self._axis(index, 1 + axis), self._frame.members[index].nodes[side]
        beyond, seen = 0.0, {index}
        while node not in self._marked and len(others := self._in_the_plane(index, node, about)) == 1:
            if others[0] in seen or self._cosine(others[0], along) <= _STRAIGHT:
                break
            seen.add(index := others[0])
            nodes = self._frame.members[index].nodes
            node, beyond = nodes[nodes[0] == node], beyond + self.geometries[index].length
        return beyond, self._is_free(index, node, about)

    def shear_span(self, index: int, side: int, axis: int, as_wall: bool) -> float:
        """Half the whole member; all of it if an end is free to turn; for a wall, half the height above."""
        if span := self._frame.members[index].shear_span:
            return span
        (ahead, far_end_is_free), (behind, near_end_is_free) = (
            self._run_on(index, at, axis) for at in (1 - side, side)
        )
        length = self.geometries[index].length + ahead + behind
        if far_end_is_free or (behind and near_end_is_free):
            return length
        bottom, top = self.bottom_and_top(index)
        while as_wall and top in self._above and self.kind(self._above[top]) == "wall":
            top = self.bottom_and_top(self._above[top])[1]
        return max(length, self._frame.nodes[top][2] - self._frame.nodes[bottom][2] if as_wall else 0.0) / 2


@once_for_a_frame
def spans_of(frame: FrameDescription) -> Spans:
    return Spans(frame)
