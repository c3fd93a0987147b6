"""What a job says of a tower: its segments, masses, signs and details."""

import math
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from dynamics.codes.finding import SteelStrength
from dynamics.fatigue.details import Dbn, Detail, SectionModulus
from dynamics.models.damping import Damping
from dynamics.schema import (
    NUMERIC,
    Area,
    Density,
    Duration,
    Inertia,
    Length,
    MassOrNothing,
    Name,
    Size,
    Spec,
    Stress,
    quantity,
)
from dynamics.wind.walls import Fabrication

Height = Annotated[float, Field(ge=0, le=2000), quantity("m")]
LineMass = Annotated[float, Field(ge=0, le=1e4), quantity("t/m")]
Coefficient = Annotated[float, Field(ge=0.01, le=10), NUMERIC]
_MILD_STEEL, _STEEL_MODULI = 235e3, (1.9e8, 2.2e8)
_FORMS = ("diameter", "side", "width")


class Cut(NamedTuple):
    width: float
    area: float
    inertia: float
    modulus: float  # W
    mass: float  # of a metre
    wall: float  # 0 if it is not known


class Segment(Spec):
    """A round tube with `diameter`, a square one with `side`, or any section with `width` and its properties."""

    length: Length
    diameter: Size | None = None
    side: Size | None = None
    thickness: Size | None = None
    top_diameter: Size | None = Field(None, description="It tapers to this")
    top_side: Size | None = None
    top_thickness: Size | None = None
    width: Size | None = Field(None, description="Across the wind")
    shape: Literal["round", "square"] | None = Field(None, description="With width: how the wind sees it")
    area: Area | None = None
    inertia: Inertia | None = None
    section_modulus: SectionModulus | None = Field(None, description="By default the inertia over half the width")
    mass_per_metre: LineMass | None = Field(None, description="By default the area times the density")
    extra_mass: LineMass = Field(0.0, description="On each metre: cladding, lining, ladders")
    force_coefficient: Coefficient | None = Field(None, description="Along the wind, in place of the code's")

    @model_validator(mode="after")
    def _has_one_section(self) -> Self:
        forms = [form for form in _FORMS if getattr(self, form)]
        if len(forms) != 1:
            raise ValueError("needs just one of diameter, side, or width with the section's properties")
        needed = ["shape", "area", "inertia"] if self.width else ["thickness"]
        optional = ["section_modulus", "mass_per_metre"] if self.width else [f"top_{forms[0]}", "top_thickness"]
        allowed = {"length", "extra_mass", "force_coefficient", *forms, *needed, *optional}
        if missing := [name for name in needed if getattr(self, name) is None]:
            raise ValueError(f"has a {forms[0]}, so it needs {' and '.join(missing)}")
        if foreign := [name for name, value in self if value is not None and name not in allowed]:
            raise ValueError(f"has a {forms[0]}, so it takes no {foreign[0]}")
        if not self.width and any(2 * wall >= outer for outer, wall in map(self._tube, (0, 1))):
            raise ValueError(f"needs a thickness under half its {forms[0]}; give metres, or a unit")
        return self

    @property
    def is_round(self) -> bool:
        return bool(self.diameter) or self.shape == "round"

    def _tube(self, share: float) -> tuple[float, float]:
        outer, wall = self.diameter or self.side or 0.0, self.thickness or 0.0
        top = self.top_diameter or self.top_side or outer
        return outer + share * (top - outer), wall + share * ((self.top_thickness or wall) - wall)

    def cut(self, share: float, density: float) -> Cut:
        """At that share of its length."""
        if self.width and self.area and self.inertia:
            width, area, inertia, wall = self.width, self.area, self.inertia, 0.0
        else:
            width, wall = self._tube(share)
            of_area, of_inertia = (math.pi / 4, math.pi / 64) if self.is_round else (1, 1 / 12)
            area, inertia = (
                of_area * (width**2 - (width - 2 * wall) ** 2),
                of_inertia * (width**4 - (width - 2 * wall) ** 4),
            )
        mass = (self.mass_per_metre or density * area) + self.extra_mass
        return Cut(width, area, inertia, self.section_modulus or 2 * inertia / width, mass, wall)


class PointMass(Spec):
    height: Height
    mass: MassOrNothing


class Sign(PointMass):
    """At the height of its centre."""

    area: Area
    force_coefficient: Coefficient = 1.8
    mass: MassOrNothing = 0.0


class BoltRing(Spec):
    count: Annotated[int, Field(ge=3, le=1000), NUMERIC]
    ring_diameter: Size
    area: Area = Field(description="Of one bolt, at its thread")
    ultimate_strength: SteelStrength = Field(400e3, description="fub; by default that of grade 4.6")

    @property
    def section_modulus(self) -> float:
        """The most loaded bolt takes 4M/(n·D), without the tower's weight or any preload."""
        return self.count * self.ring_diameter * self.area / 4


class TowerDetail(Detail):
    height: Height = 0.0
    section_modulus: SectionModulus | None = Field(None, description="By default the shaft's; at a step, the smaller")
    bolts: BoltRing | None = Field(None, description="The stress is then in the most loaded bolt")
    dbn: Dbn | None = None

    @model_validator(mode="after")
    def _has_a_rule(self) -> Self:
        if not (self.category or self.dbn):
            raise ValueError("needs a category of EN 1993-1-9, or dbn, or both")
        if self.bolts and self.section_modulus:
            raise ValueError("give bolts or section_modulus, not both")
        return self


class TowerDescription(Spec):
    name: Name
    type: Literal["tower"]
    segments: list[Segment] = Field(min_length=1, max_length=100, description="Bottom first")
    modulus: Annotated[Stress, Field(ge=1e6)] = 2.1e8
    density: Density = 7.85
    yield_strength: Annotated[Stress, Field(ge=1e4, le=2e6)] | None = Field(
        None, description="For its strength in wind; by default 235 MPa if the modulus is steel's"
    )
    fabrication: Fabrication = Field("C", description="A thin tube's tolerance class of EN 1993-1-6; A is the best")
    top_mass: MassOrNothing = 0.0
    masses: list[PointMass] = Field([], max_length=100)
    signs: list[Sign] = Field([], max_length=50)
    details: list[TowerDetail] = Field([], max_length=100)
    log_decrement: Annotated[float, Field(ge=1e-4, le=2), NUMERIC] | None = Field(None, description="δ, for wind")
    strouhal: Annotated[float, Field(ge=0.02, le=1), NUMERIC] | None = Field(
        None, description="0.18 if round, else 0.12"
    )
    lateral_coefficient: Coefficient | None = Field(None, description="c_lat,0, in place of the code's")
    periods: list[Annotated[Duration, Field(ge=1e-3, le=100)]] = Field(
        [], max_length=10, description="Known ones on a fixed base, longest first; for wind"
    )
    roughness: Annotated[float, Field(ge=1e-7, le=0.05), quantity("m")] = Field(
        2e-4, description="k; galvanised steel's"
    )
    end_effect: Annotated[float, Field(ge=0.5, le=1), NUMERIC] = Field(
        1.0, description="ψλ, on the code's force coefficient"
    )
    p_delta: bool = True
    damping: Damping = Field(Damping(), description="For earthquakes")

    @property
    def height(self) -> float:
        return math.fsum(segment.length for segment in self.segments)

    @property
    def has_strength(self) -> bool:
        return bool(self.yield_strength) or _STEEL_MODULI[0] <= self.modulus <= _STEEL_MODULI[1]

    @property
    def strength(self) -> float:
        return self.yield_strength or _MILD_STEEL

    def strength_of(self, detail: TowerDetail) -> float:
        """The yield strength at a detail. A bolt's is at least 0.6 of its ultimate one."""
        if detail.dbn:
            return detail.dbn.yield_strength
        return 0.6 * detail.bolts.ultimate_strength if detail.bolts else self.strength
