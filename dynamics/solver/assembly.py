"""What a model fills in: freedoms, linear parts and elements, in any order. It knows nothing of kernels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from compiling.vectors import padded_size
from dynamics.arrays import Floats
from dynamics.elements.descriptions import (
    BASICS,
    DAMPED,
    Bed,
    Chord,
    ConcreteMember,
    Damped,
    DampedModes,
    FibreMember,
    Integration,
    PDelta,
    PDeltaPlace,
    SlipPlane,
    Spring,
    dense,
)
from dynamics.elements.signal import Signal
from dynamics.materials.bilinear import Bilinear
from dynamics.materials.elastic import is_linear
from dynamics.materials.law import Law

Axis = Literal["x", "y"]
Direction = Literal["x", "y", "z"]


class Matrix:
    """A symmetric matrix, as a sum of small blocks."""

    def __init__(self) -> None:
        self.blocks: list[tuple[NDArray[np.int64], Floats]] = []

    def sparse(self, size: int) -> sparse.csr_array:
        rows = [np.repeat(freedoms, freedoms.size) for freedoms, _ in self.blocks]
        columns = [np.tile(freedoms, freedoms.size) for freedoms, _ in self.blocks]
        nothing = np.zeros(0, np.int64)
        values = np.concatenate([nothing, *(block.ravel() for _, block in self.blocks)], dtype=float)
        places = np.concatenate([nothing, *rows]), np.concatenate([nothing, *columns])
        matrix = sparse.csr_array((values, places), shape=(size, size))
        matrix.eliminate_zeros()
        return matrix


def _add(matrices: Sequence[Matrix], deformations: Sequence[Signal], stiffness: Floats | float) -> None:
    freedoms, rows = dense([deformation.freedoms() for deformation in deformations])
    block = rows.T @ np.atleast_2d(stiffness) @ rows
    for matrix in matrices:
        matrix.blocks.append((freedoms, block))


@dataclass(frozen=True)
class Freedom:
    mass: float = 0.0
    along: Direction | None = None  # the ground accelerates along it
    elevation: float = 0.0
    of_footing: bool = False
    label: str = ""  # for naming a mechanism


class SpringSignals(NamedTuple):
    deformation: Signal
    force: Signal
    work: Signal | None = None  # None where it is not followed


class BedSignals(NamedTuple):
    settlements: list[Signal]  # of each strip
    forces: list[Signal]  # its load, and its moments about y and x


class PlaneSignals(NamedTuple):
    forces: tuple[Signal, Signal]
    travel: Signal  # this and the next are resultants
    slid: Signal
    work: Signal


@dataclass
class Assembly:
    elastic: bool = False  # every element is taken at its initial stiffness, and all signals are of displacements
    freedoms: list[Freedom] = field(default_factory=list)
    gravity: list[float] = field(default_factory=list)
    linear: Matrix = field(default_factory=Matrix)  # constant stiffness, with any constant P-Δ
    initial: Matrix = field(default_factory=Matrix)  # everything elastic, without P-Δ
    soil: Matrix = field(default_factory=Matrix)  # a part of `initial`
    # The parts of `initial` that Rayleigh damping sees, times their factors: as they are, or as their tangents go.
    damped_steadily: Matrix = field(default_factory=Matrix)
    damped_by_tangent: Matrix = field(default_factory=Matrix)
    dashpots: Matrix = field(default_factory=Matrix)
    # On a base that slips, this takes the place of the masses that sway in a₀·M: each moves against its own support.
    riding: Matrix = field(default_factory=Matrix)
    regrouped: Matrix = field(default_factory=Matrix)  # what groups of nodes add to the M of a₀·M
    rayleigh: tuple[float, float] = (0.0, 0.0)  # on the mass and on the stiffness
    damped_modes: list[DampedModes] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)  # bilinear
    law_springs: list[Spring] = field(default_factory=list)
    beds: list[Bed] = field(default_factory=list)
    settling_beds: list[Bed] = field(default_factory=list)
    slip_planes: list[SlipPlane] = field(default_factory=list)
    members: list[FibreMember] = field(default_factory=list)
    concrete_members: list[ConcreteMember] = field(default_factory=list)
    p_deltas: list[PDelta] = field(default_factory=list)
    chords: list[Chord] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.freedoms)

    def masses(self, along: Direction | None = None) -> Floats:
        return np.array([each.mass if along in (None, each.along) else 0 for each in self.freedoms], dtype=float)

    def damped_mass(self) -> sparse.csr_array:
        masses = self.masses()
        if self.riding.blocks:
            masses *= [each.along == "z" or (each.of_footing and not each.along) for each in self.freedoms]
        return sparse.csr_array(
            sparse.diags_array(masses) + self.riding.sparse(self.size) + self.regrouped.sparse(self.size)
        )

    def damping(self) -> sparse.csr_array:
        """The part that never changes, but for that of modes."""
        on_mass, on_stiffness = self.rayleigh
        proportional = on_mass * self.damped_mass() + on_stiffness * self.damped_steadily.sparse(self.size)
        return sparse.csr_array(proportional + self.dashpots.sparse(self.size))

    def damped_stiffness(self) -> sparse.csr_array:
        """At rest."""
        return self.damped_steadily.sparse(self.size) + self.damped_by_tangent.sparse(self.size)

    def add_freedom(self, freedom: Freedom) -> Signal:
        self.freedoms.append(freedom)
        self.gravity.append(0.0)
        return Signal.of("displacement", self.size - 1)

    def add_load(self, along: Signal, load: float) -> None:
        """One that stands throughout."""
        for freedom, weight in along.freedoms().items():
            self.gravity[freedom] += weight * load

    def _add_initial(self, deformations: Sequence[Signal], stiffness: Floats | float, damped: Damped) -> None:
        _add([self.initial], deformations, stiffness)
        if damped.factor:
            freedoms, block = self.initial.blocks[-1]
            matrix = self.damped_by_tangent if damped.follows else self.damped_steadily
            matrix.blocks.append((freedoms, damped.factor * block))

    def add_elastic(self, deformations: Sequence[Signal], stiffness: Floats | float, damped: Damped) -> None:
        self._add_initial(deformations, stiffness, Damped(damped.factor))
        self.linear.blocks.append(self.initial.blocks[-1])

    def add_soil_spring(self, motion: Signal, stiffness: float) -> None:
        _add([self.linear, self.initial, self.soil], [motion], stiffness)

    def add_geometric_stiffness(self, sway: Signal, stiffness: float) -> None:
        _add([self.linear], [sway], stiffness)

    def add_damped_stiffness(self, deformations: Sequence[Signal], stiffness: Floats) -> None:
        """It counts in a₁·K alone."""
        _add([self.damped_steadily], deformations, stiffness)

    def add_riding_mass(self, motion: Signal, mass: float) -> None:
        if motion.weights:
            _add([self.riding], [motion], mass)

    def add_damped_mass(self, motion: Signal, mass: float) -> None:
        """It counts in a₀·M alone, and may be negative."""
        if mass and motion.weights:
            _add([self.regrouped], [motion], mass)

    def add_dashpot(self, deformation: Signal, coefficient: float) -> None:
        _add([self.dashpots], [deformation], coefficient)

    def add_spring(
        self, deformation: Signal, law: Law, damped: Damped = DAMPED, label: str = "", size: float = 1.0
    ) -> SpringSignals:
        """It acts with `size` times the law's force. With a `label`, its work and its failure are followed."""
        stiffness = law.initial_stiffness()
        if self.elastic or (label and is_linear(law)):
            self.add_elastic([deformation], size * stiffness, damped)
            return SpringSignals(deformation, deformation * stiffness)
        damped = damped.of(law)
        self._add_initial([deformation], size * stiffness, damped)
        is_plain = not label and size == 1 and (isinstance(law, Bilinear) or is_linear(law))
        name, family = ("spring", self.springs) if is_plain else ("law", self.law_springs)
        family.append(Spring(deformation.freedoms(), law, damped, label, size))
        stretch, force, work = (Signal.of(f"{name}_{each}", len(family) - 1) for each in SpringSignals._fields)
        return SpringSignals(stretch, force / size, None if is_plain else work)

    def add_bed(
        self, motions: Sequence[Signal], x: Floats, y: Floats, stiffness: float, strength: float, *, settles: bool
    ) -> BedSignals | None:
        """Soil strips under a rise, a rotation about y and, in space, one about x. None if all is elastic."""
        arms = np.array([-np.ones(x.size), x, -y])[: len(motions)]
        _add([self.initial, self.soil, *([self.linear] if self.elastic else [])], motions, stiffness * arms @ arms.T)
        if self.elastic:
            return None
        rise, *tilts = (next(iter(motion.freedoms())) for motion in motions)
        beds, names = (self.settling_beds, ("settling",) * 2) if settles else (self.beds, ("strip", "bed"))
        first = sum(padded_size(bed.x.size) if settles else bed.x.size for bed in beds)
        beds.append(Bed((rise, tilts[0], tilts[-1]), x, y, stiffness, strength))
        return BedSignals(
            [Signal.of(f"{names[0]}_settlement", first + strip) for strip in range(x.size)],
            [Signal.of(f"{names[1]}_force", 3 * (len(beds) - 1) + at) for at in range(3)],
        )

    def add_slip_plane(self, plane: SlipPlane, weight: float = 0.0) -> PlaneSignals:
        """`weight` presses on it at rest."""
        _add([self.initial, self.soil], plane.shears, (plane.stiffness + weight * plane.curvature) * np.eye(2))
        index = len(self.slip_planes)
        self.slip_planes.append(plane)
        forces = Signal.of("plane_force", 2 * index), Signal.of("plane_force", 2 * index + 1)
        return PlaneSignals(forces, *(Signal.of(f"plane_{name}", index) for name in PlaneSignals._fields[1:]))

    def add_fibre_member(
        self,
        deformations: Sequence[Signal],
        stiffness: Floats,
        integration: Integration,
        load: Floats,
        damped: Damped = DAMPED,
        label: str = "",
    ) -> list[Signal]:
        """`stiffness` is the unstrained member's, with zeros for what is released. Returns its basic forces."""
        self._add_initial(deformations, stiffness, damped)
        active = (np.diag(stiffness) > 0).astype(float)
        rows = [deformation.freedoms() if used else {} for deformation, used in zip(deformations, active, strict=True)]
        self.members.append(FibreMember(rows, active, integration, load, damped, label, stiffness))
        return [Signal.of("member_force", BASICS * (len(self.members) - 1) + index) for index in range(BASICS)]

    def add_p_delta(self, offset: Signal, leaning: Signal, place: PDeltaPlace | None = None) -> Signal:
        """P-Δ under an axial force that changes. Returns the sideways force."""
        if not (offset.weights and leaning.weights):
            return Signal()
        self.p_deltas.append(PDelta(offset.freedoms(), leaning, place))
        return Signal.of("sway_force", len(self.p_deltas) - 1)

    def next_chord(self) -> tuple[list[Signal], list[Signal]]:
        """Of the next of `chords`: what it adds to its six deformations, and the twelve forces on its ends."""
        index = len(self.chords)
        excess = [Signal.of("chord_excess", 6 * index + at) for at in range(6)]
        return excess, [Signal.of("chord_force", 12 * index + at) for at in range(12)]
