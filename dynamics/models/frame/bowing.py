"""A member's bow from its chord, whose slope is a sum of Legendre polynomials P₁, P₂, ...

Each coefficient is a freedom, and works on a moment that is zero at both ends. So the member's flexibility gives its
stiffness over them too, whatever its taper, shear, releases and hinges.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from dynamics.arrays import Floats
from dynamics.models.frame.schema import FrameDescription, Member
from dynamics.sections.explicit import ElasticSection

# In each plane. With five, a member held at both ends buckles within 0.01 % of Euler's load.
BOWS = 5
# Inertia over area squared. No real section has less, so a truss member's was only a placeholder.
_TOKEN_INERTIA = 1e-3


def bow_slopes(xi: Floats) -> Floats:
    """Places × BOWS."""
    return np.asarray(legendre.legvander(2 * xi - 1, BOWS)[:, 1:], dtype=float)


def bow_moments(xi: Floats) -> Floats:
    """Places × BOWS."""
    polynomials = legendre.legvander(2 * xi - 1, BOWS + 1)
    return np.asarray((polynomials[:, 2:] - polynomials[:, :-2]) / 2, dtype=float)


def bow_shears(xi: Floats) -> Floats:
    """The derivatives of `bow_moments` along ξ."""
    return bow_slopes(xi) * (2 * np.arange(1, BOWS + 1) + 1)


@cache
def slope_points() -> tuple[Floats, Floats]:
    """Gauss's points and weights on 0 to 1: exact for the slope squared under an axial force that varies linearly."""
    points, weights = legendre.leggauss(BOWS + 1)
    return (points + 1) / 2, weights / 2


def bowing_axes(frame: FrameDescription, member: Member, bending: str | None) -> str:
    """The local axes that it can bow about."""
    section, rigidities = frame.sections[member.section], np.diag(frame.section_properties[member.section].stiffness)
    least = 0.0
    if member.type == "truss" and isinstance(section, ElasticSection):
        least = _TOKEN_INERTIA * section.modulus * section.area**2
    return "".join(about for about in bending or "yz" if rigidities["xyz".index(about)] > least)
