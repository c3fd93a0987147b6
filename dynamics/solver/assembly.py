"""What a model fills in: freedoms, linear parts and elements, in any order. It knows nothing of kernels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dynamics.arrays import Floats
from dynamics.elements.fibre_layout import BASICS, FibreKind, FibreMember
from dynamics.solver.signal import Signal

Axis = Literal["x", "y"]
Weights = dict[int, float]


def dense(rows: Sequence[Weights]) -> tuple[NDArray[np.int64], Floats]:
    """The freedoms that some combinations touch, and the combinations as a matrix over those."""
    freedoms = sorted({freedom for row in rows for freedom in row})
    matrix = np.array([[row.get(freedom, 0.0) for freedom in freedoms] for row in rows]).reshape(len(rows), -1)
    return np.array(freedoms, dtype=np.int64), matrix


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
    along: Axis | None = None  # the ground accelerates along it
    elevation: float = 0.0
    of_footing: bool = False
    label: str = ""  # for naming a mechanism


@dataclass(frozen=True)
class Backbone:
    """A spring's law. Pairs hold the positive side, then the negative one as a positive number."""

    stiffness: float
    strength: tuple[float, float] = (math.inf, math.inf)
    hardening: float = 0.0
    peak_oriented: bool = False
    cap: tuple[float, float] = (math.inf, math.inf)  # the deformation at which strength starts to fall
    softening: float = 0.0
    residual: float = 0.0  # a share of the strength


@dataclass(frozen=True)
class Spring:
    deformation: Weights
    law: Backbone


@dataclass(frozen=True)
class Bed:
    freedoms: tuple[int, int, int]  # rise, and rotation about y and x; in a plane the last repeats the second
    x: Floats
    y: Floats
    stiffness: float  # of one strip, as is the strength
    strength: float


@dataclass(frozen=True)
class PDeltaPlace:
    """Where a P-Δ term lies. Its leaning is the axial force there times `factor`."""

    member: str
    about: str  # the local axis
    share: float  # of the length
    factor: float


@dataclass(frozen=True)
class PDelta:
    offset: Weights
    leaning: Signal  # the axial force over the length
    place: PDeltaPlace | None = None


@dataclass
class Assembly:
    elastic: bool = False  # every element is taken at its initial stiffness, and all signals are of displacements
    freedoms: list[Freedom] = field(default_factory=list)
    gravity: list[float] = field(default_factory=list)
    linear: Matrix = field(default_factory=Matrix)  # constant stiffness, with any constant P-Δ
    initial: Matrix = field(default_factory=Matrix)  # everything elastic, without P-Δ
    superstructure: Matrix = field(default_factory=Matrix)  # the part of `initial` that Rayleigh damping sees
    dashpots: Matrix = field(default_factory=Matrix)
    rayleigh: tuple[float, float] = (0.0, 0.0)  # on the mass and on `superstructure`
    springs: list[Spring] = field(default_factory=list)
    peak_oriented: list[Spring] = field(default_factory=list)
    beds: list[Bed] = field(default_factory=list)
    members: list[FibreMember] = field(default_factory=list)
    p_deltas: list[PDelta] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.freedoms)

    def masses(self, along: Axis | None = None) -> Floats:
        return np.array([each.mass if along in (None, each.along) else 0 for each in self.freedoms], dtype=float)

    def damping(self) -> sparse.csr_array:
        proportional = sparse.diags_array(self.rayleigh[0] * self.masses()) + self.rayleigh[
            1
        ] * self.superstructure.sparse(self.size)
        return sparse.csr_array(proportional + self.dashpots.sparse(self.size))

    def add_freedom(self, freedom: Freedom) -> Signal:
        self.freedoms.append(freedom)
        self.gravity.append(0.0)
        return Signal.of("displacement", self.size - 1)

    def add_load(self, along: Signal, load: float) -> None:
        """One that stands throughout."""
        for freedom, weight in along.freedoms().items():
            self.gravity[freedom] += weight * load

    def _initial_matrices(self, *, damped: bool) -> list[Matrix]:
        return [self.initial, self.superstructure] if damped else [self.initial]

    def add_elastic(self, deformations: Sequence[Signal], stiffness: Floats | float, *, damped: bool) -> None:
        """`damped` is for the superstructure, and not for the soil."""
        _add([self.linear, *self._initial_matrices(damped=damped)], deformations, stiffness)

    def add_geometric_stiffness(self, sway: Signal, stiffness: float) -> None:
        _add([self.linear], [sway], stiffness)

    def add_dashpot(self, deformation: Signal, coefficient: float) -> None:
        _add([self.dashpots], [deformation], coefficient)

    def add_spring(self, deformation: Signal, law: Backbone, *, damped: bool = True) -> tuple[Signal, Signal]:
        """Returns its deformation and its force."""
        if self.elastic:
            self.add_elastic([deformation], law.stiffness, damped=damped)
            return deformation, deformation * law.stiffness
        _add(self._initial_matrices(damped=damped), [deformation], law.stiffness)
        name, family = ("oriented", self.peak_oriented) if law.peak_oriented else ("spring", self.springs)
        family.append(Spring(deformation.freedoms(), law))
        return Signal.of(f"{name}_deformation", len(family) - 1), Signal.of(f"{name}_force", len(family) - 1)

    def add_bed(
        self, motions: Sequence[Signal], x: Floats, y: Floats, stiffness: float, strength: float
    ) -> list[Signal]:
        """Soil strips under a rise, a rotation about y and, in space, one about x. Returns each strip's settlement."""
        arms = np.array([-np.ones(x.size), x, -y])[: len(motions)]
        _add([self.initial, self.linear] if self.elastic else [self.initial], motions, stiffness * arms @ arms.T)
        if self.elastic:
            return []
        rise, *tilts = (next(iter(motion.freedoms())) for motion in motions)
        first = sum(bed.x.size for bed in self.beds)
        self.beds.append(Bed((rise, tilts[0], tilts[-1]), x, y, stiffness, strength))
        return [Signal.of("strip_settlement", first + strip) for strip in range(x.size)]

    def add_fibre_member(
        self,
        deformations: Sequence[Signal],
        stiffness: Floats,
        kind: FibreKind,
        xi: Floats,
        weights: Floats,
        load: Floats,
    ) -> list[Signal]:
        """`stiffness` is the unstrained member's, with zeros for what is released. Returns its basic forces."""
        _add([self.initial, self.superstructure], deformations, stiffness)
        active = (np.diag(stiffness) > 0).astype(float)
        rows = [deformation.freedoms() if used else {} for deformation, used in zip(deformations, active, strict=True)]
        self.members.append(FibreMember(rows, active, kind, xi, weights, load))
        return [Signal.of("member_force", BASICS * (len(self.members) - 1) + index) for index in range(BASICS)]

    def add_p_delta(self, offset: Signal, leaning: Signal, place: PDeltaPlace | None = None) -> Signal:
        """P-Δ under an axial force that changes. Returns the sideways force."""
        if not (offset.weights and leaning.weights):
            return Signal()
        self.p_deltas.append(PDelta(offset.freedoms(), leaning, place))
        return Signal.of("sway_force", len(self.p_deltas) - 1)
