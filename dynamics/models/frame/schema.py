"""The parts of a frame, as a job describes them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from dynamics.fatigue.details import MemberDetail
from dynamics.models.damping import Damping
from dynamics.models.hysteresis import Hysteresis
from dynamics.schema import NUMERIC, Coordinate, Force, Length, MassOrNothing, Moment, Name, Spec, quantity
from dynamics.sections.library import SectionLibrary

MAX_MEMBERS = 10_000

Vector = tuple[Coordinate, Coordinate, Coordinate]
Number = Annotated[float, Field(ge=-1e6, le=1e6), NUMERIC]
SignedForce = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN")]
SignedMoment = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN·m")]
LineLoad = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN/m")]
Motion = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Release = Literal["axial", "torsion", "moment_y", "moment_z"]
StiffnessFactor = Annotated[float, Field(ge=0.01, le=100), NUMERIC]


def _on_both_sides(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


_EACH_SIDE = BeforeValidator(_on_both_sides, json_schema_input_type=float | str | tuple[float | str, float | str])
_Moments = Annotated[tuple[Moment, Moment], _EACH_SIDE]


class Hinges(Hysteresis):
    """A strength is one number, or [positive, negative] as two positive ones."""

    yield_moment_y: _Moments | None = Field(None, description="Positive stretches the side at +z: a beam's top")
    yield_moment_z: _Moments | None = None
    yield_axial: Annotated[tuple[Force, Force], _EACH_SIDE] | None = Field(None, description="Tension, compression")
    ends: Literal["both", "start", "end"] = "both"

    @model_validator(mode="after")
    def _yields(self) -> Self:
        if not (self.yield_moment_y or self.yield_moment_z or self.yield_axial):
            raise ValueError("needs yield_moment_y, yield_moment_z or yield_axial")
        return self


class Releases(Spec):
    start: list[Release] = Field([], max_length=4)
    end: list[Release] = Field([], max_length=4)


class Offsets(Spec):
    """Rigid arms from the nodes to the member's ends, in global axes."""

    start: Vector = (0.0, 0.0, 0.0)
    end: Vector = (0.0, 0.0, 0.0)


class Member(Spec):
    name: Name
    nodes: tuple[Name, Name]
    section: Name
    type: Literal["beam", "truss"] = Field("beam", description="A truss member or brace carries only axial force")
    p_delta: bool = True
    points: Annotated[int, Field(ge=3, le=10), NUMERIC] = Field(5, description="Gauss-Lobatto points of a fibre member")
    z_axis: tuple[Number, Number, Number] | None = Field(
        None, description="By default global z, or x for a vertical member"
    )
    end_section: Name | None = Field(None, description="An elastic member tapers to it")
    shear_deformation: bool = Field(False, description="Of an elastic member")
    stiffness_factor: StiffnessFactor = Field(1.0, description="On EI, wherever the member is taken as elastic")
    releases: Releases = Releases()
    offsets: Offsets = Offsets()
    hinges: Hinges | None = None
    shear_span: Length | None = Field(None, description="Moment over shear at its ends, for rating damage")


class SupportEntry(Spec):
    node: Name
    footing: Name | None = Field(None, description="The group whose footing it stands on in each foundation case")
    fix: list[Motion] | None = Field(None, min_length=1, max_length=6, description="In place of footing")
    turned: bool = Field(False, description="Its footing's length lies along y")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.footing is None) == (self.fix is None):
            raise ValueError("needs either footing or fix")
        return self


class LoadCase(Spec):
    nodes: dict[Name, tuple[SignedForce, SignedForce, SignedForce]] = Field({}, description="In global axes")
    moments: dict[Name, tuple[SignedMoment, SignedMoment, SignedMoment]] = Field({}, description="On nodes")
    members: dict[Name, tuple[LineLoad, LineLoad, LineLoad]] = Field({}, description="On each metre from node to node")
    self_weight: bool = False


class Floor(Spec):
    nodes: list[Name] = Field(min_length=1, max_length=MAX_MEMBERS)
    rigid: bool = False
    read_at: Literal["first_node", "centre_of_mass"] = Field(
        "first_node", description="Where its displacement and drift_ratio are read"
    )
    rotary_inertia: Annotated[float, Field(ge=0, le=1e15), quantity("t·m2")] = Field(
        0.0, description="Of a rigid floor, about the vertical through its centre of mass; its nodes' masses add theirs"
    )


class FrameDescription(SectionLibrary):
    name: Name
    plane: Literal["xz"] | None = None
    nodes: dict[Name, Vector] = Field(min_length=2, max_length=MAX_MEMBERS)
    members: list[Member] = Field(min_length=1, max_length=MAX_MEMBERS)
    supports: list[SupportEntry] = Field(min_length=1, max_length=2000)
    masses: dict[Name, MassOrNothing] = Field({}, description="They carry no weight")
    loads: dict[Name, LoadCase] = Field({}, max_length=200)
    gravity: dict[Name, Number] = Field({}, description="The load cases that stand on it, with their factors")
    mass_from: dict[Name, Number] = Field({}, description="Load cases whose downward loads add to the masses")
    floors: list[Floor] = Field([], max_length=500, description="Bottom first; by default the highest node")
    details: list[MemberDetail] = Field([], max_length=100, description="Whose fatigue a time history rates")
    damping: Damping = Damping()
