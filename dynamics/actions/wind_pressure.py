"""EN 1991-1-4: the peak pressure, and cpe,10 of walls and duopitch roofs. Pressure is positive, pitch is in degrees."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from dynamics.codes.finding import Coefficient
from dynamics.schema import NUMERIC, Spec
from dynamics.wind.climate import TERRAINS, Speed
from dynamics.wind.vortex import AIR_DENSITY

PITCHES = (5, 15, 30, 45, 60, 75)
# Table 7.4a: the least and the greatest.
_ACROSS = {
    "F": ((-1.7, -0.9, -0.5, 0, 0.7, 0.8), (0, 0.2, 0.7, 0.7, 0.7, 0.8)),
    "G": ((-1.2, -0.8, -0.5, 0, 0.7, 0.8), (0, 0.2, 0.7, 0.7, 0.7, 0.8)),
    "H": ((-0.6, -0.3, -0.2, 0, 0.7, 0.8), (0, 0.2, 0.4, 0.6, 0.7, 0.8)),
    "I": ((-0.6, -0.4, -0.4, -0.2, -0.2, -0.2), (0, 0, 0, 0, -0.2, -0.2)),
    "J": ((-0.6, -1.0, -0.5, -0.3, -0.3, -0.3), (0.2, 0, 0, 0, -0.3, -0.3)),
}
_ALONG = {  # Table 7.4b
    "F": (-1.6, -1.3, -1.1, -1.1, -1.1, -1.1),
    "G": (-1.3, -1.3, -1.4, -1.4, -1.2, -1.2),
    "H": (-0.7, -0.6, -0.8, -0.9, -0.8, -0.8),
    "I": (-0.6, -0.5, -0.5, -0.5, -0.5, -0.5),
}
_TROUGHED = ((5, 15, 30, 45), (-0.8, -0.9, -0.8, -0.8))  # Table 7.4a's zone H, of a slope that falls from the wind


class Wind(Spec):
    basic_speed: Annotated[Speed, Field(ge=1)] = Field(description="vb")
    terrain: Literal["0", "I", "II", "III", "IV"] = "II"
    orography: Coefficient = 1.0
    internal: list[Annotated[float, Field(ge=-2, le=2), NUMERIC]] = Field(
        [0.2, -0.3], min_length=1, max_length=4, description="Each cpi to take"
    )
    open_gable: bool = Field(False, description="One end is open, so cpi is 0.9 of that face's cpe")


def turbulence_intensity(wind: Wind, height: float) -> float:
    """(4.7)."""
    length, least = TERRAINS[wind.terrain]
    return 1 / (wind.orography * math.log(max(height, least) / length))


def peak_pressure(wind: Wind, height: float) -> float:
    """qp of (4.8), kPa."""
    intensity = turbulence_intensity(wind, height)
    mean_speed = 0.19 * (TERRAINS[wind.terrain][0] / 0.05) ** 0.07 * wind.basic_speed / intensity
    return float((1 + 7 * intensity) * AIR_DENSITY * mean_speed**2 / 2000)


def wall_coefficients(height: float, depth: float) -> dict[str, float]:
    """Table 7.1; the depth lies along the wind."""
    windward, leeward = (
        float(np.interp(height / depth, [0.25, 1, 5], row)) for row in ([0.7, 0.8, 0.8], [-0.3, -0.5, -0.7])
    )
    return {"A": -1.2, "B": -0.8, "C": -0.5, "D": windward, "E": leeward}


def roof_across(pitch: float) -> dict[str, tuple[float, float]]:
    return {
        zone: (float(np.interp(pitch, PITCHES, low)), float(np.interp(pitch, PITCHES, high)))
        for zone, (low, high) in _ACROSS.items()
    }


def trough_suction(pitch: float) -> float:
    return float(np.interp(pitch, *_TROUGHED))


def roof_along(pitch: float) -> dict[str, float]:
    return {zone: float(np.interp(pitch, PITCHES, row)) for zone, row in _ALONG.items()}
