"""The fields of `time_history`, and what follows from them alone."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.shared import torsion
from dynamics.analyses.time_history import histories as history
from dynamics.analyses.time_history.histories import CaseChoice
from dynamics.assessment.damage.settings import Damage
from dynamics.ground_motion.scaling import Scaling
from dynamics.schema import NUMERIC, quantity


class Shaking(torsion.Eccentric):
    """How a record is applied."""

    dt: Annotated[float, Field(ge=1e-7, le=1), quantity("s")] | None = Field(
        None, description="s; by default chosen so that halving it moves the peak displacements by under 1 %"
    )
    free_vibration: Annotated[float, Field(ge=0, le=1e5), quantity("s")] = Field(
        0.0, description="Rest added at the end, s"
    )
    collapse_drift: Annotated[float, Field(gt=0, le=1), NUMERIC] = Field(0.10, description="A ratio: 0.10 is 10 %")


class TimeHistorySettings(Shaking):
    type: Literal["time_history"]
    scaling: Scaling | None = Field(None, description="Finds each record's own factor")
    histories: list[CaseChoice] = Field([], max_length=history.MAX_CASES, description="The cases that keep theirs")
    damage: Damage | None = Field(None, description="Rates the concrete members")

    def duration(self, npts: int, record_dt: float) -> float:
        return (npts - 1) * record_dt + self.free_vibration
