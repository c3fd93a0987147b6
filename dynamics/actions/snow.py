"""EN 1991-1-3: snow on a pitched roof."""

from typing import Annotated

import numpy as np
from pydantic import Field

from dynamics.codes.finding import Coefficient
from dynamics.schema import Spec, quantity

Altitude = Annotated[float, Field(ge=0, le=1500), quantity("m")]


class Snow(Spec):
    ground_load: Annotated[float, Field(gt=0, le=30), quantity("kPa")] = Field(description="sk, at sea level")
    altitude: Altitude = Field(0.0, description="Multiplies it by 1 + (altitude/altitude_scale)²")
    altitude_scale: Annotated[Altitude, Field(ge=100)] = Field(917.0, description="That of Greece")
    exposure: Coefficient = 1.0
    thermal: Coefficient = 1.0
    held: bool = Field(False, description="Fences or a parapet keep it from sliding off")


def _with_shape(snow: Snow, shape: float) -> float:
    return shape * snow.exposure * snow.thermal * snow.ground_load * (1 + (snow.altitude / snow.altitude_scale) ** 2)


def roof_snow(snow: Snow, pitch: float) -> float:
    """(5.1) with μ1 of Table 5.2, in kPa of plan. The pitch is in degrees."""
    return _with_shape(snow, 0.8 if snow.held else float(np.interp(pitch, [30, 60], [0.8, 0])))


def valley_snow(snow: Snow, mean_pitch: float) -> float:
    """(5.1) with μ2 of Table 5.2, at the bottom of a valley."""
    return _with_shape(snow, float(np.interp(mean_pitch, [0, 30], [0.8, 1.6])))
