"""A section's outline as polygons to draw."""

import numpy as np

from dynamics.sections import shapes
from dynamics.sections.library import Section
from dynamics.sections.properties import Properties

Polygon = list[tuple[float, float]]  # y and z, anticlockwise
_SIDES = 12


def rectangle(y0: float, y1: float, z0: float, z1: float) -> Polygon:
    return [(y0, z0), (y1, z0), (y1, z1), (y0, z1)]


def circle(diameter: float) -> Polygon:
    angles = (np.arange(_SIDES) + 0.5) * 2 * np.pi / _SIDES
    return [(float(diameter / 2 * np.cos(angle)), float(diameter / 2 * np.sin(angle))) for angle in angles]


def _of_an_i(section: shapes.WeldedI) -> Polygon:
    web, tip, face = section.web / 2, section.width / 2, section.depth / 2
    inner = face - section.flange
    half = [(tip, -face), (tip, -inner), (web, -inner), (web, inner), (tip, inner), (tip, face)]
    return [*half, *((-y, -z) for y, z in half)]


def silhouette(section: Section, properties: Properties) -> list[Polygon]:
    """About its centroid. One that is given by its stiffnesses has none."""
    if isinstance(section, shapes.Rolled | shapes.WeldedI):
        return [_of_an_i(section.plated() if isinstance(section, shapes.Rolled) else section)]
    if isinstance(section, shapes.Circle | shapes.Tube):
        return [circle(section.diameter)]
    y0, y1, z0, z1 = map(float, properties.extent)
    if isinstance(section, shapes.Tee | shapes.Legs):
        parts = np.array(section.parts())
        parts += np.repeat([y0 - parts[:, 0].min(), z0 - parts[:, 2].min()], 2)
        return [rectangle(*part) for part in parts.tolist()]
    return [rectangle(y0, y1, z0, z1)] if y1 > y0 and z1 > z0 else []
