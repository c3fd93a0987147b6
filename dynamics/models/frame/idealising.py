"""From a frame to an assembly: its members and links, and what is read from them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from dynamics.elements.signal import HELD, WEIGHT, Signal, combined
from dynamics.foundations.schema import MOTIONS
from dynamics.models.frame.additions import additions_to
from dynamics.models.frame.base import Founding
from dynamics.models.frame.concrete import concrete_members
from dynamics.models.frame.drifts import Drifts
from dynamics.models.frame.floors import (
    SAME_LEVEL,
    floors_of,
    hand_on_loads,
    lowest_support,
    plan_size,
)
from dynamics.models.frame.freedoms import NodeFreedoms
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.links import place_links
from dynamics.models.frame.loading import loading, node_masses
from dynamics.models.frame.members import MemberPlacer
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.frame.struts import place_struts
from dynamics.models.idealisation import (
    DriftLine,
    EndForces,
    Idealisation,
    Level,
    LevelMotion,
    PlacedDamper,
    PlanDrift,
    Seat,
    Treatment,
)
from dynamics.solver.assembly import Assembly, Axis


class Idealiser:
    def __init__(
        self,
        frame: FrameDescription,
        founding: Founding,
        treatment: Treatment,
        built_at: Sequence[float] = (),
    ) -> None:
        """`built_at` is the stretch of each infill's diagonals when it is built; without it they are left out."""
        self._frame, self._assembly, self._masses = frame, Assembly(treatment.elastic), node_masses(frame)
        self._shift = (0.0, 0.0) if frame.plane else treatment.mass_shift
        self._nodes = NodeFreedoms(frame, founding, self._assembly, self._shift)
        self._motions = self._nodes.motions
        self._loading = loading(frame, frame.gravity if treatment.loads is None else treatment.loads)
        hand_on_loads(frame, self._loading.nodes)
        for node, load in self._loading.nodes.items():
            for motion, force in zip(self._motions[node], load, strict=True):
                self._assembly.add_load(motion, force)
        concrete = None if treatment.elastic or treatment.plain_concrete else concrete_members(frame)
        placer = MemberPlacer(
            frame, self._assembly, treatment, concrete.add_sliders(self._assembly) if concrete else {}
        )
        self._members = [
            placer.place(
                Geometry.of(frame, member),
                [*self._motions[member.nodes[0]], *self._motions[member.nodes[1]]],
                self._loading.members[member.name],
            )
            for member in frame.members
        ]
        if concrete:
            concrete.add_limits(self._assembly, placer.fibre_members, self._motions)
        self._links, of_links = place_links(frame, self._assembly, treatment, self._motions)
        self._struts, of_struts = place_struts(frame, self._assembly, treatment, self._motions, built_at)
        of_additions = self._place_additions(founding, treatment)
        self._ends = [*(member.ends for member in self._members), *of_links, *of_struts, *of_additions]
        self._nodes.hold_idle_rotations()

    def _place_additions(self, founding: Founding, treatment: Treatment) -> list[EndForces]:
        added, motions = additions_to(self._frame, founding), self._motions
        placer = MemberPlacer(added, self._assembly, replace(treatment, p_delta=False), {})
        self._ties = [
            placer.place(Geometry.of(added, each), [*motions[each.nodes[0]], *motions[each.nodes[1]]], np.zeros(3))
            for each in added.members
        ]
        ties = founding.foundation and founding.foundation.tie_beams
        self._tie_strength = ties.yield_moment if ties else None
        links, of_dampers = place_links(added, self._assembly, treatment, motions)
        self._dampers = [
            PlacedDamper(each.name, each.damper, link.signals)
            for each, link in zip(founding.dampers, links, strict=True)
        ]
        return [*(tie.ends for tie in self._ties), *of_dampers]

    def _on_members(self) -> dict[str, list[Signal | None]]:
        """What each support exerts on its members and links, and on the nodes that are tied to it."""
        found: dict[str, list[Signal | None]] = {
            support.node: [
                HELD if each in self._nodes.moving and each in (support.fix or MOTIONS) else None for each in MOTIONS
            ]
            for support in self._frame.supports
        }
        leaders = self._nodes.leaders

        def add(node: str, index: int, force: Callable[[], Signal]) -> None:
            own = found.get(leaders.get((node, MOTIONS[index]), node))
            if own and (before := own[index]):
                own[index] = before + force()

        for ends, side, index in product(self._ends, range(2), range(6)):
            add(ends.nodes[side], index, partial(ends.along, 6 * side + index))
        for node, motion in leaders:
            index = MOTIONS.index(motion)
            add(node, index, partial(WEIGHT.__mul__, -self._loading.nodes[node][index]))
        return found

    def _shear_above(self, elevation: float, axis: int) -> Signal:
        """In the members and links that rise from at or below an elevation to above it."""
        forces = []
        for ends in self._ends:
            below = [self._frame.nodes[node][2] <= elevation + SAME_LEVEL for node in ends.nodes]
            if below[0] != below[1]:
                forces.append(ends.along(6 * below[1] + axis))
        return combined([-1] * len(forces), forces)

    def _base_tilt(self, axis: int) -> Signal:
        """The lean along an axis that the supports' movement gives the structure as a whole."""
        nodes = [support.node for support in self._frame.supports]
        arms = np.array([self._frame.nodes[node][axis] for node in nodes])
        if np.ptp(arms) < SAME_LEVEL:
            footings = [motions[4 - axis] * (1 - 2 * axis) for motions in self._nodes.base.motions.values()]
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

    def _roof_centre(self, drifts: Drifts, axis: int) -> Signal:
        centre, roof = drifts.of_roof_centre(axis, self._nodes.masses[MOTIONS[axis]]), floors_of(self._frame)[-1]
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
            node: [
                motion if each in self._nodes.moving else None for each, motion in zip(MOTIONS, motions, strict=True)
            ]
            for node, motions in self._motions.items()
        }
        overturning = {name: self._overturning(on_members, axis) for name, axis in axes.items()}
        under = self._nodes.base
        seats = [Seat(node, *frame.nodes[node][:2], self._motions[node][2]) for node in reactions]
        members = [placed.signals for placed in self._members]
        tops = {line.top for level in levels for motion in level.along.values() for line in motion.lines}
        return Idealisation(
            self._assembly,
            levels,
            overturning,
            under.footings,
            base,
            members,
            reactions,
            nodes,
            roof_centre={name: self._roof_centre(drifts, axis) for name, axis in axes.items()},
            twist=None if frame.plane else self._nodes.twist(),
            floor_elevations=sorted({round(frame.nodes[node][2] - base, 6) for node in tops}),
            links=self._links,
            end_forces=self._ends,
            struts=self._struts,
            hinges=[hinge for member in self._members for hinge in member.hinges],
            isolators=under.loaded_isolators(reactions),
            dampers=self._dampers,
            tie_beams=[tie.signals for tie in self._ties],
            tie_strength=self._tie_strength,
            seats=[seat for seat in seats if reactions[seat.node][2] and under.footings],
            raft_reactions=under.raft_reactions(reactions),
        )
