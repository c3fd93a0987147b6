"""The stresses that a tube's wall stands before it yields or buckles, without partial factors. All are in kPa."""

import math
from typing import Literal

Fabrication = Literal["A", "B", "C"]
# Q of EN 1993-1-6 Table D.2, and α for shear of its Table D.6.
_QUALITY = {"A": 40, "B": 25, "C": 16}
_SHEAR_IMPERFECTION = {"A": 0.75, "B": 0.65, "C": 0.50}
_LONG_CYLINDER = 0.6  # the least Cx of D.1.2.1, which needs no length between rings
_PLASTIC_RANGE = 0.6  # β


def _epsilon(strength: float, modulus: float) -> float:
    return math.sqrt(235e3 / strength * modulus / 2.1e8)


def is_slender(width: float, wall: float, strength: float, modulus: float, *, is_round: bool) -> bool:
    """Of class 4 by EN 1993-1-1 Table 5.2, so that it buckles before it yields."""
    epsilon = _epsilon(strength, modulus)
    return width / wall > 90 * epsilon**2 if is_round else width / wall - 2 > 42 * epsilon


def shell_reduction(slenderness: float, imperfection: float, squash_limit: float) -> float:
    """χ of EN 1993-1-6 8.5.2, with η = 1."""
    plastic_limit = math.sqrt(imperfection / (1 - _PLASTIC_RANGE))
    if slenderness >= plastic_limit:
        return imperfection / slenderness**2
    return 1 - _PLASTIC_RANGE * max(slenderness - squash_limit, 0) / (plastic_limit - squash_limit)


def shell_compression(diameter: float, wall: float, strength: float, modulus: float, quality: Fabrication) -> float:
    """σx,Rk of EN 1993-1-6 D.1.2."""
    ratio = (diameter - wall) / (2 * wall)
    critical = 0.605 * _LONG_CYLINDER * modulus / ratio
    imperfection = 0.62 / (1 + 1.91 * (math.sqrt(ratio) / _QUALITY[quality]) ** 1.44)
    return strength * shell_reduction(math.sqrt(strength / critical), imperfection, 0.2)


def shell_shear(diameter: float, wall: float, strength: float, modulus: float, quality: Fabrication) -> float:
    """τRk of EN 1993-1-6 D.1.4, for a long cylinder."""
    plastic, critical = strength / math.sqrt(3), 0.25 * modulus * (2 * wall / (diameter - wall)) ** 1.5
    return plastic * shell_reduction(math.sqrt(plastic / critical), _SHEAR_IMPERFECTION[quality], 0.4)


def plate_compression(side: float, wall: float, strength: float, modulus: float) -> float:
    """ρ·fy, with ρ of EN 1993-1-5 4.4 for an unstiffened wall in even compression."""
    slenderness = (side / wall - 2) / (28.4 * _epsilon(strength, modulus) * 2)
    return strength * (min((slenderness - 0.22) / slenderness**2, 1) if slenderness > 0.673 else 1)


def plate_shear(side: float, wall: float, strength: float, modulus: float) -> float:
    """χw·fy/√3 of EN 1993-1-5 5.3, without rigid end posts."""
    slenderness = (side / wall - 2) / (86.4 * _epsilon(strength, modulus))
    return strength / math.sqrt(3) * min(0.83 / slenderness, 1)


def acts_as_a_beam(height: float, diameter: float, wall: float) -> bool:
    """EN 1993-3-2 5.2.1: otherwise the wind's pressure around it adds stresses, ovals it and may dent it."""
    radius = (diameter - wall) / 2
    return radius / wall <= 160 and height / radius >= 0.14 * radius / wall + 10
