"""How the pressures on a building's floors reach its beams."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from dynamics.models.building.description import BuildingDescription
from dynamics.models.building.plan import Edge, Panel, Plan, Point, around, beside, end_of
from dynamics.schema import Fault, FaultError

_CELLS = 60  # along each side of a panel that lacks a beam


class Share(NamedTuple):
    """The widths of a panel that a beam carries as an even load."""

    of_force: float
    of_moment: float  # which gives a simple span the same moment at its middle


def _by_lines_at_45(side: float, other: float) -> Share:
    short = min(side, other)
    return Share(short / 2 * (1 - short / (2 * side)), short / 2 * (1 - (short / side) ** 2 / 3))


def _sides(panel: Panel) -> list[Edge]:
    i, j = panel
    return [((i, j), 0), ((i, j + 1), 0), ((i, j), 1), ((i + 1, j), 1)]


class FloorLoading:
    """Raises FaultError."""

    def __init__(self, building: BuildingDescription, plan: Plan) -> None:
        self._building, self._plan = building, plan
        self._rules = [
            (rule, plan.panels_named(rule.bays, ("loads_by_floor", index, "bays")))
            for index, rule in enumerate(building.loads_by_floor)
        ]
        for index, (rule, panels) in enumerate(self._rules):
            if panels and not any(panels & plan.floors[storey] for storey in filter(rule.covers, plan.storeys)):
                raise FaultError(Fault(("loads_by_floor", index, "bays"), "are all omitted in those storeys"))

    def pressures(self, panel: Panel, storey: int) -> dict[str, float]:
        building = self._building
        on_roof = building.roof_loads is not None and panel not in self._plan.enclosed[storey + 1]
        found = dict((building.roof_loads or {}) if on_roof else building.floor_loads)
        for rule, panels in self._rules:
            if rule.covers(storey) and (not panels or panel in panels):
                found |= rule.loads
        return found

    def _by_the_nearest(self, panel: Panel, beams: list[Edge]) -> Iterator[tuple[Edge, Share]]:
        """Each part of it goes to the nearest beam, which is what lines at 45° do within four."""
        plan, sizes = self._plan, np.array(list(self._plan.sizes(panel)))
        steps = (np.arange(_CELLS) + 0.5) / _CELLS
        cells = (plan.place(panel, 0)[:2] + np.array(list(product(steps, steps))) * sizes)[:, np.newaxis]
        starts, ends = (
            np.array([plan.place(each, 0)[:2] for each in own])
            for own in zip(*((edge[0], end_of(edge)) for edge in beams), strict=True)
        )
        nearest = cells.clip(starts, ends)
        distances = np.linalg.norm(cells - nearest, axis=2)
        ties = distances < distances.min(axis=1, keepdims=True) + 1e-9
        areas = ties / ties.sum(axis=1, keepdims=True) * sizes.prod() / _CELLS**2
        arms = np.minimum(nearest - starts, ends - nearest).sum(axis=2)
        for edge, area, moment in zip(beams, areas.sum(axis=0), (areas * arms).sum(axis=0) / 2, strict=True):
            if area:
                yield edge, Share(float(area) / plan.length(edge), 8 * float(moment) / plan.length(edge) ** 2)

    def _shares(self, panel: Panel, storey: int) -> Iterator[tuple[Edge, Share]]:
        plan, building = self._plan, self._building
        sides = [(panel, 0)] if plan.is_plane else _sides(panel)
        if not all(plan.has_beam(side, storey) for side in sides):
            if plan.is_plane or not (beams := [edge for edge in plan.edges if plan.has_beam(edge, storey)]):
                raise FaultError(
                    Fault(("omit",), f"leaves floor {storey} a bay with no beam to carry it; omit the bay")
                )
            yield from self._by_the_nearest(panel, beams)
            return
        for side in sides:
            width = building.tributary_width or plan.spans[1 - side[1]][panel[1 - side[1]]]
            if plan.is_plane or building.slab:
                yield side, Share(*[width if plan.is_plane else width / 2] * 2)
            else:
                yield side, _by_lines_at_45(plan.length(side), width)

    def on_beams(self, storey: int) -> dict[Edge, dict[str, Share]]:
        """By load case, in kN/m."""
        parts: dict[Edge, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
        for panel in sorted(self._plan.floors[storey]):
            pressures = self.pressures(panel, storey)
            for (edge, share), (case, pressure) in product(self._shares(panel, storey), pressures.items()):
                parts[edge][case].append((pressure * share.of_force, pressure * share.of_moment))
        return {
            edge: {case: Share(*map(math.fsum, zip(*own, strict=True))) for case, own in cases.items()}
            for edge, cases in parts.items()
        }

    def near(self, point: Point, storey: int) -> dict[str, float]:
        """By load case, the weight on the nearer quarter of each bay around it."""
        weights: dict[str, float] = defaultdict(float)
        for panel in self._plan.floors[storey].intersection(around(point)):
            for case, pressure in self.pressures(panel, storey).items():
                weights[case] += pressure * math.prod(self._plan.sizes(panel)) / 4
        return weights

    def carried_width(self, edge: Edge, storey: int) -> float:
        """Half of each bay beside it."""
        across, panels = 1 - edge[1], (each for each in beside(edge) if each in self._plan.floors[storey])
        return self._building.tributary_width or sum(self._plan.spans[across][panel[across]] for panel in panels) / 2
