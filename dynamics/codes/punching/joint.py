"""A slab at a column, and what loads it."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.arrays import Floats
from dynamics.codes.finding import MPA, Coefficient, PartialFactor, SteelStrength, Strength, Thickness, Values
from dynamics.schema import NUMERIC, Area, Coordinate, Force, Length, Size, Spec, quantity

Edge = Literal["-x", "+x", "-y", "+y"]
Code = Literal["snip", "sp63", "en1992", "aci318", "research"]
ROUNDING = 1e-9  # m: a size that is at its limit but for this meets it


class Links(Spec):
    """Upright, in rings round the column."""

    ring_area: Area = Field(description="Of the legs in one ring")
    spacing: Thickness = Field(description="Between rings")
    extent: Size = Field(description="From the column's face to the last ring")
    first: Thickness | None = Field(None, description="From the face to the first ring; by default 0.4·d")
    leg_spacing: Thickness | None = Field(None, description="The most between two legs along a ring")
    yield_strength: SteelStrength = Field(description="Characteristic")
    snip_strength: SteelStrength = Field(175 * MPA, description="Rsw of SNiP 2.03.01-84")
    sp63_strength: SteelStrength = Field(300 * MPA, description="Rsw of SP 63; never taken over 0.8·fyk/1.15")

    def misplaced(self, depth: float) -> str | None:
        """Why a crack from the column's face would miss them."""
        if (self.first or 0) > depth / 2 + ROUNDING:
            return "the first ring is over 0.5·d from the face"
        if self.extent < (self.first or 0) + self.spacing - ROUNDING:
            return "there is only one ring"
        return None

    def area_within(self, depth: float) -> float:
        """Of the rings that cross a crack at 45°."""
        reach = min(depth, self.extent) - (self.first or 0.4 * depth)
        return self.ring_area * max(int(np.floor(reach / self.spacing + 1e-9)) + 1, 0)


class Opening(Spec):
    centre: tuple[Coordinate, Coordinate] = Field(description="x and y from the column's centre")
    size: tuple[Size, Size]


class Slab(Spec):
    codes: list[Code] = Field(["snip", "sp63", "en1992", "aci318"], min_length=1, max_length=5)
    thickness: Thickness
    effective_depth: Thickness = Field(description="The mean of the two layers of top bars")
    concrete_strength: Annotated[Strength, Field(ge=5e3, le=1.2e5)] | None = Field(None, description="fck, or f′c")
    tensile_strength: Annotated[Strength, Field(le=1e4)] | None = Field(None, description="Rbt, a design value")
    reinforcement_ratio: Annotated[float, Field(ge=1e-4, le=0.06), NUMERIC] | None = Field(
        None, description="Of the top bars, the geometric mean of both ways: 0.01 is 1 %"
    )
    bar_strength: SteelStrength = Field(500 * MPA, description="For the research estimates")
    span: Length | None = Field(None, description="The longest at the column, for Muttoni's model; a job's is measured")
    aggregate_size: Annotated[float, Field(ge=0, le=0.04), quantity("m")] = Field(
        0.016, description="The largest, for Muttoni's model"
    )
    yield_moment: Force | None = Field(None, description="Hogging plus sagging, kN·m/m, for the yield-line estimate")
    compression: Annotated[float, Field(ge=0, le=2e4), quantity("kPa")] = Field(0.0, description="σcp, in its plane")
    links: Links | None = None
    openings: list[Opening] = Field([], max_length=8)
    gamma_c: PartialFactor = 1.5
    gamma_s: PartialFactor = 1.15
    force_eccentricity: bool = Field(True, description="SP 63: add the force's moment about an open contour's centroid")
    compression_factor: Coefficient = Field(0.1, description="EN 1992: k1")
    moment_shares: tuple[Coefficient, Coefficient, Coefficient, Coefficient] = Field(
        (0.45, 0.6, 0.7, 0.8), description="EN 1992: k at c1/c2 of 0.5, 1, 2 and 3"
    )
    reduced_reach: Coefficient = Field(1.5, description="EN 1992: the most of a side in u1*, in depths")
    crushing_factor: Coefficient = Field(0.4, description="EN 1992: vRd,max over ν·fcd")
    links_limit: Coefficient = Field(1.5, description="EN 1992: the most of vRd,cs over vRd,c")
    outer_distance: Coefficient = Field(1.5, description="EN 1992: from the last ring to the outer contour, in depths")
    opening_reach: tuple[Size, Size] = Field((6, 10), description="Within which one counts: d in EN 1992, h in ACI")
    root_limit: Coefficient = Field(8.3, description="ACI: the most of √f′c, in MPa")
    drift_rule: tuple[Size, Size, Size, Size, Size] = Field(
        (0.035, 0.05, 0.005, 0.29, 4),
        description="ACI: drift ≤ max(a − b·vug/φvc, c), or vs ≥ d·√f′c over e thicknesses",
    )
    gravity_factor: Coefficient = Field(1.2, description="ACI: from the model's gravity to vug")

    @model_validator(mode="after")
    def _serves_its_codes(self) -> Self:
        if self.effective_depth >= self.thickness:
            raise ValueError("needs an effective_depth less than its thickness")
        needs = {
            "tensile_strength": ("snip", "sp63"),
            "concrete_strength": ("en1992", "aci318", "research"),
            "reinforcement_ratio": ("en1992", "research"),
        }
        for field, codes in needs.items():
            if getattr(self, field) is None and (asking := [code for code in codes if code in self.codes]):
                raise ValueError(f"needs {field} for {' and '.join(asking)}; give it, or choose other codes")
        return self

    @property
    def fck_mpa(self) -> float:
        assert self.concrete_strength
        return self.concrete_strength / MPA


def links_note(unfit: str | None) -> str:
    return f"its links do not count: {unfit}" if unfit else ""


class Column(NamedTuple):
    sides: tuple[float, float]  # along x and y
    edges: tuple[Edge, ...] = ()  # the faces that are flush with the slab's edge
    is_round: bool = False

    def inwards(self) -> Floats:
        """Along x and y: the sign that leads away from a free edge, or 0."""
        return np.array([(f"-{axis}" in self.edges) - (f"+{axis}" in self.edges) for axis in "xy"], dtype=float)


class Loading(NamedTuple):
    force: Values  # never negative
    moments: Values  # … × 2: the force times its eccentricity along x and y, from the column's centre

    @classmethod
    def of(cls, force: Values, moment_x: Values, moment_y: Values) -> "Loading":
        """A force upwards punches as one downwards does."""
        force, *moments = np.broadcast_arrays(force, moment_x, moment_y)
        return cls(np.abs(force), np.stack(moments, -1) * np.where(force < 0, -1, 1)[..., np.newaxis])

    def about(self, centroid: Floats, share: float = 1.0) -> Values:
        return share * self.moments - self.force[..., np.newaxis] * centroid
