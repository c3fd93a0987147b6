"""The fibres of a section, at the script's own y and z and in its units."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError
from dynamics.interchange.from_opensees.report import Report
from dynamics.sections.explicit import MAX_FIBRES


class Rectangle(NamedTuple):
    material: float
    y: tuple[float, float]
    z: tuple[float, float]
    divisions: tuple[int, int]

    def fibre(self) -> "Fibre":
        """All of it as one."""
        return Fibre(self.material, sum(self.y) / 2, sum(self.z) / 2, float(np.ptp(self.y) * np.ptp(self.z)))


class Fibre(NamedTuple):
    material: float
    y: float
    z: float
    area: float


Part = Rectangle | Fibre


def _counts(first: float, second: float = 1) -> tuple[int, int]:
    if min(first, second) < 0 or first * second > MAX_FIBRES:
        raise UnsupportedError(f"must have up to {MAX_FIBRES:,} fibres")
    return int(first), int(second)


def _cell(material: float, corners: Floats) -> Fibre:
    """Its area is negative if the corners go clockwise."""
    following = np.roll(corners, -1, axis=0)
    crossed = corners[:, 0] * following[:, 1] - corners[:, 1] * following[:, 0]
    y, z = crossed @ (corners + following) / (3 * crossed.sum()) if crossed.sum() else (0.0, 0.0)
    return Fibre(material, float(y), float(z), float(crossed.sum()) / 2)


def _quadrilateral(material: float, counts: tuple[int, int], corners: Floats) -> Iterator[Part]:
    sides = corners - np.roll(corners, -1, axis=0)
    if (np.abs(sides).min(axis=1) < 1e-12 * np.abs(sides).max()).all():
        (y, z), runs_along_y = np.sort(corners, axis=0)[[0, -1]].T.tolist(), abs(sides[0, 0]) > abs(sides[0, 1])
        yield Rectangle(material, tuple(y), tuple(z), counts if runs_along_y else (counts[1], counts[0]))
        return
    first = np.linspace(corners[[0, 3]], corners[[1, 2]], counts[0] + 1)
    grid = np.linspace(first[:, 0], first[:, 1], counts[1] + 1, axis=1)
    for i, j in np.ndindex(counts):
        cell = _cell(material, grid[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]])
        yield cell._replace(area=abs(cell.area))


def _ring(material: float, counts: tuple[int, int], values: list[float]) -> Iterator[Part]:
    y, z, inner, outer, start, end = values if len(values) == 6 else (*values, 0.0, 360.0)
    radii, half = np.linspace(inner, outer, counts[1] + 1).tolist(), np.radians(end - start) / counts[0] / 2
    for low, high in pairwise(radii) if inner != outer else ():
        radius = 2 / 3 * (high**3 - low**3) / (high**2 - low**2) * np.sinc(half / np.pi)
        for angle in np.radians(start) + half * (2 * np.arange(counts[0]) + 1):
            yield Fibre(
                material, y + radius * np.cos(angle), z + radius * np.sin(angle), abs(half * (high**2 - low**2))
            )


def _patch(command: Command, given: Arguments, report: Report) -> Iterator[Part]:
    if command.kind not in (forms := {"rect": (7,), "quad": (11,), "circ": (7, 9)}):
        raise UnsupportedError("is not supported")
    material, first, second, *values = given.numbers(*forms[command.kind])
    if not all(counts := _counts(first, second)):
        return
    if command.kind == "rect":
        yield Rectangle(material, (values[0], values[2]), (values[1], values[3]), counts)
    elif command.kind == "circ":
        yield from _ring(material, counts, values)
    else:
        if _cell(material, corners := np.reshape(values, (4, 2))).area < 0:
            report.stand_in(command, "goes clockwise, so OpenSees takes its area as negative; here it is positive")
        yield from _quadrilateral(material, counts, corners)


def _layer(command: Command, given: Arguments) -> Iterator[Part]:
    if command.kind not in (forms := {"straight": (7,), "circ": (6, 8)}):
        raise UnsupportedError("is not supported")
    material, bars, area, *values = given.numbers(*forms[command.kind])
    count = _counts(bars)[0]
    if command.kind == "straight":
        shares = np.linspace(0, 1, count) if count != 1 else np.array([0.5])
        places = np.outer(1 - shares, values[:2]) + np.outer(shares, values[2:])
    else:
        start, end = values[3:] or (0.0, 360.0)
        angles = np.radians(np.linspace(start, end, count, endpoint=end - start != 360))
        places = values[:2] + values[2] * np.column_stack([np.cos(angles), np.sin(angles)])
    yield from (Fibre(material, y, z, area) for y, z in places.tolist())


def parts_of(command: Command, report: Report) -> list[Part]:
    """Of `fiber`, `patch` or `layer`. Those without an area are left out."""
    given = Arguments(command.words[bool(command.kind) :])
    given.allow()
    if command.name == "fiber":
        y, z, area, material = given.numbers(4)
        parts: list[Part] = [Fibre(material, y, z, area)]
    else:
        parts = list(_patch(command, given, report) if command.name == "patch" else _layer(command, given))
    areas = [as_a_fibre(part).area for part in parts]
    if min(areas, default=0) < 0:
        raise UnsupportedError("has a negative area, which is not supported; leave the hole out of the patch around it")
    return [part for part, area in zip(parts, areas, strict=True) if area]


def as_a_fibre(part: Part) -> Fibre:
    return part.fibre() if isinstance(part, Rectangle) else part


def wide_flange(given: Arguments) -> list[Part]:
    material, depth, web, width, flange, in_the_web, in_a_flange = given.numbers(7)
    inner, across = depth / 2 - flange, (-width / 2, width / 2)
    return [
        Rectangle(material, (-depth / 2, -inner), across, _counts(in_a_flange)),
        Rectangle(material, (-inner, inner), (-web / 2, web / 2), _counts(in_the_web)),
        Rectangle(material, (inner, depth / 2), across, _counts(in_a_flange)),
    ]
