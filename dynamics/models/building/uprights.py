"""A building's columns and walls, and what they stand on."""

from collections.abc import Iterator, Set

import numpy as np

from dynamics.arrays import Floats
from dynamics.models.building.description import BuildingDescription, ColumnRule, Wall
from dynamics.models.building.plan import Edge, Plan, Point, edge_label, label
from dynamics.models.frame.schema import Member, SupportEntry
from dynamics.schema import Fault, FaultError

Direction = tuple[float, float, float]
_DIRECTIONS: dict[str, Direction] = {"x": (1, 0, 0), "y": (0, 1, 0), "-x": (-1, 0, 0), "-y": (0, -1, 0)}
_CORNERS = {(False, False): "y", (True, False): "-x", (True, True): "-y", (False, True): "x"}


class Uprights:
    """Each goes by the name of its place in the plan, and its storey. Raises FaultError."""

    def __init__(self, building: BuildingDescription, plan: Plan, elastic: Set[str]) -> None:
        """`elastic` names the sections that are."""
        self._building, self._plan, self._elastic = building, plan, elastic
        self._walls: dict[str, list[Wall]] = {}
        self.between: dict[str, Edge] = {}  # the places of walls that stand between two grid points
        for index, wall in enumerate(building.walls):
            for name in wall.places():
                self._add_wall(wall, name, index)
        self.members: dict[tuple[str, int], Member] = {}
        self._rules: dict[tuple[str, int], Wall | ColumnRule] = {}
        for storey in plan.storeys:
            for point in (point for point in plan.points if plan.has_column(point, storey)):
                self._add(label(point), storey, self._rule_at(point, storey), point)
            for place in self.between:
                if (own := self._wall_at(place, storey)) and plan.borders_a_floor(self.between[place], storey):
                    self._add(place, storey, own, None)
        for place, walls in self._walls.items():
            if not any(self.is_wall(place, storey) for storey in plan.storeys):
                path = ("walls", building.walls.index(walls[0]), "at")
                raise FaultError(Fault(path, f"names {place}, which omit takes away in those storeys"))

    def _add_wall(self, wall: Wall, name: str, index: int) -> None:
        path = "walls", index, "at"
        if "-" not in name:
            self._walls.setdefault(label(self._plan.point(name, path)), []).append(wall)
            return
        edge = self._plan.edge(name, path)
        self.between[place := edge_label(edge)] = edge
        if "along" not in wall.model_fields_set:
            wall = wall.model_copy(
                update={"along": ("" if name.upper().replace(" ", "") == place else "-") + "xy"[edge[1]]}
            )
        self._walls.setdefault(place, []).append(wall)

    def _wall_at(self, place: str, storey: int) -> Wall | None:
        return next((wall for wall in reversed(self._walls.get(place, ())) if wall.covers(storey)), None)

    def _rule_at(self, point: Point, storey: int) -> Wall | ColumnRule:
        position = self._plan.position(point)
        rules = [rule for rule in self._building.columns if rule.position in (None, position) and rule.covers(storey)]
        if not ((wall := self._wall_at(label(point), storey)) or rules):
            raise FaultError(Fault(("columns",), f"give no section to the {position} columns of storey {storey}"))
        return wall or rules[-1]

    def _facing(self, point: Point) -> Direction:
        """A perimeter column's depth lies along its facade, and an L's legs lie along both."""
        panels = self._plan.neighbours(point)
        if self._plan.position(point) == "corner":
            return _DIRECTIONS[_CORNERS[panels[0][0] < point[0], panels[0][1] < point[1]]]
        is_along_y = not self._plan.is_plane and len({i for i, _ in panels}) == 1
        return _DIRECTIONS["y" if is_along_y else "x"]

    def _add(self, place: str, storey: int, rule: Wall | ColumnRule, point: Point | None) -> None:
        building, factors = self._building, self._building.stiffness_factors
        if isinstance(rule, Wall):
            kind, z_axis, factor = "wall", _DIRECTIONS[rule.along], factors.walls
        else:
            assert point
            is_interior = self._plan.position(point) == "interior"
            factor = factors.interior_columns if is_interior else factors.perimeter_columns
            kind, z_axis = "column", self._facing(point)
        self._rules[place, storey] = rule
        self.members[place, storey] = Member.model_construct(
            name=f"{kind} {place}.{storey}",
            nodes=(f"{place}.{storey - 1}", f"{place}.{storey}"),
            section=rule.section,
            p_delta=building.p_delta,
            z_axis=z_axis,
            stiffness_factor=factor,
            shear_deformation=building.shear_deformation and rule.section in self._elastic,
            hinges=rule.hinges,
        )

    def is_wall(self, place: str, storey: int) -> bool:
        return isinstance(self._rules.get((place, storey)), Wall)

    def reach(self, place: str, storey: int, direction: Floats) -> float:
        """From its axis to its face."""
        if not (upright := self.members.get((place, storey))):
            return 0.0
        z = np.array(upright.z_axis)
        y0, y1, z0, z1 = self._building.section_properties[upright.section].extent
        corners = [at_y * np.cross(z, (0, 0, 1)) + at_z * z for at_y in (y0, y1) for at_z in (z0, z1)]
        return float(max(corner @ direction for corner in corners))

    def supports(self) -> Iterator[SupportEntry]:
        points = {label(point): point for point in self._plan.points}
        for (place, storey), rule in self._rules.items():
            if storey == 1 and isinstance(rule, Wall):
                yield SupportEntry(node=f"{place}.0", footing=rule.footing)
            elif storey == 1:
                position = self._plan.position(points[place])
                turned = position == "perimeter" and self._facing(points[place])[1] == 1
                yield SupportEntry(node=f"{place}.0", footing=position, turned=turned)
