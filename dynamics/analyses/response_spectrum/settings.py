"""The fields of `response_spectrum`, and what follows from them alone."""

from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.modal.analysis import ModeCount
from dynamics.analyses.response_spectrum.asce7_rules import Asce7Design
from dynamics.analyses.shared import bearing_table, torsion
from dynamics.ground_motion.targets import Target
from dynamics.schema import NUMERIC


class ResponseSpectrumSettings(bearing_table.FootingDesign, Asce7Design, torsion.Eccentric):
    type: Literal["response_spectrum"]
    spectrum: Target
    behaviour_factor: Annotated[float, Field(ge=1, le=10), NUMERIC] | None = Field(
        None, description="q, or R of ASCE 7; without it the spectrum is the elastic one"
    )
    method: Literal["cqc", "srss", "lateral_force"] = "cqc"
    modes: ModeCount | None = Field(None, description="By default at least 12, and enough for 95 % of the mass")
    pattern: Literal["modal", "triangular"] | None = Field(
        None, description="Of the lateral force method; by default modal, or that of ASCE 7 12.8.3"
    )
