"""Sections given by their properties, or fibre by fibre."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.materials.law import Law, NamesLaws
from dynamics.schema import NUMERIC, Area, Coordinate, Density, Inertia, Name, Path, Spec, Stress, quantity
from dynamics.sections import cells
from dynamics.sections.materials import Material
from dynamics.sections.properties import Piece, Properties, fibres_of, mass_of, stiffness_of
from dynamics.sections.ties import Ties, Webs

MAX_FIBRES = 10_000
Divisions = Annotated[int, Field(ge=1, le=1000), NUMERIC]


class ElasticSection(Spec):
    type: Literal["elastic"]
    modulus: Stress
    area: Area
    inertia_y: Inertia = Field(description="For bending towards local z, m⁴")
    inertia_z: Inertia | None = None
    shear_modulus: Stress | None = None
    torsion_constant: Inertia | None = None
    shear_area_y: Area | None = None
    shear_area_z: Area | None = None
    density: Density | None = Field(None, description="Needed for self-weight")

    def material_names(self) -> Iterator[tuple[Path, str]]:
        return iter(())

    def properties(self, _: Mapping[str, Material]) -> Properties:
        rigidity, area_z = self.shear_modulus, self.shear_area_z
        return Properties(
            stiffness=self.modulus * np.diag([self.area, self.inertia_y, self.inertia_z or 0.0]),
            torsion=rigidity and self.torsion_constant and rigidity * self.torsion_constant,
            shear=(rigidity * (self.shear_area_y or np.inf), rigidity * area_z) if rigidity and area_z else None,
            mass=self.density and self.density * self.area,
        )

    def towards(self, other: Self, share: float) -> Self:
        """As a rectangle would whose depth changes: the cube root of inertia_y changes linearly, as does the rest."""
        blended = {}
        for field, start in self:
            if isinstance(start, float) and (end := getattr(other, field)):
                power = 3 if field == "inertia_y" else 1
                blended[field] = ((1 - share) * start ** (1 / power) + share * end ** (1 / power)) ** power
        return self.model_copy(update=blended)


class Patch(Spec):
    material: Name
    y: tuple[Coordinate, Coordinate]
    z: tuple[Coordinate, Coordinate]
    divisions: tuple[Divisions, Divisions] = Field(description="Along y and z")

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if min(abs(self.y[1] - self.y[0]), abs(self.z[1] - self.z[0])) < 1e-6:
            raise ValueError("has no area; y and z each give two different edges")
        return self


class Bar(Spec):
    material: Name
    area: Area
    y: Coordinate = 0.0
    z: Coordinate = 0.0


class FibreSection(NamesLaws):
    type: Literal["fibre"]
    patches: list[Patch] = Field([], max_length=1000)
    bars: list[Bar] = Field([], max_length=MAX_FIBRES)
    torsional_stiffness: Annotated[float, Field(ge=1e-9, le=1e15), quantity("kN·m2")] | None = Field(
        None, description="GJ"
    )
    shear_y: Name | None = Field(
        None, description="A law over the shear strain; without it the member is rigid in shear"
    )
    shear_z: Name | None = None
    ties: Ties | None = Field(None, description="For rating damage; they do not change the concrete's law")

    @model_validator(mode="after")
    def _has_fibres(self) -> Self:
        count = len(self.bars) + sum(patch.divisions[0] * patch.divisions[1] for patch in self.patches)
        if not 0 < count <= MAX_FIBRES:
            raise ValueError(f"has {count:,} fibres, and must have from 1 to {MAX_FIBRES:,}")
        return self

    def law_names(self) -> Iterator[tuple[Path, str]]:
        return (((field,), name) for field in ("shear_y", "shear_z") if (name := getattr(self, field)))

    def law_of(self, field: str) -> Law | None:
        return self._laws.get(getattr(self, field))

    def material_names(self) -> Iterator[tuple[Path, str]]:
        for field in ("patches", "bars"):
            yield from (((field, index, "material"), part.material) for index, part in enumerate(getattr(self, field)))

    def webs(self) -> Webs | None:
        """The narrowest cut across the patches, each way."""

        def narrowest(along: str, across: str) -> float:
            spans = [(sorted(getattr(patch, along)), np.ptp(getattr(patch, across))) for patch in self.patches]
            edges = np.unique(np.round([span for span, _ in spans], 9))
            return float(
                min(sum(width for (a, b), width in spans if a < cut < b) for cut in (edges[1:] + edges[:-1]) / 2)
            )

        found = self.patches and (narrowest("y", "z"), narrowest("z", "y"))
        return ((found[0],), (found[1],)) if found and all(found) else None

    def properties(self, materials: Mapping[str, Material]) -> Properties:
        solid: list[Piece] = [
            (materials[each.material], cells.rectangle(each.y, each.z, *each.divisions)) for each in self.patches
        ]
        pieces = solid + [(materials[bar.material], np.array([[bar.y, bar.z, bar.area, 0, 0]])) for bar in self.bars]
        ys = [y for patch in self.patches for y in patch.y] + [bar.y for bar in self.bars]
        zs = [z for patch in self.patches for z in patch.z] + [bar.z for bar in self.bars]
        return Properties(
            stiffness=stiffness_of(pieces, as_fibres=True),
            torsion=self.torsional_stiffness,
            mass=mass_of(solid or pieces),
            fibres=fibres_of(pieces),
            extent=(min(ys), max(ys), min(zs), max(zs)),
        )
