"""Adding a member to an assembly. Elastic and fibre members both start from their flexibility."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.descriptions import BASICS, UNDAMPED, Chord, Damped, FibreKind, Integration, PDeltaPlace
from dynamics.elements.signal import HELD, WEIGHT, Signal, combined
from dynamics.models.frame.bowing import BOWS, bow_slopes, bowing_axes, slope_points
from dynamics.models.frame.divisions import wholes
from dynamics.models.frame.fibre_chain import FibreChain
from dynamics.models.frame.flexibility import BOWS_ABOUT, flexibility_of, section_forces
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_END, Y_START, Z_END, Z_START, Geometry
from dynamics.models.frame.hinges import InnerSpring, added_springs, stiff_hinges
from dynamics.models.frame.integration import AsTested, Integrations, basic_stiffness, without_rounding
from dynamics.models.frame.schema import FrameDescription, Member, Releases
from dynamics.models.idealisation import STATIONS, EndForces, MemberSignals, NamedSpring, Treatment
from dynamics.solver.assembly import Assembly, Freedom

QUARTERS = (0.25, 0.75)


class PlacedMember(NamedTuple):
    signals: MemberSignals
    ends: EndForces
    hinges: list[NamedSpring]


def is_corotational(frame: FrameDescription, member: Member, treatment: Treatment) -> bool:
    """Not within a rigid floor, which holds a beam's ends apart, so that a turn of its chord would stretch it."""
    if not (frame.large_displacements and member.p_delta and treatment.p_delta) or treatment.linearised:
        return False
    if not member.corotational:
        return False
    nodes = wholes(frame)[member.name].nodes
    return not any(floor.rigid and nodes[0] in floor.nodes and nodes[-1] in floor.nodes for floor in frame.floors)


def is_chained(frame: FrameDescription, member: Member, treatment: Treatment) -> bool:
    """Whether a fibre member is divided in order to bow."""
    return member.is_plainly_integrated() and not is_corotational(frame, member, treatment)


@dataclass
class _Placing:
    """One member, as it is being added."""

    frame: FrameDescription
    assembly: Assembly
    geometry: Geometry
    motions: list[Signal]
    load: Floats  # wx·L, wz·L²/2 and −wy·L²/2
    damped: Damped
    is_corotational: bool
    leaning_forces: list[tuple[Floats, Signal]] = field(default_factory=list)  # each with the nodes' share in it
    hinges: list[NamedSpring] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.member, self.length = self.geometry.member, self.geometry.length
        self.label = f"member {self.member.name}"
        self.bending = self.geometry.plane_bending() if self.frame.plane else None
        self.active = self.geometry.active(in_plane=bool(self.frame.plane))
        self.elevation = min(self.frame.nodes[node][2] for node in self.member.nodes)
        # For small displacements: between its nodes, and without what its springs take up.
        self.deformations = [combined(row, self.motions) for row in self.geometry.deformations()]
        self.strained = list(self.deformations)
        self.excess, self.chord_forces = self.assembly.next_chord() if self.is_corotational else ([HELD] * 6, [])
        for spring in added_springs(self.frame, self.geometry, self.active):
            self._add_spring(spring)

    def _add_spring(self, spring: InnerSpring) -> None:
        own, keys = self._freedom("a hinge"), (self.member.name, spring.position, spring.direction)
        # Damping in proportion to so stiff a spring as a hinge would carry large false moments once it yields.
        damped = UNDAMPED if spring.is_hinge else self.damped
        signals = self.assembly.add_spring(own, spring.law, damped, self.label, spring.size)
        for basic, sign in spring.basics.items():
            self.strained[basic] -= own * sign
        if spring.is_hinge:
            named = dict(zip(("member", "position", "direction"), keys, strict=True))
            self.hinges.append(NamedSpring(named, AXIAL not in spring.basics, signals))

    def _add_chord(
        self, strained: list[Signal], forces: list[Signal], elastic: Floats, damping: Floats, member: int | None
    ) -> None:
        if not self.is_corotational:
            return
        axes = self.geometry.node_axes()
        motions = [combined(row, self.motions).freedoms() for row in axes]
        linear, arms = self.geometry.deformations() @ axes.T, self.geometry.offsets @ axes[:3, :3].T
        rows = [each.freedoms() for each in strained]
        damping = self.damped.factor * damping
        self.assembly.chords.append(
            Chord(motions, linear, rows, self.length, arms, self.active, forces[:6], elastic, damping, member)
        )

    def _freedom(self, part: str) -> Signal:
        return self.assembly.add_freedom(Freedom(elevation=self.elevation, label=f"{part} of {self.label}"))

    def _with_bows(self, flexibility: Floats, bows_about: str) -> Floats:
        """`active`, and the bows: fewer of them where hinges have taken the flexibility that the last would need."""
        for count in range(BOWS, -1, -1):
            active = np.concatenate([self.active, np.zeros(2 * BOWS)])
            for about in bows_about:
                active[BOWS_ABOUT[about]][:count] = 1
            own = flexibility[np.ix_(active > 0, active > 0)]
            scale = np.abs(np.diag(own)) ** -0.5
            if not self.member.hinges or np.linalg.eigvalsh(own * np.outer(scale, scale))[0] > 1e-3:
                break
        return active

    def add_elastic(self, bows_about: str) -> tuple[list[Signal], list[Signal]]:
        """Returns its deformations and its basic forces, with those of any bows after the six."""
        assembly, active = self.assembly, self.active
        flexibility, from_load = flexibility_of(self.frame, self.geometry, self.load, bowing=bool(bows_about))
        for hinge in [] if assembly.elastic else stiff_hinges(self.frame, self.geometry, flexibility, active):
            self._add_spring(hinge)
            (basic,) = hinge.basics
            flexibility[basic, basic] -= 1 / hinge.law.initial_stiffness()
        deformations = list(self.strained)
        if bows_about:
            active = self._with_bows(flexibility, bows_about)
            deformations += [self._freedom("the bow") if used else HELD for used in active[6:]]
        carried, stiffness = np.ix_(active > 0, active > 0), np.zeros(flexibility.shape)
        stiffness[carried] = np.linalg.inv(flexibility[carried])
        stiffness = without_rounding(stiffness)
        assembly.add_elastic(deformations, stiffness, self.damped)
        fixed_end = -stiffness @ from_load
        for deformation, force in zip(deformations, fixed_end, strict=True):
            assembly.add_load(deformation, -force)
        forces = [
            combined([*row, *row[:6], force], [*deformations, *self.excess, WEIGHT])
            for row, force in zip(stiffness, fixed_end, strict=True)
        ]
        if self.is_corotational:
            own = stiffness[:6, :6]
            shares = np.linalg.solve(own + np.diag(1 - self.active), stiffness[:6])
            self._add_chord([combined(row, deformations) for row in shares], forces, own, own, None)
        return deformations, forces

    def _torsional_stiffness(self) -> float:
        section = self.frame.section_properties[self.member.section]
        return float(self.active[TORSION]) * (section.torsion or 1.0) / self.length

    def add_torsion(self) -> Signal:
        """Of a fibre member."""
        twist, stiffness = self.strained[TORSION] * float(self.active[TORSION]), self._torsional_stiffness()
        self.assembly.add_elastic([twist], stiffness, self.damped)
        return (twist + self.excess[TORSION]) * stiffness

    def _free_the_released_ends(self) -> tuple[list[Signal], Floats]:
        """A member based on displacements has no forces to set to zero, so its released ends get freedoms."""
        strained, active = list(self.strained), self.active.copy()
        whole = Geometry(
            self.member.model_copy(update={"releases": Releases()}), self.geometry.span, self.geometry.offsets
        )
        for basic in np.flatnonzero(whole.active(in_plane=bool(self.frame.plane))[:BASICS] > active[:BASICS]):
            strained[basic], active[basic] = self._freedom("a released end"), 1
        return strained, active

    def add_fibres(self, along: Integration, as_tested: AsTested | None) -> list[Signal]:
        """Returns its basic forces. Periods and damping go by `along` in either case, as linear analyses do."""
        strained, active = self._free_the_released_ends() if along.by_displacement else (self.strained, self.active)
        stiffness, index, damped = basic_stiffness(along, active), len(self.assembly.members), self.damped
        if as_tested:
            along, damped = as_tested.integration, damped._replace(factor=damped.factor * as_tested.damping_share)
            strained = [*(own - slip for own, slip in zip(strained, as_tested.slips, strict=False)), strained[TORSION]]
        forces = self.assembly.add_fibre_member(strained[:BASICS], stiffness, along, self.load, damped, self.label)
        forces = [*(force * used for force, used in zip(forces, self.active, strict=False)), self.add_torsion()]
        elastic = np.diag([0.0] * BASICS + [self._torsional_stiffness()])
        damping = elastic if self.damped.follows else elastic + np.pad(stiffness, (0, 1))
        self._add_chord(strained, forces, elastic, damping, index)
        return forces

    def add_chain(self, kind: FibreKind, axes: str, shares: list[float]) -> tuple[list[Signal], list[list[Signal]]]:
        """A fibre member that bows, with its P-Δ. Returns its basic forces, and its forces at those places."""
        geometry, torsion = self.geometry, self.add_torsion()
        chain = FibreChain(self.assembly, geometry, kind, self.strained, self.active, self.load, axes, self.elevation)
        basic = [*chain.basic_forces(), torsion]
        for about in axes:
            for bow, axial, share, factor in chain.leanings(about):
                self._lean(about, geometry.chord_offset(about), bow, axial, share, factor)
            self._lean_arms(about, basic[AXIAL])
        return basic, [chain.forces_at(share, torsion) for share in shares]

    def _axial_at(self, axial: Signal, share: float) -> Signal:
        return combined([1, self.load[0] * (0.5 - share)], [axial, WEIGHT])

    def _lean(self, about: str, row: Floats, bow: Signal, axial: Signal, share: float, factor: float) -> None:
        """P-Δ on the offset that `row` gives from the nodes, with `bow` added."""
        offset, place = combined(row, self.motions) + bow, PDeltaPlace(self.member.name, about, share, factor)
        self.leaning_forces.append((row, self.assembly.add_p_delta(offset, axial * factor, place)))

    def _lean_arms(self, about: str, axial: Signal) -> None:
        for side, row, arm in self.geometry.arm_offsets(about):
            self._lean(about, row, HELD, axial, float(side), 1 / arm)

    def add_p_delta(self, axial: Signal, deformations: list[Signal], bows_about: str) -> None:
        """`deformations` go on with the bows, for the axes that it bows about."""
        for about in "zy":
            chord = np.zeros(12) if self.is_corotational else self.geometry.chord_offset(about)
            if about in bows_about:
                shares, weights = slope_points()
                for share, weight, slopes in zip(shares.tolist(), weights, bow_slopes(shares), strict=True):
                    bow = combined(slopes * self.length, deformations[BOWS_ABOUT[about]])
                    self._lean(about, chord, bow, self._axial_at(axial, share), share, weight / self.length)
            else:
                self._lean(about, chord, HELD, axial, 0.5, 1 / self.length)
            if not self.is_corotational:
                self._lean_arms(about, axial)

    def stations(self, basic: list[Signal], shares: list[float]) -> list[list[Signal]]:
        from_basic, from_load = section_forces(np.array(shares), self.length, bowing=len(basic) > 6)
        return [
            [combined([*row, load], [*basic, WEIGHT]) for row, load in zip(rows, loads, strict=True)]
            for rows, loads in zip(from_basic, from_load @ self.load, strict=True)
        ]

    def signals(self, stations: list[list[Signal]]) -> MemberSignals:
        """From the forces at STATIONS, and then at any QUARTERS."""
        bending, ends = self.bending, ((Y_START, Z_START), (Y_END, Z_END))
        shown = [True, bending != "y", bending != "z", not bending, bending != "z", bending != "y"]
        forces = [[force if show else None for force, show in zip(own, shown, strict=True)] for own in stations]
        rotations = [
            [self.deformations[at] + self.excess[at] if self.active[at] else None for at in pair] for pair in ends
        ]
        return MemberSignals(self.member.name, self.length, forces[:3], rotations, forces[3:])

    def end_forces(self, basic: list[Signal], nodal: Floats) -> EndForces:
        """`nodal` is what its load puts on the nodes."""
        rows, forces = (
            (self.geometry.node_axes(), self.chord_forces)
            if self.is_corotational
            else (self.geometry.deformations(), basic[:6])
        )
        leaning_rows, leaning = [row for row, _ in self.leaning_forces], [force for _, force in self.leaning_forces]
        return EndForces(self.member.nodes, np.array([*rows, *leaning_rows, -nodal]), [*forces, *leaning, WEIGHT])


class MemberPlacer:
    def __init__(
        self, frame: FrameDescription, assembly: Assembly, treatment: Treatment, as_tested: Mapping[str, AsTested]
    ) -> None:
        self._frame, self._assembly, self._treatment = frame, assembly, treatment
        self._integrations, self._as_tested = Integrations(frame), as_tested
        self.fibre_members: dict[str, int] = {}  # each one's place in the assembly
        self._damped = frame.damping.by_name("members", [member.name for member in frame.members])

    def _leans(self, placing: _Placing) -> bool:
        treatment = self._treatment
        if not treatment.bowing:
            return treatment.p_delta and placing.member.p_delta
        # Every member can buckle, so an elastic assembly holds them all and leaves the choice to its solver.
        stretches = bool(placing.active[AXIAL] and placing.deformations[AXIAL].weights)
        return treatment.p_delta and stretches and (placing.member.p_delta or treatment.elastic)

    def place(self, geometry: Geometry, motions: list[Signal], line_load: Floats) -> PlacedMember:
        """`motions` are its nodes', and `line_load` is in global axes."""
        assert geometry.axes is not None
        length, (wx, wy, wz) = geometry.length, geometry.axes @ line_load
        load = np.array([wx * length, wz * length**2 / 2, -wy * length**2 / 2])
        frame, member, bowing = self._frame, geometry.member, self._treatment.bowing
        turns = is_corotational(frame, member, self._treatment)
        placing = _Placing(frame, self._assembly, geometry, motions, load, self._damped[member.name], turns)
        has_fibres = frame.section_properties[member.section].fibres is not None and not self._assembly.elastic
        leans, shares = self._leans(placing), [*STATIONS.values(), *(QUARTERS if bowing else ())]
        bows_about = bowing_axes(frame, member, placing.bending) if leans and bowing else ""
        if has_fibres and bows_about == (placing.bending or "yz") and is_chained(frame, member, self._treatment):
            kind = self._integrations.kind(member.section, placing.bending)
            basic, stations = placing.add_chain(kind, bows_about, shares)
        else:
            if has_fibres:
                bows_about, deformations = "", list[Signal]()
                self.fibre_members[member.name] = len(self._assembly.members)
                along = self._integrations.of(member, length, placing.bending)
                basic = placing.add_fibres(along, self._as_tested.get(member.name))
            else:
                deformations, basic = placing.add_elastic(bows_about)
            stations = placing.stations(basic, shares)
            if leans:
                placing.add_p_delta(basic[AXIAL], deformations, bows_about)
        nodal = geometry.nodal_loads(line_load)
        for motion, force in zip(motions, nodal, strict=True):
            self._assembly.add_load(motion, force)
        return PlacedMember(placing.signals(stations), placing.end_forces(basic, nodal), placing.hinges)
