"""The sections along a fibre member, and its stiffness over them."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from dynamics.arrays import Floats
from dynamics.elements.descriptions import BASICS, FibreKind, Integration
from dynamics.elements.signal import Signal
from dynamics.models.frame.schema import FrameDescription, Member
from dynamics.sections.properties import Properties, elastic_fibres, flattened

_LONGEST_END = 0.15  # at a sixth, the points next to the ends would have no weight left


class AsTested(NamedTuple):
    """A member of tested concrete."""

    integration: Integration
    slips: list[Signal]  # what the slips of its whole take up of each basic deformation
    damping_share: float  # its whole has the rest


@cache
def lobatto(count: int) -> tuple[Floats, Floats]:
    """Points and weights on 0 to 1."""
    basis = legendre.Legendre.basis(count - 1)
    points = np.concatenate([[-1], np.sort(basis.deriv().roots().real), [1]])
    return (points + 1) / 2, 1 / (count * (count - 1) * basis(points) ** 2)


def gauss(count: int) -> tuple[Floats, Floats]:
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def hinge_radau(start: float, end: float) -> tuple[Floats, Floats]:
    """Scott and Fenves (2006): Radau's two points over four hinge lengths, so that each end has the weight of one."""
    (points, weights), between = gauss(2), 1 - 4 * (start + end)
    return (
        np.array([0, 8 / 3 * start, *(4 * start + between * points), 1 - 8 / 3 * end, 1]),
        np.array([start, 3 * start, *(between * weights), 3 * end, end]),
    )


def with_end_weight(share: float) -> tuple[Floats, Floats]:
    """Lobatto's five points, weighted so that each end has that share and an elastic member is still exact."""
    (points, _), end = lobatto(5), min(share, _LONGEST_END)
    inner = (1 / 6 - end) * 7 / 3
    return points, np.array([end, inner, 1 - 2 * (end + inner), inner, end])


def rule_of(member: Member, length: float) -> tuple[Floats, Floats]:
    if member.stations:
        return np.array([each.at for each in member.stations]), np.array([each.weight for each in member.stations])
    if member.hinge_length:
        return hinge_radau(*(each / length for each in member.hinge_length))
    return gauss(member.points) if member.integration == "legendre" else lobatto(member.points)


def section_name(member: Member, length: float, xi: float) -> str:
    start, end = member.hinge_length or (0.0, 0.0)
    return member.interior_section if member.interior_section and start < xi * length < length - end else member.section


def sections_along(member: Member, length: float, xi: Floats) -> list[str]:
    """At its stations if it has any, and else at these places."""
    given = [each.section or member.section for each in member.stations]
    return given or [section_name(member, length, each) for each in xi.tolist()]


def in_one_plane(stiffness: Floats, bending: str | None) -> Floats:
    """A plane frame's section is held against bending out of the plane, so that curvature is cut loose."""
    if bending is None:
        return stiffness
    kept, dropped = (1, 2) if bending == "y" else (2, 1)
    planar = stiffness.copy()
    planar[dropped, :] = planar[:, dropped] = 0
    planar[dropped, dropped] = planar[kept, kept]
    return planar


def with_factor(stiffness: Floats, factor: float) -> Floats:
    """On EI."""
    roots = np.sqrt([1, factor, factor])
    return np.asarray(stiffness * np.outer(roots, roots))


def fibre_kind(section: Properties, bending: str | None, factor: float = 1.0) -> FibreKind:
    """`factor` is on the EI of an elastic section."""
    stiffness = in_one_plane(section.stiffness, bending)
    # A truss member's section need not bend, but its stiffness is inverted all the same.
    stiffness = stiffness + np.diag(np.where(stiffness.diagonal() > 0, 0.0, stiffness[0, 0]))
    if section.fibres is None:
        return FibreKind(elastic_fibres(with_factor(stiffness, factor)), with_factor(stiffness, factor))
    return FibreKind(flattened(section.fibres, bending) if bending else section.fibres, stiffness)


def basic_stiffness(along: Integration, active: Floats) -> Floats:
    """Unstrained, with zeros for what is not `active`."""
    xi, length, used = along.xi, along.weights.sum(), np.ix_(active[:BASICS] > 0, active[:BASICS] > 0)
    sections, shapes = np.array([kind.stiffness for kind in along.kinds]), np.zeros((xi.size, 3, BASICS))
    axial, *ends = (
        (1 / length, (6 * xi - 4) / length, (6 * xi - 2) / length) if along.by_displacement else (1, xi - 1, xi)
    )
    shapes[:, 0, 0], shapes[:, 1, 1:3], shapes[:, 2, 3:] = axial, np.transpose(ends), np.transpose(ends)
    integrand = sections if along.by_displacement else np.linalg.inv(sections)
    integral = np.einsum("p,pia,pij,pjb->ab", along.weights, shapes, integrand, shapes)[used]
    stiffness = np.zeros((BASICS, BASICS))
    stiffness[used] = integral if along.by_displacement else np.linalg.inv(integral)
    return without_rounding(stiffness)


def without_rounding(stiffness: Floats) -> Floats:
    scale = np.sqrt(np.outer(np.diag(stiffness), np.diag(stiffness)))
    return np.where(np.abs(stiffness) < 1e-13 * scale, 0.0, stiffness)


class Integrations:
    """Of a frame's members. Those with one section share its kind."""

    def __init__(self, frame: FrameDescription) -> None:
        self._frame, self._kinds = frame, dict[tuple[str, str | None, float], FibreKind]()

    def kind(self, name: str, bending: str | None, factor: float = 1.0) -> FibreKind:
        section = self._frame.section_properties[name]
        key = name, bending, factor if section.fibres is None else 1.0
        if key not in self._kinds:
            self._kinds[key] = fibre_kind(section, bending, factor)
        return self._kinds[key]

    def of(self, member: Member, length: float, bending: str | None) -> Integration:
        xi, weights = rule_of(member, length)
        kinds = [self.kind(name, bending, member.stiffness_factor) for name in sections_along(member, length, xi)]
        return Integration(kinds, xi, weights * length, member.formulation == "displacement")
