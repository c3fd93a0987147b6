"""The floors of a model that names none: the levels of its beams, or else of its masses."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.models.frame.links import COINCIDENT

# Of the tallest storey. Levels nearer than this are one floor, such as the edges of its panel zones.
_LOWEST_STOREY = 0.3
_DEEPEST_FLOOR = 1.5  # m; levels further apart are never one
_LIGHTEST = 1e-3  # of the heaviest node
_LEVEL = 0.1  # a beam's rise over its run


class FloorFinder:
    def __init__(
        self, places: Mapping[str, Floats], masses: Mapping[str, float], pairs: Iterable[tuple[str, str]], base: float
    ) -> None:
        """`places` are those of the nodes that can sway, and `pairs` what elements and constraints join."""
        self._places, self._base, heaviest = places, base, max(masses.values(), default=0.0)
        self._masses = {node: mass for node, mass in masses.items() if node in places and mass > _LIGHTEST * heaviest}
        self._beams: dict[str, float] = defaultdict(float)  # the length of those that meet each node
        self._heads = set[str]()
        for pair in (pair for pair in pairs if places.keys() & set(pair)):
            if not places.keys() >= set(pair):
                self._heads |= places.keys() & set(pair)
                continue
            *level, rise = places[pair[1]] - places[pair[0]]
            if abs(rise) < _LEVEL * (run := float(np.hypot(*level))):
                for node in pair:
                    self._beams[node] += run
            elif abs(rise) > COINCIDENT:
                self._heads.add(pair[int(rise > 0)])

    def _height(self, node: str) -> float:
        return round(float(self._places[node][2]), 6)

    def _by_height(self, sizes: Mapping[str, float]) -> dict[float, float]:
        totals: dict[float, float] = defaultdict(float)
        for node, size in sizes.items():
            if self._height(node) > self._base + COINCIDENT:
                totals[self._height(node)] += size
        return totals

    def _levels(self, fixed: list[float]) -> list[float]:
        masses, beams = self._by_height(self._masses), self._by_height(self._beams)
        # Between beams, a lesser mass is one of a column's own. Above them all, any mass is a storey's.
        highest = max([self._base, *beams, *fixed])
        heavy = {
            height
            for height, mass in masses.items()
            if not beams or height > highest or mass > max(masses.values()) / 2
        }
        candidates = {*fixed, *beams, *heavy} or set(sorted(self._by_height(dict.fromkeys(self._places, 1.0)))[-1:])
        least = min(_LOWEST_STOREY * np.diff([self._base, *sorted(candidates)]).max(initial=0), _DEEPEST_FLOOR)
        levels = list(fixed)
        for height in sorted(
            candidates, key=lambda each: (-round(masses.get(each, 0.0), 9), -round(beams.get(each, 0.0), 6), -each)
        ):
            if all(abs(height - each) > least for each in [self._base, *levels]):
                levels.append(height)
        return sorted(levels)

    def _nodes_at(self, height: float) -> list[str]:
        """Those with mass, or else the heads of its columns; the first is the one nearest to the origin's corner."""
        level = [node for node in self._places if abs(self._height(node) - height) < 1e-6]
        nodes = (
            [node for node in level if node in self._masses] or [node for node in level if node in self._heads] or level
        )
        return sorted(nodes, key=lambda node: (*self._places[node][:2].round(6), len(node), node))

    def floors(self, rigid: list[list[str]], named: list[str], roof: str | None) -> list[Entry]:
        """`named` has a node of each floor, in place of those that would be found. Nothing above `roof` is a floor."""
        first = {self._height(node): node for node in [*named, *([roof] if roof else [])]}
        diaphragms = {self._height(nodes[0]): nodes for nodes in rigid}
        fixed = sorted({*first, *diaphragms})
        floors = []
        for height in fixed if named else self._levels(fixed):
            nodes = diaphragms.get(height) or self._nodes_at(height)
            if height in first and (height not in diaphragms or first[height] in nodes):
                nodes = list(dict.fromkeys([first[height], *nodes]))
            if not roof or height <= self._height(roof):
                floors.append({"nodes": nodes} | ({"rigid": True} if height in diaphragms else {}))
        return floors
