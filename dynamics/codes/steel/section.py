"""EN 1993-1-1 5.5 and 6.2: a cross-section's class and resistances."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from dynamics.arrays import Floats
from dynamics.codes.finding import MPA, Finding, Values, greatest

CODE = "EN 1993-1-1"
CLASS_4 = "its section is of class 4 under these forces, which needs EN 1993-1-5"
_SHEAR_BUCKLING = "its web may buckle: see EN 1993-1-5"
_WARPING = "it is a twisted I, whose warping could govern; use a hollow section, or keep the torque off it"
_SLIGHT_WARPING = 0.1  # of the design strength: more could also lower the resistance to buckling
_MODULI_RATIO = 2.6  # E/G


@dataclass(frozen=True)
class SteelSection:
    """Each figure has an entry for each place along a member."""

    kind: str
    strength: float
    depth: Floats
    width: Floats
    web: Floats
    flange: Floats
    radius: Floats
    area: Floats
    inertia_y: Floats
    inertia_z: Floats
    plastic_y: Floats
    plastic_z: Floats
    shear_area_y: Floats
    shear_area_z: Floats  # with η = 1, as 6.2.6(3) allows
    torsion_modulus: Floats
    # The inertias over those that the frame is analysed with: under 1 for a box whose round corners are assumed.
    stiffness_share_y: Floats
    stiffness_share_z: Floats

    @property
    def is_open(self) -> bool:
        return self.kind in ("rolled", "welded_i")

    @property
    def epsilon(self) -> float:
        return math.sqrt(235 * MPA / self.strength)

    def moduli(self, classes: Values) -> tuple[Floats, Floats]:
        """About y and z: plastic in classes 1 and 2, else elastic."""
        return (
            np.where(classes <= 2, self.plastic_y, 2 * self.inertia_y / self.depth),
            np.where(classes <= 2, self.plastic_z, 2 * self.inertia_z / self.width),
        )


def _class_by(slenderness: Values, *limits: Values) -> Values:
    return np.select([slenderness <= limit for limit in limits], [1, 2, 3], 4)


def _web_class(section: SteelSection, compression: Values, moment: Values) -> Values:
    clear, webs = section.depth - 2 * (section.flange + section.radius), 1 if section.is_open else 2
    alpha = np.clip(0.5 + compression / (2 * webs * clear * section.web * section.strength), 0.01, 1)
    psi = np.clip(2 * compression / (section.area * section.strength) - 1, -1, 1)
    plastic = (np.where(alpha > 0.5, a / np.maximum(13 * alpha - 1, 1), b / alpha) for a, b in ((396, 36), (456, 41.5)))
    elastic = np.where(psi > -1, 42 / (0.67 + 0.33 * psi), 124)
    # A strut has no moment to raise. Under a twentieth of its squash load, its web's buckling takes nothing from it.
    direct, bending = (
        compression / section.area,
        np.abs(moment).max(axis=-1, keepdims=True) * clear / (2 * section.inertia_y),
    )
    is_strut = direct > np.maximum(bending, 0.05 * section.strength)
    slenderness, actual = (
        clear / section.web / section.epsilon,
        np.abs(direct - bending) / (np.abs(direct) + bending + 1e-30),
    )
    return np.where(
        is_strut & (slenderness > 42 / (0.67 + 0.33 * actual)), 4, _class_by(slenderness, *plastic, elastic)
    )


def classify(section: SteelSection, axial: Values, moment_y: Values, moment_z: Values) -> Values:
    """Table 5.2, with the axial force held and the moment raised to yield. Tension is positive."""
    if section.kind == "tube":
        classes = _class_by(section.depth / section.web / section.epsilon**2, 50, 70, 90)
    elif section.kind == "box":
        flats = (side - 2 * (section.web + section.radius) for side in (section.width, section.depth))
        walls = (_class_by(flat / section.web / section.epsilon, 33, 38, 42) for flat in flats)
        bent_sideways = np.abs(moment_z) > 1e-4 * section.plastic_z * section.strength
        classes = np.maximum(next(walls), np.where(bent_sideways, next(walls), _web_class(section, -axial, moment_y)))
    else:
        outstand = ((section.width - section.web) / 2 - section.radius) / section.flange / section.epsilon
        classes = np.maximum(_class_by(outstand, 9, 10, 14), _web_class(section, -axial, moment_y))
    elastic_y, elastic_z = section.moduli(3)
    compressed = np.abs(moment_y) / elastic_y + np.abs(moment_z) / elastic_z > axial / section.area
    return np.where(compressed, classes, np.minimum(classes, 3))


def shear_resistance(area: Values, strength: float) -> Values:
    """(6.18), from the design strength."""
    return area * strength / math.sqrt(3)


def plastic_interaction(section: SteelSection, n: Values, m_y: Values, m_z: Values) -> Values:
    """6.2.9.1, from each force over its plastic resistance."""
    within = np.minimum(n, 0.999)
    a_web = np.minimum(1 - 2 * section.width * section.flange / section.area, 0.5)
    if section.kind == "tube":
        # It has no axes of its own, so the resultant stands for both moments.
        m_y, m_z, left_y, left_z = np.hypot(m_y, m_z), 0.0, 1 - within**1.7, 1.0
        powers: tuple[Values, Values] = 2, 2
    elif section.kind == "box":
        a_flange = np.minimum(1 - 2 * section.depth * section.web / section.area, 0.5)
        left_y, left_z = (np.minimum((1 - within) / (1 - 0.5 * a), 1) for a in (a_web, a_flange))
        powers = (1.66 / np.maximum(1 - 1.13 * within**2, 1.66 / 6),) * 2
    else:
        left_y = np.minimum((1 - within) / (1 - 0.5 * a_web), 1)
        left_z = 1 - (np.maximum(within - a_web, 0) / (1 - a_web)) ** 2
        powers = 2, np.maximum(5 * within, 1)
    m_ny, m_nz = m_y / left_y, m_z / left_z
    together = np.minimum(m_ny, 1) ** powers[0] + np.minimum(m_nz, 1) ** powers[1]
    # Past failure the clause's ratios have no bound. The plain sum (6.2) keeps the figure rising with the load.
    return np.minimum(np.where(n < 1, greatest(n, m_ny, m_nz, together), np.inf), n + m_y + m_z)


def _warping_stress(section: SteelSection, torque: Values) -> Values:
    """The most that a torque can give at an I's flange tips: its bimoment is at most T·√(EIw/GIt)."""
    lever, twist = section.depth - section.flange, section.torsion_modulus * np.maximum(section.web, section.flange)
    decay_length = np.sqrt(_MODULI_RATIO * section.inertia_z * lever**2 / 4 / twist)
    return torque * decay_length / lever / (section.flange * section.width**2 / 6)


def check_section(section: SteelSection, forces: Floats, classes: Values, partial_factor: float) -> Iterator[Finding]:
    """`forces` are states × places × N, Vy, Vz, T, My, Mz."""
    axial, (_, shear_y, shear_z, torque, moment_y, moment_z) = forces[..., 0], np.moveaxis(np.abs(forces), -1, 0)
    design, slender = section.strength / partial_factor, classes == 4
    finding = partial(Finding, CODE)
    of_class = partial(
        finding, outside=slender, reason=CLASS_4, note=f"class {np.max(classes)} at worst", is_lower_bound=True
    )
    in_shear = partial(finding, "6.2.6", unit="kN", reason=_SHEAR_BUCKLING, is_lower_bound=True)
    twisted = torque / shear_resistance(section.torsion_modulus, design)
    left = np.maximum(np.sqrt(np.maximum(1 - twisted / 1.25, 0)) if section.is_open else 1 - twisted, 0.01)
    across, along = (left * shear_resistance(each, design) for each in (section.shear_area_y, section.shear_area_z))
    clear = section.depth - 2 * section.flange
    thin_z = (clear / section.web > 72 * section.epsilon) & (section.kind != "tube")
    thin_y = (section.width / section.web - 2 > 72 * section.epsilon) & (section.kind == "box") & (shear_y > 0)
    modulus_y, modulus_z = section.moduli(classes)

    yield finding("6.2.3", "tension", np.maximum(axial, 0), section.area * design, "kN")
    yield of_class("6.2.4", "compression", np.maximum(-axial, 0), section.area * design, "kN")
    yield of_class("6.2.5", "bending about y", moment_y, modulus_y * design, "kN·m")
    yield of_class("6.2.5", "bending about z", moment_z, modulus_z * design, "kN·m")
    yield in_shear("shear along y", shear_y, across, outside=thin_y)
    yield in_shear("shear along z", shear_z, along, outside=thin_z)
    if section.kind == "tube":
        shear_y = shear_z = np.hypot(shear_y, shear_z)
        yield in_shear("resultant shear", shear_z, along)
    yield finding("6.2.7", "torsion", twisted, note="St Venant's alone, without warping")

    # 6.2.8 and 6.2.10. Where (6.30) does not serve, the whole section is weakened, which is on the safe side.
    rho_y, rho_z = (np.clip(2 * ratio - 1, 0, 0.995) ** 2 for ratio in (shear_y / across, shear_z / along))
    in_web = np.where((classes <= 2) & section.is_open, rho_z, 0)
    weakened = design * (1 - np.maximum(rho_y, rho_z - in_web))
    n = np.abs(axial) / (weakened * (section.area - in_web * clear * section.web))
    m_y = moment_y / (weakened * (modulus_y - in_web * section.web * clear**2 / 4))
    m_z = moment_z / (weakened * (modulus_z - in_web * clear * section.web**2 / 4))
    elastic = n + (np.hypot(m_y, m_z) if section.kind == "tube" else m_y + m_z)
    together = np.where(classes <= 2, plastic_interaction(section, n, m_y, m_z), elastic)
    yield of_class("6.2.9", "bending with axial force and shear", together)
    if section.is_open and torque.any():
        warping = _warping_stress(section, torque) / design
        bound = np.where(warping > 1e-3, together + warping, 0)
        yield finding(
            "6.2.7",
            "bending with warping",
            bound,
            note="with the most warping stress that any restraint could give",
            outside=(warping > _SLIGHT_WARPING) | (bound > 1),
            reason=_WARPING,
        )
