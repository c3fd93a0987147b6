"""The fields of `pushover`."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.shared import torsion
from dynamics.analyses.shared.pushing import Pushing
from dynamics.assessment.damage.settings import Damage
from dynamics.ground_motion.targets import Target
from dynamics.schema import NUMERIC


class PushoverSettings(Pushing, torsion.Eccentric):
    type: Literal["pushover"]
    target_drift: Annotated[float, Field(ge=1e-6, le=0.5), NUMERIC] = Field(
        0.02, description="Of the roof: 0.02 is 2 %"
    )
    steps: Annotated[int, Field(ge=1, le=100_000), NUMERIC] = 200
    spectrum: Target | None = Field(None, description="Elastic; gives the N2 target displacement")
    iterate: bool = Field(True, description="Fit the curve up to the target itself, and not up to its peak")
    damage: Damage | None = Field(None, description="Rates the concrete members")
