"""The parts of a frame, as a job describes them."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeVar, cast, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from dynamics.fatigue.details import MemberDetail
from dynamics.materials.law import EACH_SIDE
from dynamics.models.damping import Damping
from dynamics.models.hysteresis import Hysteresis
from dynamics.models.masonry import Masonry, Strength, Thickness
from dynamics.schema import (
    NUMERIC,
    Caveats,
    Coordinate,
    Force,
    Length,
    MassOrNothing,
    Moment,
    Name,
    Path,
    Positive,
    Spec,
    quantity,
)
from dynamics.sections.library import Section, SectionLibrary

MAX_MEMBERS = 10_000
_Found = TypeVar("_Found")

Vector = tuple[Coordinate, Coordinate, Coordinate]
Number = Annotated[float, Field(ge=-1e6, le=1e6), NUMERIC]
SignedForce = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN")]
SignedMoment = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN·m")]
LineLoad = Annotated[float, Field(ge=-1e12, le=1e12), quantity("kN/m")]
Distance = Annotated[float, Field(ge=0, le=1e5), quantity("m")]
RotaryInertia = Annotated[float, Field(ge=0, le=1e15), quantity("t·m2")]
Motion = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Release = Literal["axial", "torsion", "moment_y", "moment_z"]
StiffnessFactor = Annotated[float, Field(ge=0.01, le=100), NUMERIC]


_Moments = Annotated[tuple[Moment, Moment], EACH_SIDE]


class Hinges(Hysteresis):
    """A strength is one number, or [positive, negative] as two positive ones."""

    yield_moment_y: _Moments | None = Field(None, description="Positive stretches the side at +z: a beam's top")
    yield_moment_z: _Moments | None = None
    yield_axial: Annotated[tuple[Force, Force], EACH_SIDE] | None = Field(None, description="Tension, compression")
    law_y: Name | None = Field(None, description="In place of a strength: the law of a spring in series at each end")
    law_z: Name | None = None
    law_axial: Name | None = Field(None, description="Of one spring, from its stretch to its force")
    from_profile: bool = Field(False, description="About y, those of a steel I-beam that deteriorate as tested ones do")
    ultimate_rotation: Annotated[float, Field(ge=0.01, le=0.4), NUMERIC] | None = Field(
        None, description="At which those tear; by default 0.05"
    )
    ends: Literal["both", "start", "end"] = "both"

    @model_validator(mode="after")
    def _yields(self) -> Self:
        ways = (
            {"yield_moment_y", "law_y", "from_profile"},
            {"yield_moment_z", "law_z"},
            {"yield_axial", "law_axial"},
        )
        given = [sorted(field for field in fields if getattr(self, field)) for fields in ways]
        if not any(given):
            raise ValueError("needs yield_moment_y, yield_moment_z or yield_axial; or a law for one, or from_profile")
        if twice := next((fields for fields in given if len(fields) > 1), None):
            raise ValueError(f"has both {twice[0]} and {twice[1]}; give one of them")
        if self.ultimate_rotation and not self.from_profile:
            raise ValueError("has an ultimate_rotation, which needs from_profile")
        if self.says_what_follows_yield() and not (self.yield_moment_y or self.yield_moment_z or self.yield_axial):
            raise ValueError("says what follows yield, which a law or a profile says for itself; leave that out")
        return self

    def takes_flexibility(self) -> bool:
        """Whether any of its springs stands for a part of the member, and is not added to it."""
        return bool(self.yield_moment_y or self.yield_moment_z or self.yield_axial or self.from_profile)

    def law_names(self) -> Iterator[tuple[Path, str]]:
        return (((field,), name) for field in ("law_y", "law_z", "law_axial") if (name := getattr(self, field)))


class Releases(Spec):
    start: list[Release] = Field([], max_length=4)
    end: list[Release] = Field([], max_length=4)


class Offsets(Spec):
    """Rigid arms from the nodes to the member's ends, in global axes."""

    start: Vector = (0.0, 0.0, 0.0)
    end: Vector = (0.0, 0.0, 0.0)


class Station(Spec):
    """A section along a member, with its place and its weight as shares of the length."""

    at: Annotated[float, Field(ge=0, le=1), NUMERIC]
    weight: Annotated[float, Field(ge=-10, le=10), NUMERIC]
    section: Name | None = Field(None, description="By default the member's")


class Member(Spec):
    name: Name
    nodes: tuple[Name, Name]
    section: Name
    type: Literal["beam", "truss"] = Field("beam", description="A truss member or brace carries only axial force")
    p_delta: bool = True
    corotational: bool = Field(True, description="False keeps it to P-Δ in a frame with large_displacements")
    formulation: Literal["force", "displacement"] = Field("force", description="What a fibre member is based on")
    integration: Literal["lobatto", "legendre", "hinge_radau"] = Field("lobatto", description="Of a fibre member")
    points: Annotated[int, Field(ge=2, le=10), NUMERIC] = Field(5, description="Of Lobatto's or Legendre's rule")
    hinge_length: Annotated[tuple[Length, Length], EACH_SIDE] | None = Field(
        None, description="For hinge_radau: one for both ends, or [start, end]"
    )
    interior_section: Name | None = Field(None, description="Between those hinges; by default its own")
    stations: list[Station] = Field([], max_length=30, description="In place of a rule of integration")
    bending_coefficients: tuple[Positive, Positive, Number] | None = Field(
        None, description="Of an elastic member in a plane, on EI/L: at its start, at its end and between; 4, 4 and 2"
    )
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

    @model_validator(mode="after")
    def _can_be_integrated(self) -> Self:
        if (self.integration == "hinge_radau") != bool(self.hinge_length):
            raise ValueError("needs both integration: hinge_radau and a hinge_length, or neither")
        if self.interior_section and not self.hinge_length:
            raise ValueError("has an interior_section, which needs integration: hinge_radau")
        if self.hinge_length and self.formulation == "displacement":
            raise ValueError("has hinge_radau, which is for a member based on forces; leave out formulation")
        if self.stations and (self.integration != "lobatto" or self.end_section):
            raise ValueError("has stations, which take the place of integration and end_section; leave those out")
        if (own := self.bending_coefficients) and (own[0] * own[1] <= own[2] ** 2 or self.stations or self.end_section):
            raise ValueError("has bending_coefficients, which need a prismatic member, and start·end over between²")
        if self.integration == "lobatto" and self.points < 3:
            raise ValueError("needs at least 3 points of Lobatto's rule")
        return self

    def is_plainly_integrated(self) -> bool:
        return self.formulation == "force" and self.integration == "lobatto" and not self.stations

    def section_names(self) -> Iterator[tuple[Path, str]]:
        fields = ("section", "end_section", "interior_section")
        yield from (((field,), name) for field in fields if (name := getattr(self, field)))
        yield from (
            (("stations", at, "section"), each.section) for at, each in enumerate(self.stations) if each.section
        )


class Axes(Spec):
    """z is x × y."""

    x: tuple[Number, Number, Number]
    y: tuple[Number, Number, Number] = Field(description="Its part across x")


class Link(Spec):
    """Each law acts on the second node's motion less the first's."""

    name: Name
    nodes: tuple[Name, Name] = Field(description="They may coincide")
    ux: Name | None = Field(None, description="A law's name; along global x")
    uy: Name | None = None
    uz: Name | None = None
    rx: Name | None = Field(None, description="About global x")
    ry: Name | None = None
    rz: Name | None = None
    axial: Name | None = Field(None, description="Along the line between its nodes; tension is positive")
    section: Name | None = Field(None, description="Fibres across its x, whose laws take a stretch in m for a strain")
    axes: Axes | None = Field(None, description="Its own, in place of the global ones")
    pivot: Annotated[float, Field(ge=0, le=1), NUMERIC] | None = Field(
        None, description="Where between the nodes its laws act, on rigid arms that carry their couple"
    )
    p_delta: bool = Field(True, description="Of its axial force")

    def law_names(self) -> dict[str, str]:
        """By direction."""
        return {field: name for field in (*get_args(Motion), "axial") if (name := getattr(self, field))}

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if not (self.law_names() or self.section):
            raise ValueError("needs a law's name under ux, uy, uz, rx, ry, rz or axial")
        if self.nodes[0] == self.nodes[1]:
            raise ValueError("needs two nodes; they may lie at one place")
        return self


class Infill(Masonry):
    """A masonry panel. It adds no weight."""

    name: Name
    nodes: list[Name] = Field(min_length=4, max_length=4, description="Its corners, in any order")
    thickness: Thickness = Field(description="Of all its leaves")
    strength: Strength = Field(description="The masonry's mean in compression, not the bricks'")


class Constraint(Spec):
    nodes: list[Name] = Field(min_length=2, max_length=MAX_MEMBERS)
    equal: list[Motion] = Field(min_length=1, max_length=6, description="The motions that they share")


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


class PointLoad(Spec):
    member: Name = Field(description="Its name, where * stands for any text")
    at: Distance = Field(description="From its first node")
    force: tuple[SignedForce, SignedForce, SignedForce] = Field(description="In global axes")


class PartialLoad(Spec):
    member: Name = Field(description="Its name, where * stands for any text")
    start: Distance = Field(0.0, description="From its first node")
    end: Distance | None = Field(None, description="By default its second node")
    load: tuple[LineLoad, LineLoad, LineLoad] = Field(description="On each metre, in global axes")


class LoadCase(Spec):
    nodes: dict[Name, tuple[SignedForce, SignedForce, SignedForce]] = Field({}, description="In global axes")
    moments: dict[Name, tuple[SignedMoment, SignedMoment, SignedMoment]] = Field({}, description="On nodes")
    members: dict[Name, tuple[LineLoad, LineLoad, LineLoad]] = Field({}, description="On each metre from node to node")
    point_loads: list[PointLoad] = Field([], max_length=MAX_MEMBERS, description="Each divides its member")
    partial_loads: list[PartialLoad] = Field([], max_length=MAX_MEMBERS, description="Likewise")
    self_weight: bool = False

    def forces(self) -> list[tuple[float, float, float]]:
        """Of every kind, for their directions."""
        within = [*(each.force for each in self.point_loads), *(each.load for each in self.partial_loads)]
        return [*self.nodes.values(), *self.members.values(), *within]


class NodeMass(Spec):
    """In each of its motions."""

    ux: MassOrNothing = 0.0
    uy: MassOrNothing = 0.0
    uz: MassOrNothing = 0.0
    rx: RotaryInertia = 0.0
    ry: RotaryInertia = 0.0
    rz: RotaryInertia = 0.0


AnyMass = Annotated[
    Annotated[MassOrNothing, Tag("float")] | Annotated[NodeMass, Tag("NodeMass")],
    Discriminator(lambda value: "NodeMass" if isinstance(value, dict | NodeMass) else "float"),
]


class Floor(Spec):
    nodes: list[Name] = Field(min_length=1, max_length=MAX_MEMBERS)
    rigid: bool = False
    read_at: Literal["first_node", "centre_of_mass"] = Field(
        "first_node", description="Where its displacement and drift_ratio are read"
    )
    rotary_inertia: RotaryInertia = Field(
        0.0, description="Of a rigid floor, about the vertical through its centre of mass; its nodes' masses add theirs"
    )


class FrameDescription(SectionLibrary):
    name: Name
    plane: Literal["xz"] | None = None
    nodes: dict[Name, Vector] = Field(min_length=2, max_length=MAX_MEMBERS)
    sections: dict[Name, Section] = Field({}, max_length=MAX_MEMBERS)
    members: list[Member] = Field([], max_length=MAX_MEMBERS)
    links: list[Link] = Field([], max_length=MAX_MEMBERS)
    infills: list[Infill] = Field([], max_length=MAX_MEMBERS)
    constraints: list[Constraint] = Field([], max_length=MAX_MEMBERS)
    large_displacements: bool = Field(False, description="Members with p_delta are corotational, to second order")
    supports: list[SupportEntry] = Field(min_length=1, max_length=2000)
    masses: dict[Name, AnyMass] = Field({}, description="They carry no weight")
    loads: dict[Name, LoadCase] = Field({}, max_length=200)
    gravity: dict[Name, Number] = Field({}, description="The load cases that stand on it, with their factors")
    mass_from: dict[Name, Number] = Field({}, description="Load cases whose downward loads add to the masses")
    floors: list[Floor] = Field([], max_length=500, description="Bottom first; by default the highest node")
    details: list[MemberDetail] = Field([], max_length=100, description="Whose fatigue a time history rates")
    damping: Damping = Damping()
    caveats: Caveats = Field([])

    def _materials_of_springs(self) -> set[str]:
        sections = (self.sections[link.section] for link in self.links if link.section in self.sections)
        return {name for section in sections for _, name in section.material_names()}

    def swaying_mass(self, node: str) -> float:
        """Of `masses`; the larger, if it has one along x and another along y."""
        mass = self.masses.get(node, 0.0)
        return max(mass.ux, 0.0 if self.plane else mass.uy) if isinstance(mass, NodeMass) else mass

    def cut_nodes(self) -> Mapping[str, tuple[str, str, float]]:
        """Those that only a load has made, each with its member's two nodes and its share of the way between."""
        return {}

    def share_of_the_whole(self, member: str) -> float:
        """Of the length of the member that the job describes."""
        return 1.0

    def joined_pairs(self) -> list[tuple[str, str]]:
        """The nodes that a member, a link or a constraint joins."""
        tied = [(each.nodes[0], node) for each in self.constraints for node in each.nodes[1:]]
        return [*(each.nodes for each in self.members), *(each.nodes for each in self.links), *tied]

    @cached_property
    def memo(self) -> dict[str, Any]:
        """What `once_for_a_frame` has found."""
        return {}


def once_for_a_frame(find: Callable[[FrameDescription], _Found]) -> Callable[[FrameDescription], _Found]:
    """For what is found from all the members, and asked for by each."""

    def remembered(frame: FrameDescription) -> _Found:
        if find.__name__ not in frame.memo:
            frame.memo[find.__name__] = find(frame)
        return cast(_Found, frame.memo[find.__name__])

    return remembered
