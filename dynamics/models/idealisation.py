"""What any model gives an analysis: an assembly, and the signals that results are read from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dynamics.foundations.support import Support
from dynamics.solver.assembly import Assembly, Axis
from dynamics.solver.signal import Signal

STATIONS = {"start": 0.0, "middle": 0.5, "end": 1.0}
FORCES = ("axial_kN", "shear_y_kN", "shear_z_kN", "torsion_kNm", "moment_y_kNm", "moment_z_kNm")


@dataclass(frozen=True)
class Treatment:
    """How an analysis wants the model."""

    elastic: bool = False
    p_delta: bool = True  # where the model asks for it
    loads: Mapping[str, float] | None = None  # factors on the load cases; by default the model's gravity
    bowing: bool = False  # P-Δ follows each member's own bow, and not only its chord


AS_MODELLED, LINEAR = Treatment(), Treatment(elastic=True, p_delta=False)


@dataclass(frozen=True)
class LevelMotion:
    displacement: Signal  # of the floor, relative to the ground
    sway: Signal  # of the floor, relative to the one below
    net_sway: Signal  # without what the base's tilt adds
    shear: Signal  # restoring force, with P-Δ


@dataclass(frozen=True)
class Level:
    """A floor and the storey under it."""

    elevation: float  # above the base
    height: float
    along: Mapping[Axis, LevelMotion]
    yield_sway: float | None = None


@dataclass(frozen=True)
class MemberSignals:
    name: str
    length: float  # between its offsets
    forces: list[list[Signal | None]]  # FORCES at each of STATIONS; None for what a plane frame has not
    chord_rotations: list[list[Signal | None]]  # about y and z, at its start and its end
    quarter_forces: list[list[Signal | None]] = field(default_factory=list)  # at ¼ and ¾; only with bowing


@dataclass(frozen=True)
class Idealisation:
    assembly: Assembly
    levels: list[Level]
    overturning: Mapping[Axis, Signal]  # under motion along that axis
    supports: list[Support]  # those that are not fixed
    base_elevation: float = 0.0
    members: list[MemberSignals] = field(default_factory=list)
    # Along and about x, y and z; None where a support does not hold or a plane frame does not move.
    reactions: Mapping[str, list[Signal | None]] = field(default_factory=dict)
    nodes: Mapping[str, list[Signal | None]] = field(default_factory=dict)

    @property
    def axes(self) -> list[Axis]:
        return list(self.overturning)
