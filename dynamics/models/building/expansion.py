"""A building's frame. The node C2.3 is on the third floor, and C2-D2.3 lies midway to the next."""

from collections import defaultdict

import numpy as np

from dynamics.models.building.braces import Place, brace_members, braces_of
from dynamics.models.building.description import BeamRule, BuildingDescription, FlatSlab
from dynamics.models.building.floor_loads import FloorLoading, Share
from dynamics.models.building.halved_beams import onto_halves
from dynamics.models.building.infills import filled_bays
from dynamics.models.building.plan import Edge, Plan, edge_label, end_of, label
from dynamics.models.building.uprights import Uprights
from dynamics.models.frame.parts import DividedFrame, parts_of
from dynamics.models.frame.schema import Floor, FrameDescription, LoadCase, Member, Offsets, Releases, SupportEntry
from dynamics.schema import Fault, FaultError
from dynamics.sections.explicit import ElasticSection
from dynamics.sections.shapes import Shape
from records.units import G

# The effective width already stands for all that holds a column, so the strips across add next to nothing.
_TWIST = 1e-3
_SHORTEST_BEAM = 0.2  # m, beside a wall


class _Expansion:
    def __init__(self, building: BuildingDescription, plan: Plan) -> None:
        self.building, self.plan, self.loading = building, plan, FloorLoading(building, plan)
        self.sections = {
            name: section.model_copy(update={"elastic": True})
            if building.elastic and isinstance(section, Shape)
            else section
            for name, section in building.sections.items()
        }
        self.elastic = {
            name for name, each in self.sections.items() if each.properties(building.materials).fibres is None
        }
        self.uprights, self.braces = Uprights(building, plan, self.elastic), list(braces_of(building, plan))
        self.members: list[Member] = []
        self.shares: dict[str, float] = {}
        self._halved: dict[str, float] = {}  # each one's span
        self.lifts: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self.line_loads: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        ends = [each.nodes for each in self.uprights.members.values()]
        ends += [(f"{each.foot}.{each.storey - 1}", f"{each.head}.{each.storey}") for each in self.braces]
        self._reached = {node for pair in ends for node in pair}

    def _to_face(self, place: str, storey: int, direction: np.ndarray) -> Place:
        """From a node to the face of the wall or column under it."""
        is_rigid = self.uprights.is_wall(place, storey) or self.building.rigid_joints
        x, y, z = (self.uprights.reach(place, storey, direction) * is_rigid * direction).tolist()
        return x, y, z

    def _strip(self, slab: FlatSlab, edge: Edge, storey: int) -> BeamRule:
        """The effective width is that of Hwang and Moehle (2000). Its weight is among the floor loads."""
        building, direction = self.building, np.eye(3)[edge[1]]
        column = sum(self.uprights.reach(label(edge[0]), storey, sign * direction) for sign in (1, -1))
        carried, on_edge = (
            self.loading.carried_width(edge, storey),
            self.plan.is_edge_of(self.plan.floors[storey], edge),
        )
        by_rule = (2 * column + self.plan.length(edge) / 3) / (1 + on_edge)
        width, depth = slab.width_ratio * carried if slab.width_ratio else min(by_rule, carried), slab.thickness
        modulus, rigidity = building.materials[slab.material].moduli()
        name = f"\n{width:.6f} of {carried:.6f}"  # no section of the user's can be named so
        self.sections[name] = ElasticSection.model_construct(
            type="elastic",
            modulus=modulus,
            shear_modulus=rigidity,
            area=carried * depth,
            inertia_y=slab.stiffness_factor * width * depth**3 / 12,
            inertia_z=depth * width**3 / 12,
            torsion_constant=_TWIST * width * depth**3 / 3,
            density=0.0,
        )
        return BeamRule.model_construct(section=name)

    def _flange_weight(self, name: str) -> float:
        """A T-beam's flange is the slab, whose weight is among the floor loads already."""
        section = self.sections[name]
        if not (self.building.self_weight and section.type == "tee"):
            return 0.0
        density = self.building.materials[section.material].density or 0.0
        return G * density * section.flange_width * section.flange_thickness

    def _beam_rule(self, edge: Edge, storey: int) -> BeamRule:
        if self.building.slab:
            return self._strip(self.building.slab, edge, storey)
        position, along = self.plan.edge_position(edge, storey), "xy"[edge[1]]
        for rule in reversed(self.building.beams):
            if rule.covers(storey) and rule.position in (None, position) and rule.along in (None, along):
                return rule
        raise FaultError(Fault(("beams",), f"give no section to the {position} beams along {along} of storey {storey}"))

    def _halves(self, beam: Member, edge: Edge, storey: int) -> list[Member]:
        """About a wall or a brace. Beside a wall each is a beam of its own, with both its hinges."""
        place, direction = edge_label(edge), np.eye(3)[edge[1]]
        self._halved[beam.name] = self.plan.length(edge)
        first, second = parts_of(beam, [f"{place}.{storey}"], [0.5, 0.5])
        first = first.model_copy(update={"releases": beam.releases})  # its middle is a node of the floor too
        if not self.uprights.is_wall(place, storey):
            self.shares |= {first.name: 0.5, second.name: 0.5}
            return [first, second]
        before, after = (self._to_face(place, storey, sign * direction) for sign in (-1, 1))
        offsets = Offsets(start=beam.offsets.start, end=before), Offsets(start=after, end=beam.offsets.end)
        if any(
            self.plan.length(edge) / 2 + np.subtract(own.end, own.start) @ direction < _SHORTEST_BEAM for own in offsets
        ):
            remedy = "for a wall that fills its bay, lay a grid line through its middle and put it at that point"
            raise FaultError(Fault(("walls",), f"leave under {_SHORTEST_BEAM:g} m of beam beside {place}; {remedy}"))
        return [
            half.model_copy(update={"offsets": own, "hinges": beam.hinges})
            for half, own in zip((first, second), offsets, strict=True)
        ]

    def _add_beam(self, edge: Edge, storey: int) -> list[Member]:
        building, rule, direction = self.building, self._beam_rule(edge, storey), np.eye(3)[edge[1]]
        start, end = label(edge[0]), label(end_of(edge))
        # A fibre beam lengthens as it cracks. A rigid floor would forbid that, and give it a false axial force.
        free = building.rigid_floors and rule.section not in self.elastic and not building.slab
        beam = Member.model_construct(
            name=f"{'slab' if building.slab else 'beam'} {edge_label(edge)}.{storey}",
            nodes=(f"{start}.{storey}", f"{end}.{storey}"),
            section=rule.section,
            p_delta=False,
            stiffness_factor=building.stiffness_factors.beams,
            shear_deformation=building.shear_deformation and rule.section in self.elastic,
            releases=Releases(end=["axial"] if free else []),
            offsets=Offsets(start=self._to_face(start, storey, direction), end=self._to_face(end, storey, -direction)),
            hinges=rule.hinges,
        )
        parts = self._halves(beam, edge, storey) if f"{edge_label(edge)}.{storey}" in self._reached else [beam]
        self.members += parts
        return parts

    def _load_a_beam(self, parts: list[Member], length: float, loads: dict[str, Share]) -> None:
        """What keeps the moment is given back by its nodes, so that the columns and the masses keep the true load."""
        for case, share in loads.items():
            excess = share.of_moment - share.of_force if self.building.equivalent_loads == "moment" else 0.0
            for part in parts:
                self.line_loads[case][part.name] += share.of_force + excess
            for node in (parts[0].nodes[0], parts[-1].nodes[1]) if excess else ():
                self.lifts[case][node] += excess * length / 2
        for part in parts:
            self.line_loads[self.building.dead_case][part.name] -= self._flange_weight(part.section)

    def _hang_the_facade(self, edge: Edge, storey: int, parts: list[Member]) -> None:
        """That of the storey above. Where there is no beam, the columns take it."""
        building = self.building
        if not (building.facade_load and self.plan.is_edge_of(self.plan.enclosed[storey + 1], edge)):
            return
        load = building.facade_load * building.storeys[storey]
        for part in parts:
            self.line_loads[building.dead_case][part.name] += load
        nodes = [node for point in (edge[0], end_of(edge)) if (node := f"{label(point)}.{storey}") in self._reached]
        if not (parts or nodes):
            raise FaultError(
                Fault(("omit",), f"leaves nothing under the facade at {edge_label(edge)} of floor {storey}")
            )
        for node in [] if parts else nodes:
            self.lifts[building.dead_case][node] -= load * self.plan.length(edge) / len(nodes)

    def add_storey(self, storey: int) -> None:
        plan, on_beams = self.plan, self.loading.on_beams(storey)
        self.members += [member for (_, own), member in self.uprights.members.items() if own == storey]
        for edge in plan.edges:
            parts = self._add_beam(edge, storey) if plan.has_beam(edge, storey) else []
            if not parts and f"{edge_label(edge)}.{storey}" in self._reached:
                raise FaultError(
                    Fault(("omit",), f"takes away the beam {edge_label(edge)}.{storey}, which a wall or a brace needs")
                )
            self._load_a_beam(parts, plan.length(edge), on_beams.get(edge, {}))
            self._hang_the_facade(edge, storey, parts)
        # A flat slab carries its whole load in each direction, so the nodes give back what is counted twice.
        for point in plan.points if self.building.slab and not plan.is_plane else ():
            for case, weight in self.loading.near(point, storey).items():
                self.lifts[case][f"{label(point)}.{storey}"] += weight

    def nodes_by_level(self) -> list[dict[str, Place]]:
        plan, used = self.plan, self._reached | {node for member in self.members for node in member.nodes}
        places = {label(point): plan.place(point, 0) for point in plan.points}
        for edge in plan.edges:
            places[edge_label(edge)] = tuple(
                np.mean([plan.place(each, 0) for each in (edge[0], end_of(edge))], axis=0).tolist()
            )
        return [
            {node: (x, y, z) for place, (x, y, _) in places.items() if (node := f"{place}.{level}") in used}
            for level, z in enumerate(plan.lines[2])
        ]

    def floor(self, storey: int, nodes: dict[str, Place]) -> Floor:
        """Without the nodes of columns that pass it by."""
        plan = self.plan
        free = {f"{label(point)}.{storey}" for point in plan.points if not plan.is_on_a_floor(point, storey)}
        own = [node for node in nodes if node not in free]
        return Floor(nodes=own, rigid=self.building.rigid_floors, read_at="centre_of_mass")

    def supports(self, on_the_ground: dict[str, Place]) -> list[SupportEntry]:
        """The foot of a v stands on a footing of the group of its bay's position."""
        entries = {each.node: each for each in self.uprights.supports()}
        for brace in self.braces:
            if (node := f"{brace.foot}.{brace.storey - 1}") in on_the_ground:
                entries.setdefault(node, SupportEntry(node=node, footing=brace.bay.position))
        if not entries:
            raise FaultError(Fault(("omit",), "leaves the first storey no column"))
        return list(entries.values())

    def load_cases(self) -> dict[str, LoadCase]:
        building, cases, names = self.building, {}, [member.name for member in self.members]
        for name in dict.fromkeys([building.dead_case, *building.floor_loads, *self.line_loads, *building.loads]):
            given = onto_halves(building.loads.get(name, LoadCase()), self._halved, names)
            members, nodes = dict(given.members), dict(given.nodes)
            for node, lift in self.lifts[name].items():
                x, y, z = nodes.get(node, (0.0, 0.0, 0.0))
                nodes[node] = x, y, z + lift
            for member, load in self.line_loads[name].items():
                x, y, z = members.get(member, (0.0, 0.0, 0.0))
                members[member] = x, y, z - load
            cases[name] = given.model_copy(
                update={
                    "members": members,
                    "nodes": nodes,
                    "self_weight": given.self_weight or (name == building.dead_case and building.self_weight),
                }
            )
        return cases


def expand(building: BuildingDescription, plan: Plan) -> FrameDescription:
    """Before point loads and partial loads divide its members. Raises FaultError."""
    grid = _Expansion(building, plan)
    for storey in plan.storeys:
        grid.add_storey(storey)
    levels = grid.nodes_by_level()
    nodes = {node: place for level in levels for node, place in level.items()}
    braces = [part for each in grid.braces for part in brace_members(each, plan, nodes, p_delta=building.p_delta)]
    return DividedFrame.model_construct(
        name=building.name,
        plane="xz" if plan.is_plane else None,
        laws=building.laws,
        large_displacements=building.large_displacements,
        materials=building.materials,
        sections=grid.sections,
        nodes=nodes,
        members=grid.members + braces,
        infills=[each.infill for each in filled_bays(building, plan)],
        supports=grid.supports(levels[0]),
        loads=grid.load_cases(),
        gravity=building.gravity_factors,
        mass_from=building.gravity_factors,
        floors=[grid.floor(storey, levels[storey]) for storey in plan.storeys],
        damping=building.damping,
        cuts={},
        shares=grid.shares,
    )
