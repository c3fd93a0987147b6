"""Bolts, steel dowels and nails in shear. The code's expressions are in kN and cm."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.codes.finding import Coefficient, Finding, Thickness, Values, least
from dynamics.codes.timber.members import CODE
from dynamics.schema import NUMERIC, Spec

_DIAMETERS_CM, _ANGLES = (1.2, 1.6, 2.0, 2.4), (0, 30, 60, 90)
_BY_ANGLE = ((1, 1, 1, 1), (0.95, 0.9, 0.9, 0.9), (0.75, 0.7, 0.65, 0.6), (0.7, 0.6, 0.55, 0.5))
_THICKNESS_RATIOS = (0.35, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


class Spacing(Spec):
    """The least distances between the dowels' centres, and from them to the timber's end and edge."""

    along: Thickness = Field(description="The grain")
    across: Thickness
    end: Thickness
    edge: Thickness


class Dowels(Spec):
    count: Annotated[int, Field(ge=1, le=1000), NUMERIC]
    diameter: Annotated[Thickness, Field(le=0.024)]
    middle: Thickness = Field(description="The middle member's thickness, or in single shear the thicker's")
    outer: Thickness | None = Field(None, description="The outer or thinner member's; none for steel plates")
    shear_planes: Literal[1, 2] = 2
    nails: bool = False
    spacing: Spacing | None = None
    service_factor: Coefficient = 1.0
    outer_bearing: Coefficient = Field(0.8, description="Times a·d")
    # Those below could not be confirmed in the code's text.
    thinner_bearing: list[Coefficient] = Field(
        [0.8, 0.58, 0.48, 0.43, 0.39, 0.37, 0.35],
        min_length=7,
        max_length=7,
        description="At a/c of 0.35, 0.5, 0.6, … 1",
    )
    nail_bending: Coefficient = Field(0.01, description="Times a²")

    @model_validator(mode="after")
    def _thicker_first(self) -> Self:
        if self.shear_planes == 1 and (self.outer or 0) > self.middle:
            raise ValueError("in single shear needs the thicker member as middle")
        return self


def dowel_modes(joint: Dowels, degrees: Values = 0.0, duration: Values = 1.0) -> dict[str, Values]:
    """Table 17: what one shear plane takes in each mode, kN, under a force at that angle to the grain."""
    d, c, a = (100 * (each or 0) for each in (joint.diameter, joint.middle, joint.outer))
    by_angle = [np.interp(d, _DIAMETERS_CM, row) for row in _BY_ANGLE]
    factor = joint.service_factor * duration * (1 if joint.nails else np.interp(degrees, _ANGLES, by_angle))
    base, growth, most = (2.5, joint.nail_bending, 4.0) if joint.nails else (1.8, 0.02, 2.5)
    modes = {
        "middle": (0.5 if joint.shear_planes == 2 else 0.35) * c * d * factor,
        "bending": (min(base * d**2 + growth * a**2, most * d**2) if a else most * d**2) * np.sqrt(factor),
    }
    outer = (
        joint.outer_bearing if joint.shear_planes == 2 else np.interp(a / c, _THICKNESS_RATIOS, joint.thinner_bearing)
    )
    return modes | ({"outer": outer * a * d * factor} if a else {})


def _spacings(joint: Dowels, spacing: Spacing) -> Iterator[Finding]:
    """5.18 and 5.21. In diameters: along the grain, across it, to the end and to the edge."""
    d, thinnest = joint.diameter, min(joint.middle, joint.outer or joint.middle)
    needed = (float(np.interp(thinnest / d, [4, 10], [25, 15])), 4, 15, 4) if joint.nails else (7, 3.5, 7, 3)
    names = "spacing along the grain", "spacing across the grain", "distance to the end", "distance to the edge"
    given = spacing.along, spacing.across, spacing.end, spacing.edge
    for name, diameters, distance in zip(names, needed, given, strict=True):
        yield Finding(CODE, "5.21" if joint.nails else "5.18", name, diameters * d, distance, "m", is_brittle=True)
    if joint.nails:
        yield Finding(CODE, "5.21", "thickness for nails", 4 * d, thinnest, "m", is_brittle=True)


def check_dowels(joint: Dowels, along: Values, across: Values = 0.0, duration: Values = 1.0) -> Iterator[Finding]:
    """From the forces along and across the grain."""
    modes = dowel_modes(joint, np.degrees(np.arctan2(np.abs(across), np.abs(along))), duration)
    resistance = joint.count * joint.shear_planes * least(*modes.values())
    note = "" if joint.spacing else "their spacing is not checked"
    yield Finding(CODE, "5.13", "dowels", np.hypot(along, across), resistance, "kN", note)
    if joint.spacing:
        yield from _spacings(joint, joint.spacing)
