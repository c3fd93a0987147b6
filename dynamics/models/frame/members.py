"""Adding a member to an assembly. Elastic and fibre members both start from their flexibility."""

from dataclasses import dataclass, field

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.fibre_layout import FibreKind
from dynamics.models.frame.bowing import BOWS, bow_slopes, bowing_axes, slope_points
from dynamics.models.frame.fibre_chain import FibreChain
from dynamics.models.frame.flexibility import (
    BOWS_ABOUT,
    flexibility_of,
    hinge_laws,
    in_one_plane,
    lobatto,
    section_forces,
)
from dynamics.models.frame.geometry import AXIAL, TORSION, Y_END, Y_START, Z_END, Z_START, Geometry
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.idealisation import STATIONS, MemberSignals, Treatment
from dynamics.sections.properties import Properties, flattened
from dynamics.solver.assembly import Assembly, Freedom, PDeltaPlace
from dynamics.solver.signal import HELD, WEIGHT, Signal, combined

QUARTERS = (0.25, 0.75)


def fibre_kind(section: Properties, bending: str | None) -> FibreKind:
    assert section.fibres is not None
    return FibreKind(
        flattened(section.fibres, bending) if bending else section.fibres, in_one_plane(section.stiffness, bending)
    )


@dataclass(frozen=True)
class PlacedMember:
    signals: MemberSignals
    rows: Floats  # the nodes' share in each of `forces`
    forces: list[Signal]

    def end_force(self, motion: int) -> Signal:
        """What a node exerts on it, along one of the twelve motions."""
        return combined(self.rows[:, motion], self.forces)


@dataclass
class _Placing:
    """One member, as it is being added."""

    frame: FrameDescription
    assembly: Assembly
    geometry: Geometry
    motions: list[Signal]
    load: Floats  # wx·L, wz·L²/2 and −wy·L²/2
    leaning_forces: list[tuple[Floats, Signal]] = field(default_factory=list)  # each with the nodes' share in it

    def __post_init__(self) -> None:
        self.member, self.length = self.geometry.member, self.geometry.length
        self.bending = self.geometry.plane_bending() if self.frame.plane else None
        self.active = self.geometry.active(in_plane=bool(self.frame.plane))
        self.deformations = [combined(row, self.motions) for row in self.geometry.deformations()]
        self.elevation = min(self.frame.nodes[node][2] for node in self.member.nodes)

    def _freedom(self, part: str) -> Signal:
        return self.assembly.add_freedom(
            Freedom(elevation=self.elevation, label=f"{part} of member {self.member.name}")
        )

    def _stiffness(self, flexibility: Floats, active: Floats) -> Floats:
        carried, stiffness = np.ix_(active > 0, active > 0), np.zeros(flexibility.shape)
        stiffness[carried] = np.linalg.inv(flexibility[carried])
        stiffness[np.abs(stiffness) < 1e-13 * np.sqrt(np.outer(np.diag(stiffness), np.diag(stiffness)))] = 0
        return stiffness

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
        assembly, deformations, active = self.assembly, list(self.deformations), self.active
        flexibility, from_load = flexibility_of(
            self.frame, self.geometry, self.load, as_fibres=False, bowing=bool(bows_about)
        )
        for basic, law in hinge_laws(None if assembly.elastic else self.member.hinges, flexibility, active).items():
            hinge = self._freedom("a hinge")
            # Damping in proportion to so stiff a spring would carry large false moments once it yields.
            assembly.add_spring(hinge, law, damped=False)
            deformations[basic] -= hinge
            flexibility[basic, basic] -= 1 / law.stiffness
        if bows_about:
            active = self._with_bows(flexibility, bows_about)
            deformations += [self._freedom("the bow") if used else HELD for used in active[6:]]
        stiffness = self._stiffness(flexibility, active)
        assembly.add_elastic(deformations, stiffness, damped=True)
        fixed_end = -stiffness @ from_load
        for deformation, force in zip(deformations, fixed_end, strict=True):
            assembly.add_load(deformation, -force)
        return deformations, [
            combined([*row, force], [*deformations, WEIGHT]) for row, force in zip(stiffness, fixed_end, strict=True)
        ]

    def add_torsion(self) -> Signal:
        """Of a fibre member."""
        section = self.frame.section_properties[self.member.section]
        twist, stiffness = self.deformations[TORSION] * self.active[TORSION], (section.torsion or 1.0) / self.length
        self.assembly.add_elastic([twist], stiffness, damped=True)
        return combined([stiffness], [twist])

    def add_fibres(self, kind: FibreKind) -> list[Signal]:
        """Returns its basic forces."""
        flexibility, _ = flexibility_of(self.frame, self.geometry, self.load, as_fibres=True)
        stiffness, (xi, weights) = self._stiffness(flexibility, self.active), lobatto(self.member.points)
        forces = self.assembly.add_fibre_member(
            self.deformations[:5], stiffness[:5, :5], kind, xi, weights * self.length, self.load
        )
        return [*forces, self.add_torsion()]

    def add_chain(self, kind: FibreKind, axes: str, shares: list[float]) -> tuple[list[Signal], list[list[Signal]]]:
        """A fibre member that bows, with its P-Δ. Returns its basic forces, and its forces at those places."""
        geometry, torsion = self.geometry, self.add_torsion()
        chain = FibreChain(
            self.assembly, geometry, kind, self.deformations, self.active, self.load, axes, self.elevation
        )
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
            chord = self.geometry.chord_offset(about)
            if about in bows_about:
                shares, weights = slope_points()
                for share, weight, slopes in zip(shares.tolist(), weights, bow_slopes(shares), strict=True):
                    bow = combined(slopes * self.length, deformations[BOWS_ABOUT[about]])
                    self._lean(about, chord, bow, self._axial_at(axial, share), share, weight / self.length)
            else:
                self._lean(about, chord, HELD, axial, 0.5, 1 / self.length)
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
        rotations = [[self.deformations[at] if self.active[at] else None for at in pair] for pair in ends]
        return MemberSignals(self.member.name, self.length, forces[:3], rotations, forces[3:])


class MemberPlacer:
    def __init__(self, frame: FrameDescription, assembly: Assembly, treatment: Treatment) -> None:
        self._frame, self._assembly, self._treatment = frame, assembly, treatment
        self._kinds: dict[tuple[str, str | None], FibreKind] = {}

    def _kind(self, placing: _Placing) -> FibreKind | None:
        """None if the member is taken as elastic."""
        key = placing.member.section, placing.bending
        section = self._frame.section_properties[key[0]]
        if section.fibres is None or self._assembly.elastic:
            return None
        if key not in self._kinds:
            self._kinds[key] = fibre_kind(section, placing.bending)
        return self._kinds[key]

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
        placing, bowing = _Placing(self._frame, self._assembly, geometry, motions, load), self._treatment.bowing
        kind, leans, shares = (
            self._kind(placing),
            self._leans(placing),
            [*STATIONS.values(), *(QUARTERS if bowing else ())],
        )
        bows_about = bowing_axes(self._frame, geometry.member, placing.bending) if leans and bowing else ""
        if kind and bows_about == (placing.bending or "yz"):
            basic, stations = placing.add_chain(kind, bows_about, shares)
        else:
            bows_about = "" if kind else bows_about
            deformations, basic = ([], placing.add_fibres(kind)) if kind else placing.add_elastic(bows_about)
            stations = placing.stations(basic, shares)
            if leans:
                placing.add_p_delta(basic[AXIAL], deformations, bows_about)
        nodal = geometry.nodal_loads(line_load)
        for motion, force in zip(motions, nodal, strict=True):
            self._assembly.add_load(motion, force)
        rows = [*geometry.deformations(), *(row for row, _ in placing.leaning_forces), -nodal]
        forces = [*basic[:6], *(force for _, force in placing.leaning_forces), WEIGHT]
        return PlacedMember(placing.signals(stations), np.array(rows), forces)
