"""The along-wind moments of EN 1991-1-4, with the structural factor of 6.3.1 and Annex B."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.wind.climate import TERRAINS, Site
from dynamics.wind.shaft import Shaft, SwayMode
from dynamics.wind.vortex import AIR_DENSITY, VISCOSITY

_SQUARE = 2.1  # c_f,0 of Figure 7.23
_REFERENCE = 0.6  # of the height
_AVERAGING_S = 600


def cylinder_coefficient(reynolds: Floats, roughness: Floats) -> Floats:
    """c_f,0 of Figure 7.28; `roughness` is k/b."""
    millions = np.maximum(reynolds, 1e5) / 1e6
    supercritical = 1.2 + 0.18 * np.log10(10 * roughness) / (1 + 0.4 * np.log10(millions))
    return np.asarray(np.clip(np.maximum(0.11 / millions**1.4, supercritical), 0.4, 1.2))


def spectral_density(reduced_frequency: float) -> float:
    """(B.2)."""
    return float(6.8 * reduced_frequency / (1 + 10.2 * reduced_frequency) ** (5 / 3))


def admittance(eta: float) -> float:
    """(B.7) and (B.8)."""
    return 1 / eta + math.expm1(-2 * eta) / (2 * eta**2) if eta > 1e-5 else 1.0


def structural_factor(
    height: float, width: float, frequency: float, speed: float, intensity: float, scale: float, decrement: float
) -> float:
    """cs·cd of (6.1), from the mean speed, turbulence intensity and length scale at the reference height."""
    reduced = frequency * scale / speed
    background = 1 / (1 + 0.9 * ((width + height) / scale) ** 0.63)
    sizes = math.prod(admittance(4.6 * side * reduced / scale) for side in (height, width))
    resonant = math.pi**2 / (2 * decrement) * spectral_density(reduced) * sizes
    crossings = math.sqrt(
        2 * math.log(_AVERAGING_S * max(frequency * math.sqrt(resonant / (background + resonant)), 0.08))
    )
    peak = max(crossings + 0.6 / crossings, 3.0)
    return (1 + 2 * peak * intensity * math.sqrt(background + resonant)) / (1 + 7 * intensity)


@dataclass(frozen=True)
class AlongWind:
    structural_factor: float
    moments: Floats  # at the nodes, kN·m
    forces: Floats


def along_wind(
    shaft: Shaft, first: SwayMode, site: Site, log_decrement: float, roughness: float, end_effect: float
) -> AlongWind:
    per_logarithm = site.mean_speed(shaft.height) / float(site.roughness(shaft.height))
    logarithms = site.roughness(shaft.heights)
    peak_speeds = per_logarithm * logarithms * np.sqrt(1 + 7 / logarithms)
    at_ends = np.column_stack([peak_speeds[:-1], peak_speeds[1:]])
    of_circles = cylinder_coefficient(shaft.widths * at_ends / VISCOSITY, roughness / shaft.widths)
    by_code = end_effect * np.where(shaft.is_round[:, np.newaxis], of_circles, _SQUARE)
    given = shaft.force_coefficients[:, np.newaxis]
    areas = shaft.to_nodes(np.where(np.isnan(given), by_code, given) * shaft.widths) + shaft.sign_areas

    length, least = TERRAINS[site.terrain]
    reference = max(_REFERENCE * shaft.height, least)
    logarithm, scale = math.log(reference / length), 300 * (reference / 200) ** (0.67 + 0.05 * math.log(length))
    speed = per_logarithm * logarithm
    # (F.17), with the signs' areas beside the shaft's.
    aerodynamic = AIR_DENSITY * speed * float(areas @ first.shape**2) / (2 * first.frequency * 1000 * first.modal_mass)
    factor = structural_factor(
        shaft.height,
        shaft.width_at(reference),
        first.frequency,
        speed,
        1 / logarithm,
        scale,
        log_decrement + aerodynamic,
    )
    forces = factor * areas * AIR_DENSITY * peak_speeds**2 / 2000
    return AlongWind(factor, shaft.moments(forces), forces)
