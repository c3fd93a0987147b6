"""The vertical lines of a frame over which drift is read, found from its shape and not from the order of its lists."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from dynamics.models.frame.floors import SAME_LEVEL, floors_of, storeys_of_nodes
from dynamics.models.frame.loading import loading
from dynamics.models.frame.schema import FrameDescription

# Run over rise. A column may lean this far; a truss member that leans more than a lattice's leg is a brace.
_MOST_LEAN = {"beam": 0.5, "truss": 0.2}
_BEAM_SLOPE = 0.1  # rise over run

Below = Mapping[str, list[str]]


class ColumnLine(NamedTuple):
    top: str
    bottom: str


def _lean(frame: FrameDescription, ends: Iterable[str]) -> float:
    first, second = (frame.nodes[node] for node in ends)
    rise = abs(first[2] - second[2])
    return math.dist(first[:2], second[:2]) / rise if rise > SAME_LEVEL else math.inf


def _steepest_below(frame: FrameDescription, pairs: Iterable[tuple[str, str]]) -> Below:
    """For each node, the far ends of the most nearly vertical of the members that go down from it."""
    found = defaultdict(list)
    for pair in pairs:
        bottom, top = sorted(pair, key=lambda node: frame.nodes[node][2])
        found[top].append((_lean(frame, pair), bottom))
    return {top: [bottom for lean, bottom in own if lean < min(own)[0] + 1e-6] for top, own in found.items()}


def _descend(top: str, below: Below, stops: set[str]) -> Iterator[ColumnLine]:
    ahead, seen = list(below.get(top, ())), set[str]()
    while ahead:
        if (node := ahead.pop()) in seen:
            continue
        seen.add(node)
        if node in stops or node not in below:
            yield ColumnLine(top, node)
        else:
            ahead += below[node]


class _Skeleton:
    def __init__(self, frame: FrameDescription) -> None:
        self._frame, self._supported = frame, {support.node for support in frame.supports}
        self._listed = {node for floor in floors_of(frame) for node in floor.nodes}
        self._heights = {frame.nodes[node][2] for node in self._listed}
        self._columns = [each.nodes for each in frame.members if _lean(frame, each.nodes) <= _MOST_LEAN[each.type]]
        self._neighbours: dict[str, set[str]] = defaultdict(set)
        for first, second in frame.joined_pairs():
            self._neighbours[first].add(second)
            self._neighbours[second].add(first)

    def _is_free_end(self, node: str) -> bool:
        return len(self._neighbours[node]) == 1 and node not in self._supported and node not in self._listed

    def _beam_joints(self) -> set[str]:
        """A bracket or a stub leads nowhere, so it is no beam."""
        neighbours = {node: set(own) for node, own in self._neighbours.items()}
        kept = self._supported | {node for pair in self._columns for node in pair}
        tips = [node for node, own in neighbours.items() if len(own) == 1 and node not in kept]
        while tips:
            for other in neighbours.pop(tip := tips.pop()):
                neighbours[other].discard(tip)
                if len(neighbours[other]) == 1 and other not in kept:
                    tips.append(other)
        return {
            node
            for node, own in neighbours.items()
            if any(_lean(self._frame, (node, other)) >= 1 / _BEAM_SLOPE for other in own)
        }

    def _lumped_masses(self) -> set[str]:
        """Those at a floor's height; in a bare cantilever, such as a tower, all of them."""
        frame, weights = self._frame, loading(self._frame, self._frame.mass_from).nodes
        is_cantilever = len(self._columns) == len(frame.members)
        return {
            node
            for node, (_, _, z) in frame.nodes.items()
            if (frame.swaying_mass(node) or (node in weights and weights[node][2]))
            and (is_cantilever or any(abs(z - each) < SAME_LEVEL for each in self._heights))
        }

    def lines(self) -> list[list[ColumnLine]]:
        frame, storeys = self._frame, storeys_of_nodes(self._frame)
        below = _steepest_below(frame, self._columns)
        heads = below.keys() - {node for own in below.values() for node in own}
        # A mast or a parapet on the roof is no storey.
        heads = {
            node
            for node in heads
            if not self._is_free_end(node) or frame.nodes[node][2] < max(self._heights) + SAME_LEVEL
        }
        stops = self._supported | self._listed | heads | self._beam_joints() | self._lumped_masses()
        found: list[list[ColumnLine]] = [[] for _ in floors_of(frame)]
        for top in (node for node in frame.nodes if node in stops):
            found[storeys[top]] += (line for line in _descend(top, below, stops) if not self._is_free_end(line.bottom))
        legs = _steepest_below(frame, (each.nodes for each in frame.members if _lean(frame, each.nodes) < math.inf))
        for storey, own in enumerate(found):
            feet = self._supported | {node for node in frame.nodes if storeys[node] < storey}
            if any(line.bottom in feet for line in own):
                continue
            # No column stands on the floor below, as in an arch or an A-frame, so its legs stand in.
            tops = legs.keys() - {node for top, lower in legs.items() if storeys[top] == storey for node in lower}
            for top in (node for node in frame.nodes if node in tops and storeys[node] == storey):
                own += (line for line in _descend(top, legs, feet) if line not in own)
        return found


def column_lines(frame: FrameDescription) -> list[list[ColumnLine]]:
    """For each floor, those of the storey under it. Each runs from one floor, beam or support to the next."""
    return _Skeleton(frame).lines()


def joined_up(lines: list[ColumnLine]) -> list[ColumnLine]:
    """Those of one storey, with the ones that stand on each other as one."""
    below = defaultdict(list)
    for top, bottom in lines:
        below[top].append(bottom)
    carrying = {line.bottom for line in lines}
    return [line for top in below if top not in carrying for line in _descend(top, below, set())]
