"""A section's outline cut into cells, and the formulas that do not come from adding cells up."""

import math

import numpy as np

from dynamics.arrays import Floats

# A row for each cell: y, z, area, and its own second moments over its area, in y and in z.
Cells = Floats
# Of a fillet of unit radius: its area, its centroid from the corner, and its own second moment over its area.
_FILLET_AREA = 1 - math.pi / 4
_FILLET_ARM = (10 - 3 * math.pi) / (12 - 3 * math.pi)
_FILLET_OWN = (1 - 5 * math.pi / 16) / _FILLET_AREA - _FILLET_ARM**2


def rectangle(y: tuple[float, float], z: tuple[float, float], across: int, deep: int) -> Cells:
    width, depth = abs(y[1] - y[0]) / across, abs(z[1] - z[0]) / deep
    ys, zs = (
        min(ends) + (np.arange(count) + 0.5) * size for ends, count, size in ((y, across, width), (z, deep, depth))
    )
    return np.array([(at_y, at_z, width * depth, width**2 / 12, depth**2 / 12) for at_y in ys for at_z in zs])


def rectangles(parts: list[tuple[float, float, float, float]], divisions: int) -> Cells:
    """Each part is y₀, y₁, z₀, z₁. The outline as a whole is cut about `divisions` times each way."""
    corners = np.array(parts)
    sizes = np.ptp(corners[:, :2]) / divisions, np.ptp(corners[:, 2:]) / divisions

    def cuts(start: float, end: float, size: float) -> int:
        return max(2, math.ceil((end - start) / size - 1e-9))

    return np.vstack([rectangle((a, b), (c, d), cuts(a, b, sizes[0]), cuts(c, d, sizes[1])) for a, b, c, d in parts])


def ring(outer: float, inner: float, layers: int, sectors: int) -> Cells:
    """Each cell lies at its sector's centroid, and carries the rest of the polar moment as its own."""
    edges, angles = np.linspace(inner, outer, layers + 1), (np.arange(sectors) + 0.5) * 2 * np.pi / sectors
    cells = []
    for a, b in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        radius = 2 / 3 * (b**3 - a**3) / (b**2 - a**2) * np.sinc(1 / sectors)
        own = ((a**2 + b**2) / 2 - radius**2) / 2
        cells += [
            (radius * math.cos(angle), radius * math.sin(angle), np.pi * (b**2 - a**2) / sectors, own, own)
            for angle in angles
        ]
    return np.array(cells)


def fillets(web: float, clear: float, radius: float) -> Cells:
    """The four between an I's web and its flanges, which are `clear` apart."""
    area, arm, own = _FILLET_AREA * radius**2, _FILLET_ARM * radius, _FILLET_OWN * radius**2
    return np.array([(y * (web / 2 + arm), z * (clear / 2 - arm), area, own, own) for y in (-1, 1) for z in (-1, 1)])


def round_box(width: float, depth: float, thickness: float, outer: float, inner: float, divisions: int) -> Cells:
    """Four flat walls and four corners of those radii, about the origin."""
    y, z, t = width / 2, depth / 2, thickness
    reach = max(outer, inner + t)  # of a corner along each wall
    walls = [(reach - y, y - reach, -z, t - z), (reach - y, y - reach, z - t, z)] if y > reach + 1e-9 else []
    walls += [(-y, t - y, reach - z, z - reach), (y - t, y, reach - z, z - reach)] if z > reach + 1e-9 else []
    # A corner is a square less the hollow and its outer fillet, with its inner fillet. Arms run in from the outside.
    parts = [
        (reach**2, reach / 2, reach**2 / 12),
        (-((reach - t) ** 2), (reach + t) / 2, (reach - t) ** 2 / 12),
        (-_FILLET_AREA * outer**2, _FILLET_ARM * outer, _FILLET_OWN * outer**2),
        (_FILLET_AREA * inner**2, t + _FILLET_ARM * inner, _FILLET_OWN * inner**2),
    ]
    areas, arms, owns = np.transpose(parts)
    area = areas.sum()
    arm = areas @ arms / area
    own = areas @ ((arms - arm) ** 2 + owns) / area
    corners = np.array([(a * (y - arm), b * (z - arm), area, own, own) for a in (-1, 1) for b in (-1, 1)])
    return np.vstack([rectangles(walls, divisions), corners]) if walls else corners


def rectangle_torsion(a: float, b: float) -> float:
    long, short = max(a, b), min(a, b)
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - short**4 / (12 * long**4)))


def rolled_torsion(depth: float, width: float, web: float, flange: float, radius: float) -> float:
    """The formula of the European section tables, which counts the fillets."""
    circle = ((radius + web / 2) ** 2 + (radius + flange) ** 2 - radius**2) / (2 * radius + flange)
    plates = 2 / 3 * (width - 0.63 * flange) * flange**3 + (depth - 2 * flange) * web**3 / 3
    return plates + 2 * web / flange * (0.145 + 0.1 * radius / flange) * circle**4
