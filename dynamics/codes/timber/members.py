"""Solid and glued rectangles of pine or spruce. y is the axis of bending in the plane of the depth."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.codes.finding import MPA, Coefficient, Finding, Share, Strength, Values, unchecked
from dynamics.codes.span import FREE_END, BucklingLengths, LoadedSpan, Span, Spans
from dynamics.schema import NUMERIC, Coordinate

CODE = "SNiP II-25-80"
# By grade, in MPa. Bending and compression are for widths up to 110 mm, up to 130 mm and over.
_BENDING = {1: (14, 15, 16), 2: (13, 14, 15), 3: (8.5, 10, 11)}
_TENSION = {False: {1: 10, 2: 7, 3: 0}, True: {1: 12, 2: 9, 3: 0}}
_SHEAR = {False: {1: 1.8, 2: 1.6, 3: 1.6}, True: {1: 1.6, 2: 1.5, 3: 1.5}}
_ACROSS = {1: 0.35, 2: 0.3, 3: 0.25}
_DEPTHS = (0.5, 0.6, 0.7, 0.8, 1.0, 1.2)
BEARING_ACROSS = 3 * MPA  # at supports and joints
_AT_A_HOLE = 0.8


class TimberDesign(BucklingLengths):
    grade: Literal[1, 2, 3]
    glued: bool = False
    service_factor: Coefficient = Field(
        1.0, description="For moisture, heat, treatment, species, laminations and bends"
    )
    bending_strength: Strength | None = Field(None, description="Ru and Rc, in place of the table's")
    tension_strength: Strength | None = None
    shear_strength: Strength | None = None
    splitting_strength: Strength | None = Field(None, description="Rp90")
    depth_factors: tuple[Share, Share, Share, Share, Share, Share] = Field(
        (1, 0.96, 0.93, 0.9, 0.85, 0.8), description="Of glued depths of 0.5, 0.6, 0.7, 0.8, 1 and 1.2 m"
    )
    net_area_ratio: Share = Field(1.0, description="Less symmetric holes and notches")
    net_modulus_ratio: Share | None = Field(None, description="By default net_area_ratio")
    moment_shape_factor: Coefficient = Field(1.0, description="kf; 1 is a uniform moment")
    diagram_factor: Coefficient = Field(
        1.0, description="a, which corrects ξ: 1.22 for a triangle, 0.81 for a rectangle"
    )
    tension_edge_held: bool = False
    slenderness_limit: Annotated[float, Field(ge=50, le=400), NUMERIC] = Field(120, description="In compression")
    grain_angle: Annotated[float, Field(ge=0, le=90), NUMERIC] = Field(0, description="Degrees, at a finger joint")
    radius: Coordinate | None = Field(None, description="Of a curved axis; positive if its centre lies towards −z")


def at_an_angle(along: Values, across: float, degrees: float) -> Values:
    """(2): the resistance to bearing at an angle to the grain."""
    return along / (1 + (along / across - 1) * math.sin(math.radians(degrees)) ** 3)


def buckling_factor(slenderness: Values) -> Values:
    """φ of (7) and (8)."""
    return np.where(slenderness <= 70, 1 - 0.8 * (slenderness / 100) ** 2, 3000 / np.maximum(slenderness, 70) ** 2)


def lateral_factor(width: Values, depth: Values, length: float, shape_factor: float = 1.0) -> Values:
    """φM of (23)."""
    return 140 * width**2 * shape_factor / (length * depth)


def curved_modulus_factors(depth: Values, radius: float) -> tuple[Values, Values]:
    """On W, for the inner and the outer edge of a sharp curve."""
    ratio = np.where(depth / radius > 1 / 7, np.minimum(depth / radius, 1.9), 0)
    return (1 - 0.5 * ratio) / (1 - 0.17 * ratio), (1 + 0.5 * ratio) / (1 + 0.17 * ratio)


def _bending_strength(design: TimberDesign, width: Floats, depth: Floats) -> Values:
    side = np.minimum(width, depth)
    table = np.take(_BENDING[design.grade], (side > 0.11 + 1e-9).astype(int) + (side > 0.13 + 1e-9)) * MPA
    by_depth = np.interp(depth, _DEPTHS, design.depth_factors) if design.glued else 1.0
    return at_an_angle(design.bending_strength or table, BEARING_ACROSS, design.grain_angle) * by_depth


def check_timber_member(
    design: TimberDesign,
    width: Floats,
    depth: Floats,
    span: Span,
    forces: Floats,
    duration: Values = 1.0,
    spans: Spans | None = None,
) -> Iterator[Finding]:
    """`forces` are states × places × N, Vy, Vz, T, My, Mz, and `duration` each state's factor on the resistances.

    `spans` are the lengths that it buckles with, if it is not alone on `span`.
    """
    if not design.glued and depth.max() > 0.5:
        yield unchecked(CODE, "3.1", "solid timber over 0.5 m deep has no resistance in the table; is it glued?")
        return
    factor, finding = design.service_factor * np.reshape(duration, (-1, 1)), partial(Finding, CODE)
    _, shear_y, shear_z, torque, moment_y, moment_z = np.moveaxis(np.abs(forces), -1, 0)
    tension, compression = np.maximum(forces[..., 0], 0), np.maximum(-forces[..., 0], 0)
    bending = factor * _bending_strength(design, width, depth)
    pulling = factor * (design.tension_strength or _TENSION[design.glued][design.grade] * MPA)
    pulling = np.maximum(pulling * (_AT_A_HOLE if design.net_area_ratio < 1 else 1), 1.0)
    area, modulus_y, modulus_z = width * depth, width * depth**2 / 6, depth * width**2 / 6
    inner = curved_modulus_factors(depth, abs(design.radius))[0] if design.radius else 1.0
    net_area, net_modulus = area * design.net_area_ratio, design.net_modulus_ratio or design.net_area_ratio
    stress_y, stress_z = moment_y / (modulus_y * inner * net_modulus), moment_z / (modulus_z * net_modulus)

    long, short = np.maximum(width, depth), np.minimum(width, depth)
    shear = 1.5 * np.hypot(shear_y, shear_z) / area + torque * (3 + 1.8 * short / long) / (long * short**2)
    yield finding("4.1", "tension", tension / net_area, pulling, "kPa")
    yield finding("4.2", "compression", compression / net_area, bending, "kPa")
    yield finding("4.9", "bending", stress_y + stress_z, bending, "kPa")
    yield finding(
        "4.10", "shear", shear, factor * (design.shear_strength or _SHEAR[design.glued][design.grade] * MPA), "kPa"
    )
    pulled = (tension / net_area + (stress_y + stress_z) * pulling / bending) * (tension > 0)
    yield finding("4.16", "tension with bending", pulled, pulling, "kPa")
    if design.radius:
        opening = 1.5 * np.maximum(-forces[..., 4] / design.radius, 0) / area
        splitting = factor * (design.splitting_strength or _ACROSS[design.grade] * MPA)
        yield finding("6.13", "tension across the grain", opening, splitting, "kPa")
    spans = spans or Spans.alone(span, forces, design)
    if spans.lacks_lengths():
        yield unchecked(CODE, "4.2", FREE_END)
        return

    def strut(between: LoadedSpan, side: Floats, rigidity: Floats) -> tuple[Floats, Floats, Floats]:
        """Its slenderness, its stress and its resistance. Inner holes count only past a quarter of the area."""
        slenderness = math.pi / side * np.sqrt(12 * rigidity[between.span.own] / between.euler_load(rigidity))
        return slenderness, pressed_in(between), bending * buckling_factor(slenderness)

    def pressed_in(between: LoadedSpan) -> Floats:
        along = np.maximum(-between.forces[..., 0], 0)
        worst = along.max(axis=1, keepdims=True) if np.ptp(area) else between.worst(along)
        return np.asarray(worst / np.minimum(area, 4 / 3 * net_area))

    slender_y, pressed_y, strut_y = strut(spans.about_y, depth, spans.about_y.span.bending_y)
    slender_z, pressed_z, strut_z = strut(spans.about_z, width, spans.about_z.span.bending_z)
    yield finding(
        "4.2", "buckling about y", pressed_y, strut_y, "kPa", spans.about_y.note("", spans.about_y.span.bending_y)
    )
    yield finding(
        "4.2", "buckling about z", pressed_z, strut_z, "kPa", spans.about_z.note("", spans.about_z.span.bending_z)
    )
    is_strut = np.maximum(pressed_y / strut_y, pressed_z / strut_z) > 0.01
    yield finding("4.22", "slenderness", np.maximum(slender_y, slender_z) * is_strut, design.slenderness_limit)
    # ξ stands for the member's own bow, so these moments are without it.
    moment_y, moment_z = np.abs(spans.about_y.own[..., 4]), np.abs(spans.about_z.own[..., 5])
    stress_y, stress_z = moment_y / (modulus_y * inner * net_modulus), moment_z / (modulus_z * net_modulus)
    left_y, left_z = np.maximum(1 - pressed_y / strut_y, 0.01), np.maximum(1 - pressed_z / strut_z, 0.01)
    left_y = left_y * (design.diagram_factor + left_y * (1 - design.diagram_factor))
    pressed = (compression / net_area + stress_y / left_y + stress_z / left_z) * (compression > 0)
    yield finding("4.17", "compression with bending", pressed, bending, "kPa")
    lateral, stress = spans.lateral.length, pressed_in(spans.lateral)
    tipping = lateral_factor(width, depth, lateral, design.moment_shape_factor) * bending
    yield finding("4.14", "lateral stability", moment_y / modulus_y, tipping, "kPa", spans.lateral.note())
    by_moment = (moment_y / left_y / (modulus_y * tipping)) ** (1 if design.tension_edge_held else 2)
    sideways = stress * (math.sqrt(12) * lateral / width) ** 2 / (3000 * bending)
    yield finding("4.18", "stability out of plane", (sideways + by_moment) * (stress > 0))
    yield from spans.restraint(CODE, "4.2", is_strut, stress_y > 0.01 * bending)
