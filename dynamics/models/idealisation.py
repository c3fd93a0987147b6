"""What any model gives an analysis: an assembly, and the signals that results are read from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from dynamics.arrays import Floats
from dynamics.elements.signal import Signal, combined
from dynamics.foundations.isolation import PlacedIsolator
from dynamics.foundations.support import Support
from dynamics.materials.dampers import Damper
from dynamics.materials.strut import Strut
from dynamics.solver.assembly import Assembly, Axis, SpringSignals

STATIONS = {"start": 0.0, "middle": 0.5, "end": 1.0}
FORCES = ("axial_kN", "shear_y_kN", "shear_z_kN", "torsion_kNm", "moment_y_kNm", "moment_z_kNm")


@dataclass(frozen=True)
class Treatment:
    """How an analysis wants the model."""

    elastic: bool = False
    p_delta: bool = True  # where the model asks for it
    loads: Mapping[str, float] | None = None  # factors on the load cases; by default the model's gravity
    bowing: bool = False  # P-Δ follows each member's own bow, and not only its chord
    linearised: bool = False  # for eigenvalues and superposition: nothing is corotational, and no link leans
    mass_shift: tuple[float, float] = (0.0, 0.0)  # of each floor's mass along x and y, as shares of its size
    plain_concrete: bool = False  # ties change nothing, and no member fails
    with_dampers: bool = True


AS_MODELLED, LINEAR = Treatment(), Treatment(elastic=True, p_delta=False)


@dataclass(frozen=True)
class DriftLine:
    """A vertical line, from one node down to another."""

    top: str
    bottom: str
    height: float
    drift: Signal  # as a ratio
    net_drift: Signal


class PlanDrift(NamedTuple):
    """A storey's drift ratio under its floor's centre of mass, and at its two edges."""

    centre: Signal
    near_edge: Signal
    far_edge: Signal


@dataclass(frozen=True)
class LevelMotion:
    displacement: Signal  # of the floor, relative to the ground
    sway: Signal  # of the floor, relative to the one below
    net_sway: Signal  # without what the base's tilt adds
    shear: Signal  # restoring force, with P-Δ
    # Only a frame has the next two: in a shear building, the storey is the one line.
    lines: Sequence[DriftLine] = ()  # those on which its drift can be the largest
    plan: PlanDrift | None = None


@dataclass(frozen=True)
class Level:
    """A floor and the storey under it."""

    elevation: float  # above the base
    height: float
    along: Mapping[Axis, LevelMotion]
    yield_sway: float | None = None
    hides_floors: bool = False  # the storey holds beams or masses that are not listed as floors


@dataclass(frozen=True)
class MemberSignals:
    name: str
    length: float  # between its offsets
    forces: list[list[Signal | None]]  # FORCES at each of STATIONS; None for what a plane frame has not
    chord_rotations: list[list[Signal | None]]  # about y and z, at its start and its end
    quarter_forces: list[list[Signal | None]] = field(default_factory=list)  # at ¼ and ¾; only with bowing


class EndForces(NamedTuple):
    """Of a member or a link."""

    nodes: tuple[str, str]
    rows: Floats  # the nodes' share in each of `forces`
    forces: list[Signal]

    def along(self, motion: int) -> Signal:
        """What a node exerts on it, along one of the twelve motions."""
        return combined(self.rows[:, motion], self.forces)


class NamedSpring(NamedTuple):
    """One direction of a link, or one hinge of a member."""

    keys: Mapping[str, str]  # the columns that name it
    is_rotation: bool
    signals: SpringSignals
    shears_under_weight: bool = False  # a link that moves sideways while it carries vertical load


class PlacedStrut(NamedTuple):
    """One diagonal of an infill."""

    law: Strut
    cosine: float  # of its slope
    shortening: Signal  # since it was built


class PlacedDamper(NamedTuple):
    name: str
    damper: Damper
    signals: SpringSignals


class Seat(NamedTuple):
    """A support that can settle."""

    node: str
    x: float
    y: float
    rise: Signal


@dataclass(frozen=True)
class Idealisation:
    assembly: Assembly
    levels: list[Level]
    overturning: Mapping[Axis, Signal]  # under motion along that axis
    supports: list[Support]  # the footings that stand on soil
    base_elevation: float = 0.0
    members: list[MemberSignals] = field(default_factory=list)
    # Along and about x, y and z; None where a support does not hold or a plane frame does not move.
    reactions: Mapping[str, list[Signal | None]] = field(default_factory=dict)
    nodes: Mapping[str, list[Signal | None]] = field(default_factory=dict)
    roof_centre: Mapping[Axis, Signal] = field(default_factory=dict)  # how the roof's centre of mass moves
    twist: Floats | None = None  # each freedom's motion as the whole turns by 1 about its centre of mass; in space
    floor_elevations: Sequence[float] = ()  # above the base, with the floors that it does not list
    links: Sequence[NamedSpring] = ()
    end_forces: Sequence[EndForces] = ()  # of a frame's members, and then of its links
    hinges: Sequence[NamedSpring] = ()
    struts: Sequence[PlacedStrut] = ()  # two for each infill
    isolators: Sequence[PlacedIsolator] = ()
    dampers: Sequence[PlacedDamper] = ()
    tie_beams: Sequence[MemberSignals] = ()
    tie_strength: float | None = None  # their yield moment
    seats: Sequence[Seat] = ()  # of a frame
    raft_reactions: Sequence[Signal] = ()  # the sum of the reactions, about its centre

    @property
    def is_fixed_and_bare(self) -> bool:
        return not (self.supports or self.isolators or self.dampers)

    @property
    def axes(self) -> list[Axis]:
        return list(self.overturning)

    @property
    def has_lines(self) -> bool:
        return bool(self.levels and self.levels[0].along["x"].lines)

    def line_starts(self, axis: Axis) -> list[int]:
        """Where each storey's lines begin among those of all the storeys, and where the last storey's end."""
        return [0, *accumulate(len(level.along[axis].lines) or 1 for level in self.levels)]
