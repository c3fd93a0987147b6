"""The fields of `ida`, and what follows from them alone."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.analyses.time_history.settings import Shaking
from dynamics.ground_motion.targets import InG
from dynamics.schema import NUMERIC, Name

COLLAPSE = "collapse"
Drift = Annotated[float, Field(ge=1e-6, le=1), NUMERIC]
Rate = Annotated[float, Field(ge=1e-20, le=1000), NUMERIC]
Intensity = Annotated[float, Field(ge=1e-6, le=100), NUMERIC]


class IdaSettings(Shaking):
    type: Literal["ida"]
    limit_states: dict[Name, Drift] = Field({}, max_length=20, description="Worst drift ratios; collapse is always one")
    net_of_tilt: bool = Field(False, description="Limit states other than collapse go by the drift net of tilt")
    stripes: list[InG] = Field([], max_length=200, description="Intensities in g, in place of the search")
    max_sa_g: Intensity = Field(10.0, description="Where the search gives up, and the record is censored")
    tolerance: Annotated[float, Field(ge=0.001, le=0.25), NUMERIC] = Field(0.02, description="On each capacity")
    failure_is_collapse: bool = Field(False, description="Count a run that finds no equilibrium as a collapse")
    confidence: Annotated[float, Field(ge=0.5, le=0.999), NUMERIC] = Field(0.95, description="Of the intervals")
    hazard: list[tuple[Intensity, Rate]] = Field(
        [], max_length=1000, description="[Sa in g at the fixed-base first period, how often a year it is exceeded]"
    )

    def limits(self) -> dict[str, float]:
        """Lowest first. A limit state that is named collapse takes the place of collapse_drift."""
        others = sorted((item for item in self.limit_states.items() if item[0] != COLLAPSE), key=lambda item: item[1])
        return dict(others) | {COLLAPSE: self.limit_states.get(COLLAPSE, self.collapse_drift)}

    def of_a_run(self) -> TimeHistory:
        shared = {name: getattr(self, name) for name in Shaking.model_fields}
        return TimeHistory(type="time_history", **shared | {"collapse_drift": self.limits()[COLLAPSE]})
