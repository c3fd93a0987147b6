"""From a frame to an assembly: freedoms with the constraints eliminated, members, and what is read from them."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import Footing, Foundation
from dynamics.foundations.support import MOTIONS, Support
from dynamics.models.frame.drifts import Drifts
from dynamics.models.frame.floors import (
    SAME_LEVEL,
    bare_nodes,
    floors_of,
    hand_on_loads,
    lowest_support,
    plan_size,
    rotary_inertia,
    shifted_centre,
    swaying_masses,
)
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.members import MemberPlacer, PlacedMember
from dynamics.models.frame.schema import Floor, FrameDescription, SupportEntry
from dynamics.models.idealisation import DriftLine, Idealisation, Level, LevelMotion, PlanDrift, Treatment
from dynamics.solver.assembly import Assembly, Axis, Freedom
from dynamics.solver.signal import HELD, WEIGHT, Signal, combined

_AXES: dict[str, Axis] = {"ux": "x", "uy": "y"}


def footing_under(support: SupportEntry, foundation: Foundation | None) -> Footing | None:
    footing = foundation.footing(support.footing) if foundation and support.footing else None
    return (
        footing.model_copy(update={"length": footing.width, "width": footing.length})
        if footing and support.turned
        else footing
    )


class Idealiser:
    def __init__(self, frame: FrameDescription, foundation: Foundation | None, treatment: Treatment) -> None:
        self._frame, self._assembly, self._masses = frame, Assembly(treatment.elastic), node_masses(frame)
        self._moving = ("ux", "uz", "ry") if frame.plane else MOTIONS
        self._motions: dict[str, list[Signal]] = {}
        self._footings: list[Support] = []
        self._shift = (0.0, 0.0) if frame.plane else treatment.mass_shift
        self._swaying = swaying_masses(frame, self._masses, self._shift)
        self._bodies: list[tuple[Signal, Signal, Signal, float, float]] = []  # ux, uy and any rz, at x and y
        self._add_nodes(foundation)
        self._loading = loading(frame, frame.gravity if treatment.loads is None else treatment.loads)
        hand_on_loads(frame, self._loading.nodes)
        for node, load in self._loading.nodes.items():
            for motion, force in zip(self._motions[node], load, strict=True):
                self._assembly.add_load(motion, force)
        placer = MemberPlacer(frame, self._assembly, treatment)
        self._members = [
            placer.place(
                Geometry.of(frame, member),
                [*self._motions[member.nodes[0]], *self._motions[member.nodes[1]]],
                self._loading.members[member.name],
            )
            for member in frame.members
        ]
        self._hold_idle_rotations()

    def _add_nodes(self, foundation: Foundation | None) -> None:
        frame, supports = self._frame, {support.node: support for support in self._frame.supports}
        rigid = [floor for floor in frame.floors if floor.rigid]
        tied = dict.fromkeys((node for floor in rigid for node in floor.nodes), ("ux", "uy", "rz"))
        bare = bare_nodes(frame)
        for node, (x, y, z) in frame.nodes.items():
            support, mass = supports.get(node), self._masses[node]
            if support and (footing := footing_under(support, foundation)):
                self._footings.append(
                    Support(self._assembly, node, footing, in_space=not frame.plane, elevation=z, carried=(mass, mass))
                )
                motions = self._footings[-1].motions
            else:
                held = (support.fix or MOTIONS) if support else MOTIONS if node in bare else tied.get(node, ())
                masses = {"ux": self._swaying["ux"][node], "uy": self._swaying["uy"][node], "uz": mass}
                motions = [
                    self._assembly.add_freedom(
                        Freedom(masses.get(each, 0.0), _AXES.get(each), z, label=f"node {node} in {each}")
                    )
                    if each in self._moving and each not in held
                    else HELD
                    for each in MOTIONS
                ]
            self._motions[node] = motions
            self._bodies.append((motions[0], motions[1], HELD, x, y))
        for floor in rigid:
            self._add_diaphragm(floor)

    def _add_diaphragm(self, floor: Floor) -> None:
        """Its freedoms lie at its centre of mass, which keeps the mass matrix diagonal."""
        frame = self._frame
        mass, inertia = sum(self._masses[node] for node in floor.nodes), rotary_inertia(frame, floor, self._masses)
        x0, y0 = shifted_centre(frame, floor, self._masses, self._shift)
        ux, uy, rz = (
            self._assembly.add_freedom(
                Freedom(
                    own,
                    _AXES.get(each),
                    frame.nodes[floor.nodes[0]][2],
                    label=f"the floor of node {floor.nodes[0]} in {each}",
                )
            )
            if each in self._moving
            else HELD
            for each, own in (("ux", mass), ("uy", mass), ("rz", inertia))
        )
        self._bodies.append((ux, uy, rz, x0, y0))
        for node in floor.nodes:
            motions, (x, y, _) = self._motions[node], frame.nodes[node]
            motions[0], motions[1], motions[5] = ux - rz * (y - y0), uy + rz * (x - x0), rz

    def _hold_idle_rotations(self) -> None:
        """A node of pins has rotations that nothing stiffens, loads or depends on."""
        if not self._assembly.size:  # a beam held at both ends has no freedom, and the solver needs one
            self._assembly.add_elastic([self._assembly.add_freedom(Freedom())], 1.0, damped=False)
        diagonal = self._assembly.initial.sparse(self._assembly.size).diagonal()
        for motion in (motion for motions in self._motions.values() for motion in motions[3:]):
            for freedom in motion.freedoms():
                if not (diagonal[freedom] or self._assembly.gravity[freedom] or self._assembly.freedoms[freedom].mass):
                    self._assembly.add_elastic([motion], 1.0, damped=False)

    def _on_members(self) -> dict[str, list[Signal | None]]:
        """What each support exerts on its members."""
        attached: dict[str, list[tuple[PlacedMember, int]]] = {support.node: [] for support in self._frame.supports}
        for member, placed in zip(self._frame.members, self._members, strict=True):
            for side, node in enumerate(member.nodes):
                attached.get(node, []).append((placed, 6 * side))
        return {
            support.node: [
                sum((placed.end_force(first + index) for placed, first in attached[support.node]), HELD)
                if each in self._moving and each in (support.fix or MOTIONS)
                else None
                for index, each in enumerate(MOTIONS)
            ]
            for support in self._frame.supports
        }

    def _shear_above(self, elevation: float, axis: int) -> Signal:
        """In the members that rise from at or below an elevation to above it."""
        forces = []
        for member, placed in zip(self._frame.members, self._members, strict=True):
            below = [self._frame.nodes[node][2] <= elevation + SAME_LEVEL for node in member.nodes]
            if below[0] != below[1]:
                forces.append(placed.end_force(6 * below[1] + axis))
        return combined([-1] * len(forces), forces)

    def _base_tilt(self, axis: int) -> Signal:
        """The lean along an axis that the supports' movement gives the structure as a whole."""
        nodes = [support.node for support in self._frame.supports]
        arms = np.array([self._frame.nodes[node][axis] for node in nodes])
        if np.ptp(arms) < SAME_LEVEL:
            footings = [footing.motions[4 - axis] * (1 - 2 * axis) for footing in self._footings]
            return combined([1 / len(nodes)] * len(footings), footings)
        arms -= arms.mean()
        return combined(-arms / (arms @ arms), [self._motions[node][2] for node in nodes])

    def _overturning(self, on_members: dict[str, list[Signal | None]], axis: int) -> Signal:
        """About the supports' centroid, in the sense of a push along the axis."""
        centre, moment = np.mean([self._frame.nodes[node] for node in on_members], axis=0), HELD
        for node, forces in on_members.items():
            arm = self._frame.nodes[node] - centre
            parts = (forces[index] or HELD for index in (4 - axis, 2, axis))
            moment += combined((2 * axis - 1, arm[axis], -arm[2]), parts)
        return moment

    def _twist(self) -> Floats:
        twist = np.zeros(self._assembly.size)
        for ux, uy, rz, x, y in self._bodies:
            for motion, distance in ((ux, -y), (uy, x), (rz, 1.0)):
                twist[list(motion.freedoms())] = distance
        for masses in map(self._assembly.masses, _AXES.values()):
            if masses.any():
                twist[masses > 0] -= np.average(twist, weights=masses)
        return twist

    def _roof_centre(self, drifts: Drifts, axis: int) -> Signal:
        centre, roof = drifts.of_roof_centre(axis, self._swaying[MOTIONS[axis]]), floors_of(self._frame)[-1]
        if not roof.rigid:
            return centre
        moved = (2 * axis - 1) * self._shift[1 - axis] * plan_size(self._frame, roof.nodes)[1 - axis]
        return centre + self._motions[roof.nodes[0]][5] * float(moved)

    def _levels(self, drifts: Drifts, axes: dict[Axis, int], on_members: dict[str, list[Signal | None]]) -> list[Level]:
        frame, levels, base = self._frame, list[Level](), lowest_support(self._frame)
        tilts = {name: self._base_tilt(axis) for name, axis in axes.items()}
        below, under = frame.supports[0].node, {name: drifts.of_ground(axis) for name, axis in axes.items()}
        for storey, floor in enumerate(floors_of(frame)):
            node, along = floor.nodes[0], {}
            height = frame.nodes[node][2] - frame.nodes[below][2]
            if height < SAME_LEVEL:
                break  # a beam or a grillage has no storey
            for name, axis in axes.items():
                displacement = drifts.of_floor(floor, axis)
                sway = displacement - under[name]
                at_base = combined([-1] * len(on_members), [forces[axis] or HELD for forces in on_members.values()])
                shear = self._shear_above(frame.nodes[below][2], axis) if levels else at_base
                own = DriftLine(node, below, height, sway / height, sway / height - tilts[name])
                lines = drifts.lines(storey, axis, tilts[name]) or [own]
                plan = drifts.across_the_plan(storey, axis) or PlanDrift(own.drift, own.drift, own.drift)
                along[name] = LevelMotion(displacement, sway, sway - tilts[name] * height, shear, lines, plan)
                under[name] = displacement
            levels.append(Level(frame.nodes[node][2] - base, height, along, hides_floors=drifts.hides_floors(storey)))
            below = node
        return levels

    def result(self) -> Idealisation:
        frame, on_members = self._frame, self._on_members()
        axes: dict[Axis, int] = {"x": 0} if frame.plane else {"x": 0, "y": 1}
        drifts, base = Drifts(frame, self._motions, self._masses), lowest_support(frame)
        levels = self._levels(drifts, axes, on_members)
        reactions = {
            node: [
                force and force - WEIGHT * load for force, load in zip(forces, self._loading.nodes[node], strict=True)
            ]
            for node, forces in on_members.items()
        }
        nodes = {
            node: [motion if each in self._moving else None for each, motion in zip(MOTIONS, motions, strict=True)]
            for node, motions in self._motions.items()
        }
        overturning = {name: self._overturning(on_members, axis) for name, axis in axes.items()}
        members = [placed.signals for placed in self._members]
        tops = {line.top for level in levels for motion in level.along.values() for line in motion.lines}
        return Idealisation(
            self._assembly,
            levels,
            overturning,
            self._footings,
            base,
            members,
            reactions,
            nodes,
            roof_centre={name: self._roof_centre(drifts, axis) for name, axis in axes.items()},
            twist=None if frame.plane else self._twist(),
            floor_elevations=sorted({round(frame.nodes[node][2] - base, 6) for node in tops}),
        )
