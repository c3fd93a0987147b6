"""Another law, which is already strained when it is built in."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from dynamics.materials.law import Formula, Step
from dynamics.materials.strain_limit import Wrapper
from dynamics.schema import NUMERIC


class Parameters(NamedTuple):
    deformation: float


def respond(strain: float, law: Parameters, past: tuple[()], step: Step) -> tuple[float, float, tuple[()]]:
    stress, tangent = step.part(0, strain + law.deformation)
    return stress, tangent, past


class Prestrain(Wrapper):
    type: Literal["prestrain"] = "prestrain"
    deformation: Annotated[float, Field(ge=-10, le=10), NUMERIC] = Field(description="Positive for a tendon")

    def formula(self) -> Formula:
        return Formula(respond, Parameters(self.deformation), (), (self.wrapped(),))

    def in_opensees(self) -> tuple[Any, ...]:
        return "InitStrainMaterial", self.wrapped(), self.deformation
