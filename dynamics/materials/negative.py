"""A spring that pushes further the further it is moved: the P-Δ of a weight that the model does not hold."""

from typing import Any, Literal

from pydantic import Field

from dynamics.materials.elastic import Parameters, respond
from dynamics.materials.law import Formula, Law
from dynamics.schema import Positive


class NegativeStiffness(Law):
    type: Literal["negative_stiffness"] = "negative_stiffness"
    stiffness: Positive = Field(description="Without its sign: P/h")

    def formula(self) -> Formula:
        return Formula(respond, Parameters(-self.stiffness, -self.stiffness), ())

    def initial_stiffness(self) -> float:
        """Periods and damping leave out P-Δ."""
        return 0.0

    def in_opensees(self) -> tuple[Any, ...]:
        return "Elastic", -self.stiffness
