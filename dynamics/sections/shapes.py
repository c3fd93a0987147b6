"""Sections given by their shape. The member's axis passes through the centroid of the outline."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from dynamics.schema import NUMERIC, Fault, FaultError, Name, Path, Size, Spec, quantity
from dynamics.sections import cells
from dynamics.sections.materials import Material
from dynamics.sections.profiles import i_section
from dynamics.sections.properties import Piece, Properties, fibres_of, mass_of, stiffness_of
from dynamics.sections.ties import Ties, Webs

Part = tuple[float, float, float, float]  # y₀, y₁, z₀, z₁
Count = Annotated[int, Field(ge=0, le=500), NUMERIC]


@dataclass(frozen=True)
class Outline:
    cells: cells.Cells
    torsion_constant: float
    shear_areas: tuple[float, float]  # along y and z
    extent: Part


def _plates(
    parts: list[Part], divisions: int, shear_areas: tuple[float, float], torsion: float | None = None
) -> Outline:
    torsion = torsion or sum(cells.rectangle_torsion(b - a, d - c) for a, b, c, d in parts)
    y0, y1, z0, z1 = np.transpose(parts)
    return Outline(cells.rectangles(parts, divisions), torsion, shear_areas, (min(y0), max(y1), min(z0), max(z1)))


def _ring(diameter: float, inner: float, layers: int, sectors: int, shear_share: float) -> Outline:
    radius, area = diameter / 2, math.pi * (diameter**2 - inner**2) / 4
    torsion = math.pi * (diameter**4 - inner**4) / 32
    return Outline(
        cells.ring(radius, inner / 2, layers, sectors), torsion, (shear_share * area,) * 2, (-radius, radius) * 2
    )


class Shape(Spec):
    material: Name
    elastic: bool = Field(False, description="Use the outline's elastic properties, without bars, in place of fibres")
    divisions: Annotated[int, Field(ge=4, le=60), NUMERIC] = Field(12, description="About how many fibres each way")

    @abstractmethod
    def outline(self) -> Outline: ...

    def misfit(self) -> str | None:
        """What keeps its dimensions from making this shape."""
        return None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if reason := self.misfit():
            raise ValueError(reason)
        return self

    def material_names(self) -> Iterator[tuple[Path, str]]:
        yield ("material",), self.material

    def _bars(self, materials: Mapping[str, Material]) -> list[Piece]:
        return []

    def properties(self, materials: Mapping[str, Material]) -> Properties:
        """Raises FaultError."""
        outline, material = self.outline(), materials[self.material]
        elastic = self.elastic or material.type in ("elastic", "timber")
        bars = [] if elastic else self._bars(materials)
        if material.is_concrete() and not (elastic or bars):
            raise FaultError(Fault((), "is concrete without bars, which takes no tension; give bars, or elastic: true"))
        centroid = np.average(outline.cells[:, :2], axis=0, weights=outline.cells[:, 2])
        pieces = [(own, part - [*centroid, 0, 0, 0]) for own, part in [(material, outline.cells), *bars]]
        rigidity, (y0, y1, z0, z1) = material.moduli()[1], np.array(outline.extent) - np.repeat(centroid, 2)
        return Properties(
            stiffness=stiffness_of(pieces, as_fibres=not elastic),
            torsion=rigidity * outline.torsion_constant,
            shear=(rigidity * outline.shear_areas[0], rigidity * outline.shear_areas[1]),
            mass=mass_of(pieces[:1]),
            fibres=None if elastic else fibres_of(pieces),
            extent=(y0, y1, z0, z1),
        )

    def towards(self, other: Self, share: float) -> "Shape":
        """Every dimension changes linearly."""
        sizes = {
            field: (1 - share) * start + share * getattr(other, field)
            for field, start in self
            if isinstance(start, float) and getattr(other, field) is not None
        }
        return self.model_copy(update=sizes)


class Bars(Spec):
    material: Name
    diameter: Size
    cover: Size = Field(0.04, description="To the bars' centres")
    surface: Literal["ribbed", "smooth"] = Field("ribbed", description="Smooth bars are taken to end in hooks")
    lap: Size | None = Field(None, description="The length of laps at a column's or wall's foot, or at a beam's ends")


class RowBars(Bars):
    top: Count = Field(description="Along the face at +z, with the corners")
    bottom: Count
    sides: Count = Field(0, description="On each side, between those rows")
    top_diameter: Size | None = None
    side_diameter: Size | None = None


class RingBars(Bars):
    count: Annotated[int, Field(ge=3, le=500), NUMERIC]


class LegBars(Bars):
    zone: Annotated[int, Field(ge=2, le=40, multiple_of=2), NUMERIC] = Field(4, description="In each end and corner")
    web_diameter: Size | None = Field(None, description="Of bars on both faces between the zones")
    web_spacing: Size = 0.2


Place = tuple[float, float, float]  # y, z, diameter


class Reinforced(Shape):
    ties: Ties | None = Field(None, description="With them its members behave as tested ones do, and can be rated")
    behaviour: Literal["tested", "plain"] | None = Field(
        None, description="plain: unconfined fibres that neither slip nor shear, and never fail. With ties, tested"
    )

    def webs(self) -> Webs | None:
        return None

    @abstractmethod
    def parts(self) -> list[Part]:
        """The rectangles that make it up; for a circle, the square around it."""

    def cages(self) -> list[Part]:
        """The rectangles that have ties around them."""
        return self.parts()

    @model_validator(mode="after")
    def _has_what_its_behaviour_needs(self) -> Self:
        if self.behaviour == "tested" and not self.ties:
            raise ValueError("needs ties to behave as tested members do; give their diameter and spacing")
        return self

    @abstractmethod
    def bar_places(self) -> tuple[Bars, list[Place]] | None: ...

    def material_names(self) -> Iterator[tuple[Path, str]]:
        yield from super().material_names()
        if found := self.bar_places():
            yield ("bars", "material"), found[0].material

    def _bars(self, materials: Mapping[str, Material]) -> list[Piece]:
        bars, places = self.bar_places() or (None, [])
        rows = [(y, z, math.pi * diameter**2 / 4, 0, 0) for y, z, diameter in places]
        return [(materials[bars.material], np.array(rows))] if bars and rows else []


def _cover_misfit(bars: Bars | None, thinnest: float) -> str | None:
    if bars and not bars.diameter / 2 <= bars.cover < thinnest / 2:
        return f"has no room for bars of {bars.diameter:g} m centred {bars.cover:g} m in; give metres, or a unit"
    return None


def _rows(bars: RowBars, width: float, depth: float) -> list[Place]:
    """In a rectangle about the origin."""
    y, z = width / 2 - bars.cover, depth / 2 - bars.cover

    def across(count: int) -> list[float]:
        return [0.0] if count == 1 else np.linspace(-y, y, count).tolist()

    places = [(at, z, bars.top_diameter or bars.diameter) for at in across(bars.top)]
    places += [(at, -z, bars.diameter) for at in across(bars.bottom)]
    heights = np.linspace(-z, z, bars.sides + 2)[1:-1]
    return places + [(side, at, bars.side_diameter or bars.diameter) for side in (-y, y) for at in heights]


class Rectangle(Reinforced):
    type: Literal["rectangle"]
    width: Size
    depth: Size
    bars: RowBars | None = None

    def misfit(self) -> str | None:
        return _cover_misfit(self.bars, min(self.width, self.depth))

    def webs(self) -> Webs:
        return (self.depth,), (self.width,)

    def parts(self) -> list[Part]:
        return [(-self.width / 2, self.width / 2, -self.depth / 2, self.depth / 2)]

    def outline(self) -> Outline:
        return _plates(self.parts(), self.divisions, (5 / 6 * self.width * self.depth,) * 2)

    def bar_places(self) -> tuple[Bars, list[Place]] | None:
        return (self.bars, _rows(self.bars, self.width, self.depth)) if self.bars else None


class Tee(Reinforced):
    type: Literal["tee"]
    width: Size = Field(description="Of the web, which holds the bars")
    depth: Size
    flange_width: Size
    flange_thickness: Size
    bars: RowBars | None = None

    def misfit(self) -> str | None:
        if self.flange_width < self.width or self.flange_thickness >= self.depth:
            return "needs a flange at least as wide as its web, and thinner than its depth"
        return _cover_misfit(self.bars, min(self.width, self.depth))

    def webs(self) -> Webs:
        return (self.flange_thickness,), (self.width,)

    def parts(self) -> list[Part]:
        top, soffit = self.depth / 2, self.depth / 2 - self.flange_thickness
        return [
            (-self.width / 2, self.width / 2, -top, soffit),
            (-self.flange_width / 2, self.flange_width / 2, soffit, top),
        ]

    def cages(self) -> list[Part]:
        return [(-self.width / 2, self.width / 2, -self.depth / 2, self.depth / 2)]

    def outline(self) -> Outline:
        return _plates(
            self.parts(),
            self.divisions,
            (5 / 6 * self.flange_width * self.flange_thickness, 5 / 6 * self.width * self.depth),
        )

    def bar_places(self) -> tuple[Bars, list[Place]] | None:
        return (self.bars, _rows(self.bars, self.width, self.depth)) if self.bars else None


class Legs(Reinforced):
    """`ell`: a leg along +y and one along +z. `core`: a U, its back along y and its two legs along +z."""

    type: Literal["ell", "core"]
    width: Size = Field(description="Overall, along y")
    depth: Size = Field(description="Overall, along z")
    thickness: Size
    bars: LegBars | None = None

    def misfit(self) -> str | None:
        if self.depth <= self.thickness or self.width <= self.thickness * (2 if self.type == "core" else 1):
            return "needs a width and a depth that are greater than its legs' thickness"
        if self.bars and max(self.width, self.depth) > 500 * self.bars.web_spacing:
            return "has too many web bars; check web_spacing"
        return _cover_misfit(self.bars, self.thickness)

    def _leg_centres(self) -> list[float]:
        return [self.thickness / 2, self.width - self.thickness / 2][: 2 if self.type == "core" else 1]

    def webs(self) -> Webs:
        return (self.thickness,), (self.thickness,) * len(self._leg_centres())

    def _legs_from(self, start: float) -> list[Part]:
        t = self.thickness
        return [(0.0, self.width, 0.0, t), *((y - t / 2, y + t / 2, start, self.depth) for y in self._leg_centres())]

    def parts(self) -> list[Part]:
        return self._legs_from(self.thickness)

    def cages(self) -> list[Part]:
        return self._legs_from(0.0)

    def outline(self) -> Outline:
        t, legs = self.thickness, len(self._leg_centres())
        return _plates(self.parts(), self.divisions, (5 / 6 * self.width * t, 5 / 6 * self.depth * t * legs))

    def bar_places(self) -> tuple[Bars, list[Place]] | None:
        bars, half = self.bars, self.thickness / 2
        if bars is None:
            return None
        inset, corners = half - bars.cover, [(half, half), (self.width - half, half)]
        legs = [(corners[0], corners[1]), *(((y, half), (y, self.depth - half)) for y in self._leg_centres())]
        zone = [
            (y, z)
            for y in (-inset, inset)
            for z in (np.linspace(-inset, inset, bars.zone // 2) if bars.zone > 2 else [0.0])
        ]
        places = [
            (y + a, z + b, bars.diameter) for y, z in sorted({end for leg in legs for end in leg}) for a, b in zone
        ]
        for start, end in legs if bars.web_diameter else []:
            a, b = (0, inset) if start[1] == end[1] else (inset, 0)
            between = np.linspace(start, end, max(2, round(math.dist(start, end) / bars.web_spacing) + 1))[1:-1]
            places += [(y + side * a, z + side * b, bars.web_diameter or 0.0) for y, z in between for side in (-1, 1)]
        return bars, places


class Circle(Reinforced):
    type: Literal["circle"]
    diameter: Size
    bars: RingBars | None = None

    def misfit(self) -> str | None:
        return _cover_misfit(self.bars, self.diameter)

    def parts(self) -> list[Part]:
        return [(-self.diameter / 2, self.diameter / 2) * 2]

    def outline(self) -> Outline:
        return _ring(self.diameter, 0.0, self.divisions // 2, 2 * self.divisions, 0.9)

    def bar_places(self) -> tuple[Bars, list[Place]] | None:
        if (bars := self.bars) is None:
            return None
        radius, angles = self.diameter / 2 - bars.cover, np.arange(bars.count) * 2 * np.pi / bars.count
        return bars, [(radius * math.sin(angle), radius * math.cos(angle), bars.diameter) for angle in angles]


class Tube(Shape):
    type: Literal["tube"]
    diameter: Size
    thickness: Size

    def misfit(self) -> str | None:
        return "needs a thickness under half its diameter" if 2 * self.thickness >= self.diameter else None

    def outline(self) -> Outline:
        return _ring(self.diameter, self.diameter - 2 * self.thickness, 1, 4 * self.divisions, 0.5)


class Box(Shape):
    type: Literal["box"]
    width: Size
    depth: Size
    thickness: Size
    corner_radius: Annotated[float, Field(ge=0, le=1), quantity("m")] | None = Field(
        None, description="Outside; 0 for a welded box. Without it, a steel check takes a hollow section's"
    )

    def misfit(self) -> str | None:
        if 2 * (self.corner_radius or 0) > min(self.width, self.depth):
            return "needs a corner_radius of at most half its sides; give metres, or a unit"
        return "needs a thickness under half its sides" if 2 * self.thickness >= min(self.width, self.depth) else None

    def radii(self, *, hot_finished: bool) -> tuple[float, float]:
        """Outside and inside: as stated, or as EN 10210-2 and EN 10219-2 take them for a section's properties."""
        t, half = self.thickness, min(self.width, self.depth) / 2
        if self.corner_radius is not None:
            return self.corner_radius, max(self.corner_radius - t, 0)
        if hot_finished:
            return min(1.5 * t, half), min(t, half - t)
        outer = min(t * (2 if t < 0.00601 else 2.5 if t < 0.01001 else 3), half)
        return outer, outer - t

    def enclosed(self, outer: float, inner: float) -> tuple[float, float]:
        """The area within the middle of its wall, and that line's length."""
        b, h, radius = self.width - self.thickness, self.depth - self.thickness, (outer + inner) / 2
        return b * h - (4 - math.pi) * radius**2, 2 * (b + h) - 2 * (4 - math.pi) * radius

    def with_corners(self, outer: float, inner: float) -> Outline:
        b, h, t = self.width, self.depth, self.thickness
        area, length = self.enclosed(outer, inner)
        bredt, shear_areas = 4 * t * area**2 / length, (2 * t * (b - t), 2 * t * (h - t))
        if outer:
            own = cells.round_box(b, h, t, outer, inner, self.divisions)
            return Outline(own, bredt, shear_areas, (-b / 2, b / 2, -h / 2, h / 2))
        parts = [(0, b, 0, t), (0, b, h - t, h), (0, t, t, h - t), (b - t, b, t, h - t)]
        return _plates(parts, self.divisions, shear_areas, bredt)

    def outline(self) -> Outline:
        return self.with_corners(*(self.radii(hot_finished=False) if self.corner_radius else (0, 0)))


class WeldedI(Shape):
    type: Literal["welded_i"]
    depth: Size
    width: Size
    web: Size = Field(description="Its thickness")
    flange: Size = Field(description="Its thickness")
    root_radius: Annotated[float, Field(ge=0, le=1), quantity("m")] = 0.0

    def misfit(self) -> str | None:
        fits = 2 * (self.flange + self.root_radius) < self.depth and self.web + 2 * self.root_radius < self.width
        return None if fits else "needs flanges and a web that fit within its depth and width"

    def outline(self) -> Outline:
        y, z, clear, radius = self.width / 2, self.depth / 2, self.depth / 2 - self.flange, self.root_radius
        parts = [(-y, y, -z, -clear), (-y, y, clear, z), (-self.web / 2, self.web / 2, -clear, clear)]
        plates = _plates(parts, self.divisions, (5 / 3 * self.width * self.flange, self.depth * self.web))
        if not radius:
            return plates
        torsion = cells.rolled_torsion(self.depth, self.width, self.web, self.flange, radius)
        return Outline(
            np.vstack([plates.cells, cells.fillets(self.web, 2 * clear, radius)]),
            torsion,
            plates.shear_areas,
            plates.extent,
        )


class Rolled(Shape):
    type: Literal["rolled"]
    profile: Name = Field(description="As in IPE 300, HEB 260, W14X90, HSS8X8X1/2 or SHS 200x8")

    @field_validator("profile")
    @classmethod
    def _is_listed(cls, name: str) -> str:
        return i_section(name)[0]

    def plated(self) -> WeldedI:
        sizes = i_section(self.profile)[1]
        return WeldedI.model_validate({**self.model_dump(exclude={"profile"}), "type": "welded_i", **sizes})

    def outline(self) -> Outline:
        return self.plated().outline()

    def towards(self, other: Self, share: float) -> Shape:
        return self.plated().towards(other.plated(), share)
