"""The fields of `pushover`, and what follows from them alone."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.shared import torsion
from dynamics.analyses.shared.lateral_loads import Pattern
from dynamics.assessment.damage.settings import Damage
from dynamics.ground_motion.targets import Target
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.idealisation import Idealisation
from dynamics.schema import NUMERIC, Name
from dynamics.solver.assembly import Axis
from dynamics.solver.signal import HELD, Signal


class PushoverSettings(torsion.Eccentric):
    type: Literal["pushover"]
    pattern: Pattern = Field("triangular", description="Mass times height, mass alone, or mass times mode shape")
    target_drift: Annotated[float, Field(ge=1e-6, le=0.5), NUMERIC] = Field(
        0.02, description="Of the roof: 0.02 is 2 %"
    )
    steps: Annotated[int, Field(ge=1, le=100_000), NUMERIC] = 200
    direction: Literal["x", "-x", "y", "-y"] = Field("x", description="Results are positive in this direction")
    control: Name | None = Field(None, description="The node that steers it; by default the roof's centre of mass")
    spectrum: Target | None = Field(None, description="Elastic; gives the N2 target displacement")
    iterate: bool = Field(True, description="Fit the curve up to the target itself, and not up to its peak")
    damage: Damage | None = Field(None, description="Rates the concrete members")

    @property
    def axis(self) -> Axis:
        return "x" if self.direction.endswith("x") else "y"

    @property
    def sign(self) -> float:
        return -1.0 if self.direction.startswith("-") else 1.0

    def steering(self, model: Model, frame: Idealisation) -> tuple[Signal, float]:
        """The displacement that steers the push, and the height of its point."""
        if not self.control:
            return frame.roof_centre[self.axis], frame.levels[-1].elevation
        assert isinstance(model, Framed)
        height = model.frame.nodes[self.control][2] - frame.base_elevation
        return frame.nodes[self.control]["xy".index(self.axis)] or HELD, height
