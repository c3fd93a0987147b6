"""Plasticity with linear isotropic and kinematic hardening (Simo and Hughes, 1998, chapter 1)."""

from typing import Any, Literal, NamedTuple

from pydantic import Field

from dynamics.materials.law import Formula, Law, NotNegative, Step
from dynamics.schema import Positive


class Parameters(NamedTuple):
    stiffness: float
    strength: float
    isotropic: float
    kinematic: float


class History(NamedTuple):
    slip: float = 0.0
    travel: float = 0.0  # the sum of the slip's absolute changes


def respond(strain: float, law: Parameters, past: History, step: Step) -> tuple[float, float, History]:
    relative = law.stiffness * (strain - past.slip) - law.kinematic * past.slip
    excess = max(abs(relative) - law.strength - law.isotropic * past.travel, 0.0)
    hardening = law.isotropic + law.kinematic
    flow = excess / (law.stiffness + hardening)
    slip = past.slip + (flow if relative > 0.0 else -flow)
    tangent = law.stiffness * hardening / (law.stiffness + hardening) if excess > 0.0 else law.stiffness
    return law.stiffness * (strain - slip), tangent, History(slip, past.travel + flow)


class IsotropicHardening(Law):
    type: Literal["isotropic"] = "isotropic"
    stiffness: Positive
    strength: Positive
    isotropic_modulus: NotNegative = Field(description="What the strength gains for each unit of plastic deformation")
    kinematic_modulus: NotNegative = Field(0.0, description="Likewise, how far the middle of the elastic range moves")

    def formula(self) -> Formula:
        parameters = Parameters(self.stiffness, self.strength, self.isotropic_modulus, self.kinematic_modulus)
        return Formula(respond, parameters, History())

    def initial_stiffness(self) -> float:
        return self.stiffness

    def yield_strength(self) -> float:
        return self.strength

    def in_opensees(self) -> tuple[Any, ...]:
        return "Hardening", self.stiffness, self.strength, self.isotropic_modulus, self.kinematic_modulus
