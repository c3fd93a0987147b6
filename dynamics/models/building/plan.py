"""What each storey has of a building's grid. Lines are A, B, ... along x and 1, 2, ... along y."""

import re
from collections.abc import Iterator, Set
from itertools import accumulate, product
from string import ascii_uppercase

import numpy as np
from scipy import ndimage

from dynamics.models.building.description import BuildingDescription
from dynamics.schema import Fault, FaultError, Path, unknown

Point = tuple[int, int]
Panel = tuple[int, int]  # the floor of a bay, by its corner nearest the origin
Edge = tuple[Point, int]  # from a point to the next along an axis


def label(point: Point) -> str:
    return f"{ascii_uppercase[point[0]]}{point[1] + 1}"


def end_of(edge: Edge) -> Point:
    (i, j), axis = edge
    return i + 1 - axis, j + axis


def edge_label(edge: Edge) -> str:
    return f"{label(edge[0])}-{label(end_of(edge))}"


def beside(edge: Edge) -> list[Panel]:
    (i, j), axis = edge
    return [(i - axis, j - 1 + axis), (i, j)]


def around(point: Point) -> list[Panel]:
    return [(point[0] - left, point[1] - below) for below, left in product((1, 0), repeat=2)]


class Plan:
    """Its lists go by storey, with the ground at 0. Raises FaultError."""

    def __init__(self, building: BuildingDescription) -> None:
        self.spans, self.is_plane = (building.bays_x, building.bays_y), not building.bays_y
        self.lines = [[0.0, *accumulate(sizes)] for sizes in (*self.spans, building.storeys)]
        across, deep = map(len, self.spans)
        self.points: list[Point] = [(i, j) for j, i in product(range(deep + 1), range(across + 1))]
        self.edges = [(point, axis) for point in self.points for axis in (0, 1) if point[axis] < len(self.spans[axis])]
        self._points = {label(point): point for point in self.points}
        self._panels = {label(each): each for each in self.points if each[0] < across and each[1] < max(deep, 1)}
        self._edges = {edge_label(edge): edge for edge in self.edges}
        self._edges |= {f"{label(end_of(edge))}-{label(edge[0])}": edge for edge in self.edges}
        self.storeys = range(1, len(building.storeys) + 1)
        self.floors = [set(self._panels.values()) for _ in range(len(self.storeys) + 1)]
        self._lost_columns: list[set[Point]] = [set() for _ in self.floors]
        self._lost_beams: list[set[Edge]] = [set() for _ in self.floors]
        for index, rule in enumerate(building.omit):
            panels = self.panels_named(rule.bays, ("omit", index, "bays"))
            columns = [self.point(name, ("omit", index, "columns")) for name in rule.columns]
            beams = [self.edge(name, ("omit", index, "beams")) for name in rule.beams]
            for storey in filter(rule.covers, self.storeys):
                self.floors[storey] -= panels
                self._lost_columns[storey].update(columns)
                self._lost_beams[storey].update(beams)
        # The bays within its outer walls: those with a floor at the storey's top, or anywhere above.
        downwards = list(accumulate(self.floors[:0:-1], lambda above, own: above | own))
        self.enclosed = [downwards[-1], *downwards[::-1], set[Panel]()]
        for storey in self.storeys if building.omit else ():
            self._check_the_floor(storey, is_rigid=building.rigid_floors)

    def _check_the_floor(self, storey: int, *, is_rigid: bool) -> None:
        if not (panels := self.floors[storey]):
            raise FaultError(Fault(("omit",), f"leaves storey {storey} no floor; take that storey out of storeys"))
        grid = np.zeros(np.max(list(panels), axis=0) + 1)
        grid[tuple(np.transpose(list(panels)))] = 1
        if is_rigid and (count := ndimage.label(grid)[1]) > 1:
            remedy = "model each tower by itself, or give rigid_floors: false"
            raise FaultError(
                Fault(("omit",), f"leaves floor {storey} in {count} pieces, which one rigid floor would tie; {remedy}")
            )

    def point(self, name: str, path: Path) -> Point:
        if name.upper() not in self._points:
            raise FaultError(unknown(path, "grid point", name, self._points))
        return self._points[name.upper()]

    def edge(self, name: str, path: Path) -> Edge:
        if (key := name.upper().replace(" ", "")) not in self._edges:
            raise FaultError(Fault(path, f"there is no {name!r}; name two neighbouring grid points, as in A1-B1"))
        return self._edges[key]

    def panels_named(self, names: list[str], path: Path) -> set[Panel]:
        found = set[Panel]()
        for name in names:
            corners = re.split(r"\s*:\s*", name, maxsplit=1)
            if not self._panels.keys() >= set(corners):
                last = list(self._panels)[-1]
                remedy = f"each goes by its corner nearest A1, from A1 to {last}, and A1:{last} is a block of them"
                raise FaultError(Fault(path, f"there is no bay {name!r}; {remedy}"))
            ranges = zip(*(self._panels[each] for each in corners), strict=True)
            found.update((i, j) for i, j in product(*(range(min(own), max(own) + 1) for own in ranges)))
        return found

    def place(self, point: Point, level: int) -> tuple[float, float, float]:
        return self.lines[0][point[0]], self.lines[1][point[1]], self.lines[2][level]

    def length(self, edge: Edge) -> float:
        return self.spans[edge[1]][edge[0][edge[1]]]

    def middle(self, axis: int) -> float:
        return self.lines[axis][-1] / 2

    def has_column(self, point: Point, storey: int) -> bool:
        return point not in self._lost_columns[storey] and not self.enclosed[storey].isdisjoint(around(point))

    def borders_a_floor(self, edge: Edge, storey: int) -> bool:
        return not self.floors[storey].isdisjoint(beside(edge))

    def has_beam(self, edge: Edge, storey: int) -> bool:
        return edge not in self._lost_beams[storey] and self.borders_a_floor(edge, storey)

    def is_on_a_floor(self, point: Point, storey: int) -> bool:
        return not self.floors[storey].isdisjoint(around(point))

    def is_edge_of(self, panels: Set[Panel], edge: Edge) -> bool:
        """A plane frame has no edge."""
        return not self.is_plane and len(panels & set(beside(edge))) == 1

    def edge_position(self, edge: Edge, storey: int) -> str:
        return "perimeter" if self.is_edge_of(self.enclosed[storey], edge) else "interior"

    def neighbours(self, point: Point) -> list[Panel]:
        """In the footprint, so that a column is of one kind all the way up."""
        return [panel for panel in around(point) if panel in self.enclosed[0]]

    def position(self, point: Point) -> str:
        count = len(self.neighbours(point))
        if self.is_plane:
            return "interior" if count == 2 else "perimeter"
        return {4: "interior", 1: "corner"}.get(count, "perimeter")

    def sizes(self, panel: Panel) -> Iterator[float]:
        return (spans[at] for spans, at in zip(self.spans, panel, strict=True) if spans)
