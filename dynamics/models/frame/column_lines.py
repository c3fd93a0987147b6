"""The vertical lines of a frame over which drift is read, found from its shape and not from the order of its lists."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from dynamics.models.frame.floors import SAME_LEVEL, floors_of, storeys_of_nodes
from dynamics.models.frame.links import COINCIDENT
from dynamics.models.frame.loading import loading
from dynamics.models.frame.schema import FrameDescription

# Run over rise. A column may lean this far; a truss member that leans more than a lattice's leg is a brace.
_MOST_LEAN = {"beam": 0.5, "truss": 0.2}
_LIGHT = 0.05  # of the heaviest node's mass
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
        self._slipping = {frozenset(each.nodes) for each in frame.links if each.ux or each.uy or each.axes}
        self._light = _LIGHT * max(map(frame.swaying_mass, frame.masses), default=0.0)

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

    def _is_bare(self, node: str) -> bool:
        """Whether it only leads from one thing to the next, with no slab or footing of its own."""
        is_marked = node in self._supported or node in self._listed
        return len(self._neighbours[node]) == 2 and not is_marked and self._frame.swaying_mass(node) <= self._light

    def _past_a_shear_spring(self, end: str, other_end: str) -> str | None:
        """The node at a column's end that lies past springs in which it can slip."""
        way, places = [other_end, end], self._frame.nodes
        while self._is_bare(way[-1]):
            (following,) = self._neighbours[way[-1]] - {way[-2]}
            if math.dist(places[following], places[end]) > COINCIDENT:
                break
            way.append(following)
        return way[-1] if any(frozenset(pair) in self._slipping for pair in pairwise(way[1:])) else None

    def _through_shear_springs(self, below: dict[str, list[str]]) -> set[str]:
        """Add them to `below`. Returns the nodes that no longer end a line. A bearing under a slab is none."""
        passed = set[str]()
        for pair in self._columns if self._slipping else ():
            foot, head = sorted(pair, key=lambda node: self._frame.nodes[node][2])
            above, under = self._past_a_shear_spring(head, foot), self._past_a_shear_spring(foot, head)
            is_a_floor = any(abs(self._frame.nodes[head][2] - each) < SAME_LEVEL for each in self._heights)
            if above and (is_a_floor or self._is_bare(above)):
                below[above] = [*below.get(above, ()), head]
                passed |= {head, *filter(self._is_bare, [above])}
            if under and not self._is_bare(under):
                below[foot] = [under]
                passed.add(foot)
        return passed

    def lines(self) -> list[list[ColumnLine]]:
        frame, storeys = self._frame, storeys_of_nodes(self._frame)
        below = dict(_steepest_below(frame, self._columns))
        passed = self._through_shear_springs(below)
        heads = below.keys() - {node for own in below.values() for node in own}
        # A mast or a parapet on the roof is no storey.
        heads = {
            node
            for node in heads
            if not self._is_free_end(node) or frame.nodes[node][2] < max(self._heights) + SAME_LEVEL
        }
        stops = (self._supported | self._listed | heads | self._beam_joints() | self._lumped_masses()) - passed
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
