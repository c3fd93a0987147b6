"""ASCE 7-16: the equivalent lateral force of 12.8, and the scaling of modal results to it by 12.9.1.4."""

from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from dynamics.ground_motion.targets import Asce7, Period
from dynamics.schema import NUMERIC, Spec

System = Literal["steel_moment_frame", "concrete_moment_frame", "eccentric_braces", "restrained_braces", "other"]
# Table 12.8-2: Ct and x, for a height in metres.
_PERIOD_FACTORS: dict[System, tuple[float, float]] = {
    "steel_moment_frame": (0.0724, 0.8),
    "concrete_moment_frame": (0.0466, 0.9),
    "eccentric_braces": (0.0731, 0.75),
    "restrained_braces": (0.0731, 0.75),
    "other": (0.0488, 0.75),
}
# Table 12.8-1: Cu by SD1 in g.
_UPPER_LIMITS = {0.1: 1.7, 0.15: 1.6, 0.2: 1.5, 0.3: 1.4}
_NEAR_FAULT_S1 = 0.6
_LEAST_SD1_NEAR_A_FAULT = 2 / 3 * 0.8 * _NEAR_FAULT_S1  # on hard rock, where Fv is least


def approximate_period(system: System, height: float) -> float:
    """Ta of (12.8-7), in s, for a height in m."""
    coefficient, exponent = _PERIOD_FACTORS[system]
    return float(coefficient * height**exponent)


def upper_limit_coefficient(sd1_g: float) -> float:
    """Cu."""
    return float(np.interp(sd1_g, list(_UPPER_LIMITS), list(_UPPER_LIMITS.values())))


def distribution_exponent(period: float) -> float:
    """k of 12.8.3."""
    return float(np.interp(period, (0.5, 2.5), (1.0, 2.0)))


class Coefficient(NamedTuple):
    """Cs, the base shear over the weight."""

    value: float
    is_near_fault: bool  # (12.8-6) governs


def response_coefficient(spectrum: Asce7, period: float, r: float, importance: float) -> Coefficient:
    """12.8.1.1. The plateau holds down to the shortest period."""
    falling = spectrum.sd1_g / period if period <= spectrum.tl else spectrum.sd1_g * spectrum.tl / period**2
    value = max(min(spectrum.sds_g, falling) * importance / r, 0.044 * spectrum.sds_g * importance, 0.01)
    s1 = spectrum.s1_g or 0.0
    near_fault = 0.5 * s1 * importance / r if s1 >= _NEAR_FAULT_S1 else 0.0
    return Coefficient(max(value, near_fault), near_fault >= value)


class Asce7Design(Spec):
    """The fields of a response spectrum that only an asce7 spectrum takes. R is its behaviour factor."""

    deflection_factor: Annotated[float, Field(ge=1, le=10), NUMERIC] | None = Field(
        None, description="Cd of ASCE 7; by default R"
    )
    importance_factor: Annotated[float, Field(ge=1, le=2), NUMERIC] | None = Field(
        None, description="Ie of ASCE 7; by default 1"
    )
    structural_system: System | None = Field(None, description="Gives Ta of ASCE 7, and so the cap Cu·Ta on the period")
    approximate_period: Period | None = Field(None, description="Ta, in place of structural_system")

    def capped_period(self, spectrum: Asce7, period: float, height: float) -> float:
        """12.8.2."""
        ta = self.approximate_period or (self.structural_system and approximate_period(self.structural_system, height))
        return min(period, upper_limit_coefficient(spectrum.sd1_g) * ta) if ta else period

    def absent_inputs(self, spectrum: Asce7) -> Iterator[str]:
        if not (self.structural_system or self.approximate_period):
            yield "ASCE 7 12.8.2 caps the period at Cu·Ta, which can raise the forces; give structural_system"
        if spectrum.s1_g is None and spectrum.sd1_g >= _LEAST_SD1_NEAR_A_FAULT:
            yield "ASCE 7 (12.8-6) raises the least base shear where S1 is 0.6 g or more; give spectrum.s1_g"
        if not self.importance_factor:
            yield "Ie of ASCE 7 is taken as 1, which holds for risk categories I and II; give importance_factor"
        if not self.deflection_factor:
            yield "Cd of ASCE 7 is taken as equal to R; give deflection_factor"
