"""The fields of `vortex_shedding`, and what follows from them alone."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.vortex_shedding.wind_strength import StrengthFactors
from dynamics.schema import NUMERIC


class VortexSheddingSettings(StrengthFactors):
    type: Literal["vortex_shedding"]
    design_life: Annotated[float, Field(gt=0, le=1000), NUMERIC] = Field(50.0, description="Years")
    approach: Literal[1, 2] = Field(1, description="Of Annex E, for the stresses and the fatigue")
    cycles: Literal["exceedance", "en"] = Field("exceedance", description="The count that the fatigue rests on")
    modal_speed_ratio: Annotated[float, Field(ge=0.05, le=1), NUMERIC] = Field(0.2, description="v₀ of (E.10) over v_m")
    along_wind: Literal["full", "at_critical_speed"] = Field("full", description="What acts together with resonance")
